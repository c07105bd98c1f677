# Calls to a server's HTTP API.

now <- function() proc.time()[["elapsed"]]

variable <- function(name) if (nzchar(Sys.getenv(name))) Sys.getenv(name)

# How long a call goes on trying a server that is away or full, as in the other clients.
retry_timeout <- function() {
  text <- variable("GROUPPATH_RETRY_TIMEOUT") %||% "120"
  check_number(getOption("grouppath.retry.timeout"), "grouppath.retry.timeout", 0) %||%
    check_number(as_number(text), "GROUPPATH_RETRY_TIMEOUT", 0)
}

# The server to fit on. A private one has no `url` yet: it starts while the data is being written.
choose_server <- function(url, token, name) {
  url <- check_text(url %||% getOption("grouppath.server") %||% variable("GROUPPATH_URL"), "server")
  token <- check_text(token, "token")
  if (is.null(url)) {
    if (!is.null(token)) refuse("`token` is for a `server`, but none is named")
    if (!is.null(name)) refuse("`name` keeps the model on a `server`, but none is named")
    launch_private_server()
    return(list(patience = retry_timeout()))
  }
  if (!grepl("://", url, fixed = TRUE)) {
    # As in the other clients, authorities to trust mean TLS, so the token is not sent without it.
    url <- paste0(if (is.null(variable("GROUPPATH_TLS_CA"))) "http://" else "https://", url)
  }
  if (!grepl("^https?://", url)) refuse("`server` must start with http:// or https://")
  token <- token %||% variable("GROUPPATH_TOKEN")
  if (any(grepl("[^!-~]", token))) refuse("the token has a space or another stray character")
  list(url = sub("/+$", "", url), token = token, patience = retry_timeout())
}

# The server, once it has shown that it can fit. Release 0.1.0 has routes for its dashboard, such as
# /v1/access, but none for data sets.
connect <- function(server) {
  if (is.null(server$url)) server <- c(server, await_private_server())
  reply <- exchange(server, "GET", "/v1/datasets?pageSize=1")
  if (!is.null(reply$failure)) {
    refuse(
      "cannot reach ", server$url, ": ", reply$failure,
      ". `server` is the address of the HTTP port, not the gRPC one",
      status = "UNAVAILABLE"
    )
  }
  if (reply$status_code != 404) {
    if (reply$status_code != 200 && is.null(pause_for(reply))) refuse_reply(server, reply)
    return(server)
  }
  if (identical(exchange(server, "GET", "/v1/access")$status_code, 200L)) {
    refuse(
      server$program %||% server$url, " is grouppath 0.1.0, which cannot fit over HTTP. ",
      "The R package needs a later release",
      status = "UNIMPLEMENTED"
    )
  }
  refuse(server$url, " is not a grouppath server", status = "UNIMPLEMENTED")
}

new_request <- function(server, method, path, body) {
  handle <- new_handle(
    url = paste0(server$url, path), customrequest = method, followlocation = FALSE,
    connecttimeout = 5, noproxy = paste(no_proxy(), collapse = ","),
    # A reply of which no byte comes for ten minutes is lost.
    low_speed_limit = 1, low_speed_time = 600,
    # The largest that curl takes.
    upload_buffersize = 2^21, buffersize = 2^19,
    # A connection that was kept would be shared with the children of mclapply().
    forbid_reuse = TRUE
  )
  # On this machine, compressing a model takes longer than sending it.
  if (!is.null(server$program)) curl::handle_setopt(handle, accept_encoding = "identity")
  authorities <- variable("GROUPPATH_TLS_CA")
  if (!is.null(authorities)) curl::handle_setopt(handle, cainfo = authorities)
  headers <- list(Accept = "application/json")
  if (!is.null(server$token)) headers$Authorization <- paste("Bearer", server$token)
  if (is.list(body)) {
    curl::handle_setform(handle, .list = body)
  } else if (method == "POST") {
    curl::handle_setopt(handle, copypostfields = body %||% "")
    headers$`Content-Type` <- "application/json"
  }
  curl::handle_setheaders(handle, .list = headers)
}

no_proxy <- function() {
  c("127.0.0.1", "localhost", "::1", variable("no_proxy") %||% variable("NO_PROXY"))
}

# One try. `await` gives curl's reply, a list with `failure` if there was none, or NULL if the time
# ran out first. It looks after each `step` of seconds.
begin_exchange <- function(server, method, path, body = NULL) {
  reply <- NULL
  pool <- curl::new_pool()
  handle <- new_request(server, method, path, body)
  curl::multi_add(
    handle,
    done = function(answer) reply <<- answer,
    fail = function(reason) reply <<- list(failure = reason),
    pool = pool
  )
  await <- function(seconds, step) {
    deadline <- now() + seconds
    repeat {
      # curl would swallow an interrupt, or make it an error. Held back, it reaches the caller.
      suspendInterrupts(curl::multi_run(timeout = 0, pool = pool))
      if (!is.null(reply) || now() >= deadline) return(reply)
      # curl's own wait spins for timeouts under a second.
      Sys.sleep(step)
    }
  }
  list(await = await, cancel = function() curl::multi_cancel(handle))
}

exchange <- function(...) {
  call <- begin_exchange(...)
  on.exit(call$cancel())
  # With curl's buffers, this step allows 2 GB/s.
  call$await(Inf, 0.001)
}

# The least pause before another try, or NULL if that would not help.
pause_for <- function(reply) {
  if (!is.null(reply$failure)) return(0)
  asked <- curl::parse_headers_list(reply$headers)[["retry-after"]]
  if (isTRUE(grepl("^[0-9]+$", asked))) return(as.double(asked))
  if (reply$status_code %in% 502:504) 0
}

refuse_reply <- function(server, reply) {
  if (!is.null(reply$failure)) {
    refuse("lost ", server$program %||% server$url, ": ", reply$failure, status = "UNAVAILABLE")
  }
  error <- tryCatch(as.list(from_json(reply$content)$error), error = function(condition) NULL)
  if (!is.character(error$message)) {
    refuse(server$url, " answered with HTTP status ", reply$status_code, status = "UNKNOWN")
  }
  advice <- if (reply$status_code == 401) "; set GROUPPATH_TOKEN, or pass `token`"
  refuse(error$message, advice, status = error$status)
}

# The reply's message. `body` is JSON, or a list of the parts of a form. Every request that creates
# something has an id, so any call can be sent again.
call_server <- function(server, method, path, body = NULL) {
  deadline <- now() + server$patience
  backoff <- 0.05
  repeat {
    reply <- exchange(server, method, path, body)
    if (identical(reply$status_code, 200L)) return(from_json(reply$content))
    pause <- pause_for(reply)
    # A private server that has gone does not come back.
    gone <- !is.null(server$program) && !is.null(reply$failure)
    if (is.null(pause) || gone || now() + pause >= deadline) refuse_reply(server, reply)
    Sys.sleep(max(pause, backoff))
    backoff <- min(2 * backoff, 2)
  }
}

# Unique without R's random numbers, which belong to the user.
request_id <- function() {
  sprintf("r-%d-%.0f-%s", Sys.getpid(), 1e6 * as.double(Sys.time()), basename(tempfile("")))
}
