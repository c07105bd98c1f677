\name{grouppath.stability}
\alias{grouppath.stability}
\alias{print.grouppath.stability}
\alias{plot.grouppath.stability}
\alias{tidy.grouppath.stability}
\title{The outcome of stability selection}
\description{
A fit with the argument \code{stability} has a component of that name. Its \code{frequency} is the
share of the half-samples that selected each feature. Its \code{bounds} give, for a few frequencies,
how many features reach it and the most false selections to expect among them. That bound holds if
no feature without an effect is selected more often than the average feature is.
}
\usage{
\method{print}{grouppath.stability}(x, n = 10, ...)
\method{plot}{grouppath.stability}(x, n = 20, ...)
\method{tidy}{grouppath.stability}(x, ...)
}
\arguments{
\item{x}{The component \code{stability} of a fit.}
\item{n}{How many of the most frequent features to show.}
\item{...}{Passed on to \code{print} or \code{dotchart}.}
}
\value{\code{tidy} gives a data frame of \code{term} and \code{frequency}, most frequent first.}
\examples{
if (nzchar(Sys.which("grouppath"))) withAutoprint({
  set.seed(1)
  x <- matrix(rnorm(100 * 30), 100)
  y <- x[, 1:2] + rnorm(200)
  fit <- grouppath(x, y, nlambda = 10, stability = 20)
  fit$stability
  plot(fit$stability)
})
}
