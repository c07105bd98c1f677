#include "tables/text/encoding.h"

#include <iconv.h>
#include <uchardet/uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>
#include <string_view>
#include <utility>

#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kSampleSize = 1 << 16;
constexpr size_t kLeastEvidence = 1 << 10;
constexpr std::string_view kWordBreaks = ",;\t\r\n\"";

constexpr auto kByteOrderMarks = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"\xef\xbb\xbf", "UTF-8"},
    {"\xff\xfe\0\0"sv, "UTF-32LE"},
    {"\0\0\xfe\xff"sv, "UTF-32BE"},
    {"\xff\xfe", "UTF-16LE"},
    {"\xfe\xff", "UTF-16BE"},
});

bool IsHigh(char c) { return (c & 0x80) != 0; }

// The position of the first byte from `at` that is not ASCII, or the size.
size_t SkipAscii(std::string_view bytes, size_t at) {
  for (uint64_t word = 0; at + sizeof word <= bytes.size(); at += sizeof word) {
    std::memcpy(&word, bytes.data() + at, sizeof word);
    if ((word & 0x8080808080808080) != 0) break;
  }
  while (at < bytes.size() && !IsHigh(bytes[at])) ++at;
  return at;
}

struct Utf8Census {
  size_t valid = 0;
  size_t invalid = 0;
  size_t first_invalid = 0;
};

Utf8Census CountUtf8(std::string_view bytes) {
  Utf8Census census;
  for (size_t at = SkipAscii(bytes, 0); at < bytes.size();) {
    const Character next = FirstCharacter(bytes.substr(at));
    if (next.code >= 0) ++census.valid;
    if (next.code < 0 && census.invalid++ == 0) census.first_invalid = at;
    at = SkipAscii(bytes, at + next.size);
  }
  return census;
}

// The cell around position `at`.
std::string_view WordAt(std::string_view bytes, size_t at) {
  const size_t begin = bytes.find_last_of(kWordBreaks, at) + 1;
  return bytes.substr(begin, bytes.find_first_of(kWordBreaks, at) - begin);
}

// Digits and delimiters in UTF-16 have a zero in every second byte.
std::string GuessUtf16(std::string_view bytes) {
  const size_t size = std::min(bytes.size(), kSampleSize);
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < size; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (zeros[1] > size / 4 && zeros[0] <= size / 16) return "UTF-16LE";
  if (zeros[0] > size / 4 && zeros[1] <= size / 16) return "UTF-16BE";
  return "";
}

std::string GuessCodePage(std::string_view bytes) {
  // A table is mostly digits, which would drown the evidence.
  std::string words;
  for (size_t at = SkipAscii(bytes, 0); at < bytes.size() && words.size() < kSampleSize;) {
    const std::string_view word = WordAt(bytes, at);
    words.append(word).append(" ");
    at = SkipAscii(bytes, word.data() + word.size() - bytes.data());
  }
  // The detector trusts no multi-byte encoding on the strength of a few characters.
  while (!words.empty() && words.size() < kLeastEvidence) words += words;
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), words.data(), words.size());
  uchardet_data_end(detector.get());
  const std::string guess = uchardet_get_charset(detector.get());
  // A few accents do not tell one Latin code page from another, so take the commonest,
  // unless there are Polish letters where it has only rare signs.
  const bool latin = std::ranges::search_n(words, 4, true, {}, IsHigh).empty();
  const bool central = guess == "WINDOWS-1250" && words.find_first_of("\xa5\xb3\xb9") != words.npos;
  return guess.empty() || (latin && !central) ? "WINDOWS-1252" : guess;
}

std::string Convert(File& file, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    Refuse("the encoding ", Quoted(encoding), " is not known; pass ", kEncoding,
           " with a name from `iconv --list`, such as windows-1252");
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  std::string block(kSampleSize, '\0');
  char* in = file.bytes.data();
  for (size_t in_left = file.bytes.size(); in_left > 0;) {
    char* out = block.data();
    size_t out_left = block.size();
    const bool failed =
        iconv(opened, &in, &in_left, &out, &out_left) == static_cast<size_t>(-1) && errno != E2BIG;
    text.append(block.data(), out);
    if (failed) {
      Refuse(file.name, ", line ", std::ranges::count(text, '\n') + 1, " is not ", encoding,
             " text; name its encoding with ", kEncoding, ", or save it as UTF-8");
    }
  }
  return text;
}

void RefuseBinary(const File& file) {
  const std::string_view sample = std::string_view(file.bytes).substr(0, kSampleSize);
  const auto is_control = [](unsigned char c) { return c < '\t' || (c > '\r' && c < 0x1a); };
  if (std::ranges::count_if(sample, is_control) > 2 + std::ssize(sample) / 32) {
    Refuse(file.name,
           " is not text, nor one of the binary formats that grouppath reads: .npy, .bed, .h5ad, "
           "10x's .h5 and .xlsx");
  }
}

void UnifyLineEnds(std::string& text) {
  size_t size = text.find('\r');
  if (size == std::string::npos) return;
  for (size_t at = size; at < text.size();) {
    // Python on Windows may double the \r.
    const size_t after = text.compare(at, 3, "\r\r\n") == 0 ? at + 2 : at + 1;
    const size_t begin = after < text.size() && text[after] == '\n' ? after + 1 : after;
    at = std::min(text.find('\r', begin), text.size());
    text[size++] = '\n';
    std::memmove(text.data() + size, text.data() + begin, at - begin);
    size += at - begin;
  }
  text.resize(size);
}

}  // namespace

std::string DecodeText(File& file, const ReadOptions& options, ReadNotes& notes) {
  std::string found = options.encoding.empty() ? GuessUtf16(file.bytes) : options.encoding;
  for (const auto& [mark, name] : kByteOrderMarks) {
    if (!file.bytes.starts_with(mark)) continue;
    file.bytes.erase(0, mark.size());
    found = name;
    break;
  }
  if (!found.empty() && found != "UTF-8") file.bytes = Convert(file, found);
  RefuseBinary(file);

  if (const Utf8Census census = CountUtf8(file.bytes); census.invalid > 0) {
    if (!found.empty() || census.valid >= census.invalid) {
      const std::string_view before(file.bytes.data(), census.first_invalid);
      Refuse(file.name, ", line ", std::ranges::count(before, '\n') + 1, ": ",
             Quoted(WordAt(file.bytes, census.first_invalid)),
             " is not UTF-8, unlike the rest of the file; retype it, or name the encoding with ",
             kEncoding);
    }
    found = GuessCodePage(file.bytes);
    file.bytes = Convert(file, found);
    const size_t example = std::min(SkipAscii(file.bytes, 0), file.bytes.size() - 1);
    Advise(notes, options.wording, file.name, " is not UTF-8, and was read as ", found,
           ", which gives ", Quoted(WordAt(file.bytes, example)), "; if that is wrong, pass ",
           kEncoding);
  }
  UnifyLineEnds(file.bytes);
  // DOS ended a file with Ctrl-Z.
  if (file.bytes.ends_with('\x1a')) file.bytes.pop_back();
  return found.empty() ? "UTF-8" : found;
}

}  // namespace grouppath::tables
