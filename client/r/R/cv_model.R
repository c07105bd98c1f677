# From a CrossValidation message to a plain list with the components of cv.glmnet's.

# Errors within this factor are equal, as in the service.
error_tie <- 1 + 1e-13

measure_name <- function(message, family) {
  measure <- c(names(measures)[measures == enum_word("MEASURE", message$measure)], "deviance")[1]
  deviance <- switch(family,
    binomial = "Binomial Deviance",
    multinomial = "Multinomial Deviance",
    "Mean-squared Error"
  )
  c(
    mse = "Mean-Squared Error", deviance = deviance, class = "Misclassification Error", auc = "AUC",
    mae = "Mean Absolute Error", balanced.error = "Balanced Error"
  )[measure]
}

read_curve <- function(message, fit) {
  mean <- doubles(message$mean)
  error <- doubles(message$standardError)
  if (length(mean) != length(fit$lambda) || length(error) != length(mean)) {
    refuse("a cross-validated curve has another length than the path")
  }
  list(
    lambda = fit$lambda, cvm = mean, cvsd = error, cvup = mean + error, cvlo = mean - error,
    nzero = setNames(fit$df, step_names(fit, NULL))
  )
}

# The point and the curve with the least error; and the largest lambda, then gamma, within one
# standard error of it. The service makes this choice among all gammas, but glmnet also reports it
# for the penalised fit alone, and among fewer.
choose_points <- function(curves, name) {
  # Each column is a point, so that the order of the entries is the order of preference.
  gather <- function(field) do.call(rbind, lapply(rev(curves), `[[`, field))
  errors <- if (names(name) == "auc") 1 - gather("cvm") else gather("cvm")
  if (all(is.na(errors))) refuse("no point has a relaxed fit in every fold; let `gamma` include 1")
  first_within <- function(limit) which(errors <= limit * error_tie)[1]
  least <- min(errors, na.rm = TRUE)
  best <- first_within(least)
  places <- arrayInd(c(best, first_within(least + gather("cvsd")[best])), dim(errors))
  matrix(
    c(places[, 2], length(curves) + 1L - places[, 1]), 2,
    dimnames = list(c("min", "1se"), c("Lambda", "Gamma"))
  )
}

validated_path <- function(fit, message, gammas = service_gammas) {
  curve <- read_curve(message, fit)
  name <- measure_name(message, fit$family)
  index <- choose_points(list(curve), name)[, "Lambda", drop = FALSE]
  cv <- c(curve, list(
    name = name, glmnet.fit = fit, lambda.min = fit$lambda[index[1]],
    lambda.1se = fit$lambda[index[2]], index = index, alpha = fit$alpha
  ))
  if (!is.null(fit$relaxation)) cv$relaxed <- read_relaxed_curves(message, fit, name, gammas)
  if (length(message$foldErrors) > 0) {
    cv$fold.errors <- matrix(doubles(message$foldErrors), ncol = length(fit$lambda), byrow = TRUE)
  }
  cv$held.out <- read_held_out(message$heldOut, fit)
  cv$stability <- fit$stability
  structure(cv, class = "cv.grouppath")
}

read_relaxed_curves <- function(message, fit, name, gammas) {
  tried <- c(field_of(message$relaxedCurves, "gamma"), 1)
  curves <- lapply(c(message$relaxedCurves, list(message)), read_curve, fit)[tried %in% gammas]
  gammas <- tried[tried %in% gammas]
  index <- choose_points(curves, name)
  list(
    statlist = setNames(curves, paste0("g:", gammas)), gamma = gammas,
    lambda.min = fit$lambda[index[1, 1]], lambda.1se = fit$lambda[index[2, 1]],
    gamma.min = gammas[index[1, 2]], gamma.1se = gammas[index[2, 2]],
    nzero.min = fit$df[index[1, 1]], nzero.1se = fit$df[index[2, 1]], index = index
  )
}

read_held_out <- function(field, fit) {
  if (length(field) == 0) return(NULL)
  values <- matrix(doubles(field), fit$nobs, byrow = TRUE)
  values[is.nan(values)] <- NA
  if (is_single(fit$family)) values[, ncol(values)] else `colnames<-`(values, names(fit$beta))
}

read_alpha_curves <- function(messages, plan) {
  if (length(messages) == 0) return(NULL)
  do.call(rbind, Map(messages, plan$alpha, f = function(curve, alpha) {
    data.frame(
      alpha = alpha, lambda = doubles(curve$lambda) / lambda_factor(plan$scale, alpha),
      cvm = doubles(curve$mean), cvsd = doubles(curve$standardError)
    )
  }))
}
