#include "cli/output/progress.h"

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

void Progress::Set(const std::string& activity, int done, int total) {
  constexpr int kBarWidth = 30;
  const std::scoped_lock lock(mutex_);
  text_ = total <= 0
              ? activity
              : absl::StrFormat("%s ▕%s▏ %d/%d", activity,
                                Bar(static_cast<double>(done) / total, kBarWidth), done, total);
  Draw();
}

void Progress::Draw() {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  SetStatusLine(absl::StrFormat("%s  %.1f s", text_, elapsed.count()));
}

}  // namespace grouppath::cli
