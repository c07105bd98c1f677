// PLINK 1's binary genotypes: a .bed, with its variants in a .bim and its people in a .fam.

#include <algorithm>
#include <array>
#include <climits>
#include <filesystem>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/formats/cells.h"
#include "tables/formats/formats.h"
#include "tables/formats/plink_text.h"
#include "tables/text/encoding.h"

namespace grouppath::tables {
namespace {

// Both lists have six fields on each line.
using PlinkLine = std::array<std::string_view, 6>;

// The magic number, and a byte that tells how the rest is laid out.
constexpr size_t kBedHeaderBytes = 3;

void CheckBedMode(const File& file, std::string_view bytes) {
  if (!bytes.starts_with(kBed.magic) || bytes.size() < kBedHeaderBytes) {
    Refuse(file.name, " is not a PLINK .bed file, or its header is damaged");
  }
  if (bytes[2] == 0) {
    Refuse(file.name,
           " is a .bed file of the old kind, stored person by person; rewrite it with "
           "plink --make-bed");
  }
  if (bytes[2] != 1) {
    Refuse(file.name, " is a PLINK 2 .pgen file; convert it with plink2 --make-bed");
  }
}

// Calls `visit` on each line of the list beside `bed`, and returns that list's name.
std::string ReadPlinkList(const File& bed, const char* extension, const ReadOptions& options,
                          ReadNotes& notes, const auto& visit) {
  std::filesystem::path path = bed.path;
  if (path.extension() == ".gz") path.replace_extension();
  path.replace_extension(extension);
  std::error_code ignored;
  if (const std::string packed = path.string() + ".gz";
      !std::filesystem::exists(path, ignored) && std::filesystem::exists(packed, ignored)) {
    path = packed;
  }
  if (bed.path.empty() || !std::filesystem::exists(path, ignored)) {
    Refuse(bed.name, " needs its .bim and .fam files beside it",
           bed.path.empty() ? "" : ", but there is no " + path.string());
  }
  File file = ReadFile(path);
  DecodeText(file, options, notes);
  std::string_view text = file.bytes;
  for (int64_t number = 1; !text.empty(); ++number) {
    std::string_view line = Trim(TakeLine(text));
    if (line.empty() || line.starts_with('#')) continue;
    PlinkLine fields;
    for (std::string_view& field : fields) field = TakeWord(line);
    if (fields.back().empty()) {
      Refuse(file.name, ", line ", number, " has ",
             Count(std::ranges::find(fields, "") - fields.begin(), "field"), ", but needs 6");
    }
    visit(fields);
  }
  return file.name;
}

// Whether each name stands for one thing alone. PLINK writes a dot for a name that it lacks.
std::vector<bool> FindDistinct(const std::vector<std::string>& names) {
  std::unordered_map<std::string_view, int> counts(names.size());
  for (const std::string& name : names) ++counts[name];
  std::vector<bool> distinct;
  distinct.reserve(names.size());
  for (const std::string& name : names) distinct.push_back(counts[name] == 1 && name != ".");
  return distinct;
}

// A variant whose id will not do is called by its place and alleles, and then by its line too.
void NameVariants(const std::vector<std::string>& places, Table& table) {
  std::vector<bool> distinct = FindDistinct(table.names);
  const auto renamed = std::ranges::count(distinct, false);
  if (renamed == 0) return;
  for (size_t j = 0; j < distinct.size(); ++j) {
    const auto& [counted, other] = table.alleles[j];
    if (!distinct[j]) table.names[j] = Join(places[j], ":", other, ":", counted);
  }
  distinct = FindDistinct(table.names);
  for (size_t j = 0; j < distinct.size(); ++j) {
    if (!distinct[j]) table.names[j] += Join("#", j + 1);
  }
  table.account.push_back(Count(renamed, "variant") + " named by position");
}

// The .fam becomes the table's samples, and names its rows.
void SetPedigree(Grid fam, const std::string& file, Table& table) {
  ReadNotes unused;
  Table people = TableWithHeader({.file = file, .grid = std::move(fam), .decimal_point = true},
                                 std::nullopt, {.no_row_names = true}, {}, unused);
  NamePeople(2, people);
  table.row_names = std::move(people.row_names);
  table.row_names_heading = people.row_names_heading;
  table.row_names_certain = true;
  table.family_ids = std::move(people.family_ids);
  table.person_ids = std::move(people.person_ids);
  table.samples = std::make_unique<Table>(std::move(people));
}

Table ReadBed(File& file, const ReadOptions& options, const Expectations&, ReadNotes& notes) {
  const std::shared_ptr<const FileContent> content = TakeContent(file);
  CheckBedMode(file, content->bytes());
  Table table{
      .file = file.name, .oriented = true, .by_column = true, .account = {"PLINK genotypes"}};

  std::vector<std::string> places;
  const std::string bim = ReadPlinkList(file, ".bim", options, notes, [&](const PlinkLine& line) {
    const auto& [chromosome, id, centimorgans, position, counted, other] = line;
    table.names.push_back(CleanLabel(id));
    table.alleles.push_back({std::string(counted), std::string(other)});
    places.emplace_back(chromosome).append(":").append(position);
  });
  Grid pedigree{.unit = "row"};
  const auto add_record = [&](const PlinkLine& line) {
    pedigree.AddRecord(pedigree.rows());
    for (const std::string_view field : line) pedigree.AddCell(field);
  };
  add_record(kPedigree);
  const std::string fam = ReadPlinkList(file, ".fam", options, notes, add_record);

  const size_t variants = table.names.size();
  const size_t people = pedigree.records.size() - 1;
  const size_t line_bytes = (people + 3) / 4;
  const size_t size = kBedHeaderBytes + (variants * line_bytes);
  if (variants > INT_MAX || people > INT_MAX || content->bytes().size() != size) {
    Refuse(file.name, " has ", Count(std::ssize(content->bytes()), "byte"), ", but ",
           Count(static_cast<int64_t>(variants), "variant"), " in ", bim, " by ",
           Count(static_cast<int64_t>(people), "sample"), " in ", fam, " need ", size);
  }
  table.rows = static_cast<int>(people);
  table.columns = static_cast<int>(variants);
  table.binary = {.content = content,
                  .offset = kBedHeaderBytes,
                  .line_bytes = line_bytes,
                  .type = v1::VALUE_TYPE_GENOTYPE};
  NameVariants(places, table);
  if (people > 0) SetPedigree(std::move(pedigree), fam, table);
  return table;
}

}  // namespace

const Format kBed = {
    .name = "bed", .magic = kBedMagic, .kind = "a PLINK .bed file", .read = ReadBed};

}  // namespace grouppath::tables
