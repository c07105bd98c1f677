\name{plot.grouppath}
\alias{plot.grouppath}
\alias{plot.cv.grouppath}
\title{Plot a path or its cross-validation}
\description{
Draws the coefficients along the path, or the held-out error with dotted lines at \code{lambda.min}
and \code{lambda.1se}. The top axis counts the selected features.
}
\usage{
\method{plot}{grouppath}(x, xvar = c("norm", "lambda", "dev"), label = FALSE,
  type.coef = c("coef", "2norm"), gamma = 1, ...)
\method{plot}{cv.grouppath}(x, sign.lambda = 1, se.bands = TRUE, ...)
}
\arguments{
\item{x}{A fitted model.}
\item{xvar}{The horizontal axis: the coefficients' L1 norm, log lambda, or the deviance explained.}
\item{label}{Whether each curve ends in its feature's number.}
\item{type.coef}{One plot for each response, or one of each feature's norm over the responses.}
\item{gamma}{The blend of a relaxed fit.}
\item{sign.lambda}{-1 reverses the horizontal axis.}
\item{se.bands}{Whether to draw the standard errors.}
\item{...}{Graphical parameters.}
}
\value{\code{x}, invisibly.}
\examples{
if (nzchar(Sys.which("grouppath"))) {
  cv <- cv.grouppath(mtcars[-c(1, 7)], mtcars[c(1, 7)], nfolds = 4, nlambda = 30)
  plot(cv)
  plot(cv$glmnet.fit, xvar = "lambda", type.coef = "2norm", label = TRUE)
}
}
