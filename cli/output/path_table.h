#ifndef CLI_OUTPUT_PATH_TABLE_H_
#define CLI_OUTPUT_PATH_TABLE_H_

#include <string>
#include <vector>

#include "cli/output/text_table.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::cli {

// Prints a path, a row for each point as it is added.
class PathTable {
 public:
  // A compact table has about ten evenly spaced points, the last, and those that cross-validation
  // chose. `cross_validation`, if any, adds a column and must outlive the table.
  PathTable(int points, bool compact, const v1::CrossValidation* cross_validation = nullptr);

  void Add(const v1::PathPoint& point);

  // Prints the latest point, if that was passed over.
  void Finish();

 private:
  int stride_;
  const v1::CrossValidation* cross_validation_;
  TextTable table_;
  std::vector<std::string> passed_over_;
};

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_PATH_TABLE_H_
