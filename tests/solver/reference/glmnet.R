# Writes glmnet_paths.txt and glmnet_cross_validation.txt: `Rscript glmnet.R`, in this folder.
# support/reference.h describes the format.
suppressMessages(library(glmnet))
set.seed(2013)

put <- function(name, values) {
  if (is.matrix(values)) values <- t(values)
  cat(name, sprintf("%.12g", as.double(values)), fill = 1e9, file = out)
}

draw <- function(n, p, m, multinomial, size = 1) {
  x <- matrix(rnorm(n * p), n) + 0.6 * rnorm(n)
  x <- round(sweep(x, 2, runif(p, 0.5, 2), "*") + rep(runif(p, -1, 1), each = n), 1)
  x[runif(n * p) < 0.3] <- 0
  link <- x[, 1:3] %*% matrix(rnorm(3 * m, sd = 0.4), 3)
  y <- if (multinomial) {
    t(apply(exp(link), 1, function(odds) rmultinom(1, sample(size, 1), odds)))
  } else {
    round(sweep(link + rnorm(n * m) + 1, 2, seq_len(m), "*"), 1)
  }
  list(x = x, y = y, multinomial = multinomial)
}

data_sets <- list(
  gaussian = draw(41, 7, 3, FALSE), gaussian_wide = draw(17, 29, 2, FALSE),
  multinomial = draw(61, 7, 3, TRUE), multinomial_wide = draw(29, 35, 3, TRUE),
  counts = draw(31, 7, 4, TRUE, size = 5)
)

start_file <- function(name, used) {
  out <<- file(name, "w")
  cat("# Written by glmnet.R with glmnet", packageDescription("glmnet")$Version, fill = TRUE, file = out)
  for (name in used) {
    cat("data", name, fill = TRUE, file = out)
    put("rows", nrow(data_sets[[name]]$x))
    for (field in c("multinomial", "x", "y")) put(field, data_sets[[name]][[field]])
  }
}

# Writes the options under our names, and returns the arguments of a tight glmnet call.
start_case <- function(name, data_name, options) {
  cat("case", paste0(data_name, "_", name), data_name, fill = TRUE, file = out)
  ours <- c(
    nlambda = "n_lambda", lambda.min.ratio = "lambda_min_ratio", penalty.factor = "penalty_factors"
  )
  for (option in names(options)) {
    value <- options[[option]]
    if (option == "type.multinomial") {
      put("entrywise", value == "ungrouped")
    } else if (option == "type.measure") {
      put("measure", match(value, c("deviance", "class", "mse", "mae")) - 1)
    } else {
      field <- if (option %in% names(ours)) ours[[option]] else gsub(".", "_", option, fixed = TRUE)
      put(field, value - (option == "exclude"))
    }
  }
  data <- data_sets[[data_name]]
  family <- if (data$multinomial) "multinomial" else "mgaussian"
  modifyList(
    list(x = data$x, y = data$y, family = family, type.multinomial = "grouped", thresh = 1e-16, maxit = 1e9),
    options
  )
}

or <- function(value, otherwise) if (is.null(value)) otherwise else value

# The fitted values of the first three rows, at each lambda.
first_fitted <- function(fit, a, ...) {
  fitted <- predict(fit, a$x[1:3, ], type = "response", newoffset = a$offset[1:3, ], ...)
  as.vector(aperm(fitted, c(2, 1, 3)))
}

objective <- function(fit, a, k) {
  multinomial <- a$family == "multinomial"
  w <- or(a$weights, rep(1, nrow(a$x))) * if (multinomial) rowSums(a$y) else 1
  w <- w / sum(w)
  deviations <- function(m) sqrt(diag(cov.wt(m, w, method = "ML")$cov))
  b <- sapply(fit$beta, function(beta) beta[, k])
  link <- sweep(a$x %*% b, 2, fit$a0[, k], "+") + or(a$offset, 0)
  unit <- rep(1, ncol(b))
  if (isTRUE(a$standardize.response)) unit <- deviations(a$y - or(a$offset, 0))
  loss <- if (multinomial) {
    log(rowSums(exp(link))) - rowSums(a$y * link) / rowSums(a$y)
  } else {
    rowSums(sweep(a$y - link, 2, unit, "/")^2) / 2
  }
  b <- sweep(b, 2, unit, "/") * if (or(a$standardize, TRUE)) deviations(a$x) else 1
  v <- or(a$penalty.factor, rep(1, nrow(b)))
  v[c(a$exclude, which(is.infinite(v)))] <- 1
  alpha <- or(a$alpha, 1)
  size <- if (a$type.multinomial == "ungrouped") rowSums(abs(b)) else sqrt(rowSums(b^2))
  sum(w * loss) + fit$lambda[k] * sum(v / mean(v) * (alpha * size + (1 - alpha) / 2 * rowSums(b^2)))
}

