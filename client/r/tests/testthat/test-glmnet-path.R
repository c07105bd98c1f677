short <- list(nlambda = 6, lambda.min.ratio = 0.05)
paths <- function(data, ...) do.call(both, c(list(data, ...), short))

for (family in all_families) {
  data <- simulate(family)

  test_that(paste(family, "has glmnet's default grid and path"), {
    fits <- both(data, family = family)
    expect_same_path(fits)
    expect_equal(length(fits$ours$lambda), length(fits$theirs$lambda), tolerance = 0.1)
  })

  test_that(paste(family, "has glmnet's elastic net and ridge"), {
    expect_same_path(both(data, family = family, alpha = 0.4, nlambda = 12))
    expect_same_path(both(data, family = family, alpha = 0.4, lambda = c(0.01, 0.3, 0.1)))
    # glmnet's first point of a ridge path is the null model, and not the solution there.
    expect_same_path(both(data, family = family, alpha = 0, nlambda = 6), from = 2)
  })

  test_that(paste(family, "takes weights and offsets as glmnet does"), {
    fits <- paths(data, family = family, alpha = 0.7, weights = data$weights, offset = data$offset)
    s <- fits$theirs$lambda
    expect_equal(fits$ours$lambda, s, tolerance = 1e-5)
    expect_close(fits$ours$dev.ratio, fits$theirs$dev.ratio)
    at <- function(fit) c(predict(fit, data$x, s, newoffset = data$offset, type = "response"))
    expect_close(at(fits$ours), at(fits$theirs))
    expect_refusal(predict(fits$ours, data$x), "needs `newoffset`")
  })

  test_that(paste(family, "takes penalty factors and exclusions as glmnet does"), {
    factors <- c(0, 2, 1, 0.5, 1, 3)
    expect_same_path(paths(data, family = family, alpha = 0.8, penalty.factor = factors))
    expect_same_path(paths(data, family = family, penalty.factor = factors + 1, exclude = c(2, 6)))
    expect_same_path(paths(data, family = family, penalty.factor = c(1, Inf, 2, 1, 1, 1)))
  })

  test_that(paste(family, "fits without standardising or an intercept as glmnet does"), {
    expect_same_path(paths(data, family = family, alpha = 0.5, standardize = FALSE))
    fits <- paths(data, family = family, alpha = 0.5, intercept = FALSE)
    # For "mgaussian", glmnet's own is about the means, though its dev.ratio is not.
    nulldev <- if (family == "mgaussian") sum(data$y^2) else fits$theirs$nulldev
    expect_same_path(fits, nulldev = nulldev)
  })

  test_that(paste(family, "has glmnet's shapes and names"), {
    fits <- paths(data, family = family)
    newx <- data$x[1:3, ]
    rownames(newx) <- c("i", "j", "k")
    types <- c("link", "response", if (is.factor(data$y)) "class")
    between <- mean(fits$theirs$lambda[2:3])
    for (s in list(NULL, between, c(high = 1e4, low = between))) {
      for (type in types) {
        at <- function(fit) predict(fit, newx, s = s, type = type)
        expect_equal(at(fits$ours), at(fits$theirs), tolerance = 1e-4)
      }
      if (!is.null(s)) expect_equal(coef(fits$ours, s), coef(fits$theirs, s), tolerance = 1e-4)
    }
    for (field in c("a0", "dim", "nobs", "offset", "classnames")) {
      expect_equal(fits$ours[[field]], fits$theirs[[field]], tolerance = 1e-4)
    }
    expect_equal(fits$ours$df[-1], fits$theirs$df[-1])
    expect_equal(fits$ours$dfmat[, -1], fits$theirs$dfmat[, -1])
    expect_equal(deviance(fits$ours), deviance(fits$theirs), tolerance = 1e-5)
    # For grouped fits, glmnet counts the intercept as feature 1.
    for (s in if (family != "mgaussian") list(between, fits$theirs$lambda[c(6, 3)] * 1.01)) {
      at <- function(fit) predict(fit, s = s, type = "nonzero")
      expect_equal(at(fits$ours), at(fits$theirs))
    }
  })

  test_that(paste(family, "has glmnet's relaxed fit"), {
    type <- if (family == "multinomial") "grouped" else "ungrouped"
    fits <- if (family == "mgaussian") {
      paths(data, family = family, relax = TRUE)
    } else {
      paths(data, family = family, relax = TRUE, type.multinomial = type)
    }
    s <- fits$theirs$lambda[3:6]
    # glmnet takes a gamma of 0 as 1e-5.
    for (gamma in c(0, 0.3)) {
      expect_close(coef(fits$ours, s, gamma = gamma), coef(fits$theirs, s, gamma = gamma))
    }
    expect_close(coef(fits$ours$relaxed, s), coef(fits$theirs$relaxed, s))
    expect_close(fits$ours$relaxed$dev.ratio[3:6], fits$theirs$relaxed$dev.ratio[3:6])
  })
}

