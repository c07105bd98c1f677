# The features of a fit or a prediction, as a matrix of doubles.
#
# A layout says how the columns of x became features. It has their names in `columns`, whether
# those were `named` by the user, and in `levels` those of each factor, or NULL for numbers. A level
# of NA stands for a missing value.

is_sparse <- function(x) inherits(x, "dgCMatrix")

is_text <- function(column) is.factor(column) || is.character(column)

level_names <- function(levels) make.unique(ifelse(is.na(levels), "(missing)", levels))

widths <- function(layout) pmax(lengths(layout$levels), 1L)

first_features <- function(layout) cumsum(widths(layout)) - widths(layout) + 1L

# Which features are the levels of a factor.
is_level <- function(layout) rep(lengths(layout$levels) > 0, widths(layout))

feature_names <- function(layout) {
  names <- rep(layout$columns, widths(layout))
  text <- is_level(layout)
  levels <- unlist(lapply(Filter(length, layout$levels), level_names))
  names[text] <- paste0(names[text], "=", levels)
  names
}

# A class of numbers may keep other bits in its doubles, as integer64 does.
plain_numbers <- function(values) {
  if (is.object(values) && is.numeric(values) && is.null(dim(values))) as.double(values) else values
}

as_double_matrix <- function(x, name) {
  if (inherits(x, "sparseMatrix")) {
    for (class in c("dMatrix", "generalMatrix", "CsparseMatrix")) x <- methods::as(x, class)
    return(x)
  }
  if (is.data.frame(x)) x[] <- lapply(x, plain_numbers)
  if (is.data.frame(x) || inherits(x, "Matrix")) x <- as.matrix(x)
  if (!is.matrix(x) || !(is.numeric(x) || is.logical(x))) {
    refuse("`", name, "` must be a matrix of numbers, a sparse matrix or a data frame")
  }
  if (!is.double(x)) storage.mode(x) <- "double"
  x
}

# A dense matrix, in which a vector is one column.
as_columns <- function(x, name) {
  if (is.atomic(x) && length(dim(x)) < 2) x <- matrix(plain_numbers(x))
  as.matrix(as_double_matrix(x, name))
}

read_features <- function(x, imputes) {
  if (!is.data.frame(x)) x <- as_double_matrix(x, "x")
  if (any(dim(x) == 0)) refuse("`x` has ", nrow(x), " rows and ", ncol(x), " columns")
  layout <- list(
    columns = colnames(x) %||% paste0("V", seq_len(ncol(x))), named = !is.null(colnames(x)),
    levels = vector("list", ncol(x))
  )
  if (!imputes) refuse_missing(x, layout$columns)
  if (is.data.frame(x)) {
    layout$levels <- unname(lapply(x, levels_of))
    x <- expand_frame(x, layout)
  }
  list(x = x, layout = layout)
}

refuse_missing <- function(x, columns) {
  if (!anyNA(if (is_sparse(x)) x@x else x)) return()
  place <- Matrix::which(is.na(x), arr.ind = TRUE)[1, ]
  refuse(
    "`x` is missing in row ", place[1], " of column ", quoted(columns[place[2]]),
    "; to fill such values, pass impute = \"mean\" or \"median\""
  )
}

# Only the levels that occur, since the model learns nothing of the others.
levels_of <- function(column) {
  if (is_text(column)) c(levels(factor(column)), if (anyNA(as.character(column))) NA)
}

# The feature of each row's value among those of its column, from 0. It is NA for a missing value
# that has no level.
level_positions <- function(column, levels, name) {
  values <- as.character(column)
  positions <- match(values, levels)
  row <- which(is.na(positions) & !is.na(values))[1]
  if (!is.na(row)) {
    refuse(
      "column ", quoted(name), " has the level ", quoted(values[row]), " in row ", row,
      ", which the fit never saw"
    )
  }
  positions - 1L
}

check_column <- function(column, levels, name) {
  numeric <- is.numeric(column) || is.logical(column)
  if (NCOL(column) != 1 || !(numeric || (is_text(column) && !is.null(levels)))) {
    refuse(
      "column ", quoted(name), " is a ", class(column)[1], ", but must hold single numbers",
      if (!is_text(column)) ", strings or the levels of a factor"
    )
  }
}

