// Finds a model's variants among a file's genotypes, whichever allele each of them counts.

#ifndef TABLES_DATA_VARIANTS_H_
#define TABLES_DATA_VARIANTS_H_

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "tables/base/table.h"
#include "tables/read_options.h"

namespace grouppath::tables {

class VariantFinder {
 public:
  // `table` must outlive it. If that has no genotypes, nothing is found.
  explicit VariantFinder(const Table& table);

  struct Variant {
    int column;
    // Whether the column counts the other allele than the feature does.
    bool swapped;
  };

  // `feature` is a variant's id, as from a .bed, or its id and allele, as in a .raw's rs123_A.
  // `alleles` is from FileReading, or empty. Refuses a variant whose alleles are others.
  std::optional<Variant> Find(const std::string& feature, std::string_view alleles);

  // Says which of the variants that were found are swapped.
  void Report(ReadNotes& notes) const;

 private:
  std::optional<Variant> FindId(std::string_view id, const Alleles& wanted);

  const Table& table_;
  // A variant of several alleles has a column for each.
  std::unordered_multimap<std::string_view, int> columns_;
  // Whether the model knows a variant by its id alone.
  bool unchecked_ = false;
  std::vector<std::string> swapped_;
  // Those of them whose alleles are A and T, or C and G.
  std::vector<std::string> either_strand_;
};

}  // namespace grouppath::tables

#endif  // TABLES_DATA_VARIANTS_H_
