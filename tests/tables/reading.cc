#include "tests/tables/reading.h"

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>

#include "cli/flags/read_flags.h"
#include "tables/base/file_bytes.h"
#include "tables/base/refusal.h"

namespace grouppath::tables {
namespace {

struct ScratchFolder {
  ScratchFolder() { EXPECT_NE(mkdtemp(path.data()), nullptr); }
  ~ScratchFolder() { std::filesystem::remove_all(path); }
  std::string path = testing::TempDir() + "grouppath-XXXXXX";
};

template <typename T>
std::vector<T> Unpack(const std::string& bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  if (!values.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
  return values;
}

template <typename T>
std::vector<double> Widened(const std::string& bytes) {
  const std::vector<T> values = Unpack<T>(bytes);
  return {values.begin(), values.end()};
}

std::vector<double> CompactValuesOf(const v1::Matrix& matrix) {
  const std::string& bytes = matrix.compact().values();
  const v1::ValueType type = matrix.compact().type();
  if (type == v1::VALUE_TYPE_INT8) return Widened<int8_t>(bytes);
  if (type == v1::VALUE_TYPE_UINT8) return Widened<uint8_t>(bytes);
  if (type == v1::VALUE_TYPE_FLOAT) return Widened<float>(bytes);
  if (type != v1::VALUE_TYPE_GENOTYPE) return Widened<double>(bytes);
  std::vector<double> values;
  for (size_t line = 0; line < bytes.size(); line += (matrix.rows() + 3) / 4) {
    for (int i = 0; i < matrix.rows(); ++i) {
      const int code = (bytes.at(line + (i / 4)) >> (2 * (i % 4))) & 3;
      values.push_back(code == 1 ? kMissingGenotype : code == 0 ? 2 : 3 - code);
    }
  }
  return values;
}

}  // namespace

std::string Write(std::string_view content, const std::string& name) {
  static const ScratchFolder folder;
  std::string path = folder.path + "/" + name;
  std::filesystem::create_directories(std::filesystem::path(path).parent_path());
  std::ofstream(path, std::ios::binary) << content;
  return path;
}

Rows RowsOf(const v1::Matrix& matrix) {
  const bool by_column = matrix.layout() == v1::LAYOUT_BY_COLUMN;
  const int narrow =
      matrix.has_compact() ? matrix.columns() - matrix.compact().double_columns() : 0;
  const std::vector<double> compact = CompactValuesOf(matrix);
  const auto doubles = Unpack<double>(matrix.packed_values());
  const auto starts = Unpack<int64_t>(matrix.sparsity().packed_starts());
  const auto indices = Unpack<int32_t>(matrix.sparsity().packed_indices());
  Rows rows(matrix.rows(), std::vector<double>(matrix.columns()));
  size_t in_compact = 0;
  size_t in_doubles = 0;
  const auto next = [&](int column) {
    return column < narrow ? compact.at(in_compact++) : doubles.at(in_doubles++);
  };
  if (matrix.has_sparsity()) {
    EXPECT_FALSE(by_column);
    for (size_t i = 0, at = 0; i < rows.size(); ++i) {
      for (; std::cmp_less(at, starts.at(i + 1)); ++at) rows[i].at(indices.at(at)) += next(0);
    }
  } else {
    for (int k = 0; k < matrix.rows() * matrix.columns(); ++k) {
      const int column = by_column ? k / matrix.rows() : k % matrix.columns();
      rows[by_column ? k % matrix.rows() : k / matrix.columns()][column] = next(column);
    }
  }
  EXPECT_EQ(in_compact, compact.size());
  EXPECT_EQ(in_doubles, doubles.size());
  return rows;
}

ReadOptions WithFlags(ReadOptions options) {
  options.wording = Value(cli::ReadFlags().Options()).wording;
  return options;
}

absl::StatusOr<Observations> ReadOne(std::string_view content, const ReadOptions& options) {
  return ReadForFit({.x_path = Write(content), .targets = {"y"}}, v1::FAMILY_UNSPECIFIED,
                    WithFlags(options));
}

absl::StatusOr<Observations> ReadTwo(std::string_view x, std::string_view y,
                                     const ReadOptions& options) {
  return ReadForFit({.x_path = Write(x, "x.csv"), .y_path = Write(y, "y.csv")},
                    v1::FAMILY_UNSPECIFIED, WithFlags(options));
}

absl::StatusOr<Observations> ReadSource(const DataSource& source, const ReadOptions& options,
                                        v1::Family family) {
  return ReadForFit(source, family, WithFlags(options));
}

absl::StatusOr<PredictionRows> ReadAgain(const Observations& fitted, const DataSource& source) {
  return ReadForPrediction(source, ModelOf(fitted), WithFlags());
}

std::string Sample(const std::string& name) { return "tests/tables/samples/" + name; }

std::string Content(const std::string& path) {
  return Value(CatchRefusal(AsField, [&] { return ReadFile(path).bytes; }));
}

v1::Model ModelOf(const Observations& observations) {
  const v1::Data& data = observations.data;
  v1::Model model;
  model.set_family(observations.family);
  *model.mutable_feature_names() = data.feature_names();
  for (int j = model.feature_names_size(); j < data.x().columns(); ++j) {
    model.add_feature_names("x" + std::to_string(j + 1));
  }
  *model.mutable_response_names() = data.response_names();
  for (const std::string& label : std::set(data.labels().begin(), data.labels().end())) {
    model.add_response_names(label);
  }
  model.set_label_name(data.label_name());
  model.set_has_offset(data.has_offset());
  *model.mutable_offset_names() = data.offset_names();
  *model.mutable_text_columns() = data.text_columns();
  *model.mutable_reading() = data.reading();
  for (const std::string& name : observations.exclude) model.mutable_options()->add_exclude(name);
  return model;
}

}  // namespace grouppath::tables
