#include "server/data/upload_writer.h"

#include <chrono>
#include <memory>
#include <utility>
#include <vector>

#include "model/common/status_macros.h"
#include "server/runtime/turns.h"

namespace grouppath::server {
namespace {

// An upload is stored in transactions of about this size.
constexpr std::int64_t kBatchBytes = 4 << 20;
// A slow upload is stored this often, well within kUploadPatience, which shows that it is alive.
constexpr absl::Duration kLongestBatch = absl::Minutes(1);

}  // namespace

UploadWriter::UploadWriter(Database& database, Janitor& janitor, const std::string& tenant)
    : database_(database), janitor_(janitor), draft_{.tenant = tenant} {
  draft_.summary.set_id(NewId());
}

UploadWriter::~UploadWriter() {
  if (writing_.valid()) writing_.wait();
  if (!complete_ && draft_.stored_parts > 0) janitor_.AbandonUpload(draft_.summary.id());
}

absl::Status UploadWriter::AwaitWriting() {
  writing_bytes_ = 0;
  return writing_.valid() ? writing_.get() : absl::OkStatus();
}

absl::Status UploadWriter::Add(std::string part) {
  const int number = draft_.stored_parts + static_cast<int>(draft_.parts.size());
  batch_bytes_ += static_cast<std::int64_t>(part.size() + sizeof(Part));
  draft_.parts.push_back({.number = number, .bytes = std::move(part)});
  const bool full = batch_bytes_ >= kBatchBytes || absl::Now() >= batch_start_ + kLongestBatch;
  if (full || (writing_.valid() &&
               writing_.wait_for(std::chrono::seconds(0)) != std::future_status::timeout)) {
    RETURN_IF_ERROR(AwaitWriting());
  }
  if (!full) return absl::OkStatus();

  std::vector<Part> parts = std::exchange(draft_.parts, {});
  auto batch = std::make_shared<DatasetDraft>(draft_);
  batch->parts = std::move(parts);
  const auto store = [this, batch] {
    const ActingFor acting(batch->tenant);
    return AppendToDataset(database_, *batch);
  };
  // Where no thread can start, the batch is stored when it is awaited. `store` must not be moved
  // here, since libstdc++ would use it again after the failed start had emptied it.
  writing_ = std::async(std::launch::async | std::launch::deferred, store);
  writing_bytes_ = std::exchange(batch_bytes_, 0);
  draft_.stored_parts = number + 1;
  batch_start_ = absl::Now();
  return absl::OkStatus();
}

absl::StatusOr<v1::Dataset> UploadWriter::Complete() {
  RETURN_IF_ERROR(AwaitWriting());
  ASSIGN_OR_RETURN(v1::Dataset stored, CompleteDataset(database_, draft_));
  complete_ = true;
  return stored;
}

}  // namespace grouppath::server
