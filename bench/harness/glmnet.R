# Times glmnet for glmnet_peer.py. Each line of input asks for one run:
#   case file, path file, threshold
# It prints "started", then the wall and CPU seconds of the fit, then "written".
suppressMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1)

read_case <- function(name) {
  file <- file(name, "rb")
  on.exit(close(file))
  read <- function(count) readBin(file, "double", count, endian = "little")
  header <- as.list(setNames(read(7), c("multinomial", "ungrouped", "n", "p", "m", "k", "entries")))
  with(header, {
    lambda <- read(k)
    y <- matrix(read(n * m), n, byrow = TRUE)
    x <- if (entries < 0) {
      matrix(read(n * p), n, byrow = TRUE)
    } else {
      starts <- read(p + 1)
      rows <- read(entries)
      Matrix::sparseMatrix(i = rows + 1, p = starts, x = read(entries), dims = c(n, p))
    }
    list(
      x = x, y = y, lambda = lambda, family = if (multinomial) "multinomial" else "mgaussian",
      type = if (ungrouped) "ungrouped" else "grouped"
    )
  })
}

write_path <- function(fit, name) {
  file <- file(name, "wb")
  on.exit(close(file))
  beta <- lapply(fit$beta, as.matrix)
  for (k in seq_along(fit$lambda)) {
    values <- sapply(beta, function(b) b[, k])
    support <- which(rowSums(values != 0) > 0)
    numbers <- c(length(support), fit$a0[, k], support - 1, t(values[support, , drop = FALSE]))
    writeBin(as.double(numbers), file, endian = "little")
  }
}

fit_case <- function(case, threshold) {
  suppressWarnings(glmnet(case$x, case$y,
    family = case$family, type.multinomial = case$type, lambda = case$lambda,
    standardize = FALSE, thresh = threshold, maxit = 2e9
  ))
}

# The first call loads code.
invisible(fit_case(
  list(x = diag(6), y = diag(2)[rep(1:2, 3), ], lambda = 0.1, family = "multinomial", type = "grouped"), 1e-2
))

input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  request <- strsplit(line, "\t")[[1]]
  case <- read_case(request[1])
  cat("started\n")
  flush(stdout())
  cpu <- proc.time()
  wall <- Sys.time()
  fit <- fit_case(case, as.double(request[3]))
  seconds <- c(as.double(Sys.time() - wall, units = "secs"), sum((proc.time() - cpu)[1:2]))
  cat(seconds, "\n")
  flush(stdout())
  write_path(fit, request[2])
  cat("written\n")
  flush(stdout())
}