# Each factor becomes one indicator for each of its levels.
expand_frame <- function(frame, layout) {
  Map(check_column, frame, layout$levels, layout$columns)
  rows <- nrow(frame)
  text <- lengths(layout$levels) > 0
  numbers <- as.double(unlist(lapply(frame[!text], as.double), use.names = FALSE))
  if (!any(text)) return(matrix(numbers, rows, ncol(frame)))
  values <- matrix(1, rows, ncol(frame))
  values[, !text] <- numbers
  features <- matrix(rep(first_features(layout), each = rows), rows, ncol(frame))
  for (j in which(text)) {
    features[, j] <- features[, j] +
      level_positions(frame[[j]], layout$levels[[j]], layout$columns[j])
  }
  size <- c(rows, sum(widths(layout)))
  known <- !is.na(features)
  # With a quarter of its entries or fewer, a sparse matrix is well under half the size.
  if (size[2] >= 4 * ncol(frame) && all(known)) {
    return(sparseMatrix(c(row(values)), c(features), x = c(values), dims = size))
  }
  x <- matrix(0, size[1], size[2])
  x[cbind(row(values)[known], features[known])] <- values[known]
  column_of <- rep(seq_along(text), widths(layout))
  for (j in which(colSums(!known) > 0)) x[!known[, j], column_of == j] <- NA
  x
}

# Where each wanted column is among those of `newx`: by name if all are there, else by position.
match_columns <- function(newx, wanted, named) {
  given <- colnames(newx)
  if (named && !is.null(given) && !identical(given, wanted)) {
    found <- match(wanted, given)
    twice <- c(wanted[duplicated(wanted)], intersect(given[duplicated(given)], wanted))
    if (!anyNA(found)) {
      if (length(twice) > 0) refuse("more than one column is named ", quoted(twice[1]))
      return(found)
    }
    # A name in another place shows that the positions are not the fit's.
    if (is.data.frame(newx) || any(found != seq_along(found), na.rm = TRUE)) {
      refuse("`newx` lacks the column ", quoted(wanted[is.na(found)][1]))
    }
  }
  if (ncol(newx) != length(wanted)) {
    refuse("`newx` has ", ncol(newx), " columns, but the model has ", length(wanted))
  }
  seq_along(wanted)
}

# The `used` features of the rows of `newx`, with missing values filled as the fit's were.
read_new_features <- function(newx, fit, used) {
  layout <- fit$layout
  names <- rownames(coefficient_blocks(fit)[[1]])
  if (is.data.frame(newx)) {
    frame <- newx[match_columns(newx, layout$columns, layout$named)]
    x <- expand_frame(unmark_frame(frame, layout, fit$marks), layout)
    rownames(x) <- if (.row_names_info(newx) > 0) rownames(newx)
    columns <- used
  } else {
    # A vector is one row, unless the model has one feature.
    if (is.vector(newx, "numeric")) newx <- if (length(names) == 1) matrix(newx) else t(newx)
    x <- as_double_matrix(newx, "newx")
    columns <- match_columns(x, names, layout$named)[used]
  }
  x <- unmark_features(x[, columns, drop = FALSE], fit$marks, used)
  fill_missing(x, fit$fill.values[used], names[used])
}

fill_missing <- function(x, fill_values, names) {
  if (all(is.finite(if (is_sparse(x)) x@x else x))) return(x)
  places <- Matrix::which(is.na(x) | is.infinite(x), arr.ind = TRUE)
  missing <- is.na(x[places])
  values <- ifelse(missing, (fill_values %||% NA_real_)[places[, 2]], NA)
  if (anyNA(values)) {
    first <- which(is.na(values))[1]
    refuse(
      "`newx` is ", if (missing[first]) "missing" else "infinite", " in row ", places[first, 1],
      " of column ", quoted(names[places[first, 2]]),
      if (missing[first] && is.null(fill_values)) "; a fit with `impute` would fill it"
    )
  }
  x[places] <- values
  x
}
