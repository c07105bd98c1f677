# Fits a path.

grouppath <- function(x, y, family = NULL, weights = NULL, offset = NULL, alpha = 1, nlambda = 100,
                      lambda.min.ratio = NULL, lambda = NULL, standardize = TRUE, intercept = TRUE,
                      thresh = NULL, dfmax = NULL, exclude = NULL, penalty.factor = NULL,
                      lower.limits = -Inf, upper.limits = Inf, maxit = NULL,
                      standardize.response = FALSE, type.multinomial = NULL, relax = FALSE,
                      trace.it = NULL, ..., groups = NULL, entrywise = NULL, class.weights = NULL,
                      impute = NULL, stability = NULL, max.selected = NULL, fold.groups = NULL,
                      seed = NULL, early.stop = TRUE, tolerance = NULL, solver = "auto",
                      threads = NULL, ranks = NULL, name = NULL, server = NULL, token = NULL) {
  refuse_extra(...names(), ...length())
  arguments <- arguments_in(environment())
  if (length(alpha) > 1) refuse("`alpha` has several values; cv.grouppath() chooses among them")
  plan <- plan_fit(arguments)
  if (is.null(plan$options$stability) && !(is.null(seed) && is.null(fold.groups))) {
    refuse("`seed` and `fold.groups` are for `stability`, or for cv.grouppath()")
  }
  progress <- new_progress(trace.it)
  fit_plan(choose_server(server, token, name), plan, without_token(match.call()), progress)$fit
}

arguments_in <- function(frame) {
  for (name in c("x", "y")) {
    if (eval(call("missing", as.name(name)), frame)) refuse("`", name, "` is missing")
  }
  mget(setdiff(names(formals(grouppath)), "..."), frame)
}

# Matches arguments as grouppath() does, and lists them with its defaults.
match_arguments <- grouppath
body(match_arguments) <- quote({
  refuse_extra(...names(), ...length())
  arguments_in(environment())
})

# A model may be printed, saved and passed on.
without_token <- function(call) {
  call$token <- NULL
  call
}

# Returns the `fit`, the Model `message`, and the `plan` with the grid that was used.
fit_plan <- function(server, plan, call, progress) {
  data <- open_data(server, plan$features, plan$response)
  on.exit(close_data(data))
  plan <- with_glmnet_grid(data, plan)
  message <- run_fit(data, plan$options, plan$name, progress)
  fit <- fitted_path(message, plan)
  fit$call <- call
  for (text in fit$warnings) caution(text)
  list(fit = fit, message = message, plan = plan)
}

# Near the ridge, a fit of one point finds where glmnet's grid would start.
with_glmnet_grid <- function(data, plan) {
  options <- plan$options
  generated <- is.null(plan$lambda) && is.null(options$maxFeatures)
  if (!generated || length(plan$alpha) > 1 || !needs_own_grid(plan$scale, plan$alpha)) return(plan)
  probe <- options
  probe[c("crossValidation", "stability", "foldGroups", "relax")] <- NULL
  probe[c("alpha", "nLambda")] <- list(1, 1L)
  lasso <- run_fit(data, probe)
  plan$lambda <- own_grid(
    plan$scale, plan$alpha, as.double(lasso$lambdaMax),
    options$nLambda %||% default_points,
    options$lambdaMinRatio %||% default_ratio(plan$features$x)
  )
  plan$grid_start <- plan$lambda[1]
  plan$options$lambda <- repeated(plan$lambda * lambda_factor(plan$scale, plan$alpha))
  plan
}

# The model of a fit, with what only this session knows: its names, settings and data.
fitted_path <- function(message, plan) {
  alpha <- plan$alpha[chosen_alpha(message, plan)]
  fit <- path_from_message(
    message, plan$response$family, plan$features$layout, plan$response$names,
    lambda_factor(plan$scale, alpha)
  )
  # Scaling there and back may have changed a last digit.
  if (length(plan$lambda) == length(fit$lambda)) fit$lambda <- plan$lambda
  fit$lambda.max <- plan$grid_start %||% fit$lambda.max
  fit$alpha <- alpha
  fit$entrywise <- plan$entrywise
  fit <- add_deviances(with_refits(fit, message), message, plan)
  fit$weighted <- plan$weighted
  fit$settings <- plan$settings
  fit$settings$alpha <- alpha
  fit$id <- if (!is.null(plan$name)) message$id
  fit
}

chosen_alpha <- function(message, plan) {
  which.min(abs(service_alpha(plan$scale, plan$alpha) - as.double(message$options$alpha)))
}
