needs_program()
grid <- c(0.3, 0.1, 0.02)

frame_data <- function(levels = 3) {
  data <- simulate("mgaussian")
  site <- factor(rep_len(seq_len(levels), 90), labels = paste0("s\u00e9", seq_len(levels)))
  data$frame <- data.frame(dose = data$x[, 1], site = site, old = data$x[, 2] > 1)
  data$y[, 1] <- data$y[, 1] + 2 * (as.integer(site) %% 2)
  data$x <- cbind(data$x[, 1], diag(levels)[as.integer(site), ], data$frame$old)
  data
}

test_that("a factor is a group of indicators, dense or sparse", {
  for (levels in c(3, 15)) {
    data <- frame_data(levels)
    factors <- c(1, 0.5, 2)
    fit <- grouppath(data$frame, data$y, lambda = grid, penalty.factor = factors, thresh = 1e-11)
    widths <- c(1, levels, 1)
    by_hand <- grouppath(data$x, data$y,
      lambda = grid, groups = rep(1:3, widths), penalty.factor = rep(factors, widths),
      thresh = 1e-11
    )
    expect_equal(rownames(fit$beta$y1)[1:2], c("dose", "site=s\u00e91"))
    expect_close(fit$beta, by_hand$beta)
    expect_equal(predict(fit, data$frame), predict(by_hand, data$x), tolerance = 1e-5)
  }
})

test_that("new rows are matched by the names of columns and levels", {
  data <- frame_data()
  fit <- grouppath(data$frame, data$y, lambda = grid)
  rows <- data.frame(extra = "x", old = data$frame$old, site = "s\u00e92", dose = data$frame$dose)
  expect_equal(predict(fit, rows)[2, , ], predict(fit, data$frame)[2, , ])
  expect_equal(dim(predict(fit, rows[0, ])), c(0, 3, 3))
  expect_refusal(predict(fit, rows[-2]), "lacks the column \"old\"")
  expect_refusal(predict(fit, transform(rows, site = "moon")), "the level \"moon\"")
  expect_refusal(predict(fit, transform(rows, dose = "high")), "\"dose\" is a character")
  expect_refusal(predict(fit, transform(rows, dose = NA)), "missing in row 1 of column \"dose\"")
  expect_refusal(predict(fit, transform(rows, dose = Inf)), "infinite in row 1")
})

test_that("a matrix is matched by name if it can be, and never against its names", {
  data <- simulate("gaussian")
  colnames(data$x) <- letters[1:6]
  fit <- grouppath(data$x, data$y, lambda = grid)
  expected <- predict(fit, data$x)
  expect_equal(predict(fit, data$x[, 6:1]), expected)
  expect_equal(predict(fit, unname(data$x)), expected)
  expect_equal(predict(fit, data$x[2, 6:1]), expected[2, , drop = FALSE])
  expect_refusal(predict(fit, cbind(data$x[, -1], z = 1)), "lacks the column \"a\"")
  expect_refusal(predict(fit, unname(data$x[, -1])), "has 5 columns")
})

test_that("names may repeat or be blank", {
  data <- simulate("gaussian")
  plain <- grouppath(data$x, data$y, lambda = grid, exclude = 2)
  colnames(data$x) <- c("a", "a", "", NA, "a.1", "\"q\"")
  fit <- grouppath(data$x, data$y, lambda = grid, exclude = 2)
  expect_identical(rownames(fit$beta), colnames(data$x))
  expect_identical(predict(fit, data$x), predict(plain, data$x))
})

test_that("options reach the right column, whatever the names beside a factor", {
  data <- frame_data()
  frame <- data$frame[c("site", "dose", "old")]
  fit <- function(names, ...) {
    dense(grouppath(setNames(frame, names), data$y, lambda = grid, ...)$beta)
  }
  clashes <- list(c("a", "a", "b"), c("a", "", ""), c("a", "a=s\u00e91", "V2"))
  for (options in list(list(exclude = 1), list(exclude = 2), list(penalty.factor = c(1, 9, 0)))) {
    expected <- do.call(fit, c(list(names(frame)), options))
    for (names in clashes) expect_equal(do.call(fit, c(list(names), options)), expected)
  }
  expect_equal(fit(c("a", "a", "b"), exclude = "a"), fit(names(frame), exclude = 1:2))
})

test_that("what goes by position is refused if its names are in another order", {
  data <- frame_data()
  fit <- function(...) grouppath(data$frame, data$y, lambda = grid, ...)
  own <- c(dose = 1, site = 2, old = 3)
  for (name in c("penalty.factor", "groups", "upper.limits")) {
    expect_s3_class(do.call(fit, setNames(list(own), name)), "grouppath")
    expect_refusal(do.call(fit, setNames(list(rev(own)), name)), "another order")
  }
  expect_refusal(coef(fit(), s = 0, exact = TRUE, x = data$frame[3:1], y = data$y), "another order")
})

