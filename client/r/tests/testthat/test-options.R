needs_program()
grid <- c(0.2, 0.05, 0.01)
quiet_cv <- function(...) without_warnings(cv.grouppath(...))

test_that("every option of the API has an argument", {
  text <- paste(readLines(project_file("proto/grouppath/v1/options.proto")), collapse = "\n")
  messages <- "(?s)message (Fit|CrossValidation|Stability|Feature)Options \\{.*?\n\\}"
  lines <- unlist(strsplit(regmatches(text, gregexpr(messages, text, perl = TRUE))[[1]], "\n"))
  fields <- sub(".* (\\w+) = .*", "\\1", grep("^  \\w.* = [0-9]+;$", lines, value = TRUE))
  renamed <- c(
    n_lambda = "nlambda", max_features = "dfmax", max_iterations = "maxit", folds = "nfolds",
    lower_limit = "lower.limits", upper_limit = "upper.limits", lower = "lower.limits",
    upper = "upper.limits", fold_ids = "foldid", measure = "type.measure", alphas = "alpha",
    half_samples = "stability", repeats = "cv.repeats", group = "groups"
  )
  fields <- setdiff(fields, c("feature", "feature_options", "cross_validation"))
  wanted <- ifelse(fields %in% names(renamed), renamed[fields], chartr("_", ".", fields))
  expect_gt(length(wanted), 30)
  expect_equal(setdiff(wanted, names(c(formals(grouppath), formals(cv.grouppath)))), character())
})

test_that("the solver's options reach it", {
  data <- simulate("multinomial")
  fit <- function(...) grouppath(data$x, data$y, nlambda = 8, ...)
  expect_gt(fit(solver = "blockwise")$npasses, 2 * fit()$npasses)
  expect_identical(fit(threads = 1)$beta, fit()$beta)
  expect_lte(max(fit(tolerance = 1e-11)$gap), 1e-11)
  expect_lte(max(fit(dfmax = 4)$df), 4)
  expect_length(fit(early.stop = FALSE, lambda.min.ratio = 1e-9)$lambda, 8)
  expect_warning(rough <- fit(maxit = 1, solver = "blockwise"), class = "grouppath_warning")
  expect_output(print(rough), "NOT certified")
  expect_false(glance(rough)$converged)
})

test_that("two classes meet the conditions for the optimum of a sparse group lasso", {
  data <- simulate("binomial")
  x <- scale(data$x)
  groups <- c(1, 1, 2, 2, 3, 3)
  fit <- grouppath(x, data$y, "binomial",
    groups = groups, entrywise = 0.4, alpha = 0.7, lambda = 0.02, standardize = FALSE,
    thresh = 1e-13
  )
  b <- fit$beta[, 1]
  gradient <- crossprod(x, (data$y == "case") - predict(fit, x, type = "response"))[, 1] / 90
  norms <- sqrt(ave(b^2, groups, FUN = sum))
  pull <- 0.02 * (0.7 * (0.6 * sqrt(2) * b / norms + 0.4 * sign(b)) + 0.3 * b)
  expect_gt(sum(b != 0), 2)
  expect_close(gradient[b != 0], pull[b != 0])
})

test_that("groups of features hold for classes, though glmnet's default is ungrouped", {
  data <- simulate("multinomial")
  fit <- function(...) grouppath(data$x, data$y, nlambda = 12, groups = c(1, 2, 3, 1, 2, 3), ...)
  selected <- as.matrix(fit()$beta$low != 0)
  expect_equal(selected[1:3, ], selected[4:6, ], ignore_attr = TRUE)
  expect_identical(fit()$beta, fit(type.multinomial = "grouped")$beta)
  expect_refusal(fit(type.multinomial = "ungrouped"), "`groups` would have no effect")
})

test_that("only the refits that exist are a relaxed path", {
  data <- simulate("gaussian", n = 12, p = 30)
  fit <- function(...) without_warnings(grouppath(data$x, data$y, alpha = 0.2, relax = TRUE, ...))
  some <- fit(nlambda = 10)
  fitted <- some$relaxation == "fitted"
  expect_true(any(fitted) && !all(fitted))
  expect_equal(some$relaxed$lambda, some$lambda[fitted])
  expect_close(coef(some$relaxed), coef(some, some$lambda[fitted], gamma = 0), 1e-12)
  expect_output(print(some), "NA")
  expect_output(print(some$relaxed), "refits without the penalty")
  none <- fit(lambda = min(some$lambda))
  expect_null(none$relaxed)
  expect_refusal(coef(none, gamma = 0.5), "too many features")
})

