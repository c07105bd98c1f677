#ifndef TABLES_BASE_REFUSAL_H_
#define TABLES_BASE_REFUSAL_H_

#include <cstdint>
#include <new>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "tables/safe_text.h"

namespace grouppath::tables {

// Why a file cannot be read. Thrown inside this library, and a status at its border.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <typename... Parts>
std::string Join(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

// "1 row", "2 rows".
inline std::string Count(int64_t count, std::string_view noun) {
  return Join(count, " ", noun, count == 1 ? "" : "s");
}

template <typename... Parts>
[[noreturn]] void Refuse(const Parts&... parts) {
  throw Refusal(TerminalText(Join(parts...)));
}

// What `read` returns, or why it refused.
template <typename Read>
auto CatchRefusal(const Read& read) -> absl::StatusOr<decltype(read())> {
  try {
    return read();
  } catch (const Refusal& refusal) {
    return absl::InvalidArgumentError(refusal.what());
  } catch (const std::bad_alloc&) {
    return absl::InvalidArgumentError("the data does not fit in this machine's memory");
  }
}

}  // namespace grouppath::tables

#endif  // TABLES_BASE_REFUSAL_H_
