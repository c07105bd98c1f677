# From a Model message to a plain list with glmnet's components.

# The newest model file that this package can evaluate.
format_version <- 1

read.grouppath <- function(file) {
  file <- check_text(file, "file")
  if (!isTRUE(utils::file_test("-f", file))) refuse("there is no file ", quoted(file))
  bytes <- readBin(file, "raw", file.size(file))
  # Editors add a byte-order mark.
  if (identical(bytes[1:3], as.raw(c(0xef, 0xbb, 0xbf)))) bytes <- bytes[-(1:3)]
  broken <- function(condition) {
    refuse(quoted(file), " is not a model that can be read: ", conditionMessage(condition))
  }
  tryCatch(model_from_file(from_json(bytes)), error = broken, warning = broken)
}

model_from_file <- function(message) {
  family <- c(FAMILY_GAUSSIAN = "mgaussian", FAMILY_MULTINOMIAL = "multinomial")[message$family]
  if (length(family) != 1 || is.na(family)) refuse("it has no known family")
  fit <- path_from_message(
    message, unname(family), layout_from_message(message), strings(message$responseNames), 1,
    strings(message$featureNames)
  )
  fit$marks <- read_marks(message, fit$layout)
  fit <- with_refits(fit, message)
  if (is.null(message$crossValidation)) fit else validated_path(fit, message$crossValidation)
}

layout_from_message <- function(message) {
  columns <- strings(message$featureNames)
  levels <- vector("list", length(columns))
  later_levels <- integer()
  for (text in message$textColumns) {
    first <- (text$firstFeature %||% 0) + 1
    own <- strings(text$levels)
    if (first < 1 || length(own) == 0 || first + length(own) - 1 > length(levels)) {
      refuse("a text column lies outside its features")
    }
    if (isTRUE(text$hasMissingLevel)) own[length(own)] <- NA
    columns[first] <- text$name
    levels[[first]] <- own
    later_levels <- c(later_levels, first + seq_along(own[-1]))
  }
  kept <- setdiff(seq_along(columns), later_levels)
  list(columns = columns[kept], named = TRUE, levels = levels[kept])
}

# `factor` is the service's lambda over the user's.
path_from_message <- function(message, family, layout, responses, factor,
                              features = feature_names(layout)) {
  version <- message$formatVersion %||% 0
  if (!version %in% seq_len(format_version)) {
    refuse("its format is version ", version, ", but this package reads up to ", format_version)
  }
  points <- message$points
  lambda <- field_of(points, "lambda")
  if (length(lambda) == 0 || !all(is.finite(lambda)) || is.unsorted(-lambda, strictly = TRUE)) {
    refuse("its points must have descending values of lambda")
  }
  read <- function(points) {
    read_coefficients(points, family, features, responses, "intercept", "coefficients")
  }
  fit <- c(read(points), list(
    lambda = lambda / factor,
    dev.ratio = field_of(points, "devianceExplained"), nulldev = NA_real_,
    npasses = sum(field_of(points, "iterations")), offset = isTRUE(message$hasOffset),
    classnames = if (has_classes(family)) responses,
    grouped = as.double(message$options$entrywise %||% 0) == 0, nobs = message$rows,
    gap = field_of(points, "gap"), converged = field_of(points, "converged") == 1,
    family = family, alpha = as.double(message$options$alpha %||% 1),
    entrywise = as.double(message$options$entrywise %||% 0),
    lambda.max = as.double(message$lambdaMax %||% 0) / factor,
    null = read(list(message$nullModel))[c("a0", "beta")],
    stop.reason = enum_word("STOP_REASON", message$stopReason),
    warnings = strings(message$warnings), layout = layout,
    fill.values = for_each_feature(message$fillValues, features),
    stability = read_stability(message$stability, features)
  ))
  structure(Filter(Negate(is.null), fit), class = "grouppath")
}

