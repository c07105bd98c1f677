\name{read.grouppath}
\alias{read.grouppath}
\title{Read a model file}
\description{
Reads a model that the command line or the Python package wrote. Its family is \code{"mgaussian"} or
\code{"multinomial"}, even with one response or two classes. It has no \code{nulldev}. As on the
command line, a number for \code{s} has a \code{gamma} of 1 by default.
}
\usage{read.grouppath(file)}
\arguments{\item{file}{The path of the JSON file.}}
\value{A \code{\link{cv.grouppath}} if the fit was cross-validated, and else a \code{\link{grouppath}}.}
\examples{
if (nzchar(Sys.which("grouppath"))) withAutoprint({
  files <- tempfile(fileext = c(".csv", ".json", ".db"))
  write.csv(iris, files[1], row.names = FALSE)
  system2("grouppath", stdout = FALSE, stderr = FALSE, c("fit", files[1],
    "--target Species --n-lambda 10 --output", files[2], "--store", files[3]))
  predict(read.grouppath(files[2]), iris[1:3, ], s = 0.05, type = "class")
})
}
