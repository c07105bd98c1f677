# Runs one fit on a server, and leaves nothing of it there.

# The names of the gRPC codes, from 1.
status_names <- c(
  "CANCELLED", "UNKNOWN", "INVALID_ARGUMENT", "DEADLINE_EXCEEDED", "NOT_FOUND", "ALREADY_EXISTS",
  "PERMISSION_DENIED", "RESOURCE_EXHAUSTED", "FAILED_PRECONDITION", "ABORTED", "OUT_OF_RANGE",
  "UNIMPLEMENTED", "INTERNAL", "UNAVAILABLE", "DATA_LOSS", "UNAUTHENTICATED"
)

# How long tidying up may hold back an error or an interrupt.
tidy_seconds <- 5

has_ended <- function(job) !job$state %in% c("FIT_STATE_QUEUED", "FIT_STATE_RUNNING")

# A call that tidies up must not hide the result, or the error that came first.
quietly <- function(server, ...) {
  server$patience <- min(server$patience, tidy_seconds)
  tryCatch(call_server(server, ...), grouppath_error = function(error) NULL)
}

# The fit's Model message. Only a model with a name stays on the server, with its data.
run_fit <- function(server, features, response, options, name = NULL, progress = silent_progress) {
  dataset <- upload(server, features, response)
  job <- NULL
  on.exit({
    progress(NULL)
    discard_fit(server, job, dataset, keep_model = !is.null(name))
  })
  request <- enc2utf8(to_json(
    list(datasetId = dataset, options = options, name = name, requestId = request_id())
  ))
  job <- withCallingHandlers(
    call_server(server, "POST", "/v1/fits", request),
    # The server may have accepted it. The same request again gives its id.
    interrupt = function(condition) job <<- quietly(server, "POST", "/v1/fits", request)
  )
  start <- now()
  while (!has_ended(job)) {
    progress(job)
    # Asking, unlike a stream, leaves R free for an interrupt. It adds at most 3% to a long fit.
    Sys.sleep(min(max((now() - start) * 0.03, 0.004), 0.25))
    job <- call_server(server, "GET", paste0("/v1/fits/", job$id))
  }
  progress(job)
  if (job$state == "FIT_STATE_CANCELLED") refuse("the fit was cancelled", status = "CANCELLED")
  if (job$state != "FIT_STATE_SUCCEEDED") {
    refuse(job$error$message, status = status_names[job$error$code])
  }
  call_server(server, "GET", paste0("/v1/models/", job$id, ":read"))
}

# Temporary data goes with the last fit or model that uses it.
discard_fit <- function(server, job, dataset, keep_model) {
  if (is.null(job)) return(quietly(server, "DELETE", paste0("/v1/datasets/", dataset)))
  id <- job$id
  path <- paste0("/v1/fits/", id)
  if (!has_ended(job)) job <- quietly(server, "POST", paste0(path, ":cancel"))
  deadline <- now() + tidy_seconds
  while (!is.null(job) && !has_ended(job) && now() < deadline) {
    Sys.sleep(0.02)
    job <- quietly(server, "GET", path)
  }
  if (!identical(job$state, "FIT_STATE_SUCCEEDED")) {
    quietly(server, "DELETE", path)
  } else if (!keep_model) {
    quietly(server, "DELETE", paste0("/v1/models/", id))
  }
}
