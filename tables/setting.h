// The settings that a refusal or a warning can name. Each caller words them in its own terms.

#ifndef TABLES_SETTING_H_
#define TABLES_SETTING_H_

#include <functional>
#include <string>

namespace grouppath::tables {

// The fields of ReadOptions, those of DataSource, and the family that ReadForFit takes.
// A new one goes before kFamily, and needs a name in setting.cc and in the command line's Wording,
// and a case in setting_fields.cc.
// clang-format off
enum class Setting {
  kFormat, kDelimiter, kDecimal, kEncoding, kSkipLines, kHeader, kRowNames, kNoRowNames,
  kTextColumns, kTranspose, kDropIncomplete, kImpute, kNa, kAnnotation, kSamples, kByPosition,
  kSheet, kYSheet,
  kXPath, kYPath, kTargets, kWeights, kOffsets, kFoldColumn, kFoldGroups, kExclude, kCovariates,
  kCovariatePath, kFamily
};
// clang-format on

// A setting in a sentence.
struct Mention {
  Setting setting;
  // The value that is suggested, if any: `true` or `false` for a switch, a word such as `comma`, or
  // a column's name. A name is always Quoted, so it never equals one of the others.
  std::string value;
};

// What a caller's users would write for a mention. It must read as a noun, both in "pass …" and in
// "… does not apply".
using Wording = std::function<std::string(const Mention&)>;

// The default wording, by the names of the fields: `skip_lines`, or `transpose=true`.
std::string AsField(const Mention& mention);

}  // namespace grouppath::tables

#endif  // TABLES_SETTING_H_
