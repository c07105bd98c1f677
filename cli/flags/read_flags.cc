#include "cli/flags/read_flags.h"

#include <map>

#include "cli/output/terminal.h"

namespace grouppath::cli {
namespace {

// The readers' settings, as their refusals and warnings name them on the command line.
std::string AsFlag(const tables::Mention& mention) {
  using enum tables::Setting;
  // clang-format off
  static const std::map<tables::Setting, std::string> kFlags = {
      {kFormat, "--format"}, {kDelimiter, "--delimiter"}, {kDecimal, "--decimal"},
      {kEncoding, "--encoding"}, {kSkipLines, "--skip-lines"}, {kHeader, "--header"},
      {kRowNames, "--row-names"}, {kNoRowNames, "--no-row-names"}, {kTextColumns, "--text-columns"},
      {kTranspose, "--transpose"}, {kDropIncomplete, "--drop-incomplete"}, {kXPath, "--x"},
      {kYPath, "--y"}, {kTargets, "--target"}, {kWeights, "--weights"}, {kOffsets, "--offset"},
      {kFoldColumn, "--fold-column"}, {kExclude, "--exclude"}, {kFamily, "--family"},
      {kNa, "--na"}, {kAnnotation, "--annotation"}, {kSamples, "--samples"},
      {kByPosition, "--by-position"}, {kSheet, "--sheet"}, {kYSheet, "--y-sheet"},
      {kCovariates, "--covariates"}, {kCovariatePath, "--covariate-file"},
      {kFoldGroups, "--fold-groups"}, {kImpute, "--impute"}};
  // clang-format on
  const auto& [setting, value] = mention;
  if (setting == kHeader && value == "false") return "--no-header";
  return kFlags.at(setting) + (value.empty() || value == "true" ? "" : " " + value);
}

}  // namespace

FlagGroup ReadFlags::Group() {
  return {"Reading files (what is not given is detected)",
          {
              {"--format", &options_.format, "NAME",
               "text, arff, cls, gct, geo, plink, mtx or svmlight; svmlight0 and svmlight1 give "
               "its first index."},
              {"--delimiter", &options_.delimiter, "NAME", "comma, tab, semicolon, space or pipe."},
              {"--decimal", &options_.decimal, "NAME", "The decimal mark: point or comma."},
              {"--encoding", &options_.encoding, "NAME", "Such as utf-16 or windows-1252."},
              {"--skip-lines", &options_.skip_lines, "N", "The number of lines above the table."},
              {"--header", &header_, "", "The first line names the columns."},
              {"--no-header", &no_header_, "", "The first line is data."},
              {"--row-names", &options_.row_names, "COL", "The column that names the rows."},
              {"--no-row-names", &options_.no_row_names, "", "Every column is data."},
              {"--text-columns", &options_.text_columns, "COL[,COL...]",
               "Columns of categories, even if they hold numbers."},
              {"--transpose", &options_.transpose, "",
               "Features are in rows, and observations in columns."},
              {"--annotation", &options_.annotation, "COL[,COL...]",
               "With features in rows: columns that describe them."},
              {"--samples", &options_.samples, "COL[,COL...]",
               "With features in rows: the only columns to read."},
              {"--by-position", &options_.by_position, "",
               "Pairs the rows of two files in order, whatever their ids."},
              {"--sheet", &options_.sheet, "NAME", "A workbook's sheet, by name or number."},
              {"--y-sheet", &options_.y_sheet, "NAME", "The same for --y."},
              {"--na", &options_.na, "TEXT[,TEXT...]", "More spellings of a missing value."},
              {"--drop-incomplete", &options_.drop_incomplete, "",
               "Leaves out rows with a missing value."},
          }};
}

absl::StatusOr<tables::ReadOptions> ReadFlags::Options() const {
  if (header_ && no_header_) {
    return absl::InvalidArgumentError("give --header or --no-header, not both");
  }
  tables::ReadOptions options = options_;
  options.wording = AsFlag;
  if (header_ || no_header_) options.header = header_;
  return options;
}

std::vector<Flag> SourceFlags::Flags() {
  return {
      {"DATA", &table, "FILE", "A table of features and targets; - is standard input."},
      {"--target", &source.targets, "COL[,COL...]",
       "The responses, or the column of classes. A list may hold 'trait_*' or first:last."},
      {"--x", &source.x_path, "FILE", "The features, in place of DATA."},
      {"--y", &source.y_path, "FILE", "The targets that go with --x."},
      {"--covariates", &source.covariates, "COL[,COL...]",
       "Columns of --y, or of any file, that join the features unpenalised."},
      {"--covariate-file", &source.covariate_path, "FILE",
       "A third file, of covariates. Default: all its columns."},
      {"--weights", &source.weights, "COL", "The column of observation weights."},
      {"--offset", &source.offsets, "COL[,COL...]",
       "Columns to add to the linear predictor, one for each response or, in sorted order, each "
       "class."},
  };
}

absl::StatusOr<tables::DataSource> SourceFlags::Source() const {
  if (table.empty() == source.x_path.empty()) {
    return absl::InvalidArgumentError(table.empty()
                                          ? "give the data: DATA --target COL, or --x FILE --y FILE"
                                          : "give DATA or --x, not both");
  }
  tables::DataSource chosen = source;
  if (!table.empty()) chosen.x_path = table;
  return chosen;
}

void PrintNotes(const tables::ReadNotes& notes) {
  for (const std::string& account : notes.accounts) Note(account);
  for (const std::string& warning : notes.warnings) Warn(warning);
}

}  // namespace grouppath::cli
