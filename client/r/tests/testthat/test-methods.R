needs_program()

fits <- lapply(setNames(nm = all_families), function(family) {
  data <- simulate(family)
  without_warnings(cv.grouppath(data$x, data$y,
    family = family, nlambda = 6, lambda.min.ratio = 0.05, foldid = data$foldid,
    relax = family == "gaussian"
  ))
})

test_that("tidy() lists the coefficients that coef() gives", {
  fit <- fits$multinomial$glmnet.fit
  table <- tidy(fit)
  expect_named(table, c("class", "term", "step", "estimate", "lambda", "dev.ratio"))
  blocks <- coef(fit)
  found <- mapply(function(m, j, k) blocks[[m]][j, k], table$class, table$term, table$step)
  expect_equal(table$estimate, unname(found))
  expect_equal(nrow(table), sum(sapply(blocks, nnzero)))
  expect_equal(table$lambda, fit$lambda[table$step])
  expect_equal(nrow(tidy(fits$binomial$glmnet.fit, return_zeros = TRUE)), 7 * 6)
})

test_that("tidy() and glance() describe a cross-validation", {
  cv <- fits$binomial
  expect_equal(tidy(cv)$conf.high, cv$cvm + cv$cvsd)
  expect_equal(glance(cv)$lambda.min, cv$lambda.min)
  expect_equal(glance(cv)$nobs, 90)
  expect_equal(glance(cv$glmnet.fit)$gap, max(cv$glmnet.fit$gap))
  relaxed <- tidy(fits$gaussian)
  best <- relaxed[which.min(relaxed$estimate), ]
  expect_equal(unlist(glance(fits$gaussian)[c("gamma.min", "lambda.min")]), unlist(best[1:2]),
    ignore_attr = TRUE
  )
})

test_that("each plot spans what it shows", {
  withr::local_pdf(NULL)
  spans <- function(x, y) {
    expect_equal(par("usr"), c(extendrange(x, f = 0.04), extendrange(y, f = 0.04)))
  }
  for (cv in fits[-1]) {
    plot(cv, sign.lambda = -1, main = "title")
    spans(-log(cv$lambda), c(cv$cvlo, cv$cvup))
  }
  fit <- fits$binomial$glmnet.fit
  plot(fit, label = TRUE, xlab = "mine")
  spans(Matrix::colSums(abs(fit$beta)), as.matrix(fit$beta))
  fit <- fits$mgaussian$glmnet.fit
  plot(fit, xvar = "lambda", type.coef = "2norm")
  spans(log(fit$lambda), as.matrix(sqrt(fit$beta$y1^2 + fit$beta$y2^2 + fit$beta$y3^2)))
  plot(fit, xvar = "dev")
  spans(fit$dev.ratio, as.matrix(fit$beta$y3))
  fit <- fits$gaussian$glmnet.fit
  plot(fit, xvar = "lambda", gamma = 0)
  spans(log(fit$lambda), as.matrix(fit$relaxed$beta))
  plot(fits$gaussian)
  spans(log(fit$lambda), unlist(tidy(fits$gaussian)[c("conf.low", "conf.high")]))
})

test_that("a huge linear predictor gives probabilities that sum to 1", {
  huge <- simulate("multinomial")$x[1:5, ] * 1e6
  expect_equal(rowSums(predict(fits$multinomial, huge, "lambda.min", type = "response")), rep(1, 5))
})

test_that("a constant response gives the null model, with a warning", {
  x <- simulate("gaussian")$x
  expect_warning(fit <- grouppath(x, rep(3, 90), alpha = 0.5), class = "grouppath_warning")
  expect_equal(c(predict(fit, x[1:2, ], s = 1)), c(3, 3))
})