test_that("classes come back as they were given, in any encoding", {
  data <- simulate("multinomial")
  expected <- grouppath(data$x, data$y, lambda = grid, class.weights = c(low = 2))
  # The last two have no declared encoding, as from read.csv(), and one of them is not UTF-8.
  names <- c(iconv("caf\u00e9", "UTF-8", "latin1"), rawToChar(as.raw(c(97, 0xc3, 0xa9))))
  names <- c(names, rawToChar(as.raw(c(98, 0xe9))))
  y <- factor(data$y, labels = names)
  for (locale in c(Sys.getlocale("LC_CTYPE"), "C")) {
    withr::with_locale(c(LC_CTYPE = locale), {
      fit <- grouppath(data$x, y, lambda = grid, class.weights = setNames(2, names[1]))
      classes <- function(fit, levels) match(predict(fit, data$x, type = "class"), levels)
      expect_identical(classes(fit, levels(y)), classes(expected, levels(data$y)))
    })
  }
})

test_that("a class of numbers is read through its own conversion", {
  # As integer64, whose doubles hold the bits of integers.
  registerS3method("as.double", "negated", function(x, ...) -unclass(x))
  negated <- function(values) structure(-values, class = "negated")
  data <- simulate("gaussian")
  frame <- as.data.frame(data$x)
  expected <- grouppath(frame, data$y, offset = data$offset, lambda = grid)
  frame$V1 <- negated(frame$V1)
  for (y in list(negated(data$y), list2DF(list(y = negated(data$y))))) {
    fit <- grouppath(frame, y, offset = negated(data$offset), lambda = grid)
    expect_identical(coef(fit), coef(expected))
  }
})

test_that("every kind of matrix gives the same fit", {
  data <- simulate("gaussian")
  x <- round(data$x) * (data$x > 1)
  fit <- function(x) grouppath(x, data$y, lambda = grid, thresh = 1e-12)$beta
  sparse <- Matrix(x, sparse = TRUE)
  others <- list(
    array(as.integer(x), dim(x)), as.data.frame(x), Matrix(x, sparse = FALSE), sparse,
    as(sparse, "TsparseMatrix"), as(sparse, "RsparseMatrix")
  )
  for (other in others) expect_close(fit(other), fit(x), 1e-6)
  expect_close(fit(as(sparse, "nMatrix")), fit(x != 0), 1e-6)
})

test_that("a matrix of several chunks arrives whole", {
  x <- withr::with_seed(1, matrix(rnorm(30 * 36000), 30))
  fit <- grouppath(x, x[, 36000], nlambda = 2, lambda.min.ratio = 0.5)
  expect_equal(predict(fit, type = "nonzero")$s1, 36000)
  dim(x) <- c(36000, 30)
  expect_equal(coef(grouppath(x[, 1:3], x[, 3], lambda = 0))[, 1], c(0, 0, 0, 1),
    ignore_attr = TRUE, tolerance = 1e-6
  )
})

test_that("a response with gaps is fitted on the rows that have it", {
  data <- simulate("mgaussian")
  data$y[1:20, 2] <- NA
  expect_warning(fit <- grouppath(data$x, data$y, lambda = 0, thresh = 1e-10), "are missing")
  for (m in 1:2) expect_close(coef(fit)[[m]], coef(lm(data$y[, m] ~ data$x)), 1e-6)
  expect_equal(fit$nulldev, sum(scale(data$y, scale = FALSE)^2, na.rm = TRUE))
})

test_that("a row without its only response is left out", {
  for (family in c("gaussian", "binomial")) {
    data <- simulate(family)
    fit <- function(x, y) grouppath(x, y, family, alpha = 0.5, lambda = grid, thresh = 1e-12)
    gaps <- replace(data$y, 1:5, NA)
    expect_warning(with_gaps <- fit(data$x, gaps), "left out")
    expect_close(coef(with_gaps), coef(fit(data$x[-(1:5), ], data$y[-(1:5)])))
  }
})

test_that("missing features are filled in the fit and in its predictions", {
  data <- simulate("gaussian")
  gaps <- replace(data$x, c(1:9, 200:230), NA)
  fit <- function(x, ...) without_warnings(grouppath(x, data$y, lambda = grid, thresh = 1e-12, ...))
  for (method in c("mean", "median")) {
    fills <- apply(gaps, 2, method, na.rm = TRUE)
    filled <- ifelse(is.na(gaps), rep(fills, each = 90), gaps)
    for (x in list(gaps, Matrix(gaps, sparse = TRUE))) {
      imputed <- fit(x, impute = method)
      expect_close(imputed$fill.values, fills, 1e-12)
      expect_close(predict(imputed, x), predict(fit(filled), filled), 1e-6)
    }
  }
})

