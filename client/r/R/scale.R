# glmnet's "gaussian" and "binomial" penalties, in the terms of the service.
#
# Both are the service's penalty with its lasso part multiplied by one factor, and its ridge part by
# another. So (lambda, alpha) is sent as the pair (lambda', alpha') with
#
#   lambda' alpha' = lasso lambda alpha        lambda' (1 - alpha') = ridge lambda (1 - alpha)
#
# "gaussian": glmnet fits y / s, where s is the root mean square that the intercept and offset
# leave, and scales the result back. That keeps the lasso part, and divides the ridge part by s.
# It does not do so for "mgaussian".
#
# "binomial" is two classes whose coefficients are -b / 2 and b / 2. Their Euclidean norm is
# |b| / sqrt(2), their entrywise norm |b|, and their sum of squares b^2 / 2. So the group part is
# multiplied by sqrt(2), the entrywise part by 1, and the ridge part by 2.

# Below this alpha, a grid starts where it would at this alpha.
least_alpha <- 0.001

penalty_scale <- function(response, entrywise, intercept) {
  scale <- list(lasso = 1, ridge = 1, entrywise = entrywise)
  if (response$family == "binomial") {
    scale$lasso <- sqrt(2) * (1 - entrywise) + entrywise
    scale$entrywise <- entrywise / scale$lasso
    scale$ridge <- 2
  } else if (response$family == "gaussian") {
    null <- null_squares(response, intercept)
    spread <- sqrt(null$squares[[1]] / null$weights[[1]])
    if (is.finite(spread) && spread > 0) scale$ridge <- 1 / spread
  }
  scale
}

# lambda' over lambda.
lambda_factor <- function(scale, alpha) {
  if (scale$lasso == scale$ridge) return(rep(scale$lasso, length(alpha)))
  scale$lasso * alpha + scale$ridge * (1 - alpha)
}

service_alpha <- function(scale, alpha) scale$lasso * alpha / lambda_factor(scale, alpha)

# Whether the service's own grid would start elsewhere than glmnet's, because only one of the two
# values of alpha is raised to `least_alpha`, or both are but by other factors.
needs_own_grid <- function(scale, alpha) {
  scale$lasso != scale$ridge && min(alpha, service_alpha(scale, alpha)) < least_alpha
}

default_points <- 100

default_ratio <- function(x) if (nrow(x) < ncol(x)) 0.01 else 1e-4

# glmnet's grid. `lasso_max` is the service's lambda max at an alpha of 1.
own_grid <- function(scale, alpha, lasso_max, count, ratio) {
  first <- lasso_max / scale$lasso / max(alpha, least_alpha)
  unique(first * ratio^seq(0, 1, length.out = count))
}
