# Runs fits on a server, and leaves nothing of them there but a model with a name, and its data.

# The names of the gRPC codes, from 1.
status_names <- c(
  "CANCELLED", "UNKNOWN", "INVALID_ARGUMENT", "DEADLINE_EXCEEDED", "NOT_FOUND", "ALREADY_EXISTS",
  "PERMISSION_DENIED", "RESOURCE_EXHAUSTED", "FAILED_PRECONDITION", "ABORTED", "OUT_OF_RANGE",
  "UNIMPLEMENTED", "INTERNAL", "UNAVAILABLE", "DATA_LOSS", "UNAUTHENTICATED"
)

# How long tidying up may hold back an error or an interrupt.
tidy_seconds <- 5

# How often the progress is renewed. Asking much more often would take a core from a private server.
poll_seconds <- 0.25

has_ended <- function(job) !job$state %in% c("FIT_STATE_QUEUED", "FIT_STATE_RUNNING")

# A call that tidies up must not hide the result, or the error that came first.
quietly <- function(server, ...) {
  server$patience <- min(server$patience, tidy_seconds)
  tryCatch(call_server(server, ...), grouppath_error = function(error) NULL)
}

# Data on a server, and the last known state of each of its fits. The caller must close it, but the
# server deletes it after a day, should this session fail to.
open_data <- function(server, features, response) {
  folder <- tempfile("upload-", tempdir(check = TRUE))
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  form <- data_form(features, response, folder)
  server <- connect(server)
  path <- paste0("/v1/datasets?temporary=true&requestId=", request_id())
  list2env(list(server = server, id = call_server(server, "POST", path, form)$id, jobs = list()))
}

# Temporary data goes with the last fit or model that uses it.
close_data <- function(data) {
  if (length(data$jobs) == 0) quietly(data$server, "DELETE", paste0("/v1/datasets/", data$id))
  for (job in data$jobs) discard_fit(data$server, job)
}

# The fit's Model message.
run_fit <- function(data, options, name = NULL, progress = silent_progress) {
  server <- data$server
  job <- NULL
  on.exit({
    data$jobs <- c(data$jobs, if (!is.null(job)) list(job))
    progress(NULL)
  })
  request <- to_json(
    list(datasetId = data$id, options = options, name = name, requestId = request_id())
  )
  job <- withCallingHandlers(
    call_server(server, "POST", "/v1/fits", request),
    # The server may have accepted it. The same request again gives its id.
    interrupt = function(condition) job <<- quietly(server, "POST", "/v1/fits", request)
  )
  # The stream of events only cuts the last pause short, since it ends with the fit. It may also
  # break or be refused: the state always comes from asking.
  path <- paste0("/v1/fits/", job$id)
  events <- begin_exchange(server, "GET", paste0(path, ":watch?omitCoefficients=true"))
  on.exit(events$cancel(), add = TRUE)
  streams <- TRUE
  while (!has_ended(job)) {
    progress(job)
    if (streams) streams <- is.null(events$await(poll_seconds, 0.004)) else Sys.sleep(poll_seconds)
    job <- call_server(server, "GET", path)
  }
  progress(job)
  if (job$state == "FIT_STATE_CANCELLED") refuse("the fit was cancelled", status = "CANCELLED")
  if (job$state != "FIT_STATE_SUCCEEDED") {
    refuse(job$error$message, status = status_names[job$error$code])
  }
  call_server(server, "GET", paste0("/v1/models/", job$id, ":read"))
}

discard_fit <- function(server, job) {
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
  } else if (!isTRUE(nzchar(job$name))) {
    quietly(server, "DELETE", paste0("/v1/models/", id))
  }
}
