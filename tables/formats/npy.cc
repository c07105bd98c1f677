#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/base/untrusted.h"
#include "tables/formats/formats.h"
#include "tables/text/encoding.h"

namespace grouppath::tables {
namespace {

static_assert(std::endian::native == std::endian::little);

// What the header's Python dictionary says, and the bytes after it.
struct Array {
  // NumPy's type, such as <f8: byte order, kind and size.
  std::string_view type;
  bool fortran_order = false;
  std::vector<int64_t> shape;
  std::string_view data;
};

template <typename T>
T Load(const char* bytes, bool big_endian) {
  std::array<char, sizeof(T)> copy{};
  std::memcpy(copy.data(), bytes, sizeof(T));
  if (big_endian) std::ranges::reverse(copy);
  return std::bit_cast<T>(copy);
}

Array ReadHeader(const File& file) {
  const auto require = [&](bool holds) {
    if (!holds) Refuse(file.name, " is not a NumPy .npy file, or its header is damaged");
  };
  const std::string_view bytes = file.bytes;
  require(bytes.starts_with(kNpy.magic) && bytes.size() > 12 && bytes[6] >= 1 && bytes[6] <= 3);
  const size_t start = bytes[6] == 1 ? 10 : 12;
  const size_t size =
      bytes[6] == 1 ? Load<uint16_t>(&bytes[8], false) : Load<uint32_t>(&bytes[8], false);
  require(start + size <= bytes.size());
  const std::string_view header = bytes.substr(start, size);
  const auto value_of = [&](std::string_view key) {
    const size_t colon = header.find(':', header.find(key));
    require(colon != header.npos);
    return Trim(header.substr(colon + 1));
  };

  Array array{.data = bytes.substr(start + size)};
  const std::string_view type = value_of("descr");
  if (type.starts_with('[')) {
    Refuse(file.name, " holds records; save a plain array, or write the table as CSV");
  }
  require(type.size() > 3);
  array.type = type.substr(1, type.find(type.front(), 1) - 1);
  require(array.type.size() >= 2);
  array.fortran_order = value_of("fortran_order").starts_with("True");
  std::string_view shape = value_of("shape");
  require(shape.starts_with('(') && shape.find(')') != shape.npos);
  for (shape = shape.substr(1, shape.find(')') - 1); !Trim(shape).empty();) {
    const std::string_view item = shape.substr(0, shape.find(','));
    const auto length = ParseCount(Trim(item.substr(0, item.find('L'))));
    require(length && *length <= std::numeric_limits<int>::max());
    array.shape.push_back(*length);
    shape.remove_prefix(std::min(item.size() + 1, shape.size()));
  }
  return array;
}

double FromHalf(uint16_t bits) {
  const int exponent = (bits >> 10) & 0x1f;
  const int fraction = bits & 0x3ff;
  double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
  if (exponent == 0x1f) size = fraction == 0 ? INFINITY : NAN;
  return (bits & 0x8000) != 0 ? -size : size;
}

using Loader = double (*)(const char* bytes, bool big_endian);

template <typename T>
double LoadNumber(const char* bytes, bool big_endian) {
  return static_cast<double>(Load<T>(bytes, big_endian));
}

// Null for a type that is not a real number.
Loader LoaderFor(std::string_view code) {
  static constexpr auto kLoaders = std::to_array<std::pair<std::string_view, Loader>>({
      {"f8", LoadNumber<double>},
      {"f4", LoadNumber<float>},
      {"f2", [](const char* bytes, bool big) { return FromHalf(Load<uint16_t>(bytes, big)); }},
      {"i8", LoadNumber<int64_t>},
      {"i4", LoadNumber<int32_t>},
      {"i2", LoadNumber<int16_t>},
      {"i1", LoadNumber<int8_t>},
      {"u8", LoadNumber<uint64_t>},
      {"u4", LoadNumber<uint32_t>},
      {"u2", LoadNumber<uint16_t>},
      {"u1", LoadNumber<uint8_t>},
      {"b1", LoadNumber<uint8_t>},
  });
  for (const auto& [name, loader] : kLoaders) {
    if (name == code) return loader;
  }
  return nullptr;
}

// One item of type U, which is UTF-32.
std::string LoadText(std::string_view item, bool big_endian) {
  std::string text;
  for (size_t at = 0; at < item.size(); at += sizeof(int32_t)) {
    const auto code = Load<int32_t>(&item[at], big_endian);
    if (code == 0) break;
    std::array<utf8proc_uint8_t, 4> encoded{};
    const auto size =
        utf8proc_encode_char(utf8proc_codepoint_valid(code) ? code : 0xfffd, encoded.data());
    text.append(encoded.begin(), encoded.begin() + size);
  }
  return text;
}

// Items of type S are bytes in no stated encoding. They are decoded together, as the lines of a
// text file are, so that one guess holds for all.
std::vector<std::string> LoadByteStrings(const File& file, std::string_view data, size_t item_size,
                                         const ReadOptions& options, ReadNotes& notes) {
  std::vector<std::string> items;
  for (size_t at = 0; at < data.size(); at += item_size) {
    const std::string_view item = data.substr(at, item_size);
    items.emplace_back(item.substr(0, item.find('\0')));
  }
  if (std::ranges::all_of(data, absl::ascii_isascii)) return items;
  File text{.name = file.name, .bytes = absl::StrJoin(items, "\n")};
  DecodeText(text, options, notes);
  std::vector<std::string> decoded = absl::StrSplit(text.bytes, '\n');
  if (decoded.size() != items.size()) {
    Refuse(file.name, " has byte strings with line breaks; decode them with numpy.char.decode");
  }
  return decoded;
}

Table ReadNpy(File& file, const ReadOptions& options, const Expectations&, ReadNotes& notes) {
  const Array array = ReadHeader(file);
  if (array.shape.empty() || array.shape.size() > 2) {
    Refuse(file.name, " has ", array.shape.size(), " dimensions, but must have 1 or 2");
  }
  Table table{.file = file.name,
              .rows = static_cast<int>(array.shape.front()),
              .columns = array.shape.size() == 2 ? static_cast<int>(array.shape.back()) : 1,
              .by_column = array.fortran_order,
              .account = {Join("NumPy ", array.type)}};

  const bool big_endian = array.type.front() == '>';
  const char kind = array.type[1];
  const Loader load = LoaderFor(array.type.substr(1));
  const int64_t length = ParseCount(array.type.substr(2)).value_or(0);
  const bool labels =
      (kind == 'U' || kind == 'S') && table.columns == 1 && length > 0 && length < (1 << 20);
  if (load == nullptr && !labels) {
    Refuse(file.name, " has the type ", Quoted(array.type),
           "; save numbers with .astype(float), "
           "or one column of labels with .astype(str)");
  }
  const size_t unit = kind == 'U' ? 4 : 1;
  const size_t item_size = length * unit;
  const size_t count = size_t{1} * table.rows * table.columns;
  if (array.data.size() / item_size != count || array.data.size() % item_size != 0) {
    Refuse(file.name, " declares ", count, " values of ", Count(item_size, "byte"), ", but holds ",
           Count(std::ssize(array.data), "byte"));
  }

  // Each value is a double in the table, and again once it is packed.
  MakeRoom(options, count * (labels ? kBytesPerRow + (2 * item_size) : 2 * sizeof(double)));
  table.numbers.reserve(count);
  if (kind == 'S') {
    int64_t line = 0;
    for (const std::string& label : LoadByteStrings(file, array.data, item_size, options, notes)) {
      table.AppendCell(label, ++line);
    }
    return table;
  }
  for (size_t i = 0; i < count; ++i) {
    const std::string_view item = array.data.substr(i * item_size, item_size);
    if (labels) {
      table.AppendCell(LoadText(item, big_endian), static_cast<int64_t>(i) + 1);
    } else {
      table.numbers.push_back(load(&item.front(), big_endian));
    }
  }
  return table;
}

}  // namespace

const Format kNpy = {.name = "npy", .magic = "\x93NUMPY", .read = ReadNpy};

}  // namespace grouppath::tables
