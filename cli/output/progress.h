#ifndef CLI_OUTPUT_PROGRESS_H_
#define CLI_OUTPUT_PROGRESS_H_

#include <chrono>
#include <mutex>
#include <string>
#include <thread>

#include "grouppath/v1/fit.pb.h"

namespace grouppath::cli {

// While it lives, a terminal's last line says what is going on and for how long.
class Progress {
 public:
  explicit Progress(const std::string& activity);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // Shows a bar as well if `total` is over 0.
  void Set(const std::string& activity, int done = 0, int total = 0,
           const std::string& remark = "");

 private:
  void Draw();

  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::string text_;  // Guarded by `mutex_`.
  std::jthread clock_;
};

// Such as ", about 40 s left", or nothing while there is no estimate.
std::string TimeLeft(const v1::TaskProgress& tasks);

// "folds" if that is all that the tasks of `job` are, else "tasks".
const char* NameOfTasks(const v1::FitJob& job);

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_PROGRESS_H_
