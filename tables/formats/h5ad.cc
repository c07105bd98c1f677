// AnnData's .h5ad, in the layouts of every version: the matrix X, dense or sparse, with the names
// of `var` and the columns of `obs`. Its layers, `raw` and `obsm` are not read. 10x Genomics' .h5,
// from Cell Ranger 2 on, is the same kind of thing under other names, and is read here too.

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "tables/base/column_index.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/containers/hdf5.h"
#include "tables/formats/cells.h"
#include "tables/formats/formats.h"
#include "tables/formats/tenx.h"

namespace grouppath::tables {
namespace {

using Holds = Hdf5Node::Holds;

// The first of the attributes `names` that `node` has.
std::optional<Hdf5Node> AnyAttribute(const Hdf5Node& node,
                                     std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (std::optional<Hdf5Node> attribute = node.Attribute(name)) return attribute;
  }
  return std::nullopt;
}

std::string OneText(const std::optional<Hdf5Node>& node) {
  const std::vector<std::string> texts = node ? node->Texts() : std::vector<std::string>();
  return texts.empty() ? "" : texts.front();
}

void SetShape(const Hdf5Node& matrix, const std::vector<int64_t>& shape, Table& table) {
  const auto in_range = [](int64_t size) { return size > 0 && size <= kLargestDimension; };
  if (shape.size() != 2 || !std::ranges::all_of(shape, in_range)) {
    Refuse(matrix.Place(), " must have 2 dimensions, each from 1 to ", kLargestDimension);
  }
  table.rows = static_cast<int>(shape[0]);
  table.columns = static_cast<int>(shape[1]);
}

// SciPy's three arrays, as the rows of `table`.
void ReadCompressed(const Hdf5Node& group, Table& table) {
  SparseRows matrix{.starts = group.Get("indptr").Integers(),
                    .indices = group.Get("indices").SmallIntegers(),
                    .values = group.Get("data").Values()};
  const auto in_range = [&](int32_t index) { return index >= 0 && index < table.columns; };
  if (std::ssize(matrix.starts) != table.rows + 1 || matrix.starts.front() != 0 ||
      !std::ranges::is_sorted(matrix.starts) || matrix.starts.back() != std::ssize(matrix.values) ||
      matrix.indices.size() != matrix.values.size() ||
      !std::ranges::all_of(matrix.indices, in_range)) {
    Refuse(group.Place(), " is a sparse matrix whose indices do not fit its shape");
  }
  table.account.push_back(Count(std::ssize(matrix.values), "stored value"));
  table.sparse = std::move(matrix);
}

void ReadAnnDataMatrix(const Hdf5Node& x, Table& table) {
  if (!x.IsGroup()) {
    SetShape(x, x.Shape(), table);
    table.binary = x.Cells();
    return;
  }
  const std::string layout = OneText(AnyAttribute(x, {"encoding-type", "h5sparse_format"}));
  const std::optional<Hdf5Node> shape = AnyAttribute(x, {"shape", "h5sparse_shape"});
  const bool by_column = layout.starts_with("csc");
  if (!shape || (!by_column && !layout.starts_with("csr"))) {
    Refuse(x.Place(), " is ", Quoted(layout), ", but must be an array, or a CSR or CSC matrix");
  }
  SetShape(x, shape->Integers(), table);
  if (by_column) std::swap(table.rows, table.columns);
  ReadCompressed(x, table);
  if (by_column) table.Transpose();
}

// One column of a data frame. A missing value is empty.
struct FrameColumn {
  std::vector<std::string> cells;
  Declared declared = Declared::kNothing;
};

FrameColumn ReadPlainColumn(const Hdf5Node& array) {
  if (array.Content() == Holds::kText) return {array.Texts()};
  const bool booleans = array.Content() == Holds::kBooleans;
  FrameColumn column{.declared = booleans ? Declared::kCategories : Declared::kNothing};
  for (const double number : array.Numbers()) {
    column.cells.push_back(booleans             ? (number == 0 ? "False" : "True")
                           : std::isnan(number) ? ""
                                                : FormatNumber(number));
  }
  return column;
}

// Nothing for a kind of column that is not known.
std::optional<FrameColumn> ReadFrameValues(const Hdf5Node& node) {
  if (!node.IsGroup()) {
    const bool plain = node.Content() != Holds::kRecords && node.Content() != Holds::kOther;
    return plain && node.Shape().size() == 1 ? std::optional(ReadPlainColumn(node)) : std::nullopt;
  }
  const std::optional<Hdf5Node> values = node.Find("values");
  if (!values) return std::nullopt;
  FrameColumn column = ReadPlainColumn(*values);
  const std::vector<int32_t> absent = node.Get("mask").SmallIntegers();
  for (size_t row = 0; row < std::min(absent.size(), column.cells.size()); ++row) {
    if (absent[row] != 0) column.cells[row].clear();
  }
  return column;
}

FrameColumn ReadCategories(const Hdf5Node& codes, const Hdf5Node& categories) {
  const std::vector<std::string> levels = ReadFrameValues(categories).value_or(FrameColumn()).cells;
  FrameColumn column{.declared = Declared::kCategories};
  for (const int32_t code : codes.SmallIntegers()) {
    if (code >= std::ssize(levels)) Refuse(codes.Place(), " has a code without a category");
    column.cells.push_back(code < 0 ? "" : levels[code]);
  }
  return column;
}

// `obs` or `var`: a group of columns or, before version 0.7, an array of records.
class Frame {
 public:
  Frame(const Hdf5Node& root, const std::string& name)
      : node_(root.Get(name)),
        // Versions before 0.8 keep the categories apart from their codes.
        categories_(node_.IsGroup() ? node_.Find("__categories") : root.Find("uns")) {
    const std::optional<Hdf5Node> order = node_.Attribute("column-order");
    names_ = order ? order->Texts() : node_.Members();
    index_ = OneText(node_.Attribute("_index"));
    if (index_.empty() && !names_.empty()) index_ = names_.front();
    std::erase(names_, index_);
  }

