// An array that grows without ever existing twice.

#ifndef MODEL_DATA_BYTE_ARRAY_H_
#define MODEL_DATA_BYTE_ARRAY_H_

#include <cstdlib>
#include <cstring>
#include <new>

#include "absl/strings/string_view.h"

namespace grouppath::model {

// A vector copies itself to grow, and fills what it reserves. Here realloc moves a large block's
// pages instead, and pages that are not yet written cost nothing.
class ByteArray {
 public:
  ByteArray() = default;
  ByteArray(const ByteArray&) = delete;
  ByteArray& operator=(const ByteArray&) = delete;
  ~ByteArray() { std::free(data_); }

  void Reserve(std::size_t bytes) {
    if (bytes <= capacity_) return;
    void* const grown = std::realloc(data_, bytes);
    if (grown == nullptr) throw std::bad_alloc();
    data_ = static_cast<char*>(grown);
    capacity_ = bytes;
  }

  void Append(absl::string_view bytes) {
    if (bytes.empty()) return;
    if (const std::size_t needed = size_ + bytes.size(); needed > capacity_) {
      Reserve(needed + (size_ / 2));
    }
    std::memcpy(data_ + size_, bytes.data(), bytes.size());
    size_ += bytes.size();
  }

  // Moves the rest to the front.
  void DropFirst(std::size_t bytes) {
    if (bytes == 0) return;
    size_ -= bytes;
    std::memmove(data_, data_ + bytes, size_);
  }

  [[nodiscard]] absl::string_view View() const { return {data_, size_}; }

 private:
  char* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace grouppath::model

#endif  // MODEL_DATA_BYTE_ARRAY_H_
