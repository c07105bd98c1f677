#ifndef TABLES_DATA_INPUTS_H_
#define TABLES_DATA_INPUTS_H_

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tables/base/column_index.h"
#include "tables/base/file_bytes.h"
#include "tables/base/refusal.h"
#include "tables/base/table.h"
#include "tables/data/column.h"
#include "tables/data/row_matching.h"
#include "tables/observations.h"
#include "tables/read_options.h"

namespace grouppath::tables {

// The tables of a reading with their rows matched, and the role of each column. Columns are looked
// for in y, the file of covariates, what the features' file says of its samples, and then x.
class Inputs {
 public:
  // Of `source`, the paths are used. `options` must outlive it.
  Inputs(const DataSource& source, const ReadOptions& options, Expectations expected,
         ReadNotes& notes);
  // Columns point into it.
  Inputs(const Inputs&) = delete;
  Inputs& operator=(const Inputs&) = delete;

  const ReadOptions& options() const { return options_; }
  // See Expectations::responses.
  bool has_responses() const { return responses_; }
  const Selection& x() const { return tables_.front().selection; }
  // Each of these may be null. Without a second file, an svmlight file's labels stand for y.
  const Selection* y() const { return y_; }
  const Selection* covariates() const { return covariates_; }
  const Selection* samples() const { return samples_; }
  // The column of x that another file has shown to hold ids, if any.
  const std::string& id_column() const { return id_column_; }

  std::optional<Column> FindInX(std::string_view name);
  std::optional<Column> Find(std::string_view name);
  // The same in one of the tables.
  std::optional<Column> FindIn(const Selection& selection, std::string_view name);
  // The column of each table that is spelled just so, in the order of the search.
  std::vector<Column> FindExactly(std::string_view name);
  // The columns of a pattern or a range in every table, without those that are set aside.
  std::vector<Column> Expand(std::string_view pattern);
  // The same as positions in x, which need not have columns.
  std::vector<int> ExpandInX(std::string_view pattern);
  // The column `name` of each table with a header, or else those of the pattern that have no role.
  std::vector<Column> FindEverywhere(const std::string& name);
  // Whether `name` is the heading of row names or of annotation, which are not columns.
  bool IsLeftOut(const std::string& name) const;
  [[noreturn]] void RefuseAbsent(const std::string& name, const Message& namer) const;

  // Keeps patterns from the columns that `names` lists exactly, or from `column`.
  void Reserve(const std::vector<std::string>& names);
  void Reserve(const Column& column) { reserved_.insert(column); }
  bool IsReserved(const Column& column) const { return reserved_.contains(column); }

  // Finds the columns that `names` lists, which are then no longer free. A pattern takes those of
  // the first table that it fits. Refuses a column that is absent or has been taken before. `namer`
  // says where the names came from, and is usually a Setting.
  std::vector<Column> Take(const std::vector<std::string>& names, const Message& namer);
  void Take(const Column& column, const Message& namer);
  bool IsFree(const Column& column) const {
    return !taken_.contains(column) && !column.selection->table.aside.contains(column.index);
  }
  // The columns of `selection` that have not been taken or set aside.
  std::vector<Column> Free(const Selection& selection) const;

  // Leaves the `i`th selected row out of every table, unless `keep[i]`.
  void KeepRows(const std::vector<bool>& keep);

 private:
  struct Indexed {
    explicit Indexed(Table table);
    Selection selection;
    ColumnIndex index;
  };

  // `partners` has the row of `table` for each row of x, or -1. Without them, the rows are x's.
  const Selection* Add(Table table, const std::vector<int>* partners = nullptr);
  void AddResponses(const File& file, bool sheet_is_its_own, const Expectations& expected);
  void AddCovariates(const File& file, const Expectations& expected);
  std::vector<Indexed*> InOrderOfSearch();
  static std::optional<Column> FindIn(Indexed& table, std::string_view name);
  void SayWhichColumn(const Column& column, const std::string& name, const Message& namer);

  const ReadOptions& options_;
  const bool responses_;
  ReadNotes& notes_;
  // The first is x.
  std::deque<Indexed> tables_;
  const Selection* y_ = nullptr;
  const Selection* covariates_ = nullptr;
  const Selection* samples_ = nullptr;
  std::string id_column_;
  // What paired the second file with x, if there is one.
  std::optional<Link> y_link_;
  std::set<Column> reserved_;
  // What took each column.
  std::map<Column, Message> taken_;
};

}  // namespace grouppath::tables

#endif  // TABLES_DATA_INPUTS_H_
