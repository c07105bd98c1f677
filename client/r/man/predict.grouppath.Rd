\name{predict.grouppath}
\alias{predict.grouppath}
\alias{coef.grouppath}
\alias{predict.cv.grouppath}
\alias{coef.cv.grouppath}
\title{Predictions and coefficients}
\description{Evaluates a model at values of lambda, in R and with no server.}
\usage{
\method{predict}{grouppath}(object, newx, s = NULL,
  type = c("link", "response", "coefficients", "nonzero", "class"),
  exact = FALSE, newoffset = NULL, gamma = 1, ...)
\method{coef}{grouppath}(object, s = NULL, exact = FALSE, gamma = 1, ...)
\method{predict}{cv.grouppath}(object, newx, s = c("lambda.1se", "lambda.min"),
  gamma = NULL, ...)
\method{coef}{cv.grouppath}(object, s = c("lambda.1se", "lambda.min"), gamma = NULL, ...)
}
\arguments{
\item{object}{A fitted model.}
\item{newx}{A matrix, a sparse matrix or a data frame. Columns are matched by name where both sides
  have names, and otherwise by position. A level that the fit never saw is an error. So is \code{NA}
  in a feature that the model uses, unless the fit had \code{impute}.}
\item{s}{Values of lambda. \code{NULL} is the whole path. Between points the coefficients are
  interpolated, and a value below the path is an error.}
\item{type}{Linear predictors; fitted values or probabilities; coefficients; the numbers of the
  selected features; or the likeliest classes.}
\item{exact}{Whether to fit the values of \code{s} anew. That needs a server, and the fit's
  \code{x}, \code{y}, \code{weights} and \code{offset} as named arguments.}
\item{newoffset}{The offset of the new rows, if the fit had one.}
\item{gamma}{For a relaxed fit, from 0, the unpenalised refit, to 1. \code{"lambda.min"} and
  \code{"lambda.1se"} bring their own, which are \code{"gamma.min"} and \code{"gamma.1se"}.
  After cross-validation a number has \code{"gamma.1se"} too, as in glmnet, unless the model is from
  \code{\link{read.grouppath}}.}
\item{...}{The data for \code{exact}. After cross-validation, also \code{type} and the rest.}
}
\value{
For \code{"gaussian"} and \code{"binomial"}, predictions are a matrix of rows by values of \code{s},
and coefficients a sparse matrix with the intercept first. \code{"binomial"} describes the second
class. For the other families, predictions are an array of rows by responses by values of \code{s},
and coefficients a list with a sparse matrix for each response. Classes are a matrix of strings.
}
\examples{
if (nzchar(Sys.which("grouppath"))) withAutoprint({
  x <- as.matrix(mtcars[-1])
  fit <- grouppath(x, mtcars$mpg, nlambda = 20)
  predict(fit, x[1:3, ], s = c(1, 0.1))
  coef(fit, s = 0, exact = TRUE, x = x, y = mtcars$mpg)
})
}
