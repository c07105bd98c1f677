# Coefficients and predictions in glmnet's shapes, from the model alone.

prediction_types <- c("link", "response", "coefficients", "nonzero", "class")

coef.grouppath <- function(object, s = NULL, exact = FALSE, gamma = 1, ...) {
  predict.grouppath(object, s = s, type = "coefficients", exact = exact, gamma = gamma, ...)
}

predict.grouppath <- function(object, newx, s = NULL,
                              type = c("link", "response", "coefficients", "nonzero", "class"),
                              exact = FALSE, newoffset = NULL, gamma = 1, ...) {
  type <- check_word(type, "type", prediction_types)
  if (is.character(s)) refuse("`s` = ", quoted(s), " needs cross-validation, by cv.grouppath()")
  if (type == "class" && !has_classes(object$family)) {
    refuse("`type` is \"class\", but the family \"", object$family, "\" has no classes")
  }
  if (check_flag(exact, "exact")) {
    object <- exact_path(object, s, list(...))
  } else {
    refuse_extra(...names(), ...length())
  }
  coefficients <- coefficients_at(object, s %||% object$lambda, gamma)
  steps <- step_names(object, s)
  if (type == "coefficients") return(shape_coefficients(object, coefficients, steps))
  if (type == "nonzero") return(shape_nonzero(object, coefficients, steps))
  if (missing(newx)) refuse("`type` is \"", type, "\", which needs `newx`")
  link <- linear_predictors(object, coefficients, newx)
  link <- link + c(new_offset(object, newoffset, dim(link)))
  dimnames(link)[2:3] <- list(names(object$beta), steps)
  shape_predictions(object, link, type)
}

step_names <- function(fit, s) {
  if (is.null(s)) return(paste0("s", seq_along(fit$lambda) - 1))
  if (is_single(fit$family)) names(s) %||% paste0("s", seq_along(s)) else paste(seq_along(s))
}

# The path at the values `s`, from the data in `given`.
exact_path <- function(fit, s, given) {
  # glmnet asks for the last three again, and the model has kept them.
  allowed <- c(
    "x", "y", "weights", "offset", "server", "token",
    "penalty.factor", "lower.limits", "upper.limits"
  )
  extra <- setdiff(names(given) %||% character(length(given)), allowed)
  refuse_extra(extra, length(extra))
  if (is.null(s) || all(s %in% fit$lambda)) return(fit)
  if (is.null(fit$settings)) refuse("`exact` is not for a model from a file, nor for `$relaxed`")
  needed <- c("x", "y", if (fit$weighted) "weights", if (fit$offset) "offset")
  lacking <- setdiff(needed, names(given))
  if (length(lacking) > 0) {
    refuse("exact = TRUE fits again, so it needs the fit's `", lacking[1], "` as a named argument")
  }
  if (NROW(given$x) != fit$nobs || NCOL(given$x) != length(fit$layout$columns)) {
    refuse("`x` has another size than that of the fit")
  }
  if (fit$layout$named && !identical(colnames(given$x), fit$layout$columns)) {
    refuse("`x` has other columns than that of the fit, or has them in another order")
  }
  arguments <- fit$settings
  arguments[names(given)] <- given
  arguments$lambda <- check_numbers(s, "s", 0)
  do.call(grouppath, arguments)
}

# An array of rows by responses by values of lambda.
linear_predictors <- function(fit, coefficients, newx) {
  used <- sort(unique(unlist(lapply(coefficients, function(block) block@i))))
  used <- used[used > 0]
  x <- read_new_features(newx, fit, used)
  link <- array(
    0, c(nrow(x), length(coefficients), ncol(coefficients[[1]])), list(rownames(x), NULL, NULL)
  )
  for (m in seq_along(coefficients)) {
    block <- coefficients[[m]]
    product <- as.matrix(x %*% block[used + 1, , drop = FALSE])
    link[, m, ] <- product + rep(block[1, ], each = nrow(x))
  }
  link
}