test_that("a missing level is a level of its own, or else the average of the others", {
  for (levels in c(3, 15)) {
    data <- frame_data(levels)
    fit <- function(x) without_warnings(grouppath(x, data$y, lambda = grid, impute = "mean"))
    gaps <- named <- transform(data$frame, site = replace(site, 1:20, NA), dose = c(NA, dose[-1]))
    named$site <- factor(gaps$site, exclude = NULL, labels = c(levels(gaps$site), "(missing)"))
    expect_equal(coef(fit(gaps)), coef(fit(named)))
    expect_equal(predict(fit(gaps), gaps), predict(fit(named), named))

    whole <- fit(data$frame)
    each <- transform(data$frame[rep(1, levels), ], site = levels(site))
    unknown <- transform(data$frame[1, ], site = NA)
    expect_close(predict(whole, unknown)[1, , ], colMeans(predict(whole, each)), 1e-10)
    expect_refusal(predict(grouppath(data$frame, data$y, lambda = grid), unknown), "`impute`")
  }
})

test_that("classes may be strings, numbers or logical", {
  data <- simulate("binomial")
  case <- data$y == "case"
  fit <- function(y) grouppath(data$x, y, "binomial", lambda = grid)
  frames <- list(data.frame(data$y), data.frame(case + 0))
  for (y in c(list(case, case + 0, ifelse(case, "b", "a"), cbind(!case, case)), frames)) {
    expect_close(coef(fit(y)), coef(fit(data$y)), 1e-8)
  }
  expect_equal(fit(case)$classnames, c("FALSE", "TRUE"))
})

test_that("an argument that we lack is an error", {
  data <- simulate("gaussian")
  fit <- grouppath(data$x, data$y, lambda = grid)
  expect_refusal(grouppath(data$x, data$y, pmax = 3), "no argument `pmax`")
  expect_refusal(cv.grouppath(data$x, data$y, type.gaussian = "naive"), "`type.gaussian`")
  expect_refusal(cv.grouppath(data$x, data$y, alignment = "fraction"), "`alignment`")
  expect_refusal(cv.grouppath(data$x, data$y, grouped = FALSE), "`grouped`")
  expect_refusal(cv.grouppath(data$x, data$y, relax = TRUE, gamma = 0.1), "`gamma` must be among")
  expect_refusal(cv.grouppath(data$x, data$y, exclude = function(...) 1), "each fold")
  expect_refusal(cv.grouppath(data$x, data$y, type.measure = "auc"), "has no classes")
  expect_refusal(grouppath(data$x, data$y, family = "poisson"), "\"poisson\", but must be")
  expect_refusal(grouppath(data$x, data$y, family = gaussian()), "`family` must be one of")
  expect_refusal(grouppath(data$x, data$y, nfolds = 3), "no argument `nfolds`")
  expect_refusal(grouppath(data$x, data$y, lambda = 1, dfmax = 2), "`dfmax`")
  expect_refusal(grouppath(data$x, data$y, standardize.response = TRUE), "only for")
  expect_refusal(predict(fit, newdata = data$x), "no argument `newdata`")
  expect_refusal(coef(fit, lambda = 1), "no argument `lambda`")
  expect_refusal(predict(fit, data$x, newoffset = data$offset), "had no offset")
})

test_that("an argument that another overrules is not passed over in silence", {
  data <- simulate("gaussian")
  fit <- function(...) grouppath(data$x, data$y, lambda = grid, ...)
  expect_warning(fit(nlambda = 5), "no effect", class = "grouppath_warning")
  expect_warning(fit(lambda.min.ratio = 0.1), "no effect", class = "grouppath_warning")
  expect_silent(fit(nlambda = 3))
  expect_refusal(fit(name = "kept"), "none is named")
  cv <- function(...) cv.grouppath(data$x, data$y, nlambda = 9, foldid = data$foldid, ...)
  expect_match(capture_warnings(cv(nfolds = 10)), "4 folds are given", all = FALSE)
  expect_false(any(grepl("folds are given", capture_warnings(cv(nfolds = 4)))))
})

test_that("bad input is refused by name", {
  data <- simulate("gaussian")
  x <- data$x
  y <- data$y
  expect_refusal(grouppath(x), "`y` is missing")
  expect_refusal(grouppath(y ~ x, y), "`x` must be a matrix")
  expect_refusal(grouppath(x, y[-1]), "`y` has 89 rows")
  expect_refusal(grouppath(replace(x, 93, NA), y), "row 3 of column \"V2\"")
  expect_refusal(grouppath(data.frame(x, day = Sys.Date()), y), "\"day\" is a Date")
  expect_refusal(grouppath(x, y, "binomial"), "has 90 classes")
  expect_refusal(grouppath(x, y, alpha = 2), "`alpha` has 2")
  expect_refusal(grouppath(x, y, weights = -y), "`weights`")
  expect_refusal(grouppath(x, y, penalty.factor = 1:2), "has 2 values, but x has 6 columns")
  expect_refusal(grouppath(x, y, exclude = 7), "not a column")
  expect_refusal(grouppath(x, y, offset = 1:3), "must be 90 by 1")
  expect_refusal(cv.grouppath(x, y, nfolds = 91), "only 90 rows")
  # This one is the service's.
  error <- expect_refusal(grouppath(replace(x, 2, Inf), y), "row 2")
  expect_equal(error$status, "INVALID_ARGUMENT")
})
