#ifndef TABLES_BASE_SPELLING_H_
#define TABLES_BASE_SPELLING_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace grouppath::tables {

struct Character {
  // The code point, or -1 for a byte that is not UTF-8.
  int32_t code;
  size_t size;
};

// The first character of `text`, which is not empty.
Character FirstCharacter(std::string_view text);

// `text` without the spaces around it, visible or not.
std::string_view Trim(std::string_view text);

// Removes the first line from `text`, and returns it without its \n.
std::string_view TakeLine(std::string_view& text);

// Removes the first word from `line`, and returns it; empty if there is none.
std::string_view TakeWord(std::string_view& line);

// The first `most` words of `text`, between spaces, line ends, commas, semicolons and quotes.
std::vector<std::string_view> SplitWords(std::string_view text, size_t most = SIZE_MAX);

// Whether a spreadsheet would evaluate `text`, once any leading apostrophes are gone.
bool LooksLikeFormula(std::string_view text);

// A cell as a name or label: trimmed, with accents composed (NFC), and without the apostrophe that
// CsvField puts before a formula.
std::string CleanLabel(std::string_view text);

// A form that is equal for texts that differ only in letter case, spacing, character width, or the
// style of quotes and dashes.
std::string Fold(std::string_view text);

}  // namespace grouppath::tables

#endif  // TABLES_BASE_SPELLING_H_
