// Each Setting's place and meaning, for a caller that takes them all by name, as HTTP does.

#ifndef TABLES_SETTING_FIELDS_H_
#define TABLES_SETTING_FIELDS_H_

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "tables/observations.h"
#include "tables/read_options.h"
#include "tables/setting.h"

namespace grouppath::tables {

// All that the entry points take.
struct Settings {
  ReadOptions options;
  DataSource source;
  v1::Family family = v1::FAMILY_UNSPECIFIED;
};

// The entry points, of which each takes the settings of those before it too.
enum class Purpose { kPreview, kPrediction, kAssessment, kFit };

struct SettingField {
  std::variant<std::string*, std::optional<int>*, bool*, std::optional<bool>*,
               std::vector<std::string>*, v1::Family*>
      value;
  // The first to take it. Unset for one that does not apply to untrusted files.
  std::optional<Purpose> purpose;
  // A sentence or two.
  const char* help = "";
};

// The field of `settings` that holds `setting`.
SettingField FieldOf(Setting setting, Settings& settings);

// Splits a list of names at its commas. An item in double quotes may hold commas, and quotes that
// are written twice.
std::vector<std::string> SplitList(const std::string& list);

}  // namespace grouppath::tables

#endif  // TABLES_SETTING_FIELDS_H_
