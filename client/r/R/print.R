# The tables that glmnet prints, with the certificate below them.

print_call <- function(call) {
  # A call through do.call() holds the data itself.
  if (!is.null(call)) cat("\nCall: ", paste(deparse(call, nlines = 5), collapse = "\n"), "\n\n")
}

print_certificate <- function(fit) {
  if (all(is.na(fit$gap))) return(cat("\nThese are refits without the penalty.\n"))
  if (!is_single(fit$family)) {
    kind <- if (fit$grouped) "grouped" else if (fit$entrywise == 1) "ungrouped" else "sparse group"
    cat("\nThe penalty is ", kind, ".", sep = "")
  }
  missed <- sum(!fit$converged)
  verdict <- if (missed == 0) {
    "Every point is certified"
  } else {
    paste(missed, "of", length(fit$lambda), "points are NOT certified")
  }
  cat("\n", verdict, ": the largest gap is ", format(max(fit$gap), digits = 2), ".\n", sep = "")
}

print.grouppath <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print_call(x$call)
  table <- data.frame(Df = x$df, `%Dev` = round(100 * x$dev.ratio, 2), check.names = FALSE)
  if (!all(is.na(x$relaxed$dev.ratio))) {
    table$`%Dev R` <- round(100 * x$relaxed$dev.ratio[match(x$lambda, x$relaxed$lambda)], 2)
  }
  table$Lambda <- signif(x$lambda, digits)
  if (!all(x$converged)) table$Gap <- signif(x$gap, 2)
  print(table, ...)
  print_certificate(x)
  if (!is.null(x$stability)) print(x$stability)
  invisible(x)
}

print.cv.grouppath <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print_call(x$call)
  cat("Measure:", x$name, "\n")
  if (!is.null(x$alpha.curves)) cat("Alpha:", x$alpha, "of", unique(x$alpha.curves$alpha), "\n")
  cat("\n")
  index <- (x$relaxed %||% x)$index
  points <- index[, "Lambda"]
  curves <- if (is.null(x$relaxed)) list(x, x) else x$relaxed$statlist[index[, "Gamma"]]
  at <- function(field) c(curves[[1]][[field]][points[1]], curves[[2]][[field]][points[2]])
  table <- data.frame(
    Lambda = x$lambda[points], Index = points, Measure = at("cvm"), SE = at("cvsd"),
    Nonzero = unname(x$nzero[points]), row.names = c("min", "1se")
  )
  if (!is.null(x$relaxed)) {
    table <- cbind(Gamma = x$relaxed$gamma[index[, "Gamma"]], Index = index[, "Gamma"], table)
  }
  print(table, digits = digits, ...)
  print_certificate(x$glmnet.fit)
  if (!is.null(x$stability)) print(x$stability)
  invisible(x)
}

print.grouppath.stability <- function(x, n = 10, ...) {
  cat(
    "\nHow often ", x$half.samples, " half-samples selected each feature, at up to ",
    x$max.selected, " of ", x$candidates, ":\n",
    sep = ""
  )
  print(utils::head(sort(x$frequency, decreasing = TRUE), n), ...)
  cat("\nAt each frequency, the expected false selections are at most:\n")
  print(x$bounds, digits = 3, row.names = FALSE)
  invisible(x)
}
