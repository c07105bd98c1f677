#include "tables/base/file_content.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "tables/base/refusal.h"

namespace grouppath::tables {
namespace {

// Large enough that the system calls for each such stretch take no time to speak of.
constexpr size_t kMostMappedBytes = size_t{8} << 20;

int64_t ModifyNanos(const struct stat& facts) {
  return (facts.st_mtim.tv_sec * int64_t{1'000'000'000}) + facts.st_mtim.tv_nsec;
}

}  // namespace

FileContent::FileContent(int descriptor, std::string name, std::string path)
    : name_(std::move(name)), path_(std::move(path)) {
  struct stat facts{};
  fstat(descriptor, &facts);
  modify_nanos_ = ModifyNanos(facts);
  const void* start = mmap(nullptr, facts.st_size, PROT_READ, MAP_SHARED, descriptor, 0);
  if (start == MAP_FAILED) Refuse("cannot read ", name_, ": ", std::strerror(errno));
  bytes_ = {static_cast<const char*>(start), static_cast<size_t>(facts.st_size)};
  descriptor_ = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
}

FileContent::~FileContent() {
  if (!path_.empty()) munmap(const_cast<char*>(bytes_.data()), bytes_.size());
  if (descriptor_ >= 0) close(descriptor_);
}

void FileContent::RequireUnchanged() const {
  struct stat facts{};
  if (descriptor_ < 0 || fstat(descriptor_, &facts) != 0) return;
  if (std::cmp_not_equal(facts.st_size, bytes_.size()) || ModifyNanos(facts) != modify_nanos_) {
    Refuse(name_, " changed while it was being read");
  }
}

FileContent::Pass::Pass(const FileContent& content) : content_(content) {
  content_.RequireUnchanged();
}

const char* FileContent::Pass::Read(size_t offset, size_t size) {
  if (std::max(high_, offset + size) - std::min(low_, offset) > kMostMappedBytes) Finish();
  low_ = std::min(low_, offset);
  high_ = std::max(high_, offset + size);
  return content_.bytes_.data() + offset;
}

void FileContent::Pass::Finish() {
  content_.RequireUnchanged();
  if (!content_.path_.empty() && low_ < high_) {
    // The system maps a page's neighbours along with it, up to a huge page's worth.
    constexpr size_t kMappedTogether = size_t{2} << 20;
    const size_t begin = low_ / kMappedTogether * kMappedTogether;
    const size_t end = std::min(high_ + kMappedTogether, content_.bytes_.size());
    madvise(const_cast<char*>(content_.bytes_.data()) + begin, end - begin, MADV_DONTNEED);
  }
  low_ = SIZE_MAX;
  high_ = 0;
}

}  // namespace grouppath::tables
