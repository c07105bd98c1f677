\name{cv.grouppath}
\alias{cv.grouppath}
\alias{print.cv.grouppath}
\title{Choose lambda by cross-validation}
\description{
Fits a path, then fits each fold on the same values of lambda and scores the rows that it held out.
The arguments before \code{...} have the names of \code{glmnet::cv.glmnet}'s.
}
\usage{
cv.grouppath(x, y, weights = NULL, offset = NULL, lambda = NULL,
  type.measure = "default", nfolds = 10, foldid = NULL, alignment = "lambda",
  grouped = TRUE, keep = FALSE, parallel = NULL,
  gamma = c(0, 0.25, 0.5, 0.75, 1), relax = FALSE, trace.it = NULL, ...,
  cv.repeats = 1, splits = NULL, held.out = FALSE)
}
\arguments{
\item{x, y, weights, offset, lambda, trace.it}{As in \code{\link{grouppath}}.}
\item{type.measure}{\code{"mse"}, \code{"mae"} or \code{"deviance"}; for classes also \code{"class"},
  \code{"auc"} or \code{"balanced.error"}. The default is the deviance.}
\item{nfolds}{The number of random folds. Each class is spread evenly over them.}
\item{foldid}{Each row's fold, in place of random ones.}
\item{alignment}{Only the default is taken.}
\item{grouped}{The standard error is that of the folds, or of the rows if a fold has under 3.
  \code{FALSE} is an error in any other case.}
\item{keep}{Whether to return \code{fit.preval} and \code{foldid}. Each fold is then fitted twice.}
\item{parallel}{Folds use every core. \code{FALSE} means \code{threads = 1}.}
\item{gamma}{The blends of a relaxed fit to choose from: any of the five defaults.}
\item{relax}{Whether to choose a blend with the unpenalised refit too.}
\item{...}{Any other argument of \code{\link{grouppath}}. Here \code{alpha} may have several values,
  which are compared on the same folds, and \code{exclude} may not be a function.}
\item{cv.repeats}{How many times the random folds are drawn.}
\item{splits}{Folds of any other scheme: a list of lists, each with the row numbers \code{train} and
  \code{test}.}
\item{held.out}{Whether to return each row's held-out prediction at \code{lambda.min}.}
}
\value{
A list of class \code{cv.grouppath}. It has cv.glmnet's \code{lambda}, \code{cvm}, \code{cvsd},
\code{cvup}, \code{cvlo}, \code{name}, \code{lambda.min}, \code{lambda.1se}, \code{index},
\code{relaxed}, \code{fit.preval}, \code{foldid} and \code{call}, where they apply, and also:
\item{glmnet.fit}{The \code{\link{grouppath}} fit on all rows, under the name that scripts expect.}
\item{nzero}{The number of features that any response uses, without the intercept.}
\item{alpha}{The value that was chosen.}
\item{alpha.curves}{With several values of \code{alpha}, a data frame of each one's errors.}
\item{fold.errors}{A matrix of each fold's error at each lambda, unless that is over 250,000 numbers.}
\item{held.out}{If asked for, fitted values or probabilities.}
\item{stability}{If asked for, \link[=grouppath.stability]{the outcome of stability selection}.}
}
\examples{
if (nzchar(Sys.which("grouppath"))) withAutoprint({
  set.seed(1)
  cv <- cv.grouppath(iris[1:4], iris$Species, family = "multinomial",
    type.multinomial = "grouped", nfolds = 5, nlambda = 20)
  cv
  predict(cv, iris[c(1, 51, 101), ], s = "lambda.min", type = "class")
})
}
