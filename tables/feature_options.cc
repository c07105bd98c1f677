#include "tables/feature_options.h"

#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "tables/base/column_index.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/data/column.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {
namespace {

// The headings, as Heading spells them.
const std::set<std::string> kHeadings = {"feature", "group", "penaltyfactor", "lower", "upper"};

std::string Heading(const std::string& name) {
  std::string heading = Fold(name);
  std::erase_if(heading, [](char c) { return c == '_' || c == '.' || c == '-'; });
  return heading;
}

std::map<std::string, int> FindHeadings(const Table& table) {
  constexpr std::string_view kRule =
      "its columns must be feature, then any of group, penalty_factor, lower and upper";
  std::map<std::string, int> columns;
  for (int column = 0; column < std::ssize(table.names); ++column) {
    const std::string heading = Heading(table.names[column]);
    if (!kHeadings.contains(heading) || !columns.emplace(heading, column).second) {
      Refuse(table.file, " has the column ", Quoted(table.names[column]), ", but ", kRule);
    }
  }
  // R and pandas write a table that is indexed by feature without a heading above the index.
  if (!columns.contains("feature") && table.row_names.empty()) {
    Refuse(table.file, " has no column \"feature\"; ", kRule);
  }
  return columns;
}

}  // namespace

absl::StatusOr<FeatureOptionsTable> ReadFeatureOptions(const std::string& path,
                                                       const v1::Data& data,
                                                       const ReadOptions& options) {
  return CatchRefusal(options.wording, [&] {
    FeatureOptionsTable result;
    const Table table = ReadTable(
        ReadFile(path),
        {.format = "text",
         .decimal = options.decimal,
         .encoding = options.encoding,
         .header = true,
         .wording = options.wording},
        {.names = {kHeadings.begin(), kHeadings.end()}, .short_rows = true}, result.notes);
    const std::map<std::string, int> columns = FindHeadings(table);

    std::vector<std::string> known(data.feature_names().begin(), data.feature_names().end());
    for (const v1::TextColumn& column : data.text_columns()) known.push_back(column.name());
    ColumnIndex index(known, static_cast<int>(known.size()));
    std::set<std::string> seen;
    std::vector<std::string> groups;
    for (int row = 0; row < table.rows; ++row) {
      const auto cell = [&](const std::string& heading) -> std::optional<int> {
        const auto found = columns.find(heading);
        if (found == columns.end() || IsMissing(table.Text(row, found->second)))
          return std::nullopt;
        return found->second;
      };
      const auto number = [&](int column) {
        const double value = table.Number(row, column);
        if (!std::isnan(value)) return value;
        Refuse(table.Place(row, column), ": ", Quoted(table.Text(row, column)), " is not a number");
      };

      const bool named = columns.contains("feature");
      const std::string place = table.Place(row, named ? columns.at("feature") : 0);
      std::string name = named ? table.Text(row, columns.at("feature")) : table.row_names[row];
      if (!known.empty()) {
        const std::optional<int> feature = index.Find(name);
        if (!feature) Refuse(place, ": ", Quoted(name), " is not a feature of the data");
        name = known[*feature];
      }
      if (!seen.insert(name).second) Refuse(place, ": ", Quoted(name), " is listed twice");

      v1::FeatureOptions& feature = result.features.emplace_back();
      feature.set_feature(name);
      if (const auto column = cell("group")) {
        feature.set_group(groups.emplace_back(table.Text(row, *column)));
      }
      if (const auto column = cell("penaltyfactor")) feature.set_penalty_factor(number(*column));
      if (const auto column = cell("lower")) feature.set_lower(number(*column));
      if (const auto column = cell("upper")) feature.set_upper(number(*column));
    }
    WarnOfNearRepeats(table.file + ", column \"group\"", Levels(groups), result.notes);
    return result;
  });
}

}  // namespace grouppath::tables
