# The deviances that glmnet reports and a Model message lacks.

add_deviances <- function(fit, message, plan) {
  response <- plan$response
  if (has_classes(response$family)) {
    weights <- class_weight_values(response, plan$settings$class.weights)
    counts <- sweep(response_matrix(response), 2, weights, "*") * row_weights(response)
    # The loss has no term for the saturated model, whose probabilities are each row's shares.
    saturated <- -sum(ifelse(counts > 0, counts * log(counts / rowSums(counts)), 0))
    fit$nulldev <- 2 * (sum(counts) * as.double(message$nullLoss) - saturated)
    explained <- function(link) {
      link <- link - link[cbind(seq_len(nrow(link)), max.col(link, "first"))]
      1 - 2 * (-sum(counts * (link - log(rowSums(exp(link))))) - saturated) / fit$nulldev
    }
  } else {
    null <- null_squares(response, plan$options$intercept)$squares
    fit$nulldev <- sum(null)
    units <- if (isTRUE(plan$options$standardizeResponse)) ifelse(null > 0, 1 / null, 0) else 1
    explained <- function(link) {
      squares <- colSums(row_weights(response) * (response$y - link)^2, na.rm = TRUE)
      1 - sum(units * squares) / sum(units * null)
    }
  }
  if (!is.null(fit$relaxed)) {
    fit$relaxed$nulldev <- fit$nulldev
    fit$relaxed$dev.ratio <- score_points(fit$relaxed, plan, explained)
  }
  fit
}

# The most linear predictors that are held at once, 64 MiB of them.
links_at_once <- 2^23

# What `score` makes of each point's linear predictors on the fit's own rows.
score_points <- function(fit, plan, score) {
  scores <- numeric(length(fit$lambda))
  points <- seq_along(scores)
  batch <- max(1, links_at_once %/% fit$nobs %/% length(plan$response$names))
  for (some in split(points, (seq_along(points) - 1) %/% batch)) {
    links <- linear_predictors(fit, coefficients_at(fit, fit$lambda[some], 1), plan$features$x)
    scores[some] <- apply(links, 3, function(link) {
      if (fit$family == "binomial") link <- cbind(0, link)
      score(link + (plan$response$offset %||% 0))
    })
  }
  scores
}

deviance.grouppath <- function(object, ...) {
  refuse_extra(...names(), ...length())
  (1 - object$dev.ratio) * object$nulldev
}
