// The classes that go with a GCT file, in its order: "samples classes 1", then "#" and the names of
// the classes, then a label for each sample. After "#numeric" come named rows of numbers instead.

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/formats/cells.h"
#include "tables/formats/formats.h"

namespace grouppath::tables {
namespace {

using Words = std::vector<std::string_view>;

struct Profile {
  std::string_view name;
  Words values;
};

// The next line that is not blank or padding, without the quotes that a spreadsheet may add.
std::string_view NextClsLine(std::string_view& text) {
  while (!text.empty()) {
    const std::string_view line = TakeLine(text);
    const size_t start = line.find_first_not_of(" \t,;\"");
    if (start != line.npos) return line.substr(start, line.find_last_not_of(" \t,;\"") + 1 - start);
  }
  return {};
}

bool LooksLikeCls(std::string_view text) {
  const Words sizes = SplitWords(NextClsLine(text), 4);
  const bool names_follow = NextClsLine(text).starts_with('#');
  if (sizes.size() == 1) return sizes[0] == "#numeric" && names_follow;
  if (sizes.size() != 3 || sizes[2] != "1" || !names_follow) return false;
  const auto classes = ParseCount(sizes[1]);
  return classes > 0 && ParseCount(sizes[0]) >= classes;
}

std::vector<Profile> ReadProfiles(std::string_view text, const std::string& file) {
  std::vector<Profile> profiles;
  for (std::string_view line = NextClsLine(text); !line.empty(); line = NextClsLine(text)) {
    if (line.starts_with('#')) {
      profiles.push_back({Trim(line.substr(1))});
    } else {
      std::ranges::copy(SplitWords(line), std::back_inserter(profiles.back().values));
    }
  }
  for (const Profile& profile : profiles) {
    if (profile.values.size() == profiles[0].values.size()) continue;
    Refuse(file, ": ", Quoted(profile.name), " has ", Count(std::ssize(profile.values), "value"),
           ", but ", Quoted(profiles[0].name), " has ", profiles[0].values.size());
  }
  return profiles;
}

// A label is a class's name, or its position from 0. Any others go with the names in the order in
// which they first appear, as all labels do in GSEA.
Words NameClasses(const Words& labels, const Words& names, const std::string& file,
                  ReadNotes& notes) {
  std::map<std::string_view, size_t> appearance;
  for (const std::string_view label : labels) appearance.emplace(label, appearance.size());
  if (appearance.size() > names.size()) {
    Refuse(file, " names ", names.size(), " classes, but has ", appearance.size(),
           " different labels");
  }
  std::map<std::string, size_t> named;
  for (size_t at = 0; at < names.size(); ++at) named.emplace(Fold(names[at]), at);
  bool by_name = named.size() == names.size();
  bool by_position = true;
  bool in_order = true;
  for (const auto& [label, order] : appearance) {
    const std::optional<int64_t> position = ParseCount(label);
    by_name = by_name && named.contains(Fold(label));
    by_position = by_position && position && *position < std::ssize(names);
    in_order = in_order && position == static_cast<int64_t>(order);
  }
  if (!by_name && by_position && !in_order) {
    Warn(notes, file, ": label 0 was read as ", Quoted(names[0]),
         ", as GenePattern does; GSEA would give that name to the label that comes first");
  }
  Words classes;
  for (const std::string_view label : labels) {
    classes.push_back(names[by_name       ? named.at(Fold(label))
                            : by_position ? *ParseCount(label)
                                          : appearance.at(label)]);
  }
  return classes;
}

Profile ReadClasses(const Words& sizes, std::string_view text, const std::string& file,
                    ReadNotes& notes) {
  const Words names = SplitWords(NextClsLine(text).substr(1));
  if (ParseCount(sizes[1]) != std::ssize(names)) {
    Refuse(file, " declares ", sizes[1], " classes, but names ", names.size());
  }
  const Words labels = SplitWords(text);
  if (ParseCount(sizes[0]) != std::ssize(labels)) {
    Refuse(file, " declares ", sizes[0], " samples, but has ", Count(std::ssize(labels), "label"));
  }
  return {"class", NameClasses(labels, names, file, notes)};
}

Table ReadCls(File& file, const ReadOptions& options, const Expectations&, ReadNotes& notes) {
  if (!LooksLikeCls(file.bytes)) {
    Refuse(file.name, " does not start as CLS does, with its sizes and then # and its classes");
  }
  std::string_view rest = file.bytes;
  const Words sizes = SplitWords(NextClsLine(rest));
  const bool numeric = sizes.size() == 1;
  const std::vector<Profile> profiles =
      numeric ? ReadProfiles(rest, file.name)
              : std::vector{ReadClasses(sizes, rest, file.name, notes)};

  Cells cells{.file = file.name, .grid = {.unit = "sample"}, .decimal_point = true, .kind = "CLS"};
  cells.declared.assign(profiles.size(), numeric ? Declared::kNothing : Declared::kCategories);
  for (int64_t row = 0; row <= std::ssize(profiles[0].values); ++row) {
    cells.grid.AddRecord(row);
    for (const Profile& profile : profiles) {
      cells.grid.AddCell(row == 0 ? profile.name : profile.values[row - 1]);
    }
  }
  return TableWithHeader(std::move(cells), std::nullopt,
                         {.no_row_names = true, .untrusted = options.untrusted}, {}, notes);
}

}  // namespace

const Format kCls = {.name = "cls", .detect = LooksLikeCls, .read = ReadCls};

}  // namespace grouppath::tables
