// Stores an upload in batches, each while the next one arrives.

#ifndef SERVER_DATA_UPLOAD_WRITER_H_
#define SERVER_DATA_UPLOAD_WRITER_H_

#include <cstdint>
#include <future>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "server/store/database.h"
#include "server/store/datasets.h"
#include "server/store/janitor.h"

namespace grouppath::server {

// Unless it completes the data set, it leaves nothing in the store.
class UploadWriter {
 public:
  UploadWriter(Database& database, Janitor& janitor, const std::string& tenant);
  UploadWriter(const UploadWriter&) = delete;
  UploadWriter& operator=(const UploadWriter&) = delete;
  ~UploadWriter();

  // For the caller to describe the data set in. Its parts are this object's.
  DatasetDraft& Draft() { return draft_; }

  // An error may be that of an earlier part.
  absl::Status Add(std::string part);

  // The memory of the parts that are not stored yet, with the driver's copies.
  [[nodiscard]] std::int64_t Bytes() const { return 2 * (batch_bytes_ + writing_bytes_); }

  // See CompleteDataset.
  absl::StatusOr<v1::Dataset> Complete();

 private:
  absl::Status AwaitWriting();

  Database& database_;
  Janitor& janitor_;
  DatasetDraft draft_;
  std::int64_t batch_bytes_ = 0;
  absl::Time batch_start_ = absl::Now();
  // The batch before the draft's.
  std::future<absl::Status> writing_;
  std::int64_t writing_bytes_ = 0;
  bool complete_ = false;
};

}  // namespace grouppath::server

#endif  // SERVER_DATA_UPLOAD_WRITER_H_
