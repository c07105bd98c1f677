#include "tests/tables/reading.h"

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>

#include "cli/flags/read_flags.h"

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

}  // namespace

std::string Write(std::string_view content, const std::string& name) {
  static const ScratchFolder folder;
  std::string path = folder.path + "/" + name;
  std::ofstream(path, std::ios::binary) << content;
  return path;
}

Rows RowsOf(const v1::Matrix& matrix) {
  EXPECT_EQ(matrix.layout(), v1::LAYOUT_BY_ROW);
  const auto values = Unpack<double>(matrix.packed_values());
  const auto starts = Unpack<int64_t>(matrix.sparsity().packed_starts());
  const auto indices = Unpack<int32_t>(matrix.sparsity().packed_indices());
  Rows rows(matrix.rows(), std::vector<double>(matrix.columns()));
  size_t at = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (matrix.has_sparsity()) {
      for (; std::cmp_less(at, starts.at(i + 1)); ++at) rows[i].at(indices.at(at)) += values.at(at);
    } else {
      for (double& value : rows[i]) value = values.at(at++);
    }
  }
  EXPECT_EQ(at, values.size());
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
  for (const std::string& name : observations.exclude) model.mutable_options()->add_exclude(name);
  return model;
}

}  // namespace grouppath::tables
