// The flags that say where data is and how to read it.

#ifndef CLI_FLAGS_READ_FLAGS_H_
#define CLI_FLAGS_READ_FLAGS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/flags/command.h"
#include "tables/observations.h"
#include "tables/read_options.h"

namespace grouppath::cli {

class ReadFlags {
 public:
  FlagGroup Group();
  [[nodiscard]] absl::StatusOr<tables::ReadOptions> Options() const;

 private:
  tables::ReadOptions options_;
  bool header_ = false;
  bool no_header_ = false;
};

// Observations with their responses, in one table or two.
struct SourceFlags {
  // DATA.
  std::string table;
  tables::DataSource source;

  // DATA, --x, --y, --target, the covariates, --weights and --offset.
  std::vector<Flag> Flags();
  [[nodiscard]] absl::StatusOr<tables::DataSource> Source() const;
};

// Says on standard error how the files were read.
void PrintNotes(const tables::ReadNotes& notes);

}  // namespace grouppath::cli

#endif  // CLI_FLAGS_READ_FLAGS_H_
