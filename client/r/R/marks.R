# A model's own spellings of a missing value, which the command line was given with `--na`.

# NA for text that is not a number. It may have a decimal comma.
as_number <- function(text) suppressWarnings(as.double(chartr(",", ".", text)))

# NULL if there are none. `measured` says which features are neither indicators nor genotypes.
read_marks <- function(message, layout) {
  words <- trimws(strings(message$reading[["na"]]))
  if (length(words) == 0) return(NULL)
  measured <- !is_level(layout)
  measured[which(nzchar(strings(message$reading$alleles)))] <- FALSE
  list(words = words, numbers = Filter(is.finite, as_number(words)), measured = measured)
}

# Makes NA of the marks in text and in categories. Numbers that came as text become numbers.
unmark_frame <- function(frame, layout, marks) {
  if (is.null(marks)) return(frame)
  categories <- lengths(layout$levels) > 0
  for (j in which(categories | vapply(frame, is_text, TRUE))) {
    text <- as.character(frame[[j]])
    found <- trimws(text) %in% marks$words | as_number(text) %in% marks$numbers
    text[found] <- NA
    frame[[j]] <- if (categories[j]) text else utils::type.convert(text, as.is = TRUE)
  }
  frame
}

# The same for the numbers in `x`, which has the `used` features.
unmark_features <- function(x, marks, used) {
  for (number in marks$numbers) {
    places <- Matrix::which(x == number, arr.ind = TRUE)
    places <- places[marks$measured[used[places[, 2]]], , drop = FALSE]
    if (nrow(places) > 0) x[places] <- NA
  }
  x
}
