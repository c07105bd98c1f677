# From the arguments of grouppath() to a FitOptions message.

# A plan has the checked data, the message, and what it takes to read the result on glmnet's scale.
plan_fit <- function(arguments) {
  impute <- check_word(arguments$impute, "impute", c("mean", "median"))
  features <- read_features(arguments$x, !is.null(impute))
  rows <- nrow(features$x)
  response <- read_response(
    arguments$y, arguments$family, arguments$weights, arguments$offset, rows
  )
  if (is.function(arguments$exclude)) {
    arguments["exclude"] <- list(
      arguments$exclude(x = arguments$x, y = arguments$y, weights = row_weights(response))
    )
  }
  intercept <- check_flag(arguments$intercept, "intercept") %||% TRUE
  entrywise <- choose_entrywise(arguments, response$family)
  plan <- list(
    features = features, response = response, entrywise = entrywise,
    scale = penalty_scale(response, entrywise, intercept),
    alpha = check_numbers(arguments$alpha, "alpha", 0, 1) %||% 1,
    lambda = sort(unique(check_numbers(arguments$lambda, "lambda", 0)), decreasing = TRUE),
    name = check_text(arguments$name, "name"), weighted = !is.null(arguments$weights),
    # What an exact refit needs beside the data.
    settings = arguments[setdiff(names(arguments), c(
      "x", "y", "weights", "offset", "server", "token", "name", "trace.it", "fold.groups",
      "stability", "max.selected", "seed", "dfmax", "nlambda", "lambda.min.ratio"
    ))]
  )
  plan$options <- c(
    list(
      family = if (has_classes(response$family)) "FAMILY_MULTINOMIAL" else "FAMILY_GAUSSIAN",
      alpha = service_alpha(plan$scale, plan$alpha[1]), entrywise = plan$scale$entrywise,
      intercept = intercept, impute = enum_name("IMPUTATION", impute),
      standardize = check_flag(arguments$standardize, "standardize"),
      standardizeResponse = standardizes_response(arguments, response$family),
      relax = check_flag(arguments$relax, "relax"),
      classWeights = class_weights_message(arguments$class.weights, response),
      foldGroups = repeated(check_row_labels(arguments$fold.groups, "fold.groups", rows)),
      stability = stability_message(arguments)
    ),
    grid_options(arguments, plan),
    feature_options(arguments, features$layout, response$family),
    solver_options(arguments)
  )
  plan
}

choose_entrywise <- function(arguments, family) {
  type <- check_word(arguments$type.multinomial, "type.multinomial", c("ungrouped", "grouped"))
  entrywise <- check_number(arguments$entrywise, "entrywise", 0, 1)
  if (!is.null(type) && !is.null(entrywise)) {
    refuse("give `type.multinomial` or `entrywise`, but not both")
  }
  if (family == "mgaussian" && identical(type, "ungrouped")) {
    refuse("`type.multinomial` is for classes; for ungrouped responses, pass entrywise = 1")
  }
  if (family != "multinomial") return(entrywise %||% 0)
  # glmnet's default would leave nothing of `groups`.
  has_groups <- !all(is.na(arguments$groups))
  if (has_groups && identical(type, "ungrouped")) {
    refuse("`groups` would have no effect, since \"ungrouped\" lets each coefficient enter alone")
  }
  entrywise %||% if (has_groups || identical(type, "grouped")) 0 else 1
}

standardizes_response <- function(arguments, family) {
  asked <- check_flag(arguments$standardize.response, "standardize.response")
  if (isTRUE(asked) && family != "mgaussian") {
    refuse("`standardize.response` is only for the family \"mgaussian\"")
  }
  asked
}

grid_options <- function(arguments, plan) {
  options <- list(
    nLambda = check_count(arguments$nlambda, "nlambda"),
    lambdaMinRatio = check_number(arguments$lambda.min.ratio, "lambda.min.ratio", 0, 1),
    maxFeatures = check_count(arguments$dfmax, "dfmax", 0),
    earlyStop = check_flag(arguments$early.stop, "early.stop")
  )
  if (is.null(plan$lambda)) {
    # The service would lower the end to undo a ridge term that the scale has already undone.
    if (plan$response$family == "gaussian" && any(plan$alpha < 1)) {
      options$lambdaMinRatio <- options$lambdaMinRatio %||% default_ratio(plan$features$x)
    }
    return(options)
  }
  if (!is.null(options$maxFeatures)) refuse("`dfmax` ends a generated grid, but `lambda` is given")
  if (!is.null(options$lambdaMinRatio) ||
    !all(options$nLambda %in% c(default_points, length(arguments$lambda)))) {
    caution("`nlambda` and `lambda.min.ratio` have no effect, since `lambda` is given")
  }
  factor <- unique(lambda_factor(plan$scale, plan$alpha))
  if (length(factor) > 1) {
    refuse("the family \"", plan$response$family, "\" takes `lambda` with a single `alpha` only")
  }
  list(lambda = repeated(plan$lambda * factor))
}

