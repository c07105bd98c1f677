#ifndef TABLES_DATA_INPUTS_H_
#define TABLES_DATA_INPUTS_H_

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tables/base/refusal.h"
#include "tables/base/table.h"
#include "tables/data/column.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// The one or two files of a reading, with their rows matched.
class Inputs {
 public:
  // `y_path` may be empty. An svmlight file's labels then stand for it. `options` must outlive it.
  Inputs(const std::string& x_path, const std::string& y_path, const ReadOptions& options,
         Expectations expected, ReadNotes& notes);
  // Columns point into it.
  Inputs(const Inputs&) = delete;
  Inputs& operator=(const Inputs&) = delete;

  const ReadOptions& options() const { return options_; }
  const Selection& x() const { return x_; }
  // Null if there is one table.
  const Selection* y() const { return y_ ? &*y_ : nullptr; }

  std::optional<Column> FindInX(std::string_view name);
  // Looks in y, then in x.
  std::optional<Column> Find(std::string_view name);

  // Finds the columns that `names` lists, which are then no longer free. Refuses one that is absent
  // or has been taken before. `namer` says where the names came from, and is usually a Setting.
  std::vector<Column> Take(const std::vector<std::string>& names, const Message& namer);
  bool IsFree(const Column& column) const {
    return !taken_.contains({column.selection, column.index});
  }
  // The columns of `selection` that have not been taken.
  std::vector<Column> Free(const Selection& selection) const;

  // Refuses a row with a missing value in `columns` or in a sparse x, or with `drop_incomplete`
  // deselects it.
  void RequireComplete(const std::vector<Column>& columns);

 private:
  const ReadOptions& options_;
  const bool drop_incomplete_;
  ReadNotes& notes_;
  Selection x_;
  std::optional<Selection> y_;
  std::optional<ColumnIndex> x_index_;
  std::optional<ColumnIndex> y_index_;
  // What took each column.
  std::map<std::pair<const Selection*, int>, Message> taken_;
};

}  // namespace grouppath::tables

#endif  // TABLES_DATA_INPUTS_H_
