# Messages in proto3 JSON.

# In a request, a vector of length 1 is a single value unless it is marked with I().
to_json <- function(message) {
  as_utf8(as.character(jsonlite::toJSON(for_wire(message), auto_unbox = TRUE)))
}

# A byte that is not text becomes its code, such as <e9>. In R 4.5, enc2utf8() would leave it.
as_utf8 <- function(text) iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")

# Drops unset fields. Doubles become strings, which proto3 JSON allows: jsonlite would round them
# to 15 digits, and has no infinity.
for_wire <- function(value) {
  if (is.data.frame(value)) {
    value[] <- lapply(value, for_wire)
    return(value)
  }
  if (is.list(value)) return(lapply(Filter(Negate(is.null), value), for_wire))
  if (!is.double(value)) return(value)
  text <- sprintf("%.17g", value)
  text[is.na(value)] <- NA
  text[value %in% Inf] <- "Infinity"
  text[value %in% -Inf] <- "-Infinity"
  if (inherits(value, "AsIs")) I(text) else text
}

repeated <- function(values) if (length(values) > 0) I(unname(values))

from_json <- function(bytes) {
  text <- rawToChar(bytes)
  Encoding(text) <- "UTF-8"
  parse_json(text)
}

# A repeated field of doubles. NaN and the infinities arrive as strings.
doubles <- function(field) {
  values <- unlist(field, use.names = FALSE)
  if (is.character(values)) vapply(field, as.double, 0) else as.double(values)
}

strings <- function(field) as.character(unlist(field, use.names = FALSE))

# One number from each message of a list. A field that is absent holds 0.
field_of <- function(messages, name) vapply(messages, function(m) as.double(m[[name]] %||% 0), 0)

enum_name <- function(type, word) if (!is.null(word)) toupper(paste0(type, "_", word))

enum_word <- function(type, name) tolower(substring(name %||% "", nchar(type) + 2))
