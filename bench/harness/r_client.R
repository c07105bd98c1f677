# Times ten-fold cross-validation for r_client.py, on the cases that match the argument. Each line
# has a case, the seconds of cv.glmnet, ours on one thread and on all, and how far the least errors
# differ. Both get the same call and folds, and keep their default grids and tolerances.
suppressMessages({
  library(glmnet)
  library(grouppath)
})

# The paper's design: equicorrelated features, of which the first three matter.
simulate <- function(family, n, p, m, ...) {
  set.seed(1)
  x <- sqrt(0.8) * matrix(rnorm(n * p), n) + sqrt(0.2) * rnorm(n)
  link <- x[, 1:3] %*% matrix(rnorm(3 * m), 3)
  y <- switch(family,
    gaussian = ,
    mgaussian = drop(link + rnorm(n * m)),
    factor(max.col(link - log(rexp(n * m))))
  )
  list(x = x, y = y, family = family, foldid = sample(rep_len(1:10, n)), ...)
}

cases <- alist(
  "quick-100x500x3" = simulate("mgaussian", 100, 500, 3),
  "mgaussian-200x5000x10" = simulate("mgaussian", 200, 5000, 10),
  "grouped-200x5000x5" = simulate("multinomial", 200, 5000, 5, type.multinomial = "grouped"),
  "ungrouped-400x5000x5" = simulate("multinomial", 400, 5000, 5),
  "binomial-1000x10000" = simulate("binomial", 1000, 10000, 2),
  "gaussian-1000x10000" = simulate("gaussian", 1000, 10000, 1)
)

timed <- function(fit, arguments) {
  # Each of our runs pays for starting the private server.
  grouppath:::stop_private_server()
  seconds <- system.time(cv <- suppressWarnings(do.call(fit, arguments)))[["elapsed"]]
  list(seconds = seconds, least = min(cv$cvm))
}

for (name in grep(commandArgs(trailingOnly = TRUE), names(cases), value = TRUE)) {
  arguments <- eval(cases[[name]])
  peer <- timed(cv.glmnet, arguments)
  one <- timed(cv.grouppath, c(arguments, threads = 1))
  every <- timed(cv.grouppath, arguments)
  cat(name, peer$seconds, one$seconds, every$seconds, abs(every$least / peer$least - 1), "\n")
}
