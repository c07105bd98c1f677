// The files that fits may read in place.

#ifndef MODEL_DATA_DATA_ROOT_H_
#define MODEL_DATA_DATA_ROOT_H_

#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/v1/data.pb.h"

namespace grouppath::model {

// A tenant's files are those in the folder of its name under --data-root. Thread-safe.
class DataRoot {
 public:
  // With `anywhere`, any file that the process may read is allowed instead.
  DataRoot(std::string root, bool anywhere) : root_(std::move(root)), anywhere_(anywhere) {}

  // Gives a file that `data` names its present time, unless it has one. That time is stored with
  // the data set, and is how any replica tells later that the file has changed.
  absl::Status Stamp(const std::string& tenant, v1::Data& data) const;

  // The `bytes` of entries in `file`. FAILED_PRECONDITION if it has changed, now or at any read.
  [[nodiscard]] absl::StatusOr<std::shared_ptr<const solver::ByteSource>> Open(
      const std::string& tenant, const v1::MatrixFile& file, double bytes) const;

 private:
  // A descriptor, which the caller must close.
  [[nodiscard]] absl::StatusOr<int> OpenPath(const std::string& tenant,
                                             const std::string& path) const;

  const std::string root_;
  const bool anywhere_;
};

}  // namespace grouppath::model

#endif  // MODEL_DATA_DATA_ROOT_H_
