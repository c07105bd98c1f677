#ifndef TABLES_BASE_REFUSAL_H_
#define TABLES_BASE_REFUSAL_H_

#include <algorithm>
#include <cstdint>
#include <exception>
#include <new>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "tables/read_options.h"
#include "tables/safe_text.h"

namespace grouppath::tables {

// For this library's sentences; no entry header includes this file.
using enum Setting;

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

// `"a", "b", "c" and 5 more`.
inline std::string ListSome(const std::vector<std::string>& names) {
  constexpr size_t kMostListed = 6;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kMostListed); ++i) {
    list.append(i == 0 ? "" : ", ").append(Quoted(names[i]));
  }
  return names.size() > kMostListed ? Join(list, " and ", names.size() - kMostListed, " more")
                                    : list;
}

// A sentence that keeps its settings apart from its text until a caller's wording is at hand, so no
// text is ever searched for them. Its parts are Settings, Mentions, Messages and what Join takes.
class Message {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor): any part is a message by itself.
  Message(const auto&... parts) { (Add(parts), ...); }

  // Fit for a terminal.
  std::string Text(const Wording& wording) const {
    std::string text;
    for (const auto& [words, mention] : pieces_) text += mention ? wording(*mention) : words;
    return TerminalText(text);
  }

 private:
  void Add(const auto& words) { pieces_.emplace_back(Join(words), std::nullopt); }
  void Add(Setting setting) { Add(Mention{setting}); }
  void Add(const Mention& mention) { pieces_.emplace_back("", mention); }
  void Add(const Message& other) {
    pieces_.insert(pieces_.end(), other.pieces_.begin(), other.pieces_.end());
  }

  std::vector<std::pair<std::string, std::optional<Mention>>> pieces_;
};

// Why a file cannot be read. Thrown inside this library, and a status at its border.
struct Refusal : std::exception {
  explicit Refusal(Message why) : message(std::move(why)) {}
  Message message;
};

[[noreturn]] void Refuse(const auto&... parts) { throw Refusal(Message(parts...)); }

void Warn(ReadNotes& notes, const auto&... parts) { notes.warnings.push_back(Join(parts...)); }

// A warning that names a setting, with which Warn would not compile.
void Advise(ReadNotes& notes, const Wording& wording, const auto&... parts) {
  Warn(notes, Message(parts...).Text(wording));
}

// Advice to transpose a file, or nothing unless its shape `suggests` it.
inline Message AdviseTranspose(bool suggests) {
  if (!suggests) return {};
  return {"; if its features are in rows, pass ", Mention{kTranspose, "true"}};
}

// What `read` returns, or why it refused.
template <typename Read>
auto CatchRefusal(const Wording& wording, const Read& read) -> absl::StatusOr<decltype(read())> {
  try {
    return read();
  } catch (const Refusal& refusal) {
    return absl::InvalidArgumentError(refusal.message.Text(wording));
  } catch (const std::bad_alloc&) {
    return absl::InvalidArgumentError("the data does not fit in this machine's memory");
  }
}

}  // namespace grouppath::tables

#endif  // TABLES_BASE_REFUSAL_H_
