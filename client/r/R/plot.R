# The plots of a path, of its cross-validation and of stability selection.

# Calls `draw` with the user's graphical parameters, and the defaults that they leave.
with_defaults <- function(draw, given, ...) {
  defaults <- list(...)
  do.call(draw, c(defaults[setdiff(names(defaults), names(given))], given), quote = TRUE)
}

# Along the top, the number of features at each tick.
count_axis <- function(position, counts) {
  shown <- is.finite(position)
  ticks <- graphics::axTicks(1)
  nearest <- vapply(ticks, function(tick) which.min(abs(position[shown] - tick)), 1L)
  graphics::axis(3, at = ticks, labels = counts[shown][nearest], tcl = NA)
}

log_lambda <- function(lambda) {
  if (all(lambda == 0)) refuse("the path has only lambda = 0, which has no logarithm")
  ifelse(lambda > 0, log(lambda), NA)
}

plot.grouppath <- function(x, xvar = c("norm", "lambda", "dev"), label = FALSE,
                           type.coef = c("coef", "2norm"), gamma = 1, ...) {
  xvar <- check_word(xvar, "xvar", c("norm", "lambda", "dev"))
  type.coef <- check_word(type.coef, "type.coef", c("coef", "2norm"))
  points <- points_with(x, gamma)
  if (length(points) == 0) refuse("`gamma` is ", gamma, ", but no point has a relaxed fit")
  blocks <- lapply(coefficients_at(x, x$lambda[points], gamma), function(b) b[-1, , drop = FALSE])
  position <- switch(xvar,
    norm = Reduce(`+`, lapply(blocks, function(block) Matrix::colSums(abs(block)))),
    lambda = log_lambda(x$lambda[points]),
    dev = x$dev.ratio[points]
  )
  titles <- paste0("Coefficients", if (!is_single(x$family)) paste(": Response", names(x$beta)))
  if (type.coef == "2norm") {
    blocks <- list(sqrt(Reduce(`+`, lapply(blocks, `^`, 2))))
    titles <- "Coefficient 2Norms"
  }
  axis <- c(norm = "L1 Norm", lambda = "Log Lambda", dev = "Fraction Deviance Explained")[[xvar]]
  for (m in seq_along(blocks)) plot_block(blocks[[m]], position, label, axis, titles[m], list(...))
  invisible(x)
}

plot_block <- function(block, position, label, xlab, ylab, given) {
  entered <- which(Matrix::rowSums(block != 0) > 0)
  curves <- t(as.matrix(block[entered, , drop = FALSE]))
  with_defaults(
    graphics::matplot, given,
    x = position, y = if (length(entered) > 0) curves else numeric(length(position)),
    type = if (length(position) > 1) "l" else "p", lty = 1, xlab = xlab, ylab = ylab
  )
  count_axis(position, Matrix::colSums(block != 0))
  if (check_flag(label, "label") && length(entered) > 0) {
    last <- max(which(is.finite(position)))
    side <- if (position[last] < position[1]) 2 else 4
    graphics::text(position[last], curves[last, ], entered, cex = 0.5, pos = side, xpd = TRUE)
  }
}

plot.cv.grouppath <- function(x, sign.lambda = 1, se.bands = TRUE, ...) {
  if (!isTRUE(sign.lambda %in% c(-1, 1))) refuse("`sign.lambda` must be 1 or -1")
  position <- sign.lambda * log_lambda(x$lambda)
  curves <- x$relaxed$statlist %||% list(x)
  with_defaults(
    graphics::plot, list(...),
    x = position, y = x$cvm, type = "n", ylab = x$name,
    ylim = range(unlist(lapply(curves, `[`, c("cvlo", "cvup"))), finite = TRUE),
    xlab = if (sign.lambda < 0) expression(-Log(lambda)) else expression(Log(lambda))
  )
  colours <- if (is.null(x$relaxed)) "red" else grDevices::hcl.colors(length(curves), "Zissou 1")
  for (curve in if (check_flag(se.bands, "se.bands")) curves) {
    graphics::segments(position, curve$cvlo, position, curve$cvup, col = "darkgrey")
  }
  for (k in seq_along(curves)) {
    graphics::points(position, curves[[k]]$cvm, pch = 20, col = colours[k])
  }
  if (!is.null(x$relaxed)) {
    graphics::legend("top",
      legend = x$relaxed$gamma, col = colours, pch = 20, horiz = TRUE, bty = "n",
      title = expression(gamma)
    )
  }
  count_axis(position, x$nzero)
  graphics::abline(v = position[(x$relaxed %||% x)$index[, "Lambda"]], lty = 3)
  invisible(x)
}

plot.grouppath.stability <- function(x, n = 20, ...) {
  frequency <- rev(utils::head(sort(x$frequency, decreasing = TRUE), n))
  with_defaults(
    graphics::dotchart, list(...),
    x = frequency, xlim = c(0, 1), pch = 20, xlab = "Frequency of selection"
  )
  invisible(x)
}
