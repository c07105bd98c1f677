// When two texts are the same id.

#ifndef TABLES_BASE_IDS_H_
#define TABLES_BASE_IDS_H_

#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>

namespace grouppath::tables {

// A form that is equal for an id and what programs make of it: R turns TCGA-01 into TCGA.01 and
// 5017 into X5017, a spreadsheet 007 into 7, and pandas 7 into 7.0.
std::string IdKey(std::string_view id);

// Whether `key`, an IdKey, stands for a whole number.
bool IsNumericId(std::string_view key);

// The one of `keys` that is a part of `name`, as S1 is of bams/S1.sorted.bam: the longest, unless
// two are as long. Numbers are never looked for, since any name may hold one.
std::optional<std::string> IdWithin(std::string_view name,
                                    const std::unordered_set<std::string>& keys);

// What identifies a row in PLINK's files.
std::string PersonKey(std::string_view family, std::string_view id);

}  // namespace grouppath::tables

#endif  // TABLES_BASE_IDS_H_
