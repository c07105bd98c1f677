#include "tables/base/file_bytes.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string_view>

#include "tables/base/refusal.h"
#include "tables/memory.h"

namespace grouppath::tables {
namespace {

using std::string_view_literals::operator""sv;

struct ForeignFormat {
  std::string_view magic;
  std::string_view kind;
  std::string_view advice;
};

constexpr std::string_view kSaveSheet = "save the sheet as CSV (File > Save As > CSV UTF-8)";
constexpr std::string_view kSaveFromR = "in R, save the table with write.csv(table, \"data.csv\")";
constexpr std::string_view kExport = "export the table as CSV, or the matrix as .npy";

constexpr auto kForeignFormats = std::to_array<ForeignFormat>({
    {"\xd0\xcf\x11\xe0", "an old (.xls) or encrypted Excel workbook",
     "save it as .xlsx without a password, or its sheet as CSV"},
    {"PAR1", "a Parquet file",
     "convert it to CSV, as in pandas.read_parquet(FILE).to_csv(\"data.csv\", index=False), or "
     "pass the frame to the grouppath Python package"},
    {"ARROW1\0"sv, "an Arrow (Feather) file", kExport},
    {"MATLAB 5.0 MAT", "a MATLAB file", kExport},
    {"SQLite format 3", "a SQLite database", kExport},
    {"\x80\x04\x95", "a Python pickle", kExport},
    {"\x80\x05\x95", "a Python pickle", kExport},
    {"%PDF-", "a PDF document", kExport},
    {"RDX2\n", "an R workspace", kSaveFromR},
    {"RDX3\n", "an R workspace", kSaveFromR},
    {"X\n\0\0\0"sv, "an R data file", kSaveFromR},
    {"BZh91AY", "compressed with bzip2", "pipe it in: bzcat FILE | grouppath … -"},
    {"\xfd\x37zXZ", "compressed with xz", "pipe it in: xzcat FILE | grouppath … -"},
    {"\x28\xb5\x2f\xfd", "compressed with zstd", "pipe it in: zstdcat FILE | grouppath … -"},
});

ForeignFormat DescribeZip(std::string_view bytes) {
  const auto holds = [&](std::string_view name) { return bytes.find(name) != bytes.npos; };
  if (holds("xl/workbook.bin")) return {"", "a binary Excel workbook (.xlsb)", kSaveSheet};
  if (holds("opendocument")) return {"", "an OpenDocument workbook", kSaveSheet};
  if (holds(".npy")) {
    return {"", "a NumPy archive (.npz)",
            "save each array with numpy.save, or a sparse one with scipy.io.mmwrite"};
  }
  return {"", "a zip archive", "unpack it"};
}

// Whether the file is one that is not read whole. If it is a binary matrix, it is mapped.
bool LeaveOnDisk(int descriptor, File& file) {
  std::string start(kNpyMagic.size(), '\0');
  start.resize(std::max<ssize_t>(pread(descriptor, start.data(), start.size(), 0), 0));
  if (start.starts_with(kHdf5Magic)) {
    file.bytes = start;
    return true;
  }
  if (!start.starts_with(kNpyMagic) && !start.starts_with(kBedMagic)) return false;
  // The folder's links and dots are resolved, since a server allows no "..".
  const std::filesystem::path path = file.path;
  std::error_code error;
  const std::filesystem::path folder =
      std::filesystem::canonical(std::filesystem::absolute(path, error).parent_path(), error);
  file.mapped =
      std::make_shared<FileContent>(descriptor, file.name, error ? path : folder / path.filename());
  file.bytes = start;
  return true;
}

// Deflate shrinks one repeated line about 1000 times, and a table of counts that are 0 in all but a
// hundredth of its cells about 70 times. A small file may shrink as it likes.
void RefuseGzipBomb(const File& file, size_t packed) {
  constexpr size_t kMostGzipRatio = 500;
  constexpr size_t kSmallFile = 16 << 20;
  if (file.bytes.size() <= std::max(kSmallFile, kMostGzipRatio * packed)) return;
  Refuse(file.name, " unpacks from ", packed >> 10, " KiB to over ", kMostGzipRatio,
         " times as much; if it really is data, unpack it first with gunzip");
}

}  // namespace

std::shared_ptr<const FileContent> TakeContent(File& file) {
  return file.mapped ? file.mapped : std::make_shared<FileContent>(std::move(file.bytes));
}

File ReadFile(const std::string& path) {
  File file{.name = path == "-" ? "standard input" : TerminalText(path),
            .path = path == "-" ? "" : path};
  const int descriptor = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) Refuse("cannot open ", file.name, ": ", std::strerror(errno));
  // zlib passes through whatever is not compressed.
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> stream(gzdopen(descriptor, "rb"), gzclose);
  if (!stream) throw std::bad_alloc();

  struct stat facts{};
  fstat(descriptor, &facts);
  if (S_ISDIR(facts.st_mode)) Refuse(file.name, " is a folder, not a file");
  if (S_ISREG(facts.st_mode) && path != "-" && LeaveOnDisk(descriptor, file)) return file;
  const auto check_size = [&](size_t size) {
    if (size <= LargestSize()) return;
    Refuse(file.name, " is over ", LargestSize() >> 20, " MiB, a third of this machine's memory");
  };
  check_size(facts.st_size);
  const auto block = static_cast<unsigned>(std::clamp<off_t>(facts.st_size, 1 << 14, 1 << 20));
  file.bytes.reserve(facts.st_size + block);

  for (int got = 1; got > 0;) {
    const size_t size = file.bytes.size();
    check_size(size);
    // The size of a pipe is not known.
    if (S_ISREG(facts.st_mode) && facts.st_size > 0) RefuseGzipBomb(file, facts.st_size);
    file.bytes.resize(size + block);
    got = gzread(stream.get(), file.bytes.data() + size, block);
    file.bytes.resize(size + std::max(got, 0));
  }
  int error = Z_OK;
  gzerror(stream.get(), &error);
  if (error == Z_ERRNO) Refuse("cannot read ", file.name, ": ", std::strerror(errno));
  if (error != Z_OK) Refuse(file.name, " is a gzip file that is damaged or cut short");
  file.gzipped = gzdirect(stream.get()) == 0;
  return file;
}

void RefuseForeignFormat(const File& file) {
  const auto refuse = [&](const ForeignFormat& format) {
    Refuse(file.name, " is ", format.kind, ", which grouppath does not read; ", format.advice);
  };
  if (file.bytes.starts_with("PK\x03\x04")) refuse(DescribeZip(file.bytes));
  for (const ForeignFormat& format : kForeignFormats) {
    if (!file.bytes.starts_with(format.magic)) continue;
    // PAR1 is also a gene, which may head a table. Parquet files end with it too.
    const bool text = file.bytes.find_first_of("\0\x15"sv) == std::string::npos;
    if (format.magic == "PAR1" && text && !file.bytes.ends_with("PAR1")) continue;
    refuse(format);
  }
}

size_t LargestSize() { return Memory() / 3; }

}  // namespace grouppath::tables
