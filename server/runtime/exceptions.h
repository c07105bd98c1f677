// Keeps one task's exception from ending the process, and every other task with it.

#ifndef SERVER_RUNTIME_EXCEPTIONS_H_
#define SERVER_RUNTIME_EXCEPTIONS_H_

#include <exception>
#include <new>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace grouppath::server {

inline absl::Status CatchExceptions(absl::FunctionRef<absl::Status()> task) {
  try {
    return task();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the server ran out of memory");
  } catch (const std::exception& error) {
    return absl::InternalError(std::string("the server failed: ") + error.what());
  }
}

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_EXCEPTIONS_H_
