#include "tables/formats/tenx.h"

#include <algorithm>
#include <filesystem>
#include <optional>
#include <system_error>
#include <utility>

#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/identity/feature_names.h"
#include "tables/text/encoding.h"

namespace grouppath::tables {
namespace {

// What `path` has before "matrix.mtx", if it ends so.
std::optional<std::string> TenxPrefix(const std::string& path) {
  for (const std::string_view ending : {"matrix.mtx", "matrix.mtx.gz"}) {
    if (path.ends_with(ending)) return path.substr(0, path.size() - ending.size());
  }
  return std::nullopt;
}

std::string FindTenxFile(const std::string& prefix, std::initializer_list<const char*> stems) {
  for (const char* stem : stems) {
    for (const char* ending : {".tsv", ".tsv.gz"}) {
      std::error_code error;
      const std::string path = prefix + stem + ending;
      if (std::filesystem::is_regular_file(path, error)) return path;
    }
  }
  return "";
}

std::string BarcodesBeside(const std::string& prefix) { return FindTenxFile(prefix, {"barcodes"}); }
std::string GenesBeside(const std::string& prefix) {
  return FindTenxFile(prefix, {"features", "genes"});
}

// The first two cells of each line.
struct NameList {
  std::string file;
  std::vector<std::string> first;
  std::vector<std::string> second;
};

NameList ReadNameList(const std::string& path, const ReadOptions& options, ReadNotes& notes) {
  File file = ReadFile(path);
  DecodeText(file, options, notes);
  const Grid grid = SplitLines(std::move(file.bytes), '\t', 1);
  NameList list{.file = file.name};
  for (const Record& record : grid.records) {
    list.first.push_back(CleanLabel(grid.Cell(record, 0)));
    list.second.push_back(CleanLabel(grid.Cell(record, record.width > 1 ? 1 : 0)));
  }
  return list;
}

}  // namespace

std::string MatrixInTenxFolder(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_directory(path, error)) return path;
  std::vector<std::string> found;
  for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
    if (TenxPrefix(entry.path().string())) found.push_back(entry.path().string());
  }
  std::ranges::sort(found);
  // gunzip -k leaves both.
  const auto copies = std::ranges::unique(found, {}, TenxPrefix);
  found.erase(copies.begin(), copies.end());
  const std::string folder = TerminalText(path);
  if (found.empty()) Refuse(folder, " is a folder, and holds no matrix.mtx as one of 10x's does");
  if (found.size() > 1) Refuse(folder, " holds several matrices; name one of ", ListSome(found));
  const std::string prefix = *TenxPrefix(found.front());
  if (BarcodesBeside(prefix).empty()) Refuse(folder, " has a matrix, but no barcodes.tsv");
  if (GenesBeside(prefix).empty())
    Refuse(folder, " has a matrix, but no features.tsv or genes.tsv");
  return found.front();
}

void NameFromTenxFiles(const File& matrix, const ReadOptions& options, const Expectations& expected,
                       Table& table, ReadNotes& notes) {
  const std::optional<std::string> prefix = TenxPrefix(matrix.path);
  if (!prefix || BarcodesBeside(*prefix).empty() || GenesBeside(*prefix).empty()) return;
  NameList barcodes = ReadNameList(BarcodesBeside(*prefix), options, notes);
  const NameList genes = ReadNameList(GenesBeside(*prefix), options, notes);
  const auto cells = std::ssize(barcodes.first);
  if (table.rows == std::ssize(genes.first) && table.columns == cells) {
    table.Transpose();
    table.account.emplace_back("transposed");
  } else if (table.rows != cells || table.columns != std::ssize(genes.first)) {
    // Some other programs write the same three files with cells in rows.
    Refuse(matrix.name, " is ", table.rows, " × ", table.columns, ", but ", genes.file, " has ",
           Count(std::ssize(genes.first), "gene"), " and ", barcodes.file, " has ",
           Count(cells, "barcode"), "; to read the matrix without them, pass ",
           Mention{kFormat, "mtx"});
  }
  table.oriented = true;
  table.row_names = std::move(barcodes.first);
  table.row_names_heading = "barcode";
  NameGenes(genes.second, genes.first, expected, table, notes);
  table.account.emplace_back("10x genes and barcodes");
}

void NameGenes(const std::vector<std::string>& symbols, const std::vector<std::string>& ids,
               const Expectations& expected, Table& table, ReadNotes& notes) {
  const auto cell = [&](int gene, int column) -> std::string_view {
    return (column == 0 ? symbols : ids)[gene];
  };
  table.names = NameFeatures({table.columns, ids.empty() ? 1 : 2, cell}, expected).names;
  NumberRepeatedNames(table, notes);
}

}  // namespace grouppath::tables