test_that("classes are grouped on request", {
  data <- simulate("multinomial")
  fits <- paths(data, family = "multinomial", type.multinomial = "grouped", alpha = 0.6)
  expect_same_path(fits)
  s <- fits$ours$lambda[3]
  selected <- which(coef(fits$theirs, s)[[1]][-1] != 0)
  expect_equal(predict(fits$ours, s = s, type = "nonzero")[[1]], selected)
})

test_that("counts of classes are taken as glmnet takes them", {
  data <- simulate("multinomial")
  data$y <- outer(as.integer(data$y), 1:3, "==") * 3 + (data$x[, 4:6] > 1)
  colnames(data$y) <- c("a", "b", "c")
  expect_same_path(paths(data, family = "multinomial", type.multinomial = "grouped"))
  data$y <- data$y[, 1:2] + 1
  expect_same_path(paths(data, family = "binomial", alpha = 0.5))
})

test_that("responses are standardised as in glmnet", {
  data <- simulate("mgaussian")
  expect_same_path(paths(data, family = "mgaussian", standardize.response = TRUE, alpha = 0.5))
})

test_that("limits are glmnet's", {
  expect_same_path(paths(
    simulate("gaussian"),
    alpha = 0.7, lower.limits = 0, upper.limits = c(10, Inf, Inf, 1, 1, 1)
  ))
  data <- simulate("binomial")
  expect_same_path(paths(data, family = "binomial", lower.limits = -0.4, upper.limits = 0.4))
  expect_refusal(grouppath(data$x, data$y, "binomial", lower.limits = 0), "the negative of")
})

test_that("a response of any size has glmnet's elastic net", {
  data <- simulate("gaussian")
  for (unit in c(1e-6, 1e5)) {
    expect_same_path(both(list(x = data$x, y = data$y * unit), alpha = 0.5, nlambda = 10))
  }
})

test_that("above a ridge path, the model is null as in glmnet", {
  data <- simulate("gaussian")
  fits <- both(list(x = data$x, y = data$y / 10), alpha = 0, nlambda = 5)
  s <- 1.5 * fits$theirs$lambda[1]
  expect_close(coef(fits$ours, s), coef(fits$theirs, s))
})

test_that("a sparse matrix gives glmnet's path", {
  data <- simulate("binomial")
  data$x <- Matrix(data$x * (data$x > 1.2), sparse = TRUE)
  fits <- paths(data, family = "binomial")
  expect_same_path(fits)
  expect_close(predict(fits$ours, data$x), predict(fits$theirs, data$x))
})

test_that("a function may choose what to exclude", {
  narrow <- function(x, y, weights, ...) which(apply(x, 2, sd) < 1.2)
  expect_same_path(paths(simulate("gaussian"), exclude = narrow))
  data <- simulate("gaussian")
  fit <- function(exclude) grouppath(data$x, data$y, lambda = 1, exclude = exclude)$beta
  expect_identical(fit(function(x, ...) apply(x, 2, sd) < 1.2), fit(narrow))
  expect_identical(fit(function(...) NULL), fit(NULL))
})

test_that("an exact fit is the path at that lambda", {
  data <- simulate("binomial")
  fit <- paths(data, family = "binomial", alpha = 0.5, weights = data$weights)$ours
  peer <- both(data, family = "binomial", alpha = 0.5, weights = data$weights, lambda = 0)$theirs
  exact <- coef(fit, s = 0, exact = TRUE, x = data$x, y = data$y, weights = data$weights)
  expect_close(exact, coef(peer))
  expect_refusal(coef(fit, s = 0), "exact = TRUE")
  expect_refusal(coef(fit, s = 0, exact = TRUE, x = data$x, y = data$y), "`weights`")
})

test_that("a path prints glmnet's table", {
  fits <- paths(simulate("mgaussian"), family = "mgaussian")
  table <- function(fit) {
    fit$call <- quote(f())
    read.table(text = capture.output(fit)[4:10], check.names = FALSE)[-1, ]
  }
  expect_equal(table(fits$ours), table(fits$theirs), tolerance = 1e-3)
  expect_output(print(fits$ours), "Every point is certified")
})