  const std::vector<std::string>& names() const { return names_; }
  std::string IndexHeading() const { return index_ == "_index" ? "" : index_; }

  // Refuses a column that does not have `rows` values.
  std::optional<FrameColumn> Read(const std::string& name, std::optional<int> rows) const {
    const std::optional<Hdf5Node> node = node_.Find(name);
    if (!node) return std::nullopt;
    std::optional<Hdf5Node> apart;
    if (categories_) apart = categories_->Find(node_.IsGroup() ? name : name + "_categories");
    const std::optional<Hdf5Node> codes = node->IsGroup() ? node->Find("codes") : std::nullopt;
    std::optional<FrameColumn> column = codes   ? ReadCategories(*codes, node->Get("categories"))
                                        : apart ? ReadCategories(*node, *apart)
                                                : ReadFrameValues(*node);
    if (column && rows && std::ssize(column->cells) != *rows) {
      Refuse(node->Place(), " has ", Count(std::ssize(column->cells), "value"),
             ", but the matrix needs ", *rows);
    }
    return column;
  }

  std::vector<std::string> Index(std::optional<int> rows) const {
    std::optional<FrameColumn> index = Read(index_, rows);
    if (!index) Refuse(node_.Place(), " has no index");
    return std::move(index->cells);
  }

 private:
  Hdf5Node node_;
  std::optional<Hdf5Node> categories_;
  std::vector<std::string> names_;
  std::string index_;
};

std::unique_ptr<Table> ReadObs(const Frame& obs, std::optional<int> rows, const std::string& file,
                               const ReadOptions& options) {
  std::vector<std::string> headings = {obs.IndexHeading()};
  std::vector<FrameColumn> columns = {{obs.Index(rows)}};
  const auto count = static_cast<int>(columns[0].cells.size());
  std::vector<Declared> declared = {Declared::kNothing};
  for (const std::string& name : obs.names()) {
    std::optional<FrameColumn> column = obs.Read(name, count);
    if (!column) continue;
    headings.push_back(name);
    declared.push_back(column->declared);
    columns.push_back(*std::move(column));
  }
  Grid grid;
  for (int row = 0; row <= count; ++row) {
    grid.AddRecord(row);
    for (size_t column = 0; column < columns.size(); ++column) {
      grid.AddCell(row == 0 ? headings[column] : columns[column].cells[row - 1]);
    }
  }
  const auto chosen =
      ColumnIndex(headings, static_cast<int>(headings.size())).Find(options.row_names);
  const int ids = options.row_names.empty() ? 0 : chosen.value_or(0);
  std::unique_ptr<Table> table = SampleTable(std::move(grid), file, std::move(declared), ids);
  table->row_names_certain = !options.row_names.empty() && chosen.has_value();
  // The index is then the first column.
  if (ids > 0) table->aside.insert(0);
  return table;
}

Table ReadAnnData(const Hdf5Node& root, const std::string& file, const ReadOptions& options,
                  const Expectations& expected, ReadNotes& notes) {
  const Frame obs(root, "obs");
  if (expected.second) {
    Table samples = std::move(*ReadObs(obs, std::nullopt, file, options));
    samples.account = {"the obs of an AnnData file"};
    return samples;
  }
  const std::optional<Hdf5Node> x = root.Find("X");
  if (!x) Refuse(file, " has no matrix X; if its values are in a layer, write it with that as X");
  Table table{.file = file, .oriented = true, .account = {"AnnData"}};
  ReadAnnDataMatrix(*x, table);
  table.samples = ReadObs(obs, table.rows, file, options);
  table.samples->may_hold_ids = true;
  table.row_names = table.samples->row_names;
  table.row_names_heading = table.samples->row_names_heading;

  const Frame var(root, "var");
  // Scanpy keeps the genes' ids here when their symbols are the index.
  const FrameColumn ids = var.Read("gene_ids", table.columns).value_or(FrameColumn());
  NameGenes(var.Index(table.columns), ids.cells, expected, table, notes);
  return table;
}

Table ReadTenxH5(const Hdf5Node& group, const std::string& file, const Expectations& expected,
                 ReadNotes& notes) {
  Table table{
      .file = file, .row_names_heading = "barcode", .oriented = true, .account = {"10x HDF5"}};
  // Genes by cells, stored by column.
  SetShape(group, group.Get("shape").Integers(), table);
  std::swap(table.rows, table.columns);
  ReadCompressed(group, table);
  const auto names = [&](const std::string& name, int count) {
    std::vector<std::string> texts = group.Get(name).Texts();
    if (std::ssize(texts) != count) {
      Refuse(group.Place(), " has ", texts.size(), " names in ", name, ", but needs ", count);
    }
    return texts;
  };
  table.row_names = names("barcodes", table.rows);
  const bool version2 = !group.Find("features");
  NameGenes(names(version2 ? "gene_names" : "features/name", table.columns),
            names(version2 ? "genes" : "features/id", table.columns), expected, table, notes);
  return table;
}

Table ReadHdf5(File& file, const ReadOptions& options, const Expectations& expected,
               ReadNotes& notes) {
  const Hdf5Node root = Hdf5Node::Open(file);
  if (root.Find("obs") && root.Find("var")) {
    RefuseTranspose(file, options, "an AnnData file");
    return ReadAnnData(root, file.name, options, expected, notes);
  }
  std::vector<std::string> matrices;
  for (const std::string& name : root.Members()) {
    if (root.Find(name + "/barcodes")) matrices.push_back(name);
  }
  if (matrices.size() == 1) return ReadTenxH5(root.Get(matrices[0]), file.name, expected, notes);
  if (!matrices.empty())
    Refuse(file.name, " has a matrix for each of ", ListSome(matrices), ", but must have one");
  Refuse(file.name,
         " is an HDF5 file, but not AnnData's or 10x's; write it as .h5ad, or export the table as "
         "CSV");
}

}  // namespace

const Format kHdf5 = {
    .name = "h5ad", .magic = kHdf5Magic, .kind = "an HDF5 file", .read = ReadHdf5};

}  // namespace grouppath::tables
