# Fits a path and cross-validates it.

# The blends that the service tries.
service_gammas <- c(0, 0.25, 0.5, 0.75, 1)

cv.grouppath <- function(x, y, weights = NULL, offset = NULL, lambda = NULL,
                         type.measure = "default", nfolds = 10, foldid = NULL, alignment = "lambda",
                         grouped = TRUE, keep = FALSE, parallel = NULL,
                         gamma = c(0, 0.25, 0.5, 0.75, 1), relax = FALSE, trace.it = NULL, ...,
                         cv.repeats = 1, splits = NULL, held.out = FALSE) {
  arguments <- match_arguments(
    x = x, y = y, weights = weights, offset = offset, lambda = lambda, relax = relax, ...
  )
  check_word(alignment, "alignment", "lambda")
  if (is.function(arguments$exclude)) {
    refuse("`exclude` cannot be a function here: it would not be applied to each fold anew")
  }
  if (isFALSE(check_flag(parallel, "parallel"))) arguments$threads <- arguments$threads %||% 1
  plan <- plan_fit(arguments)
  measure <- choose_measure(type.measure, plan$response$family)
  if (missing(nfolds)) nfolds <- NULL
  scheme <- fold_scheme(plan, nfolds, foldid, cv.repeats, splits, arguments$seed)
  check_grouped(grouped, scheme, nrow(plan$features$x))
  plan$options$crossValidation <- c(scheme, list(
    measure = enum_name("MEASURE", measures[[measure]]),
    alphas = if (length(plan$alpha) > 1) repeated(service_alpha(plan$scale, plan$alpha)),
    heldOut = if (check_flag(held.out, "held.out")) TRUE
  ))
  gamma <- check_gammas(gamma, plan$options)
  if (check_flag(keep, "keep") && is.null(scheme$foldIds)) {
    refuse("`keep` needs plain folds or `foldid`; with any others, pass held.out = TRUE")
  }

  progress <- new_progress(trace.it)
  server <- choose_server(arguments$server, arguments$token, plan$name)
  call <- without_token(match.call())
  result <- fit_plan(server, plan, call, progress)
  cv <- validated_path(result$fit, result$message$crossValidation, gamma)
  cv$call <- call
  cv$alpha.curves <- read_alpha_curves(result$message$crossValidation$alphaCurves, plan)
  if (keep) {
    cv$foldid <- foldid %||% as.vector(scheme$foldIds)
    cv$fit.preval <- prevalidate(server, result, scheme$foldIds, gamma, progress)
  }
  cv
}

check_gammas <- function(gamma, options) {
  gamma <- sort(unique(check_numbers(gamma, "gamma", 0, 1)))
  if (identical(gamma, service_gammas)) return(gamma)
  if (!isTRUE(options$relax)) refuse("`gamma` needs relax = TRUE")
  if (!all(gamma %in% service_gammas)) {
    refuse("`gamma` must be among ", paste(service_gammas, collapse = ", "))
  }
  if (!is.null(options$crossValidation$alphas) || !is.null(options$crossValidation$heldOut)) {
    refuse("with `held.out` or several values of `alpha`, `gamma` must keep its default")
  }
  gamma
}

# glmnet's array of each row's linear predictors at every lambda, from the fold that held it out.
# The service keeps no fold's model, so each is fitted once more.
prevalidate <- function(server, result, folds, gammas, progress) {
  fit <- result$fit
  plan <- result$plan
  response <- plan$response
  options <- plan$options
  options[c("crossValidation", "stability", "foldGroups", "maxFeatures")] <- NULL
  options$alpha <- service_alpha(plan$scale, fit$alpha)
  options$lambda <- repeated(field_of(result$message$points, "lambda"))
  if (!is.null(options$classWeights)) {
    weights <- class_weight_values(response, plan$settings$class.weights)
    options$classWeights <- class_weights_message(weights, response)
  }
  if (is.null(fit$relaxation)) gammas <- NULL
  size <- c(fit$nobs, length(coefficient_blocks(fit)), length(fit$lambda))
  names <- list(rownames(plan$features$x), names(fit$beta), step_names(fit, NULL))
  links <- rep(list(array(NA_real_, size, names)), max(length(gammas), 1))
  fit_without <- function(held) {
    response$weights <- row_weights(response) * !held
    data <- open_data(server, plan$features, response)
    on.exit(close_data(data))
    message <- run_fit(data, options, progress = progress)
    with_refits(path_from_message(message, fit$family, fit$layout, response$names, 1), message)
  }
  for (fold in unique(folds)) {
    held <- folds == fold
    own <- fit_without(held)
    x <- plan$features$x[held, , drop = FALSE]
    for (g in seq_along(links)) {
      gamma <- c(gammas, 1)[g]
      points <- points_with(own, gamma)
      if (length(points) == 0) next
      coefficients <- coefficients_at(own, own$lambda[points], gamma)
      links[[g]][held, , points] <- linear_predictors(own, coefficients, x)
    }
  }
  offset <- response$offset %||% 0
  if (fit$family == "binomial" && fit$offset) offset <- offset[, 2] - offset[, 1]
  links <- lapply(links, function(link) {
    structure(shape_predictions(fit, link + c(offset), "link"), classnames = fit$classnames)
  })
  if (is.null(gammas)) links[[1]] else setNames(links, paste0("g:", gammas))
}
