// A data set in memory: the one copy that its upload, its fits and their folds share.

#ifndef MODEL_DATA_LOADED_DATASET_H_
#define MODEL_DATA_LOADED_DATASET_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/v1/data.pb.h"
#include "model/common/limits.h"
#include "model/common/memory_budget.h"
#include "model/data/entry_check.h"
#include "model/data/labels.h"
#include "model/data/matrix.h"

namespace grouppath::model {

// Valid, and never changed once built.
struct LoadedDataset {
  [[nodiscard]] std::int64_t Bytes() const { return bytes; }
  // Whether x is read in place, and has no missing values.
  [[nodiscard]] bool HasGaplessFile() const { return x_source != nullptr && gap.ok(); }

  // Points into the members below.
  solver::Dataset view;
  // OK unless x has missing values. It then names one, for whoever cannot fill them.
  absl::Status gap;

  std::vector<std::string> feature_names;
  std::vector<std::string> response_names;
  // Whether the names above came from the user, rather than being the defaults.
  bool named_features = false;
  bool named_responses = false;
  bool labelled = false;
  // Only label_name, offset_names, text_columns and reading, which pass into models.
  v1::Data origin;

  MatrixBuffer x;
  // If x is read in place: the file, without its chosen rows, and the means to read it.
  v1::MatrixFile x_file;
  std::shared_ptr<const solver::ByteSource> x_source;
  // Present if the entries of x were dropped. Such data can be described, but not fitted here.
  std::optional<EntryCheck> dropped;
  MatrixBuffer y;
  MatrixBuffer offset;
  std::vector<double> means_of_calls;
  std::vector<double> indicators;
  std::vector<double> weights;
  std::int64_t bytes = 0;
};

// Fills in the shape and size.
void Describe(const LoadedDataset& data, v1::Dataset& summary);

// How the data may read x in place.
struct FileAccess {
  // Opens a file that must have so many bytes of entries. If null, no file may be named.
  std::function<absl::StatusOr<std::shared_ptr<const solver::ByteSource>>(const v1::MatrixFile&,
                                                                          double)>
      open;
  // See solver::CompactMatrix.
  std::int64_t held_bytes = 0;
};

// Joins the parts of a `Data` message. Sizes are checked before anything is allocated for them.
class DatasetBuilder {
 public:
  // For data that was accepted earlier, and whose memory is accounted for.
  DatasetBuilder() = default;
  // For new data, which takes its memory from `budget` until the builder is destroyed.
  DatasetBuilder(const SizeLimits& limits, MemoryBudget& budget);

  // For data that is all in one message.
  static absl::StatusOr<std::shared_ptr<const LoadedDataset>> Build(const v1::Data& data,
                                                                    const SizeLimits& limits,
                                                                    MemoryBudget& budget,
                                                                    FileAccess files = {});

  void AllowFiles(FileAccess files) { files_ = std::move(files); }
  // For one rank of a fit, whose parts have only its block of the rows of x. All ranks must Finish.
  void SplitOver(solver::RowSum& row_sum) { data_->view.row_sum = &row_sum; }

  // For data that was accepted earlier without gaps. Opening its file shows that it is unchanged,
  // so the file need not be read.
  void TrustFile() { file_trusted_ = true; }
  // Finish copies some of an x with gaps. It first calls `charge` with the bytes, and fails if that
  // does.
  void ChargeCopyTo(std::function<absl::Status(std::int64_t)> charge) {
    charge_copy_ = std::move(charge);
  }
  // For data that is stored as it arrives. If x takes more than `bytes`, its entries are checked
  // and dropped. They still count against the budget, since a fit will have to hold them.
  void HoldAtMost(std::int64_t bytes) { most_held_ = bytes; }
  [[nodiscard]] std::int64_t DroppedBytes() const {
    return data_->dropped ? data_->dropped->DroppedBytes() : 0;
  }

  absl::Status Add(const v1::Data& part);
  // After the last part, if the parts gave x a shape and a type but no arrays. These are not
  // copied, so they must outlive the data set, and must not change.
  void BorrowX(const BorrowedArrays& arrays) { data_->x.Borrow(arrays); }

  // Checks the whole. Call it once.
  absl::StatusOr<std::shared_ptr<const LoadedDataset>> Finish();

 private:
  absl::Status AddMatrix(const v1::Matrix& part, const std::string& name, MatrixBuffer& buffer);
  absl::Status AddFile(const v1::MatrixFile& part);
  absl::StatusOr<solver::Matrix> ViewOfX();
  absl::Status CheckSize(absl::string_view what, double bytes) const;
  absl::Status Grow(absl::string_view what, std::int64_t bytes);
  absl::Status ShareMissingCalls();
  absl::Status SetResponses();
  absl::Status Validate();
  absl::Status SetNames();

  const SizeLimits* limits_ = nullptr;
  MemoryBudget* budget_ = nullptr;
  std::optional<Reservation> reservation_;
  FileAccess files_;
  bool file_trusted_ = false;
  std::function<absl::Status(std::int64_t)> charge_copy_;
  std::optional<std::int64_t> most_held_;
  Labels labels_;
  std::int64_t name_bytes_ = 0;
  std::shared_ptr<LoadedDataset> data_ = std::make_shared<LoadedDataset>();
};

}  // namespace grouppath::model

#endif  // MODEL_DATA_LOADED_DATASET_H_