solver_options <- function(arguments) {
  if (!is.null(arguments$thresh) && !is.null(arguments$tolerance)) {
    refuse("`thresh` is another name for `tolerance`; give only one")
  }
  list(
    tolerance = check_number(arguments$thresh, "thresh", 0, 1) %||%
      check_number(arguments$tolerance, "tolerance", 0, 1),
    maxIterations = check_count(arguments$maxit, "maxit"),
    solver = enum_name("SOLVER", check_word(arguments$solver, "solver", c("auto", "blockwise"))),
    threads = check_count(arguments$threads, "threads"),
    ranks = check_count(arguments$ranks, "ranks")
  )
}

class_weights_message <- function(weights, response) {
  if (is.null(weights)) return(NULL)
  if (!has_classes(response$family)) refuse("`class.weights` is only for classes")
  if (identical(weights, "balanced")) return(list(balanced = TRUE))
  if (!is.numeric(weights) || is.null(names(weights))) {
    refuse("`class.weights` must be \"balanced\", or numbers that are named by class")
  }
  classes <- match(names(weights), response$names)
  if (anyNA(classes)) {
    refuse("`class.weights` names ", quoted(names(weights)[is.na(classes)][1]), ", but y does not")
  }
  list(classes = data.frame(
    name = service_names(response$names)[classes],
    weight = check_numbers(weights, "class.weights", 0)
  ))
}

# Without `seed`, it comes from R's random numbers, so that set.seed() repeats a fit.
choose_seed <- function(seed) check_count(seed, "seed", 0) %||% sample.int(.Machine$integer.max, 1)

stability_message <- function(arguments) {
  count <- arguments$stability
  most <- check_count(arguments$max.selected, "max.selected")
  if (is.null(count) || isFALSE(count)) {
    if (!is.null(most)) refuse("`max.selected` needs `stability`")
    return(NULL)
  }
  list(
    halfSamples = if (!isTRUE(count)) check_count(count, "stability"),
    maxSelected = most, seed = choose_seed(arguments$seed)
  )
}

excluded_columns <- function(exclude, columns) {
  if (length(exclude) == 0) return(integer())
  if (is.logical(exclude) && !anyNA(exclude)) {
    return(which(check_each_column(exclude, "exclude", columns)))
  }
  found <- match(exclude, if (is.numeric(exclude)) seq_along(columns) else columns)
  if (anyNA(found)) {
    refuse("`exclude` has ", exclude[is.na(found)][1], ", which is not a column of x")
  }
  # A name stands for every column that has it.
  if (is.numeric(exclude)) found else which(columns %in% exclude)
}

read_limits <- function(arguments, columns, family) {
  read <- function(name, lower, upper, otherwise) {
    limits <- arguments[[name]] %||% otherwise
    if (length(limits) != 1) check_each_column(limits, name, columns)
    check_numbers(limits, name, lower, upper)
  }
  lower <- read("lower.limits", -Inf, 0, -Inf)
  upper <- read("upper.limits", 0, Inf, Inf)
  if (family != "binomial") return(list(lower = lower, upper = upper))
  # The service gives both classes the same limits, so those of their difference are symmetric.
  if (any(lower != -upper)) {
    refuse("for the family \"binomial\", `lower.limits` must be the negative of `upper.limits`")
  }
  list(lower = lower / 2, upper = upper / 2)
}

# These arguments have a value for each column of x, which for a factor holds for all its levels.
feature_options <- function(arguments, layout, family) {
  names <- service_names(layout$columns)
  limits <- read_limits(arguments, layout$columns, family)
  factors <- check_each_column(arguments$penalty.factor, "penalty.factor", layout$columns)
  factors <- check_numbers(factors, "penalty.factor", 0) %||% 1
  groups <- check_each_column(arguments$groups, "groups", layout$columns) %||% NA
  if (!is.atomic(groups)) refuse("`groups` must be a vector, with a label for each column of x")
  each <- function(values) if (length(values) > 1) ifelse(is.finite(values), values, NA) else NA
  all <- function(values) if (length(values) == 1 && is.finite(values)) values
  own <- data.frame(
    feature = names, group = as.character(groups),
    penaltyFactor = ifelse(factors == 1, NA, factors),
    lower = each(limits$lower), upper = each(limits$upper)
  )
  set <- rowSums(!is.na(own)) > 1
  own <- own[set, ]
  rownames(own) <- NULL
  list(
    exclude = repeated(names[excluded_columns(arguments$exclude, layout$columns)]),
    lowerLimit = all(limits$lower), upperLimit = all(limits$upper),
    featureOptions = if (any(set)) own
  )
}
