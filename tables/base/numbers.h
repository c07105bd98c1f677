#ifndef TABLES_BASE_NUMBERS_H_
#define TABLES_BASE_NUMBERS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace grouppath::tables {

// The number that all of `text` spells with the decimal mark `mark`, '.' or ','. It may be
// infinite, but is never NaN. Thousands may be set off by the other mark, spaces or apostrophes.
std::optional<double> ParseNumber(std::string_view text, char mark);

// The same, with NaN for none, which is quicker over millions of cells.
double NumberOrNaN(std::string_view text, char mark);

// As ParseNumber, with whichever decimal mark works.
std::optional<double> ParseAnyNumber(std::string_view text);

// The number that `text` spells in decimal digits alone.
std::optional<int64_t> ParseCount(std::string_view text);

// Whether `text` is a number, even one dressed up as in $5, 12%, <0.1, (2.5) or 1.5 kg.
bool LooksLikeQuantity(std::string_view text);

// Whether `text` is empty or a usual mark of a missing value, such as NA.
bool IsMissing(std::string_view text);

bool IsWhole(double value);

// The shortest text that reads back as `value`. Whole numbers have no exponent.
std::string FormatNumber(double value);

}  // namespace grouppath::tables

#endif  // TABLES_BASE_NUMBERS_H_
