#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>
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

Array ReadHeader(const File& file, std::string_view bytes) {
  const auto require = [&](bool holds) {
    if (!holds) Refuse(file.name, " is not a NumPy .npy file, or its header is damaged");
  };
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

// Stands for NumPy's float16.
enum class Half : uint16_t {};

template <typename T, bool kBigEndian>
void LoadNumbers(const char* cells, size_t count, double* out) {
  for (size_t i = 0; i < count; ++i) {
    const T number = Load<T>(cells + (i * sizeof(T)), kBigEndian);
    if constexpr (std::is_same_v<T, Half>) {
      out[i] = FromHalf(static_cast<uint16_t>(number));
    } else {
      out[i] = static_cast<double>(number);
    }
  }
}

struct NumberType {
  std::string_view code;
  BinaryCells::Loader little_endian;
  BinaryCells::Loader big_endian;
  // The API's type for the same bytes, if they are little-endian.
  v1::ValueType same;
};

template <typename T>
constexpr NumberType TypeOf(std::string_view code,
                            v1::ValueType same = v1::VALUE_TYPE_UNSPECIFIED) {
  return {code, LoadNumbers<T, false>, LoadNumbers<T, true>, same};
}

// Null for a type that is not a real number.
const NumberType* FindNumberType(std::string_view code) {
  static constexpr std::array kTypes = {
      TypeOf<double>("f8", v1::VALUE_TYPE_DOUBLE),
      TypeOf<float>("f4", v1::VALUE_TYPE_FLOAT),
      TypeOf<Half>("f2"),
      TypeOf<int64_t>("i8"),
      TypeOf<int32_t>("i4"),
      TypeOf<int16_t>("i2"),
      TypeOf<int8_t>("i1", v1::VALUE_TYPE_INT8),
      TypeOf<uint64_t>("u8"),
      TypeOf<uint32_t>("u4"),
      TypeOf<uint16_t>("u2"),
      TypeOf<uint8_t>("u1", v1::VALUE_TYPE_UINT8),
      TypeOf<uint8_t>("b1", v1::VALUE_TYPE_UINT8),
  };
  const auto* const found = std::ranges::find(kTypes, code, &NumberType::code);
  return found == kTypes.end() ? nullptr : found;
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
  const std::shared_ptr<const FileContent> content = TakeContent(file);
  const Array array = ReadHeader(file, content->bytes());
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
  const NumberType* const number = FindNumberType(array.type.substr(1));
  const int64_t length = ParseCount(array.type.substr(2)).value_or(0);
  const bool labels =
      (kind == 'U' || kind == 'S') && table.columns == 1 && length > 0 && length < (1 << 20);
  if (number == nullptr && !labels) {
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

  // A value may be a double once it is packed, and is copied if it is then narrowed.
  MakeRoom(options, count * (labels ? kBytesPerRow + (2 * item_size) : 2 * sizeof(double)));
  if (kind == 'S') {
    int64_t line = 0;
    for (const std::string& label : LoadByteStrings(file, array.data, item_size, options, notes)) {
      table.AppendCell(label, ++line);
    }
    return table;
  }
  if (labels) {
    for (size_t i = 0; i < count; ++i) {
      table.AppendCell(LoadText(array.data.substr(i * item_size, item_size), big_endian),
                       static_cast<int64_t>(i) + 1);
    }
    return table;
  }
  table.binary = {.content = content,
                  .offset = content->bytes().size() - array.data.size(),
                  .line_bytes = item_size * (table.by_column ? table.rows : table.columns),
                  .type = big_endian && item_size > 1 ? v1::VALUE_TYPE_UNSPECIFIED : number->same,
                  .cell_bytes = item_size,
                  .load = big_endian ? number->big_endian : number->little_endian};
  return table;
}

}  // namespace

const Format kNpy = {.name = "npy", .magic = kNpyMagic, .read = ReadNpy};

}  // namespace grouppath::tables
