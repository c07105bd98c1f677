# The cases that every language which evaluates a model must pass.

model_of <- function(message) {
  file <- withr::local_tempfile()
  jsonlite::write_json(message, file, auto_unbox = TRUE, digits = NA)
  read.grouppath(file)
}

# A PathPosition as the arguments of coef() and predict().
position_of <- function(model, at) {
  validated <- inherits(model, "cv.grouppath")
  last <- min(model$lambda)
  s <- if (!is.null(at$lambda)) as.double(at$lambda) else if (!validated) last
  if (!is.null(at$rule)) {
    s <- switch(at$rule, LAMBDA_RULE_MIN = "lambda.min", LAMBDA_RULE_ONE_SE = "lambda.1se", last)
  }
  Filter(length, list(s = s, gamma = as.double(at$gamma)))
}

test_that("places on a path have the shared answers and refusals", {
  vectors <- jsonlite::read_json(project_file("tests", "model", "positions.json"))
  models <- lapply(vectors$models, model_of)
  expect_gt(length(vectors$cases), 40)
  for (case in vectors$cases) {
    model <- models[[case$model]]
    arguments <- c(list(model), position_of(model, case$at))
    if (!is.null(case$refusal)) {
      expect_refusal(do.call(coef, arguments), case$refusal)
      next
    }
    expected <- matrix(0, 4, 2)
    expected[1, ] <- unlist(case$expect$intercept)
    values <- matrix(as.double(unlist(case$expect$coefficients)), ncol = 2, byrow = TRUE)
    expected[unlist(case$expect$support) + 2, ] <- values
    found <- unname(sapply(do.call(coef, arguments), as.vector))
    expect_equal(found, expected, tolerance = 1e-12, info = case$name)
    expect_equal(found != 0, expected != 0, info = case$name)
  }
})

test_that("predictions with missing features have the shared answers and refusals", {
  vectors <- jsonlite::read_json(project_file("tests", "model", "positions.json"))
  rows_of <- function(rows) do.call(rbind, lapply(rows, as.double))
  expect_gt(length(vectors$predictions), 4)
  for (case in vectors$predictions) {
    model <- model_of(vectors$models[[case$model]])
    for (x in list(rows_of(case$x), Matrix(rows_of(case$x), sparse = TRUE))) {
      predicted <- function() matrix(predict(model, x, s = min(model$lambda)), nrow(x))
      if (is.null(case$refusal)) {
        expect_equal(predicted(), rows_of(case$expect), tolerance = 1e-12, info = case$name)
      } else {
        expect_error(predicted(), case$refusal, class = "grouppath_error", info = case$name)
      }
    }
  }
})

test_that("a broken model file is refused", {
  good <- jsonlite::read_json(project_file("tests", "model", "positions.json"))$models$grid
  with_point <- function(...) {
    good$points[[2]][names(list(...))] <- list(...)
    model_of(good)
  }
  expect_refusal(model_of(modifyList(good, list(formatVersion = 99))), "version 99")
  expect_refusal(model_of(list(a = 1)), "no known family")
  expect_refusal(with_point(support = list(0, 3)), "support")
  expect_refusal(with_point(coefficients = list(1, 2)), "wrong number")
  expect_refusal(with_point(intercept = list("NaN", 1)), "not finite")
  expect_refusal(with_point(lambda = 5), "descending")
  expect_refusal(read.grouppath(tempfile()), "there is no file")
})

test_that("a model of the command line predicts what the command line does", {
  needs_program()
  withr::local_dir(withr::local_tempdir())
  write.csv(iris[c(5, 1:4)], "iris.csv", row.names = FALSE)
  run <- function(...) processx::run("grouppath", c(...))$stdout
  run(
    "fit", "iris.csv", "--target", "Sepal.Length,Petal.Width", "--cv", "3", "--n-lambda", "8",
    "--store", "store.db", "--output", "model.json"
  )
  printed <- read.csv(text = run("predict", "model.json", "iris.csv", "--lambda", "min"))
  ours <- predict(read.grouppath("model.json"), iris, s = "lambda.min")
  expect_close(ours[, , 1], as.matrix(printed), 1e-6)
})

test_that("a model of the command line knows its spellings of a missing value", {
  needs_program()
  withr::local_dir(withr::local_tempdir())
  table <- iris[c(5, 1:4)]
  table$Species <- replace(as.character(table$Species), seq(2, 150, 9), "ND")
  table$Sepal.Width[seq(1, 150, 7)] <- -999
  table$Petal.Length[seq(3, 150, 8)] <- "ND"
  write.csv(table, "iris.csv", row.names = FALSE, quote = FALSE)
  run <- function(...) processx::run("grouppath", c(...))$stdout
  fit <- function(...) {
    run(
      "fit", "iris.csv", "--target", "Sepal.Length,Petal.Width", "--lambda", "0.001",
      "--na=-999,ND,1e0", ..., "--store", "store.db", "--output", "model.json"
    )
    read.grouppath("model.json")
  }
  model <- fit("--impute", "mean")
  printed <- read.csv(text = run("predict", "model.json", "iris.csv"))
  expect_close(predict(model, table)[, , 1], as.matrix(printed), 1e-6)
  row <- c(1, 0, 0, 0, -999, 4)
  for (x in list(row, Matrix::Matrix(t(row), sparse = TRUE))) {
    expect_close(predict(model, x)[, , 1], predict(model, replace(row, 5, NA))[, , 1], 1e-12)
  }
  expect_refusal(predict(fit("--drop-incomplete"), table[1, ]), "is missing in row 1")
})
