// One run of a fit's ranks, from their folder's creation to its removal.

#ifndef GROUPPATH_SERVER_LAUNCH_LAUNCH_H_
#define GROUPPATH_SERVER_LAUNCH_LAUNCH_H_

#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "ranks/folder.h"
#include "ranks/messages.pb.h"
#include "server/launch/child.h"
#include "server/options.h"

namespace grouppath::server {

// One thread uses it, and outlives it.
class Launch {
 public:
  // Makes the folder, for the caller to put the data in.
  static absl::StatusOr<std::unique_ptr<Launch>> Prepare(const ServerOptions& options);
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;
  // Ends the ranks, and removes the folder.
  ~Launch();

  [[nodiscard]] const ranks::Folder& Folder() const { return folder_; }

  // Starts the ranks, and waits until they have their data.
  absl::Status Start(const ranks::Setup& setup, const std::stop_token& stop);

  // Returns the order's last reply. After an error it takes no more.
  absl::StatusOr<ranks::Reply> Ask(const ranks::Order& order,
                                   absl::FunctionRef<void(const v1::PathPoint&)> on_point,
                                   const std::stop_token& stop);

  // If the last error was that the ranks ended without giving a reason: the start of what they and
  // their launcher printed. Another launch may then succeed.
  [[nodiscard]] const std::optional<std::string>& Lost() const { return lost_; }

  [[nodiscard]] const ranks::Usage& Usage() const { return usage_; }

 private:
  Launch(const ServerOptions& options, std::string path, int lock)
      : options_(options), folder_(std::move(path)), lock_(lock) {}

  absl::Status Send(const ranks::Order& order);
  absl::StatusOr<ranks::Reply> NextReply(const std::stop_token& stop);

  const ServerOptions& options_;
  const ranks::Folder folder_;
  // Held for as long as the folder is in use.
  const int lock_;
  std::unique_ptr<Child> child_;
  // Whether the ranks are waiting for an order.
  bool idle_ = false;
  int orders_ = 0;
  int replies_ = 0;
  std::string printed_;
  std::optional<std::string> lost_;
  ranks::Usage usage_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_LAUNCH_LAUNCH_H_
