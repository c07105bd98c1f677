# The package's errors, and the checks of single arguments.

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

# `status` is the name of a gRPC code, so that no caller needs to read the message.
refuse <- function(..., status = "INVALID_ARGUMENT") {
  stop(errorCondition(paste0(...), status = status, class = "grouppath_error"))
}

caution <- function(...) warning(warningCondition(paste0(...), class = "grouppath_warning"))

quoted <- function(words) paste(encodeString(as.character(words), quote = "\""), collapse = ", ")

# What to do about arguments that glmnet has and we do not.
lacking <- c(
  pmax = "use `dfmax`",
  type.gaussian = "the solver chooses its own method",
  type.logistic = "the solver chooses its own method",
  maxp = "a support of up to n - 3 features is refitted",
  path = "a support is refitted without a path"
)

# Takes the names and the count of a function's `...`, whose values may be unfit to evaluate.
refuse_extra <- function(names, count) {
  if (count == 0) return(invisible())
  name <- c(names, "")[1]
  if (is.na(name) || !nzchar(name)) refuse("there is an argument too many, which has no name")
  advice <- if (name %in% names(lacking)) paste0("; ", lacking[[name]])
  refuse("grouppath has no argument `", name, "` here", advice)
}

# Each check returns its value, and lets NULL pass.

check_flag <- function(value, name) {
  if (is.null(value)) return(NULL)
  if (length(value) != 1 || !(is.logical(value) || is.numeric(value)) || !value %in% 0:1) {
    refuse("`", name, "` must be TRUE or FALSE")
  }
  as.logical(value)
}

check_numbers <- function(value, name, lower = -Inf, upper = Inf) {
  if (is.null(value)) return(NULL)
  if (!is.numeric(value) || length(value) == 0) refuse("`", name, "` must be numeric")
  bad <- is.na(value) | value < lower | value > upper
  if (any(bad)) {
    refuse("`", name, "` has ", value[bad][1], ", but must be from ", lower, " to ", upper)
  }
  as.double(value)
}

check_number <- function(value, name, lower = -Inf, upper = Inf) {
  if (!is.null(value) && length(value) != 1) refuse("`", name, "` must be a single number")
  check_numbers(value, name, lower, upper)
}

check_count <- function(value, name, lower = 1) {
  if (is.null(value)) return(NULL)
  value <- check_number(value, name, lower, .Machine$integer.max)
  if (value != round(value)) refuse("`", name, "` is ", value, ", but must be a whole number")
  as.integer(value)
}

check_text <- function(value, name) {
  if (is.null(value)) return(NULL)
  if (!is.character(value) || length(value) != 1 || is.na(value)) {
    refuse("`", name, "` must be a single string")
  }
  unname(value)
}

# As with match.arg(), a word may be shortened, and the whole list means its first.
check_word <- function(value, name, words) {
  if (is.null(value)) return(NULL)
  if (identical(value, words)) return(words[1])
  found <- if (is.character(value) && length(value) == 1) pmatch(value, words) else NA
  if (is.na(found)) {
    given <- if (is.character(value)) paste0(" is ", quoted(utils::head(value, 3)), ", but")
    refuse("`", name, "`", given, " must be one of ", quoted(words))
  }
  words[found]
}

check_length <- function(value, name, size, unit) {
  if (!is.null(value) && length(value) != size) {
    refuse("`", name, "` has ", length(value), " values, but x has ", size, " ", unit)
  }
  value
}

# A value for each column of x. They go by position, as in glmnet, which their names must not belie.
check_each_column <- function(value, name, columns) {
  check_length(value, name, length(columns), "columns")
  if (setequal(names(value), columns) && !identical(names(value), columns)) {
    refuse("`", name, "` names the columns of x in another order, but is taken by position")
  }
  value
}

# Numbers the distinct labels of the rows from 1.
check_row_labels <- function(value, name, rows) {
  if (is.null(value)) return(NULL)
  if (!is.atomic(value) || anyNA(value)) refuse("`", name, "` must be a vector without NA")
  as.integer(factor(check_length(value, name, rows, "rows")))
}
