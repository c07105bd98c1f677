// Ends the process on a signal, also as process 1 of a container. There the kernel drops any signal
// that has no handler, so its default action never happens.

#ifndef CLI_SERVICE_SIGNALS_H_
#define CLI_SERVICE_SIGNALS_H_

namespace grouppath::cli {

// Does what `signal` would do to an ordinary process. A signal handler may call it.
[[noreturn]] void DieOf(int signal);

// In process 1, makes SIGHUP, SIGINT and SIGTERM end the process. Elsewhere they do already.
void HeedSignalsAsProcessOne();

}  // namespace grouppath::cli

#endif  // CLI_SERVICE_SIGNALS_H_
