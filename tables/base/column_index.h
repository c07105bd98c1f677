#ifndef TABLES_BASE_COLUMN_INDEX_H_
#define TABLES_BASE_COLUMN_INDEX_H_

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace grouppath::tables {

// Finds columns by name: exactly if possible, else whatever the letter case and spacing. If there
// are no `names`, then 3, V3 and `prefix` with 3 find the third column. No other letter does, so y3
// never stands for a feature.
class ColumnIndex {
 public:
  // `names` must outlive the index. Columns without names count from `first`.
  ColumnIndex(const std::vector<std::string>& names, int columns, std::string prefix = "V",
              int first = 1);

  // Refuses a name that fits several columns equally well.
  std::optional<int> Find(std::string_view name);

  // The same for a name that is spelled just so.
  std::optional<int> FindExactly(std::string_view name) const;

  // The columns of a range, `first:last`, or of a pattern, in which * is any text and ? any one
  // character. A pattern ignores letter case and spacing only if it would else match nothing.
  std::vector<int> Expand(std::string_view pattern);

 private:
  std::vector<int> Range(std::string_view range);

  const std::vector<std::string>& names_;
  int columns_;
  std::string prefix_;
  int first_;
  std::unordered_map<std::string_view, int> exact_;
  // Built when first needed.
  std::unordered_multimap<std::string, int> folded_;
};

}  // namespace grouppath::tables

#endif  // TABLES_BASE_COLUMN_INDEX_H_
