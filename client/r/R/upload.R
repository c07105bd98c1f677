# Sends the data of a fit, with its matrices in binary.

# The numbers that are written at a time, 8 MiB of doubles, so that no matrix is copied whole.
chunk_length <- 2^20

# The id of a new data set. The server deletes it after a day, should this session fail to.
upload <- function(server, features, response) {
  folder <- tempfile("upload-", tempdir(check = TRUE))
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))

  matrices <- list(x = features$x, y = response$y, offset = response$offset)
  matrices <- Filter(Negate(is.null), matrices)
  message <- c(lapply(matrices, matrix_header), list(
    labels = repeated(response$names[response$classes]),
    weights = repeated(response$weights),
    featureNames = repeated(make_distinct(features$names)),
    responseNames = repeated(make_distinct(response$names)),
    textColumns = text_column_messages(features$layout)
  ))
  arrays <- unlist(lapply(matrices, matrix_arrays), recursive = FALSE)
  parts <- Map(write_part, arrays, file.path(folder, names(arrays)))
  json <- curl::form_data(charToRaw(enc2utf8(to_json(message))), "application/json")
  path <- paste0("/v1/datasets?temporary=true&requestId=", request_id())
  call_server(server, "POST", path, c(list(json = json), parts))$id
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
  for (chunk in seq_len(ceiling(length(values) / chunk_length))) {
    range <- ((chunk - 1) * chunk_length + 1):min(chunk * chunk_length, length(values))
    writeBin(as.vector(values[range]), connection, endian = "little")
  }
  curl::form_file(file, "application/octet-stream")
}

text_column_messages <- function(layout) {
  lapply(which(lengths(layout$levels) > 0), function(column) {
    levels <- layout$levels[[column]]
    list(
      name = make_distinct(layout$columns)[column], levels = repeated(level_names(levels)),
      firstFeature = first_features(layout)[column] - 1L, hasMissingLevel = if (anyNA(levels)) TRUE
    )
  })
}
