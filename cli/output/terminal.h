// Standard output for results, and standard error for everything else. Any thread may call these.

#ifndef CLI_OUTPUT_TERMINAL_H_
#define CLI_OUTPUT_TERMINAL_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace grouppath::cli {

// Writes to standard output, unbuffered and as it is: the caller makes users' text safe.
void Print(std::string_view text);

// The first failure of Print. It has no message if the reader merely left.
absl::Status OutputStatus();

// Each writes one line to standard error, with control codes spelled out.
void Note(const std::string& line);
void Warn(const std::string& line);
void Complain(const std::string& line);

// Keeps `line` below all other output, until it is replaced; empty removes it. It does nothing
// unless standard error is a terminal.
void SetStatusLine(const std::string& line);

bool OutputIsTerminal();
bool StatusLineIsShown();

enum class Style : std::uint8_t { kBold = 1, kDim = 2, kRed = 31, kYellow = 33 };

// `text` in `style` if standard output is a terminal and NO_COLOR is not set, else as it is.
std::string Styled(Style style, const std::string& text);

// A bar that fills `share` of `width` columns, in eighths of a column.
std::string Bar(double share, int width);

// The number of columns that `text` takes.
size_t DisplayWidth(const std::string& text);

bool IsUtf8(const std::string& text);

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_TERMINAL_H_
