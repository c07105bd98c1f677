\name{tidy.grouppath}
\alias{tidy.grouppath}
\alias{glance.grouppath}
\alias{tidy.cv.grouppath}
\alias{glance.cv.grouppath}
\alias{tidy}
\alias{glance}
\title{A model as data frames}
\description{Methods for the generics \code{tidy} and \code{glance}, which this package exports too.}
\usage{
\method{tidy}{grouppath}(x, return_zeros = FALSE, ...)
\method{glance}{grouppath}(x, ...)
\method{tidy}{cv.grouppath}(x, ...)
\method{glance}{cv.grouppath}(x, ...)
}
\arguments{
\item{x}{A fitted model.}
\item{return_zeros}{Whether to list the coefficients that are 0.}
\item{...}{Must be empty.}
}
\value{
\code{tidy} gives a row for each coefficient at each point of a path, or for each lambda and gamma
of a cross-validation. \code{glance} gives one row, in which \code{gap} is the path's largest.
}
\examples{
if (nzchar(Sys.which("grouppath"))) withAutoprint({
  cv <- cv.grouppath(mtcars[-1], mtcars$mpg, nfolds = 4, nlambda = 10)
  tidy(cv)
  glance(cv)
  head(tidy(cv$glmnet.fit))
})
}
