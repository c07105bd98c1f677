# One line that says how far a fit has come. A reporter takes each state of the fit, and then NULL.

silent_progress <- function(job) invisible()

# Unasked, progress is shown at the console, once a fit has run for a second.
new_progress <- function(trace) {
  trace <- check_flag(trace, "trace.it")
  if (!(trace %||% interactive())) return(silent_progress)
  due <- now() + if (is.null(trace)) 1 else 0
  shown <- ""
  function(job) {
    if (is.null(job)) {
      if (nzchar(shown)) message("")
      shown <<- ""
    } else if (now() >= due) {
      line <- formatC(describe_progress(job), width = -nchar(shown))
      if (line != shown) message("\r", line, appendLF = FALSE)
      shown <<- line
    }
  }
}

describe_progress <- function(job) {
  if (job$state == "FIT_STATE_QUEUED") return("waiting for a worker")
  counted <- function(what, done, all) if (all > 0) paste0(what, " ", done, "/", all)
  tasks <- job$tasks
  others <- (tasks$plannedTasks %||% 0) > job$plannedFolds
  left <- if (!has_ended(job)) tasks$secondsLeft
  paste(collapse = ", ", c(
    counted("points", job$solvedPoints, job$plannedPoints),
    counted("folds", job$solvedFolds, job$plannedFolds),
    if (others) counted("resamples", tasks$solvedTasks, tasks$plannedTasks),
    if (!is.null(left)) sprintf("about %.0f s left", ceiling(as.double(left)))
  ))
}
