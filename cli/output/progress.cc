#include "cli/output/progress.h"

#include <cmath>
#include <condition_variable>

#include "absl/strings/str_format.h"
#include "cli/output/terminal.h"

namespace grouppath::cli {

Progress::Progress(const std::string& activity) {
  Set(activity);
  if (!StatusLineIsShown()) return;
  clock_ = std::jthread([this](const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    std::condition_variable_any wake;
    while (!wake.wait_for(lock, stop, std::chrono::milliseconds(100),
                          [&] { return stop.stop_requested(); })) {
      Draw();
    }
  });
}

Progress::~Progress() {
  clock_ = {};
  SetStatusLine("");
}

void Progress::Set(const std::string& activity, int done, int total, const std::string& remark) {
  constexpr int kBarWidth = 30;
  const std::scoped_lock lock(mutex_);
  text_ = total <= 0
              ? activity
              : absl::StrFormat("%s ▕%s▏ %d/%d", activity,
                                Bar(static_cast<double>(done) / total, kBarWidth), done, total);
  text_ += remark;
  Draw();
}

void Progress::Draw() {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  SetStatusLine(absl::StrFormat("%s  %.1f s", text_, elapsed.count()));
}

std::string TimeLeft(const v1::TaskProgress& tasks) {
  if (!tasks.has_seconds_left() || tasks.solved_tasks() >= tasks.planned_tasks()) return "";
  const double seconds = std::ceil(tasks.seconds_left());
  if (seconds < 120) return absl::StrFormat(", about %.0f s left", seconds);
  if (seconds < 7200) return absl::StrFormat(", about %.0f min left", seconds / 60);
  return absl::StrFormat(", about %.1f h left", seconds / 3600);
}

const char* NameOfTasks(const v1::FitJob& job) {
  return job.tasks().planned_tasks() > job.planned_folds() ? "tasks" : "folds";
}

}  // namespace grouppath::cli
