#include "cli/output/terminal.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <cwchar>
#include <mutex>
#include <optional>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "tables/safe_text.h"

namespace grouppath::cli {
namespace {

std::mutex mutex;
std::string status_line;  // Guarded by `mutex`.
int output_error = 0;     // Guarded by `mutex`.

bool IsTerminal(int stream) {
  const char* kind = std::getenv("TERM");
  return isatty(stream) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::string Styled(int stream, Style style, const std::string& text) {
  const char* no_color = std::getenv("NO_COLOR");
  if (!IsTerminal(stream) || (no_color != nullptr && *no_color != '\0')) return text;
  return absl::StrCat("\x1b[", static_cast<int>(style), "m", text, "\x1b[0m");
}

// Returns errno, or 0.
int Write(int stream, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(stream, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno == EAGAIN) {  // Another program has made the shared pipe non-blocking.
      pollfd room = {.fd = stream, .events = POLLOUT};
      poll(&room, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

// Wrapping is off while it is drawn, since a line that wrapped could not be erased.
void DrawStatusLine(const std::string& line) {
  Write(STDERR_FILENO, absl::StrCat("\r\x1b[?7l", line, "\x1b[K\x1b[?7h"));
}

void WriteAboveStatusLine(int stream, std::string_view text) {
  const std::scoped_lock lock(mutex);
  if (!status_line.empty()) DrawStatusLine("");
  const int error = Write(stream, text);
  if (stream == STDOUT_FILENO && output_error == 0) output_error = error;
  if (!status_line.empty()) DrawStatusLine(status_line);
}

void Tell(const std::string& prefix, const std::string& line) {
  WriteAboveStatusLine(STDERR_FILENO, prefix + tables::TerminalText(line) + "\n");
}

// Our text is UTF-8 whatever the user's locale. The result is empty if `text` is not.
std::optional<size_t> Utf8Width(const std::string& text) {
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (utf8 == nullptr) return text.size();
  const locale_t previous = uselocale(utf8);
  std::wstring wide(text.size(), L'\0');
  const size_t length = std::mbstowcs(wide.data(), text.c_str(), wide.size());
  std::optional<size_t> width;
  if (length != static_cast<size_t>(-1)) {
    width = 0;
    for (size_t i = 0; i < length; ++i) *width += std::abs(wcwidth(wide[i]));
  }
  uselocale(previous);
  return width;
}

}  // namespace

void Print(std::string_view text) { WriteAboveStatusLine(STDOUT_FILENO, text); }

absl::Status OutputStatus() {
  const std::scoped_lock lock(mutex);
  if (output_error == 0) return absl::OkStatus();
  if (output_error == EPIPE) return absl::CancelledError("");
  return absl::DataLossError("cannot write to standard output: " +
                             std::generic_category().message(output_error));
}

void Note(const std::string& line) { Tell("", line); }

void Warn(const std::string& line) {
  Tell(Styled(STDERR_FILENO, Style::kYellow, "warning: "), line);
}

void Complain(const std::string& line) {
  Tell(Styled(STDERR_FILENO, Style::kRed, "error: "), line);
}

void SetStatusLine(const std::string& line) {
  if (!StatusLineIsShown()) return;
  const std::scoped_lock lock(mutex);
  if (line != status_line) DrawStatusLine(line);
  status_line = line;
}

bool OutputIsTerminal() { return IsTerminal(STDOUT_FILENO); }

bool StatusLineIsShown() { return IsTerminal(STDERR_FILENO); }

std::string Styled(Style style, const std::string& text) {
  return Styled(STDOUT_FILENO, style, text);
}

std::string Bar(double share, int width) {
  static constexpr std::array kEighths = {" ", "▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};
  const int eighths = share > 0 ? static_cast<int>(std::ceil(8 * width * std::min(share, 1.0))) : 0;
  std::string bar;
  for (int column = 0; column < width; ++column) {
    bar += kEighths[std::clamp(eighths - (8 * column), 0, 8)];
  }
  return bar;
}

size_t DisplayWidth(const std::string& text) { return Utf8Width(text).value_or(text.size()); }

bool IsUtf8(const std::string& text) { return Utf8Width(text).has_value(); }

}  // namespace grouppath::cli
