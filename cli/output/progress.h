#ifndef CLI_OUTPUT_PROGRESS_H_
#define CLI_OUTPUT_PROGRESS_H_

#include <chrono>
#include <mutex>
#include <string>
#include <thread>

namespace grouppath::cli {

// While it lives, a terminal's last line says what is going on and for how long.
class Progress {
 public:
  explicit Progress(const std::string& activity);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // Shows a bar as well if `total` is over 0.
  void Set(const std::string& activity, int done = 0, int total = 0);

 private:
  void Draw();

  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::string text_;  // Guarded by `mutex_`.
  std::jthread clock_;
};

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_PROGRESS_H_
