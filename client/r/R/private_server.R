# A server that lives as long as this R session, for fits that name none.

session <- new.env()

# The shell prints a token, and the server its address. That stops when its standard input closes,
# which happens however R ends. The shell then removes the folder, which R may not be there to do.
#
# The token keeps out the machine's other users, and web pages.
serve_then_remove <- '
  "$1" token --tokens "$2/tokens" &&
    "$1" serve --tokens "$2/tokens" --store "$2/store.db?sync=off" --listen off \\
      --http 127.0.0.1:0 --stop-on-eof --log-level error
  rm -rf -- "$2"
'

# Starts the server unless it runs, and does not wait for it.
launch_private_server <- function() {
  if (private_server_runs()) return()
  # processx draws from R's random numbers, and the first fit must leave them as any other does.
  seed <- globalenv()$.Random.seed
  on.exit(restore_seed(seed))
  session$server <- start_private_server()
  # At exit the newest finaliser runs first, and after processx's own nobody could wait for the
  # server. R would then remove its temporary folder while the server still writes there.
  reg.finalizer(session, stop_private_server, onexit = TRUE)
}

# The server that was launched, once it listens.
await_private_server <- function() {
  server <- session$server
  if (!is.null(server$url)) return(server)
  child <- server$process
  # They are kept in the session, since an interrupt may come between the two lines.
  while (length(session$server$lines) < 2 && child$is_incomplete_output()) {
    child$poll_io(100)
    session$server$lines <- c(session$server$lines, child$read_output_lines())
  }
  lines <- c(session$server$lines, "", "")
  if (!startsWith(lines[2], "http ")) {
    stop_private_server()
    reason <- paste(readLines(server$log, warn = FALSE), collapse = "\n")
    refuse(server$program, " did not start: ", reason, status = "UNAVAILABLE")
  }
  session$server[c("token", "url")] <- list(lines[1], sub("^http ", "http://", lines[2]))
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
  if (is.null(server) || !dir.exists(server$folder)) return(FALSE)
  # A forked child shares its parent's server, but cannot ask after a process that is not its own.
  if (server$owner == Sys.getpid()) server$process$is_alive() else !is.null(server$url)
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
  # Settings meant for a shared server, such as its origins, must not apply to this one.
  variables <- c(unclass(Sys.getenv()))
  variables <- variables[!startsWith(names(variables), "GROUPPATH_") |
    names(variables) %in% c("GROUPPATH_LAUNCHER", "GROUPPATH_MAX_RANKS", "GROUPPATH_RANK_FOLDER")]
  # processx gives it a session of its own, so Ctrl-C stops the fit and not the server.
  child <- process$new(
    "/bin/sh", c("-c", serve_then_remove, "grouppath", program, folder),
    stdin = "|", stdout = "|", stderr = log, env = variables, cleanup = FALSE
  )
  list(program = program, process = child, folder = folder, log = log, owner = Sys.getpid())
}

stop_private_server <- function(...) {
  server <- session$server
  session$server <- NULL
  if (identical(server$owner, Sys.getpid())) {
    close(server$process$get_input_connection())
    server$process$wait(5000)
  }
}

.onUnload <- function(libpath) stop_private_server() # nolint: object_name_linter.
