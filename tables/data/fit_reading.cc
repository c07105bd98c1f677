#include "tables/data/fit_reading.h"

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "tables/base/numbers.h"

namespace grouppath::tables {

void RememberReading(const Inputs& inputs, v1::Data& data) {
  const ReadOptions& options = inputs.options();
  const Table& x = inputs.x().table;
  v1::FileReading& reading = *data.mutable_reading();
  if (options.transpose || (x.grid && x.grid->transposed)) reading.set_layout(v1::LAYOUT_BY_COLUMN);
  reading.mutable_annotation()->Add(x.annotation.begin(), x.annotation.end());
  reading.set_id_column(inputs.id_column());
  if (!options.row_names.empty() && x.row_names_certain && x.person_ids.empty() && !x.by_column) {
    // Without a header it is a number, which the names of the other columns do not count.
    const std::string& given = options.row_names;
    reading.set_id_column(
        x.names.empty() ? given.substr(std::min(given.find_first_of("0123456789"), given.size()))
                        : x.row_names_heading);
  }
  reading.mutable_na()->Assign(options.na.begin(), options.na.end());
  reading.set_delimiter(options.delimiter);
  reading.set_decimal(options.decimal);
  reading.set_encoding(options.encoding);
  reading.set_skip_lines(options.skip_lines.value_or(0));
  reading.set_sheet(x.sheet);
  if (reading.ByteSizeLong() == 0) data.clear_reading();
}

std::vector<ReadOptions> OptionsToTry(const DataSource& source, const v1::Model& model,
                                      const ReadOptions& given) {
  const v1::FileReading& reading = model.reading();
  ReadOptions detected = given;
  detected.na.insert(detected.na.end(), reading.na().begin(), reading.na().end());
  // The model's own fills then stand for missing calls too.
  if (const v1::Imputation impute = model.options().impute(); impute != v1::IMPUTATION_UNSPECIFIED)
    detected.impute = impute == v1::IMPUTATION_MEDIAN ? "median" : "mean";

  ReadOptions fitted = detected;
  if (reading.layout() == v1::LAYOUT_BY_COLUMN) fitted.transpose = true;
  if (fitted.delimiter.empty()) fitted.delimiter = reading.delimiter();
  if (fitted.encoding.empty()) fitted.encoding = reading.encoding();
  if (!fitted.skip_lines && reading.skip_lines() > 0) fitted.skip_lines = reading.skip_lines();
  const bool numbered =
      ParseCount(reading.id_column()) && given.row_names.empty() && !given.no_row_names;
  if (numbered) fitted.row_names = reading.id_column();
  const bool same = !numbered && fitted.transpose == given.transpose &&
                    fitted.delimiter == given.delimiter && fitted.encoding == given.encoding &&
                    fitted.skip_lines == given.skip_lines;
  // A pipe, or what was sent to a server, can be read only once.
  const auto once = [&](const std::string& path) {
    std::error_code error;
    return !path.empty() && (path == "-" || !std::filesystem::is_regular_file(path, error));
  };
  if (same || model.feature_names().empty() || given.untrusted != nullptr || once(source.x_path) ||
      once(source.y_path) || once(source.covariate_path)) {
    return {detected};
  }
  // Nothing in a square matrix without names shows which way it lies, or which column is ids.
  const bool nameless =
      numbered || model.feature_names(0) == "x1" || model.feature_names(0) == "V1";
  return nameless ? std::vector{fitted, detected} : std::vector{detected, fitted};
}

std::optional<Column> FindIdColumn(Inputs& inputs, const v1::Model& model, int needed) {
  const std::string& name = model.reading().id_column();
  const Table& x = inputs.x().table;
  if (name.empty() || ParseCount(name) || !x.grid || x.columns <= needed) return std::nullopt;
  const bool numbered = x.names.empty() && name.starts_with('x');
  return inputs.FindInX(numbered ? name.substr(1) : name);
}

}  // namespace grouppath::tables