new_offset <- function(fit, offset, size) {
  if (fit$offset && is.null(offset)) refuse("the fit had an offset, so it needs `newoffset`")
  if (!fit$offset && !is.null(offset)) refuse("`newoffset` is given, but the fit had no offset")
  read_offset(offset, "newoffset", size[1], size[2]) %||% 0
}

shape_coefficients <- function(fit, coefficients, steps) {
  names <- list(c("(Intercept)", rownames(coefficient_blocks(fit)[[1]])), steps)
  coefficients <- lapply(coefficients, `dimnames<-`, names)
  if (is_single(fit$family)) coefficients[[1]] else setNames(coefficients, names(fit$beta))
}

shape_nonzero <- function(fit, coefficients, steps) {
  listed <- function(block) {
    found <- lapply(seq_along(steps), function(k) unname(which(block[-1, k] != 0)))
    names(found) <- steps
    # As in glmnet, sets of one size are the columns of a data frame.
    if (all(lengths(found) == max(lengths(found), 1))) return(as.data.frame(found))
    lapply(found, function(features) if (length(features) > 0) features)
  }
  if (is_single(fit$family) || fit$grouped) return(listed(Reduce(`+`, lapply(coefficients, abs))))
  setNames(lapply(coefficients, listed), names(fit$beta))
}

shape_predictions <- function(fit, link, type) {
  size <- dim(link)
  flat <- function(values, rows) {
    matrix(values, size[1], size[3], dimnames = list(rows, dimnames(link)[[3]]))
  }
  if (is_single(fit$family)) {
    if (type == "class") return(flat(fit$classnames[1 + (link > 0)], rownames(link)))
    probable <- type == "response" && fit$family == "binomial"
    return(flat(if (probable) stats::plogis(link) else link, rownames(link)))
  }
  if (type == "link" || fit$family == "mgaussian") return(link)
  # A row for each observation at each lambda, and a column for each class.
  scores <- matrix(aperm(link, c(1, 3, 2)), ncol = size[2])
  best <- max.col(scores, "first")
  if (type == "class") return(flat(fit$classnames[best], NULL))
  odds <- exp(scores - scores[cbind(seq_along(best), best)])
  link[] <- aperm(array(odds / rowSums(odds), size[c(1, 3, 2)]), c(1, 3, 2))
  link
}

coef.cv.grouppath <- function(object, s = c("lambda.1se", "lambda.min"), gamma = NULL, ...) {
  at <- chosen_position(object, s, gamma)
  if (is.character(s)) s <- unname(at$s)
  coef.grouppath(object$glmnet.fit, s = s, gamma = at$gamma, ...)
}

predict.cv.grouppath <- function(object, newx, s = c("lambda.1se", "lambda.min"), gamma = NULL,
                                 ...) {
  at <- chosen_position(object, s, gamma)
  predict.grouppath(object$glmnet.fit, newx, s = at$s, gamma = at$gamma, ...)
}

# A lambda that is named brings its own gamma. A number has gamma.1se, as in glmnet; but a model
# from a file must predict what the command line does, which is with a gamma of 1.
chosen_position <- function(cv, s, gamma) {
  chosen <- cv$relaxed %||% c(cv[c("lambda.1se", "lambda.min")], gamma.1se = 1, gamma.min = 1)
  if (is.character(gamma)) {
    gamma <- chosen[[check_word(gamma, "gamma", c("gamma.1se", "gamma.min"))]]
  }
  if (!is.character(s)) {
    from_file <- is.null(cv$glmnet.fit$settings)
    return(list(s = s, gamma = gamma %||% if (from_file) 1 else chosen$gamma.1se))
  }
  rule <- check_word(s, "s", c("lambda.1se", "lambda.min"))
  list(s = unlist(chosen[rule]), gamma = gamma %||% chosen[[sub("lambda", "gamma", rule)]])
}