test_that("class weights are weights of rows", {
  data <- simulate("multinomial")
  fit <- function(...) coef(grouppath(data$x, data$y, lambda = grid, thresh = 1e-12, ...))
  expect_close(fit(class.weights = c(mid = 3)), fit(weights = ifelse(data$y == "mid", 3, 1)))
  expect_close(fit(class.weights = "balanced"), fit(weights = 1 / c(table(data$y))[data$y]))
})

test_that("several values of alpha are compared on the same folds", {
  data <- simulate("binomial")
  cv <- function(alpha) {
    quiet_cv(data$x, data$y, family = "binomial", alpha = alpha, nlambda = 8, foldid = data$foldid)
  }
  all <- cv(c(0.1, 0.5, 1))
  alone <- lapply(c(0.1, 0.5, 1), cv)
  best <- alone[[which.min(sapply(alone, function(one) min(one$cvm)))]]
  expect_equal(all$alpha, best$alpha)
  expect_equal(coef(all), coef(best))
  expect_equal(all$alpha.curves$lambda, unlist(lapply(alone, `[[`, "lambda")))
  expect_equal(all$alpha.curves$cvm, unlist(lapply(alone, `[[`, "cvm")))
})

test_that("splits, groups of rows and repeats make the folds", {
  data <- simulate("mgaussian")
  cv <- function(...) quiet_cv(data$x, data$y, lambda = grid, ...)
  plain <- cv(foldid = letters[data$foldid])
  splits <- lapply(1:4, function(k) {
    list(train = which(data$foldid != k), test = which(data$foldid == k))
  })
  expect_equal(cv(splits = splits)$cvm, plain$cvm)
  expect_equal(cv(fold.groups = data$foldid, nfolds = 4)$cvm, plain$cvm)
  repeated <- cv(cv.repeats = 2, nfolds = 3, seed = 5)
  expect_equal(dim(repeated$fold.errors), c(6, 3))
  expect_equal(colMeans(repeated$fold.errors), repeated$cvm)
  expect_identical(cv(cv.repeats = 2, nfolds = 3, seed = 5)$cvm, repeated$cvm)
})

test_that("random folds hold each class evenly, and held-out predictions come from them", {
  data <- simulate("binomial")
  cv <- withr::with_seed(1, quiet_cv(data$x, data$y,
    family = "binomial", lambda = grid, nfolds = 5, keep = TRUE, held.out = TRUE,
    class.weights = "balanced", type.measure = "balanced.error", thresh = 1e-12
  ))
  expect_true(all(apply(table(cv$foldid, data$y), 2, function(n) diff(range(n))) <= 1))
  expect_close(cv$held.out, plogis(cv$fit.preval[, cv$index["min", ]]))
  wrong <- (cv$fit.preval > 0) != (data$y == "case")
  expect_close(cv$cvm, colMeans(rowsum(wrong + 0, data$y) / c(table(data$y))))
})

test_that("stability selection finds the features with an effect", {
  data <- simulate("mgaussian", n = 200, p = 30)
  fit <- function() {
    grouppath(data$x, data$y, nlambda = 5, stability = 20, max.selected = 4)
  }
  stability <- withr::with_seed(1, fit())$stability
  expect_equal(stability[c("half.samples", "max.selected")], list(20, 4), ignore_attr = TRUE)
  expect_setequal(tidy(stability)$term[1:3], c("V1", "V2", "V3"))
  expect_identical(withr::with_seed(1, fit())$stability, stability)
  expect_output(print(stability), "20 half-samples")
  withr::local_pdf(NULL)
  plot(stability)
  expect_true(par("usr")[1] < 0 && par("usr")[2] > 1)
})

test_that("progress is shown on request", {
  data <- simulate("gaussian")
  cv <- function(...) quiet_cv(data$x, data$y, lambda = grid, nfolds = 3, ...)
  expect_match(capture_messages(cv(trace.it = 1)), "points 3/3, folds 3/3", all = FALSE)
  expect_silent(cv(trace.it = 0))
})
