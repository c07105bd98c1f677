// A data set on its way to the ranks. Each array of x is a flat file, of which a rank reads its own
// rows. Everything else is in one more file, which every rank reads whole.

#ifndef RANKS_SPOOL_H_
#define RANKS_SPOOL_H_

#include <array>
#include <fstream>

#include "absl/status/statusor.h"
#include "grouppath/row_sum.h"
#include "model/data/loaded_dataset.h"
#include "ranks/folder.h"

namespace grouppath::ranks {

// It holds no more than the part that it is given.
class SpoolWriter {
 public:
  explicit SpoolWriter(const Folder& folder);

  // Takes the next part of data that has been accepted, and empties its x.
  absl::Status Add(v1::Data& part);

  // Returns x without the arrays that are in files.
  absl::StatusOr<v1::Matrix> Finish();

 private:
  absl::Status Check() const;

  const Folder& folder_;
  std::array<std::ofstream, 5> files_;
  v1::Matrix x_;
};

// Gives `builder` the data, with only `block` of the rows of `x`, which Finish returned.
absl::Status ReadSpool(const Folder& folder, const v1::Matrix& x, solver::RowBlock block,
                       model::DatasetBuilder& builder);

void RemoveSpool(const Folder& folder);

}  // namespace grouppath::ranks

#endif  // RANKS_SPOOL_H_
