// Compresses a body as it is written.

#ifndef SERVER_HTTP_GZIP_H_
#define SERVER_HTTP_GZIP_H_

#include <zlib.h>

#include <array>
#include <new>
#include <string>
#include <string_view>

namespace grouppath::server::http {

class Gzip {
 public:
  Gzip() {
    // With these, zlib keeps about 40 KiB for each reply rather than its usual 260.
    constexpr int kWindowBits = 12;
    constexpr int kMemoryLevel = 5;
    constexpr int kGzipWrapper = 16;
    if (deflateInit2(&stream_, Z_BEST_SPEED, Z_DEFLATED, kWindowBits + kGzipWrapper, kMemoryLevel,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  Gzip(const Gzip&) = delete;
  Gzip& operator=(const Gzip&) = delete;
  ~Gzip() { deflateEnd(&stream_); }

  // Each returns the compressed bytes that are ready, which may be none.
  std::string Add(std::string_view bytes) { return Deflate(bytes, Z_NO_FLUSH); }
  std::string Finish() { return Deflate({}, Z_FINISH); }

 private:
  std::string Deflate(std::string_view bytes, int flush) {
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream_.avail_in = bytes.size();
    std::string ready;
    do {
      std::array<char, 4096> out;
      stream_.next_out = reinterpret_cast<Bytef*>(out.data());
      stream_.avail_out = out.size();
      deflate(&stream_, flush);
      ready.append(out.data(), out.size() - stream_.avail_out);
    } while (stream_.avail_out == 0);
    return ready;
  }

  z_stream stream_{};
};

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_GZIP_H_
