#include "tables/setting_fields.h"

#include <algorithm>

#include "absl/strings/str_replace.h"

namespace grouppath::tables {

SettingField FieldOf(Setting setting, Settings& settings) {
  using enum Purpose;
  ReadOptions& options = settings.options;
  DataSource& source = settings.source;
  // It has no default, so that a setting without a case does not compile.
  switch (setting) {
    case Setting::kFormat:
      return {&options.format, kPreview,
              "text, arff, gct, geo, plink, mtx, npy or svmlight; svmlight0 and svmlight1 give its "
              "first index."};
    case Setting::kDelimiter:
      return {&options.delimiter, kPreview, "comma, tab, semicolon, space or pipe."};
    case Setting::kDecimal:
      return {&options.decimal, kPreview, "The decimal mark: point or comma."};
    case Setting::kEncoding:
      return {&options.encoding, kPreview, "Such as utf-16 or windows-1252."};
    case Setting::kSkipLines:
      return {&options.skip_lines, kPreview, "The number of lines above the table."};
    case Setting::kHeader:
      return {&options.header, kPreview, "Whether the first line names the columns."};
    case Setting::kRowNames:
      return {&options.row_names, kPreview, "The column that names the rows."};
    case Setting::kNoRowNames:
      return {&options.no_row_names, kPreview, "Every column is data."};
    case Setting::kTextColumns:
      return {&options.text_columns, kPreview, "Columns of categories, even if they hold numbers."};
    case Setting::kTranspose:
      return {&options.transpose, kPreview, "Features are in rows, and observations in columns."};
    case Setting::kDropIncomplete:
      return {&options.drop_incomplete, kPreview, "Leaves out rows with a missing value."};
    case Setting::kImpute:
      return {&options.impute, kFit,
              "mean or median. Keeps missing features, and makes a missing category a level, for a "
              "fit that has the same option."};
    case Setting::kNa:
      return {&options.na, kPreview, "More spellings of a missing value."};
    case Setting::kAnnotation:
      return {&options.annotation, kPreview,
              "With features in rows, columns that describe the features."};
    case Setting::kSamples:
      return {&options.samples, kPreview, "With features in rows, the only columns to read."};
    case Setting::kByPosition:
      return {&options.by_position, kAssessment,
              "Pairs the rows of two files in order, whatever their ids."};
    case Setting::kSheet:
      return {&options.sheet};
    case Setting::kYSheet:
      return {&options.y_sheet};
    case Setting::kXPath:
      return {&source.x_path};
    case Setting::kYPath:
      return {&source.y_path};
    case Setting::kTargets:
      return {&source.targets, kAssessment, "The responses, or the column of classes."};
    case Setting::kWeights:
      return {&source.weights, kAssessment, "The column of observation weights."};
    case Setting::kOffsets:
      return {&source.offsets, kPrediction, "Columns to add to the linear predictor."};
    case Setting::kFoldColumn:
      // Folds are an option of a fit, which a stored data set cannot hold.
      return {&source.fold_column};
    case Setting::kFoldGroups:
      return {&source.fold_groups};
    case Setting::kExclude:
      return {&source.exclude, kFit, "Columns to leave out of the data."};
    case Setting::kCovariates:
      // So are penalties.
      return {&source.covariates};
    case Setting::kCovariatePath:
      return {&source.covariate_path};
    case Setting::kFamily:
      break;
  }
  return {&settings.family, kFit, "Whether one target of numbers holds amounts or classes."};
}

std::vector<std::string> SplitList(const std::string& list) {
  std::vector<std::string> items;
  for (size_t start = 0; start <= list.size();) {
    size_t closing = list[start] == '"' ? list.find('"', start + 1) : list.npos;
    while (closing != list.npos && list[closing + 1] == '"') closing = list.find('"', closing + 2);
    const bool quoted =
        closing != list.npos && (closing + 1 == list.size() || list[closing + 1] == ',');
    const size_t end = quoted ? closing + 1 : std::min(list.find(',', start), list.size());
    items.push_back(
        quoted ? absl::StrReplaceAll(list.substr(start + 1, end - start - 2), {{"\"\"", "\""}})
               : list.substr(start, end - start));
    start = end + 1;
  }
  return items;
}

}  // namespace grouppath::tables
