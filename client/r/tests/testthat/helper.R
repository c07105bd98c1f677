# The project's own run has everything that a test needs, and fails if one is skipped.

needs_program <- function() {
  testthat::skip_if_not(nzchar(Sys.which("grouppath")), "there is no grouppath on PATH")
}

project_file <- function(...) {
  testthat::skip_if_not(nzchar(Sys.getenv("GROUPPATH_SOURCE")), "GROUPPATH_SOURCE is not set")
  file.path(Sys.getenv("GROUPPATH_SOURCE"), ...)
}

all_families <- c("gaussian", "binomial", "multinomial", "mgaussian")

# Columns and responses are off centre and off scale, so that a wrong convention shows.
simulate <- function(family, n = 90, p = 6) {
  withr::local_seed(7)
  z <- matrix(rnorm(n * p), n)
  link <- z[, 1:3] %*% matrix(c(1, -0.5, 0, 0.3, 0.8, -0.6, -0.7, 0, 0.5), 3)
  noisy <- link + matrix(rlogis(3 * n), n)
  y <- switch(family,
    gaussian = 40 + 25 * noisy[, 1],
    mgaussian = sweep(noisy, 2, c(1, 2, 0.5), "*") + 3,
    binomial = factor(ifelse(noisy[, 1] > 0.3, "case", "control"), c("control", "case")),
    multinomial = factor(c("low", "mid", "high")[max.col(noisy)], c("low", "mid", "high"))
  )
  columns <- if (family %in% c("gaussian", "binomial")) 1 else 3
  list(
    x = sweep(z, 2, seq(0.5, 3, length.out = p), "*") + 1, y = y, weights = runif(n, 0.5, 3),
    offset = drop(matrix(rnorm(n * columns, sd = 0.4), n)), foldid = sample(rep_len(1:4, n))
  )
}

# The same call in both packages, each solved far past its default accuracy.
both <- function(data, ..., cv = FALSE) {
  needs_program()
  testthat::skip_if_not_installed("glmnet")
  ours <- if (cv) cv.grouppath else grouppath
  theirs <- if (cv) glmnet::cv.glmnet else glmnet::glmnet
  # By value, since glmnet evaluates its call again for a relaxed fit.
  arguments <- list(x = data$x, y = data$y, ...)
  list(
    ours = without_warnings(do.call(ours, c(arguments, thresh = 1e-11))),
    theirs = do.call(theirs, c(arguments, thresh = 1e-15, maxit = 1e7))
  )
}

# Those of the service, such as that the least error is at the path's end.
without_warnings <- function(code) suppressWarnings(code, classes = "grouppath_warning")

dense <- function(value) if (is.list(value)) lapply(value, dense) else unname(as.matrix(value))

expect_close <- function(ours, theirs, tolerance = 1e-4) {
  testthat::expect_equal(dense(ours), dense(theirs), tolerance = tolerance)
}

expect_refusal <- function(code, words) {
  testthat::expect_error(code, words, fixed = TRUE, class = "grouppath_error")
}

# The paths agree as far as both go: each package has its own rule for stopping early.
expect_same_path <- function(fits, from = 1, nulldev = fits$theirs$nulldev) {
  shared <- from:min(length(fits$ours$lambda), length(fits$theirs$lambda))
  testthat::expect_gte(length(shared), 3)
  testthat::expect_true(all(fits$ours$converged))
  s <- fits$theirs$lambda[shared]
  testthat::expect_equal(fits$ours$lambda[shared], s, tolerance = 1e-6)
  expect_close(coef(fits$ours, s = s), coef(fits$theirs, s = s))
  expect_close(fits$ours$dev.ratio[shared], fits$theirs$dev.ratio[shared])
  testthat::expect_equal(fits$ours$nulldev, nulldev, tolerance = 1e-6)
}

# Given the grid, glmnet fits each fold on it too, as grouppath always does.
grid_for <- function(family) 0.3 * 0.5^(0:6) * if (family == "gaussian") 60 else 1

validated <- function(data, family, ...) {
  both(data, cv = TRUE, family = family, lambda = grid_for(family), foldid = data$foldid, ...)
}
