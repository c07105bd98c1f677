# The responses of a fit, with their weights and offsets.
#
# A response has its `family`, the `names` of its columns or classes, and either the matrix `y` or
# each row's position among the `classes`. `weights` and `offset` may be NULL.

families <- c("gaussian", "binomial", "multinomial", "mgaussian")

has_classes <- function(family) family %in% c("binomial", "multinomial")

# These have one vector of coefficients at each point, and the others one for each response.
is_single <- function(family) family %in% c("gaussian", "binomial")

choose_family <- function(family, y) {
  if (!is.null(family)) return(check_word(family, "family", families))
  if (NCOL(y) > 1) "mgaussian" else if (is_text(y)) "multinomial" else "gaussian"
}

read_response <- function(y, family, weights, offset, rows) {
  if (is.data.frame(y) && ncol(y) == 1 && is_text(y[[1]])) y <- y[[1]]
  family <- choose_family(family, y)
  if (NROW(y) != rows) refuse("`y` has ", NROW(y), " rows, but x has ", rows)
  weights <- check_length(check_numbers(weights, "weights", 0), "weights", rows, "rows")
  response <- if (has_classes(family) && NCOL(y) == 1) {
    read_classes(y, family, weights)
  } else {
    read_columns(y, family, weights)
  }
  count <- length(response$names)
  if (family == "binomial" && count != 2) {
    refuse("`y` has ", count, " classes, but \"binomial\" needs 2; \"multinomial\" takes more")
  }
  response$family <- family
  response$offset <- read_offset(offset, "offset", rows, if (is_single(family)) 1 else count)
  # The service has a linear predictor for each of the two classes, and glmnet their difference.
  if (family == "binomial" && !is.null(offset)) response$offset <- response$offset %*% t(c(-.5, .5))
  response
}

read_classes <- function(y, family, weights) {
  if (is.data.frame(y)) y <- y[[1]]
  if (!is.atomic(y)) refuse("`y` must be a factor, a vector or a matrix")
  if (!is.factor(y)) y <- factor(c(y), exclude = c(NA, NaN)[seq_len(1 + is.numeric(y))])
  if (family == "binomial") y <- droplevels(y)
  names <- setdiff(levels(y), NA)
  if (length(names) == 0) refuse("`y` is missing in every row")
  if (!all(nzchar(names))) refuse("`y` has a class whose name is empty")
  classes <- match(as.character(y), names)
  missing <- is.na(classes)
  if (any(missing)) {
    caution("rows without a class are left out: ", sum(missing))
    # A row of weight 0 is no row, and the others keep their numbers.
    weights <- ifelse(missing, 0, weights %||% 1)
    classes[missing] <- classes[!missing][1]
  }
  list(names = names, classes = classes, weights = weights)
}

read_columns <- function(y, family, weights) {
  if (is_text(y)) {
    refuse("`y` holds classes, but the family is \"", family, "\"; use \"multinomial\"")
  }
  y <- as_columns(y, "y")
  if (family == "gaussian" && ncol(y) != 1) {
    refuse("`y` has ", ncol(y), " columns, but \"gaussian\" takes one; use \"mgaussian\"")
  }
  names <- colnames(y) %||% paste0(if (!has_classes(family)) "y", seq_len(ncol(y)))
  list(names = names, y = y, weights = weights)
}

read_offset <- function(offset, name, rows, columns) {
  if (is.null(offset)) return(NULL)
  offset <- as_columns(offset, name)
  if (nrow(offset) != rows || ncol(offset) != columns) {
    size <- paste(dim(offset), collapse = " by ")
    refuse("`", name, "` is ", size, ", but must be ", rows, " by ", columns)
  }
  if (!all(is.finite(offset))) refuse("`", name, "` must be finite")
  offset
}

# The responses, or each class's count.
response_matrix <- function(response) {
  response$y %||% (outer(response$classes, seq_along(response$names), "==") + 0)
}

row_weights <- function(response) {
  response$weights %||% rep(1, NROW(response$y %||% response$classes))
}

# The weight of each class, by name, with "balanced" worked out over all rows.
class_weight_values <- function(response, class_weights) {
  weights <- setNames(rep(1, length(response$names)), response$names)
  if (is.numeric(class_weights)) {
    weights[match(names(class_weights), response$names)] <- class_weights
  } else if (!is.null(class_weights)) {
    totals <- colSums(response_matrix(response) * row_weights(response))
    weights[totals > 0] <- sum(totals) / sum(totals > 0) / totals[totals > 0]
  }
  weights
}

# For each gaussian response, the weighted sum of squares that is left by the intercept and offset.
null_squares <- function(response, intercept) {
  y <- response$y - (response$offset %||% 0)
  weights <- row_weights(response) * !is.na(y)
  y[is.na(y)] <- 0
  if (intercept) y <- sweep(y, 2, colSums(weights * y) / colSums(weights))
  list(squares = colSums(weights * y^2), weights = colSums(weights))
}
