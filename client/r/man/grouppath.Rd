\name{grouppath}
\alias{grouppath}
\alias{grouppath-package}
\alias{print.grouppath}
\alias{deviance.grouppath}
\title{Fit a certified path}
\description{
Fits a penalised linear or multinomial model at each value of lambda, and gives each point a duality
gap that bounds its distance from the optimum. The arguments before \code{...} have the names and
the scale of \code{glmnet::glmnet}'s. Any argument that is not listed here is an error.
}
\usage{
grouppath(x, y, family = NULL, weights = NULL, offset = NULL, alpha = 1,
  nlambda = 100, lambda.min.ratio = NULL, lambda = NULL, standardize = TRUE,
  intercept = TRUE, thresh = NULL, dfmax = NULL, exclude = NULL,
  penalty.factor = NULL, lower.limits = -Inf, upper.limits = Inf, maxit = NULL,
  standardize.response = FALSE, type.multinomial = NULL, relax = FALSE,
  trace.it = NULL, ..., groups = NULL, entrywise = NULL, class.weights = NULL,
  impute = NULL, stability = NULL, max.selected = NULL,
  fold.groups = NULL, seed = NULL, early.stop = TRUE, tolerance = NULL,
  solver = "auto", threads = NULL, ranks = NULL, name = NULL, server = NULL,
  token = NULL)
}
\arguments{
\item{x}{A matrix, a sparse matrix or a data frame, with a row for each observation. A column of
  factors or strings becomes an indicator for each level that occurs. These are one group,
  which enters together unless the fit is \code{"ungrouped"}.}
\item{y}{A vector or a matrix of numbers; or classes, as a factor, a vector or a matrix of counts.
  A row with \code{NA} still counts for its other responses, and is left out if it has none.}
\item{family}{\code{"gaussian"}, \code{"mgaussian"}, \code{"binomial"} or \code{"multinomial"}. By
  default, a matrix is \code{"mgaussian"}, a factor or strings are \code{"multinomial"}, and the
  rest is \code{"gaussian"}.}
\item{weights}{A weight of at least 0 for each row.}
\item{offset}{Added to the linear predictor: a vector, or a matrix with a column for each response
  or class.}
\item{alpha}{From 0, the ridge, to 1, the lasso.}
\item{nlambda, lambda.min.ratio}{The length of a generated grid, and its last value over its first:
  by default 0.01 with fewer rows than features, and else 0.0001.}
\item{lambda}{A grid of your own, in any order.}
\item{standardize}{Whether the penalty is on features of unit variance. Coefficients are on the
  data's own scale either way.}
\item{intercept}{Whether to fit one.}
\item{thresh, tolerance}{Two names for the largest duality gap that counts as converged, as a share
  of the null loss. The default is 1e-6.}
\item{dfmax}{Ends a generated grid before the first point with more features.}
\item{exclude}{The columns to leave out, by number or name; or a function of \code{x}, \code{y} and
  \code{weights} that returns them.}
\item{penalty.factor}{Multiplies the penalty of each column of \code{x}. 0 leaves it unpenalised.}
\item{lower.limits, upper.limits}{Limits on the coefficients: one number, or one for each column.
  For \code{"binomial"}, each must be the negative of the other.}
\item{maxit}{The most iterations for one value of lambda. The default is a million.}
\item{standardize.response}{For \code{"mgaussian"}, whether to scale each response to unit variance.}
\item{type.multinomial}{With \code{"grouped"}, a feature enters for all classes at once. The default
  is glmnet's, \code{"ungrouped"}, unless there are \code{groups}.}
\item{relax}{Whether to refit each point's features without the penalty too.}
\item{trace.it}{Whether to show progress. By default it is shown at the console, after a second.}
\item{...}{Must be empty.}
\item{groups}{A label for each column of \code{x}, or \code{NA}. Columns with the same label enter
  and leave together.}
\item{entrywise}{From 0, which is grouped, to 1, at which each coefficient enters alone. Between
  them is the sparse group lasso.}
\item{class.weights}{\code{"balanced"}, or numbers that are named by class.}
\item{impute}{\code{"mean"} or \code{"median"} fills each \code{NA} in \code{x}, in the fit and in
  its predictions. In a factor, \code{NA} becomes a level.}
\item{stability}{The number of half-samples for \link[=grouppath.stability]{stability selection}, or
  \code{TRUE} for 100.}
\item{max.selected}{The most features that one half-sample selects. The default is
  \eqn{\sqrt{0.8 p}}{sqrt(0.8 p)}.}
\item{fold.groups}{A label for each row, such as its patient. Rows with the same label are in the
  same half-sample, and the same random fold.}
\item{seed}{Seeds the half-samples and random folds, which otherwise follow \code{set.seed}.}
\item{early.stop}{Whether a generated grid ends once more points would add nothing.}
\item{solver}{\code{"auto"}, or \code{"blockwise"} for blockwise descent.}
\item{threads}{The most cores to use. The default is all, and the result is the same for any number.}
\item{ranks}{The number of MPI processes over which the server spreads the fit.}
\item{name}{Keeps the model and its data on the \code{server}, under this name. Otherwise both are deleted.}
\item{server}{The URL of a server's HTTP port. The default is the option \code{grouppath.server}, or
  else the variable \env{GROUPPATH_URL}, or else a private server.}
\item{token}{The server's token. The default is the variable \env{GROUPPATH_TOKEN}.}
}
\details{
The private server is the program \command{grouppath} on the \env{PATH}. It starts with the first
fit, listens on loopback, demands a token that only this session has, and ends with the session.

An interrupt cancels the fit. An error has the class \code{grouppath_error}, and the name of a gRPC
code in \code{status}. A warning has the class \code{grouppath_warning}.
}
\value{
A list of class \code{grouppath}, which needs no server and can be saved. It has glmnet's \code{a0},
\code{beta}, \code{lambda}, \code{df}, \code{dfmat}, \code{dim}, \code{dev.ratio}, \code{nulldev},
\code{npasses}, \code{offset}, \code{classnames}, \code{grouped}, \code{nobs}, \code{relaxed} and
\code{call}, where they apply, and also:
\item{gap}{Each point's duality gap, as a share of the null loss.}
\item{converged}{Whether that is within the tolerance.}
\item{stop.reason}{Why the path ends where it does.}
\item{relaxation}{With \code{relax}, how each point's refit ended. \code{relaxed} is the path of
  those that were \code{"fitted"}.}
\item{warnings}{The service's warnings.}
\item{fill.values}{With \code{impute}, what takes the place of each missing feature.}
\item{stability}{With \code{stability}, \link[=grouppath.stability]{its outcome}.}
\item{id}{With \code{name}, the model's id on the server.}
}
\seealso{\code{\link{cv.grouppath}}, \code{\link{predict.grouppath}}, \code{\link{plot.grouppath}}}
\examples{
if (nzchar(Sys.which("grouppath"))) withAutoprint({
  cars <- transform(mtcars, gear = factor(gear))
  y <- cars[c("mpg", "qsec")]
  y$qsec[1:3] <- NA
  fit <- grouppath(cars[c("wt", "hp", "drat", "gear")], y, "mgaussian", nlambda = 10)
  fit
  coef(fit, s = 0.5)
})
}
