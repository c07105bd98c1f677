# From the arguments of cv.grouppath() to a CrossValidationOptions message.

# glmnet's word for each measure, and the service's.
measures <- c(
  mse = "mse", deviance = "deviance", class = "misclassification", auc = "auc", mae = "mae",
  balanced.error = "balanced_error"
)

choose_measure <- function(measure, family) {
  measure <- check_word(measure, "type.measure", c("default", names(measures))) %||% "default"
  if (measure == "default") return(if (has_classes(family)) "deviance" else "mse")
  if (!has_classes(family) && measure %in% c("class", "auc", "balanced.error")) {
    refuse("`type.measure` is \"", measure, "\", but the family \"", family, "\" has no classes")
  }
  measure
}

# The fields that say which rows each fold has. R draws plain folds itself, so as to know them.
# `nfolds` is NULL unless the user gave it.
fold_scheme <- function(plan, nfolds, foldid, repeats, splits, seed) {
  rows <- nrow(plan$features$x)
  nfolds <- check_count(nfolds, "nfolds", 2)
  repeats <- check_count(repeats, "cv.repeats")
  if (identical(repeats, 1L)) repeats <- NULL
  if (!is.null(foldid) || !is.null(splits)) {
    if (!is.null(seed) && is.null(plan$options$stability)) {
      refuse("`seed` is for random folds, but the folds are given")
    }
    scheme <- list(
      foldIds = repeated(check_row_labels(foldid, "foldid", rows)),
      splits = split_messages(splits, rows), repeats = repeats
    )
    given <- max(scheme$foldIds, length(scheme$splits))
    if (any(nfolds != given)) caution("`nfolds` has no effect, since ", given, " folds are given")
    return(scheme)
  }
  nfolds <- nfolds %||% 10L
  if (is.null(seed) && is.null(plan$options$foldGroups) && is.null(repeats)) {
    return(list(foldIds = repeated(draw_folds(plan$response, nfolds))))
  }
  list(folds = nfolds, repeats = repeats, seed = choose_seed(seed))
}

# The service takes the standard error over rows, which is grouped = FALSE, just when glmnet
# enforces that: with under 3 rows a fold.
check_grouped <- function(grouped, scheme, rows) {
  if (isFALSE(check_flag(grouped, "grouped")) && rows >= 3 * max(scheme$foldIds, scheme$folds, 0)) {
    refuse("`grouped` = FALSE is only for folds of under 3 rows, such as those of leave-one-out")
  }
}

# Deals the rows out at random, and evenly within each class.
draw_folds <- function(response, count) {
  y <- response_matrix(response)
  classes <- has_classes(response$family)
  counts <- row_weights(response) > 0 & rowSums(if (classes) y else !is.na(y), na.rm = TRUE) > 0
  if (count > sum(counts)) {
    refuse("`nfolds` is ", count, ", but there are only ", sum(counts), " rows to fit")
  }
  dealt <- rep_len(seq_len(count), nrow(y))
  if (!classes && all(counts)) return(sample(dealt))
  strata <- if (classes) max.col(y, "first") else numeric(nrow(y))
  dealt[order(order(!counts, strata, sample.int(nrow(y))))]
}

split_messages <- function(splits, rows) {
  if (is.null(splits)) return(NULL)
  is_split <- function(split) is.list(split) && setequal(names(split), c("train", "test"))
  if (!is.list(splits) || length(splits) == 0 || !all(vapply(splits, is_split, TRUE))) {
    refuse("`splits` must be a list of lists, each with the row numbers `train` and `test`")
  }
  positions <- function(numbers) {
    if (!is.numeric(numbers) || !all(numbers %in% seq_len(rows))) {
      refuse("`splits` must hold row numbers from 1 to ", rows)
    }
    repeated(as.integer(numbers) - 1L)
  }
  lapply(unname(splits), function(split) {
    shared <- intersect(split$train, split$test)
    if (length(shared) > 0) refuse("`splits` has row ", shared[1], " in both `train` and `test`")
    list(trainingRows = positions(split$train), testRows = positions(split$test))
  })
}
