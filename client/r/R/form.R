# The data of a fit as a form, with its matrices in binary.

# The numbers that are written at a time, so that no matrix is copied whole. They stay in cache.
chunk_length <- 2^15

# glmnet takes any names, but the service needs them to differ, and to be UTF-8. A model has the
# user's own, since its features and classes come back in the order in which they were sent.
service_names <- function(names) {
  blank <- is.na(names) | !nzchar(names)
  names[blank] <- paste0("V", which(blank))
  make.unique(as_utf8(names))
}

# Options name the columns of x, so those keep their names, and a level that clashes gives way.
service_feature_names <- function(layout) {
  layout$columns <- service_names(layout$columns)
  names <- feature_names(layout)
  text <- is_level(layout)
  names[text] <- service_names(c(layout$columns, names[text]))[-seq_along(layout$columns)]
  names
}

# The parts of the form that makes a data set. Its arrays are files in `folder`.
data_form <- function(features, response, folder) {
  matrices <- list(x = features$x, y = response$y, offset = response$offset)
  matrices <- Filter(Negate(is.null), matrices)
  responses <- service_names(response$names)
  message <- c(lapply(matrices, matrix_header), list(
    labels = repeated(responses[response$classes]),
    weights = repeated(response$weights),
    featureNames = repeated(service_feature_names(features$layout)),
    responseNames = repeated(responses),
    textColumns = text_column_messages(features$layout)
  ))
  arrays <- unlist(lapply(matrices, matrix_arrays), recursive = FALSE)
  parts <- Map(write_part, arrays, file.path(folder, names(arrays)))
  json <- curl::form_data(charToRaw(to_json(message)), "application/json")
  c(list(json = json), parts)
}

matrix_header <- function(x) {
  list(
    rows = nrow(x), columns = ncol(x), layout = "LAYOUT_BY_COLUMN",
    sparsity = if (is_sparse(x)) setNames(list(), character())
  )
}

matrix_arrays <- function(x) {
  if (!is_sparse(x)) return(list(packedValues = x))
  # R has no 64-bit integer, so each start is followed by its upper half.
  list(packedValues = x@x, sparsity.packedStarts = rbind(x@p, 0L), sparsity.packedIndices = x@i)
}

write_part <- function(values, file) {
  connection <- file(file, "wb")
  on.exit(close(connection))
  # R copies whole columns twice as fast as it does a range of entries.
  by_column <- is.matrix(values) && nrow(values) <= chunk_length
  count <- if (by_column) ncol(values) else length(values)
  step <- if (by_column) chunk_length %/% nrow(values) else chunk_length
  for (first in seq(1, by = step, length.out = ceiling(count / step))) {
    range <- first:min(first + step - 1, count)
    chunk <- if (by_column) values[, range] else values[range]
    attributes(chunk) <- NULL
    writeBin(chunk, connection, endian = "little")
  }
  curl::form_file(file, "application/octet-stream")
}

text_column_messages <- function(layout) {
  names <- service_names(layout$columns)
  firsts <- first_features(layout)
  lapply(which(lengths(layout$levels) > 0), function(column) {
    levels <- layout$levels[[column]]
    list(
      name = names[column], levels = repeated(level_names(levels)),
      firstFeature = firsts[column] - 1L, hasMissingLevel = if (anyNA(levels)) TRUE
    )
  })
}
