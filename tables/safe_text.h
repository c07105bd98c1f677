// Writes users' text so that it stays text.

#ifndef TABLES_SAFE_TEXT_H_
#define TABLES_SAFE_TEXT_H_

#include <string>
#include <string_view>

namespace grouppath::tables {

// `text` as one CSV field, quoted if need be. What a spreadsheet would run as a formula gets a
// leading apostrophe, which the readers here take off again. Numbers such as -1 stay as they are.
// CSV that goes to a terminal should be CsvField(TerminalText(text)).
std::string CsvField(std::string_view text);

// `text` on one line, with control codes, direction overrides and bytes that are not UTF-8 spelled
// out, as in \x1b or \u202e. Applying it twice changes nothing more.
std::string TerminalText(std::string_view text);

// `text` for a message: in double quotes, fit for a terminal, and cut short if it is long.
std::string Quoted(std::string_view text);

}  // namespace grouppath::tables

#endif  // TABLES_SAFE_TEXT_H_
