# Data frames with the columns that broom gives for glmnet.

tidy.grouppath <- function(x, return_zeros = FALSE, ...) {
  refuse_extra(...names(), ...length())
  blocks <- shape_coefficients(x, coefficients_at(x, x$lambda, 1), NULL)
  one <- function(block) {
    places <- if (check_flag(return_zeros, "return_zeros")) {
      arrayInd(seq_len(prod(dim(block))), dim(block))
    } else {
      Matrix::which(block != 0, arr.ind = TRUE, useNames = FALSE)
    }
    places <- places[order(places[, 1], places[, 2]), , drop = FALSE]
    step <- places[, 2]
    data.frame(
      term = rownames(block)[places[, 1]], step = step, estimate = block[places],
      lambda = x$lambda[step], dev.ratio = x$dev.ratio[step]
    )
  }
  if (is_single(x$family)) return(one(blocks))
  tables <- unname(lapply(blocks, one))
  which <- data.frame(rep(names(blocks), vapply(tables, nrow, 1L)))
  names(which) <- if (has_classes(x$family)) "class" else "response"
  cbind(which, do.call(rbind, tables))
}

glance.grouppath <- function(x, ...) {
  refuse_extra(...names(), ...length())
  data.frame(
    nulldev = x$nulldev, npasses = x$npasses, nobs = x$nobs, gap = max(x$gap),
    converged = all(x$converged)
  )
}

tidy.cv.grouppath <- function(x, ...) {
  refuse_extra(...names(), ...length())
  one <- function(curve) {
    data.frame(
      lambda = curve$lambda, estimate = curve$cvm, std.error = curve$cvsd, conf.low = curve$cvlo,
      conf.high = curve$cvup, nzero = unname(curve$nzero)
    )
  }
  if (is.null(x$relaxed)) return(one(x))
  curves <- do.call(rbind, unname(lapply(x$relaxed$statlist, one)))
  cbind(gamma = rep(x$relaxed$gamma, each = length(x$lambda)), curves)
}

glance.cv.grouppath <- function(x, ...) {
  refuse_extra(...names(), ...length())
  chosen <- x$relaxed[c("lambda.min", "lambda.1se", "gamma.min", "gamma.1se")] %||%
    x[c("lambda.min", "lambda.1se")]
  data.frame(chosen, alpha = x$alpha, glance(x$glmnet.fit)[c("nobs", "gap", "converged")])
}

tidy.grouppath.stability <- function(x, ...) {
  refuse_extra(...names(), ...length())
  frequency <- sort(x$frequency, decreasing = TRUE)
  data.frame(term = names(frequency), frequency = unname(frequency))
}