# Adds how each point's refit ended. As in glmnet, `relaxed` is a path of the refits that exist.
with_refits <- function(fit, message) {
  status <- vapply(message$points, function(point) enum_word("RELAXATION", point$relaxation), "")
  if (all(status %in% c("", "unspecified"))) return(fit)
  fitted <- status == "fitted"
  if (any(fitted)) {
    refits <- read_coefficients(
      message$points[fitted], fit$family, rownames(coefficient_blocks(fit)[[1]]),
      fit$classnames %||% names(fit$beta) %||% "y", "relaxedIntercept", "relaxedCoefficients"
    )
    relaxed <- fit
    relaxed[names(refits)] <- refits
    relaxed$lambda <- fit$lambda[fitted]
    # A refit has met the tolerance, but the model does not keep its gap.
    relaxed$converged <- rep(TRUE, sum(fitted))
    relaxed$dev.ratio <- relaxed$gap <- rep(NA_real_, sum(fitted))
    relaxed[c("stability", "warnings", "stop.reason")] <- NULL
    fit$relaxed <- relaxed
  }
  fit$relaxation <- status
  fit
}

# The points that have a model at this blend of a relaxed fit.
points_with <- function(fit, gamma) {
  all <- is.null(fit$relaxation) || !isTRUE(gamma < 1)
  if (all) seq_along(fit$lambda) else which(fit$relaxation == "fitted")
}

for_each_feature <- function(field, features) {
  if (length(field) == 0) return(NULL)
  if (length(field) != length(features)) refuse("a list has another length than its features")
  setNames(doubles(field), features)
}

# glmnet's `a0`, `beta`, `df`, `dfmat` and `dim`, from the named fields of the points.
read_coefficients <- function(points, family, features, responses, intercept, coefficients) {
  count <- length(responses)
  steps <- paste0("s", seq_along(points) - 1)
  supports <- lapply(points, function(point) as.integer(unlist(point[["support"]])) + 1L)
  values <- lapply(points, function(point) doubles(point[[coefficients]]))
  intercepts <- lapply(points, function(point) doubles(point[[intercept]]))
  check_points(supports, values, intercepts, length(features), count)

  a0 <- matrix(unlist(intercepts), count, dimnames = list(responses, steps))
  values <- matrix(unlist(values), count)
  rows <- unlist(supports)
  starts <- c(0L, cumsum(lengths(supports)))
  size <- c(length(features), length(points))
  block <- function(x) {
    Matrix::drop0(methods::new("dgCMatrix",
      i = rows - 1L, p = starts, x = x, Dim = size, Dimnames = list(features, steps)
    ))
  }
  if (is_single(family)) {
    # Two classes are reported as the second against the first.
    contrast <- if (family == "binomial") c(-1, 1) else 1
    beta <- block(colSums(contrast * values))
    return(list(a0 = colSums(contrast * a0), beta = beta, df = diff(beta@p), dim = size))
  }
  beta <- setNames(lapply(seq_len(count), function(m) block(values[m, ])), responses)
  dfmat <- vapply(beta, function(one) diff(one@p), numeric(length(points)))
  dfmat <- matrix(dfmat, count, byrow = TRUE, dimnames = dimnames(a0))
  list(a0 = a0, beta = beta, dfmat = dfmat, df = lengths(supports), dim = size)
}

check_points <- function(supports, values, intercepts, features, responses) {
  if (responses == 0 || any(lengths(intercepts) != responses) ||
    any(lengths(values) != responses * lengths(supports))) {
    refuse("a point has the wrong number of coefficients")
  }
  ascends <- function(support) isFALSE(is.unsorted(c(0, support, features + 1), strictly = TRUE))
  if (!all(vapply(supports, ascends, TRUE))) refuse("a support must ascend within the features")
  if (!all(is.finite(unlist(c(values, intercepts))))) refuse("a coefficient is not finite")
}

read_stability <- function(message, features) {
  if (is.null(message)) return(NULL)
  structure(class = "grouppath.stability", list(
    frequency = for_each_feature(message$frequencies, features),
    half.samples = message$halfSamples, max.selected = message$maxSelected,
    candidates = message$candidates,
    bounds = data.frame(
      frequency = field_of(message$bounds, "frequency"),
      selected = as.integer(field_of(message$bounds, "selected")),
      false.selections = field_of(message$bounds, "falseSelections")
    )
  ))
}

# A matrix of features by points for each response, of a path, its refits or its null model.
coefficient_blocks <- function(path) if (is.list(path$beta)) path$beta else list(path$beta)