path_case <- function(name, data_name, ..., nlambda = 6, lambda.min.ratio = 0.03) {
  options <- list(..., nlambda = nlambda, lambda.min.ratio = lambda.min.ratio)
  a <- start_case(name, data_name, Filter(Negate(is.null), options))
  fit <- do.call(glmnet, a)
  put("grid", fit$lambda)
  put("objective", sapply(seq_along(fit$lambda), function(k) objective(fit, a, k)))
  put("deviance_explained", fit$dev.ratio)
  put("fitted", signif(first_fitted(fit, a), 7))
  if (isTRUE(a$relax)) put("relaxed_fitted", signif(first_fitted(fit, a, gamma = 0), 7))
}

cross_validation_case <- function(name, data_name, ..., folds = 4) {
  n <- nrow(data_sets[[data_name]]$x)
  top <- if (data_sets[[data_name]]$multinomial) 0.3 else 3
  options <- list(..., lambda = signif(top * 0.6^(0:7), 3), foldid = sample(rep_len(1:folds, n)))
  cv <- suppressWarnings(do.call(cv.glmnet, start_case(name, data_name, options)))
  curves <- or(cv$relaxed$statlist, list(cv))
  chosen <- or(cv$relaxed, cv)
  put("mean", signif(unlist(lapply(curves, `[[`, "cvm")), 8))
  put("standard_error", signif(unlist(lapply(curves, `[[`, "cvsd")), 8))
  put("min", c(chosen$lambda.min, or(chosen$gamma.min, 1)))
  put("one_se", c(chosen$lambda.1se, or(chosen$gamma.1se, 1)))
}

weights_for <- function(d) round(runif(nrow(data_sets[[d]]$y), 0.2, 3), 1)
offset_for <- function(d) with(data_sets[[d]], matrix(round(rnorm(length(y), sd = 0.5), 1), nrow(y)))
factors <- c(2, 0.5, 1, 3, 1, 0.2, 1)

start_file("glmnet_paths.txt", names(data_sets))
for (d in c("gaussian", "multinomial")) {
  path_case("lasso", d)
  path_case("default_ratio", d, lambda.min.ratio = NULL)
  path_case("default_ratio", paste0(d, "_wide"), lambda.min.ratio = NULL)
  path_case("elastic_net", paste0(d, "_wide"), alpha = 0.4)
  path_case("ridge", d, alpha = 0, lambda = c(10, 1, 0.1, 0.01))
  path_case("unpenalised", d, lambda = c(0.1, 0))
  path_case("unstandardised", d, standardize = FALSE)
  path_case("no_intercept", d, intercept = FALSE)
  path_case("neither", d, intercept = FALSE, standardize = FALSE)
  path_case("weights", d, weights = weights_for(d))
  path_case("offset", d, offset = offset_for(d))
  path_case("factors", d, penalty.factor = factors, alpha = 0.7)
  path_case("zero_factors", d, penalty.factor = replace(factors, c(2, 5), 0))
  path_case("infinite_factor", d, penalty.factor = replace(factors, 1, Inf))
  path_case("exclude", d, exclude = c(1, 4), penalty.factor = factors)
  path_case("limits", d, lower.limits = -0.15, upper.limits = 0.2)
  path_case("limits_by_feature", d, lower.limits = -factors / 5, upper.limits = c(0.1, rep(Inf, 6)))
  # Here glmnet does not reach the optimum at any threshold, and conic.py has the exact cases.
  if (d == "gaussian") put("suboptimal", 1)
  path_case("relaxed", d, relax = TRUE)
  path_case("early_stop", d, nlambda = 40, lambda.min.ratio = 1e-5)
  path_case("together", d,
    alpha = 0.6, weights = weights_for(d), offset = offset_for(d), exclude = 6,
    penalty.factor = replace(factors, 4, 0)
  )
}
path_case("standardised_response", "gaussian", standardize.response = TRUE)
path_case("standardised_response_together", "gaussian",
  standardize.response = TRUE, alpha = 0.5, intercept = FALSE, weights = weights_for("gaussian"),
  offset = offset_for("gaussian")
)
path_case("ungrouped", "multinomial", type.multinomial = "ungrouped")
path_case("ungrouped", "multinomial_wide", type.multinomial = "ungrouped", alpha = 0.5)
path_case("lasso", "counts")
path_case("weights", "counts", weights = weights_for("counts"))
close(out)

start_file("glmnet_cross_validation.txt", c("gaussian", "multinomial", "counts"))
for (d in c("gaussian", "multinomial", "counts")) {
  for (measure in c("deviance", "mse", "mae", if (d != "gaussian") "class")) {
    cross_validation_case(measure, d, type.measure = measure)
  }
  cross_validation_case("weights", d, weights = weights_for(d), alpha = 0.5)
  cross_validation_case("offset", d, offset = offset_for(d))
  cross_validation_case("small_folds", d, weights = weights_for(d), folds = 25)
  cross_validation_case("relaxed", d, relax = TRUE)
}
close(out)
