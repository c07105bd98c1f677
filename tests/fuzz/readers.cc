// Any bytes must read as sound data, or be refused with a message that is safe to print.
//
// An input is a byte of options, then a file, then optionally a form feed and a file of targets.
// With the highest option, the file is the XML of a workbook's sheet, since a changed archive would
// only fail its checksum. HDF5 is left out: that library is known not to survive bad input.

#include <sys/mman.h>
#include <unistd.h>
#include <zip.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

#include "tables/feature_options.h"
#include "tables/observations.h"
#include "tables/prediction_rows.h"
#include "tables/safe_text.h"

namespace grouppath::tables {
namespace {

void Require(bool holds) {
  if (!holds) std::abort();
}

std::string Fill(int descriptor, std::string_view bytes) {
  Require(ftruncate(descriptor, 0) == 0);
  Require(pwrite(descriptor, bytes.data(), bytes.size(), 0) == std::ssize(bytes));
  return "/dev/fd/" + std::to_string(descriptor);
}

template <typename T>
bool Succeeded(const absl::StatusOr<T>& result) {
  const std::string message(result.status().message());
  Require(TerminalText(message) == message);
  if (!result.ok()) return false;
  for (const auto* lines : {&result->notes.accounts, &result->notes.warnings}) {
    for (const std::string& line : *lines) Require(TerminalText(line) == line);
  }
  return true;
}

void CheckMatrix(const v1::Matrix& matrix) {
  const std::string& bytes = matrix.packed_values();
  const v1::CompactValues& compact = matrix.compact();
  const size_t doubles = matrix.has_compact() ? compact.double_columns() : matrix.columns();
  const size_t size = compact.type() == v1::VALUE_TYPE_DOUBLE  ? sizeof(double)
                      : compact.type() == v1::VALUE_TYPE_FLOAT ? sizeof(float)
                                                               : 1;
  Require(matrix.has_sparsity() ||
          (bytes.size() == sizeof(double) * matrix.rows() * doubles &&
           compact.values().size() == size * matrix.rows() * (matrix.columns() - doubles)));
  for (size_t at = 0; size == sizeof(float) && at < compact.values().size(); at += size) {
    float value = 0;
    std::memcpy(&value, &compact.values()[at], sizeof value);
    Require(std::isfinite(value));
  }
  for (size_t at = 0; at < bytes.size(); at += sizeof(double)) {
    double value = 0;
    std::memcpy(&value, &bytes[at], sizeof value);
    Require(std::isfinite(value));
  }
}

// An .xlsx whose parts are stored, not compressed.
std::string WorkbookOf(std::string_view sheet) {
  const auto parts = std::to_array<std::pair<const char*, std::string_view>>(
      {{"xl/workbook.xml", R"(<w><sheet name="s" id="1"/></w>)"},
       {"xl/_rels/workbook.xml.rels",
        R"(<r><r Id="1" Type="/worksheet" Target="s"/>)"
        R"(<r Type="/styles" Target="s"/><r Type="/sharedStrings" Target="s"/></r>)"},
       {"xl/s", sheet}});
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, xml] : parts) {
    const auto index =
        zip_file_add(archive, name, zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
  }
  Require(zip_close(archive) == 0 && zip_source_open(buffer) == 0);
  // Each part has two headers, of under 100 bytes with its name.
  std::string bytes(sheet.size() + 2048, '\0');
  bytes.resize(zip_source_read(buffer, bytes.data(), bytes.size()));
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

void Read(uint8_t flags, std::string_view bytes) {
  static const int x_file = memfd_create("x", 0);
  static const int y_file = memfd_create("y", 0);
  ReadOptions options{.transpose = (flags & 1) != 0, .drop_incomplete = (flags & 2) != 0};
  if ((flags & 4) != 0) options.header = (flags & 8) != 0;
  const size_t split = bytes.find('\f');
  if (bytes.find("\x89HDF") != bytes.npos) return;
  const std::string_view x = bytes.substr(0, split);
  DataSource source{.x_path = Fill(x_file, (flags & 128) != 0 ? WorkbookOf(x) : std::string(x))};
  if (bytes.find("age") != bytes.npos) source.covariates = {"ag?"};
  if (split != bytes.npos) {
    source.y_path = Fill(y_file, bytes.substr(split + 1));
  } else if ((flags & 16) == 0) {
    source.targets = {(flags & 32) != 0 ? "1" : "y"};
  }
  Succeeded(ReadFeatureOptions(source.x_path, {}, options));

  const auto read = ReadForFit(source, v1::FAMILY_UNSPECIFIED, options);
  if (!Succeeded(read)) return;
  const v1::Data& data = read->data;
  CheckMatrix(data.x());
  CheckMatrix(data.y());
  Require(data.x().rows() == data.y().rows() + data.labels_size());
  for (const std::string& label : data.labels()) CsvField(label);

  v1::Model model;
  model.set_family(read->family);
  *model.mutable_feature_names() = data.feature_names();
  if (data.feature_names().empty()) model.add_feature_names("x1");
  *model.mutable_text_columns() = data.text_columns();
  *model.mutable_reading() = data.reading();
  *model.mutable_response_names() = data.labels().empty() ? data.response_names() : data.labels();
  if (const auto rows = ReadForPrediction(source, model, options); Succeeded(rows)) {
    CheckMatrix(rows->x);
    Require(rows->x.columns() == model.feature_names_size());
  }
  Succeeded(ReadForAssessment(source, model, options));
}

}  // namespace
}  // namespace grouppath::tables

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0)
    grouppath::tables::Read(data[0], {reinterpret_cast<const char*>(data) + 1, size - 1});
  return 0;
}
