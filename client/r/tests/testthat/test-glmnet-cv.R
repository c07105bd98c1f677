expect_same_curve <- function(fits, tolerance = 1e-4) {
  for (field in c("lambda", "cvm", "cvsd", "cvup", "cvlo", "lambda.min", "lambda.1se", "index")) {
    testthat::expect_equal(fits$ours[[field]], fits$theirs[[field]], tolerance = tolerance)
  }
  testthat::expect_equal(fits$ours$name, fits$theirs$name)
}

for (family in all_families) {
  data <- simulate(family)
  classes <- is.factor(data$y)
  measures <- c("default", "mse", "mae", if (classes) "class", if (family == "binomial") "auc")

  for (measure in measures) {
    test_that(paste(family, "has cv.glmnet's curve of", measure), {
      expect_same_curve(validated(data, family, type.measure = measure, weights = data$weights))
    })
  }

  test_that(paste(family, "predicts at the chosen lambda as cv.glmnet does"), {
    fits <- validated(data, family)
    for (s in list("lambda.min", "lambda.1se", grid_for(family)[2:3] * 0.9)) {
      expect_equal(coef(fits$ours, s = s), coef(fits$theirs, s = s), tolerance = 1e-4)
      at <- function(fit) predict(fit, data$x[1:4, ], s = s, type = "response")
      expect_equal(at(fits$ours), at(fits$theirs), tolerance = 1e-4)
    }
    expect_equal(predict(fits$ours, data$x), predict(fits$theirs, data$x), tolerance = 1e-4)
  })

  test_that(paste(family, "keeps cv.glmnet's held-out predictors, with an offset"), {
    fits <- validated(data, family, keep = TRUE, offset = data$offset)
    expect_same_curve(fits)
    expect_equal(fits$ours$foldid, fits$theirs$foldid)
    # With an offset, glmnet leaves each row of classes an arbitrary constant.
    centred <- function(link) {
      if (family == "multinomial") sweep(link, c(1, 3), apply(link, c(1, 3), mean)) else link
    }
    expect_equal(centred(fits$ours$fit.preval), centred(fits$theirs$fit.preval), tolerance = 1e-4)
  })
}

test_that("the elastic net has cv.glmnet's curve", {
  expect_same_curve(validated(simulate("binomial"), "binomial", alpha = 0.3))
  expect_same_curve(validated(simulate("mgaussian"), "mgaussian", alpha = 0.3))
  # glmnet divides the ridge term by each fold's own deviation of y, and we by that of all rows.
  fits <- validated(simulate("gaussian"), "gaussian", alpha = 0.3)
  expect_equal(fits$ours$cvm, fits$theirs$cvm, tolerance = 0.005)
})

test_that("a relaxed fit has cv.glmnet's curves and choices", {
  data <- simulate("gaussian")
  for (gamma in list(c(0, 0.25, 0.5, 0.75, 1), c(0, 0.5))) {
    fits <- validated(data, "gaussian", relax = TRUE, gamma = gamma, keep = TRUE)
    expect_same_curve(fits)
    for (field in c("statlist", "lambda.min", "lambda.1se", "gamma.min", "gamma.1se", "index")) {
      expect_equal(fits$ours$relaxed[[field]], fits$theirs$relaxed[[field]], tolerance = 1e-4)
    }
    expect_equal(fits$ours$fit.preval[1:2], fits$theirs$fit.preval[1:2], tolerance = 1e-4)
    expect_close(coef(fits$ours), coef(fits$theirs))
    at <- function(fit) predict(fit, data$x, s = "lambda.min")
    expect_equal(at(fits$ours), at(fits$theirs), tolerance = 1e-4)
  }
})

test_that("a number for `s` has cv.glmnet's gamma in a relaxed fit", {
  fits <- validated(simulate("gaussian", p = 12), "gaussian", relax = TRUE, gamma = c(0.25, 0.75))
  expect_close(coef(fits$ours, s = 3), coef(fits$theirs, s = 3))
  # It is gamma.1se, whatever was chosen.
  fits <- lapply(fits, function(cv) {
    cv$relaxed[c("gamma.min", "gamma.1se")] <- list(0.25, 0.75)
    cv
  })
  expect_close(coef(fits$ours, s = 3), coef(fits$theirs, s = 3))
})

test_that("leave-one-out takes grouped = FALSE", {
  data <- simulate("gaussian", n = 20)
  data$foldid <- 1:20
  fits <- validated(data, "gaussian", grouped = FALSE, weights = data$weights)
  # Here alone, glmnet names its errors.
  fields <- c("cvm", "cvsd", "cvup", "cvlo")
  fits$theirs[fields] <- lapply(fits$theirs[fields], unname)
  expect_same_curve(fits)
})

test_that("the same seed gives cv.glmnet's folds for numbers", {
  needs_program()
  skip_if_not_installed("glmnet")
  data <- simulate("gaussian")
  curve <- function(fit) withr::with_seed(3, fit(data$x, data$y, lambda = grid_for("gaussian"))$cvm)
  expect_equal(curve(cv.grouppath), curve(glmnet::cv.glmnet), tolerance = 1e-3)
})

test_that("cross-validation prints cv.glmnet's table", {
  fits <- validated(simulate("binomial"), "binomial")
  table <- function(fit) {
    fit$call <- quote(f())
    capture.output(fit)[4:8]
  }
  expect_equal(table(fits$ours), table(fits$theirs))
})
