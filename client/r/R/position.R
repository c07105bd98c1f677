# Places on a path, and the coefficients there. Every language follows one rule, which the cases in
# the project's tests/model/positions.json hold.

# Reports print lambda with four digits, which moves it by at most this share of its value.
printed_rounding <- 5e-4

# Each lambda, or the end of the path that it misses only by rounding.
snap_to_ends <- function(grid, lambda) {
  first <- grid[1]
  last <- grid[length(grid)]
  lambda[lambda >= last * (1 - printed_rounding) & lambda < last] <- last
  lambda[lambda > first & lambda <= first * (1 + printed_rounding)] <- first
  lambda
}

# A matrix with a column for each lambda, of the share that each point has in it. The first row is
# the null model's.
point_shares <- function(fit, lambda) {
  grid <- fit$lambda
  lambda <- snap_to_ends(grid, lambda)
  null <- lambda > grid[1] & lambda >= fit$lambda.max
  outside <- !null & (lambda > grid[1] | lambda < grid[length(grid)])
  if (any(outside)) {
    refuse(
      "`s` is ", lambda[outside][1], ", but the path's lambda runs from ", signif(grid[1], 6),
      " down to ", signif(grid[length(grid)], 6), "; exact = TRUE fits other values"
    )
  }
  below <- findInterval(-lambda, -grid, left.open = TRUE) + 1
  above <- pmax(below - 1, 1)
  share <- ifelse(below == 1, 0, (lambda - grid[below]) / (grid[above] - grid[below]))
  columns <- seq_along(lambda)
  Matrix::drop0(sparseMatrix(
    i = c(ifelse(null, 0, below), above) + 1, j = c(columns, columns), x = c(1 - share, share),
    dims = c(length(grid) + 1, length(lambda))
  ))
}

# For each response, the intercepts above the coefficients.
stacked_blocks <- function(path) {
  blocks <- coefficient_blocks(path)
  intercepts <- matrix(path$a0, length(blocks))
  lapply(seq_along(blocks), function(m) methods::rbind2(intercepts[m, , drop = FALSE], blocks[[m]]))
}

# For each response, a sparse matrix with the intercept and the features by the values of lambda.
coefficients_at <- function(fit, lambda, gamma) {
  gamma <- check_number(gamma, "gamma", 0, 1)
  if (!is.numeric(lambda) || length(lambda) == 0 || anyNA(lambda)) {
    refuse("`s` must be one or more values of lambda")
  }
  shares <- point_shares(fit, lambda)
  of_null <- shares[1, , drop = FALSE]
  of_points <- shares[-1, , drop = FALSE]
  blend <- function(path, shares) lapply(stacked_blocks(path), `%*%`, shares)
  result <- blend(fit, gamma * of_points)
  if (Matrix::nnzero(of_null) > 0) result <- Map(`+`, result, blend(fit$null, of_null))
  if (gamma < 1 && Matrix::nnzero(of_points) > 0) {
    check_refits(fit, which(Matrix::rowSums(of_points) > 0), gamma)
    of_refits <- of_points[points_with(fit, gamma), , drop = FALSE]
    result <- Map(`+`, result, blend(fit$relaxed, (1 - gamma) * of_refits))
  }
  lapply(result, Matrix::drop0)
}

check_refits <- function(fit, points, gamma) {
  if (is.null(fit$relaxation)) {
    refuse("`gamma` is ", gamma, ", but the fit is not relaxed; pass it relax = TRUE")
  }
  lacking <- points[fit$relaxation[points] != "fitted"][1]
  if (!is.na(lacking)) {
    refuse(
      "`gamma` is ", gamma, ", but there is no relaxed fit at lambda = ",
      signif(fit$lambda[lacking], 6), ": ", chartr("_", " ", fit$relaxation[lacking])
    )
  }
}
