# A server that lives as long as this R session, for fits that name none.

session <- new.env()

# The server stops when its standard input closes, which happens however R ends. The shell then
# removes the folder, which R may not be there to do.
serve_then_remove <- "folder=$1; shift; \"$@\"; rm -rf -- \"$folder\""

private_server <- function() {
  if (!private_server_runs()) {
    # processx draws from R's random numbers, and the first fit must leave them as any other does.
    seed <- globalenv()$.Random.seed
    on.exit(restore_seed(seed))
    session$server <- start_private_server()
  }
  session$server
}

restore_seed <- function(seed) {
  home <- globalenv()
  if (!is.null(seed)) {
    home[[".Random.seed"]] <- seed
  } else if (!is.null(home$.Random.seed)) {
    rm(".Random.seed", envir = home)
  }
}

private_server_runs <- function() {
  server <- session$server
  # A forked child shares its parent's server, but cannot ask after a process that is not its own.
  !is.null(server) && dir.exists(server$folder) &&
    (server$owner != Sys.getpid() || server$process$is_alive())
}

start_private_server <- function() {
  program <- unname(Sys.which("grouppath"))
  if (!nzchar(program)) {
    refuse(
      "there is no grouppath program on PATH. Install its Debian package, or run ./dev build in a ",
      "checkout and add the build folder to PATH, or name a running server with `server`",
      status = "UNAVAILABLE"
    )
  }
  folder <- tempfile("grouppath-", tempdir(check = TRUE))
  dir.create(folder, mode = "0700")
  log <- paste0(folder, ".log")
  fail <- function() {
    unlink(folder, recursive = TRUE)
    reason <- paste(readLines(log, warn = FALSE), collapse = "\n")
    refuse(program, " did not start: ", reason, status = "UNAVAILABLE")
  }
  # Settings meant for a shared server, such as its origins, must not apply to this one.
  variables <- c(unclass(Sys.getenv()))
  variables <- variables[!startsWith(names(variables), "GROUPPATH_") |
    names(variables) %in% c("GROUPPATH_LAUNCHER", "GROUPPATH_MAX_RANKS")]

  # The token keeps out the machine's other users, and web pages.
  tokens <- c("--tokens", file.path(folder, "tokens"))
  made <- processx::run(
    program, c("token", tokens),
    env = variables, stderr = log, error_on_status = FALSE
  )
  if (made$status != 0) fail()
  command <- c(
    program, "serve", "--listen", "off", "--http", "127.0.0.1:0", "--stop-on-eof",
    "--store", file.path(folder, "store.db"), "--log-level", "error", tokens
  )
  # processx gives it a session of its own, so Ctrl-C stops the fit and not the server.
  child <- process$new(
    "/bin/sh", c("-c", serve_then_remove, "grouppath", folder, command),
    stdin = "|", stdout = "|", stderr = log, env = variables, cleanup = FALSE
  )
  line <- character()
  while (length(line) == 0 && child$is_incomplete_output()) {
    child$poll_io(100)
    line <- child$read_output_lines(1)
  }
  if (!isTRUE(startsWith(line, "http "))) {
    close(child$get_input_connection())
    fail()
  }
  list(
    url = sub("^http ", "http://", line), token = trimws(made$stdout), patience = retry_seconds(),
    program = program, process = child, folder = folder, owner = Sys.getpid()
  )
}

stop_private_server <- function(...) {
  server <- session$server
  session$server <- NULL
  if (identical(server$owner, Sys.getpid())) {
    close(server$process$get_input_connection())
    server$process$wait(5000)
  }
}

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  reg.finalizer(session, stop_private_server, onexit = TRUE)
}

.onUnload <- function(libpath) stop_private_server() # nolint: object_name_linter.
