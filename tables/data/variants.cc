#include "tables/data/variants.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "tables/base/refusal.h"

namespace grouppath::tables {
namespace {

// PLINK writes 0 or a dot for an allele that it has never seen.
bool IsKnownAllele(const std::string& allele) {
  return !allele.empty() && allele != "0" && allele != ".";
}

bool AreSameAllele(const std::string& a, const std::string& b) {
  return IsKnownAllele(a) && absl::EqualsIgnoreCase(a, b);
}

bool MayBeSameAllele(const std::string& a, const std::string& b) {
  return !IsKnownAllele(a) || !IsKnownAllele(b) || AreSameAllele(a, b);
}

// Whether `found` counts the other allele than `wanted`. Nothing if they are not of one variant.
std::optional<bool> AreSwapped(const Alleles& wanted, const Alleles& found) {
  const bool straight =
      MayBeSameAllele(wanted.counted, found.counted) && MayBeSameAllele(wanted.other, found.other);
  const bool crossed =
      MayBeSameAllele(wanted.counted, found.other) && MayBeSameAllele(wanted.other, found.counted);
  if (straight != crossed) return crossed;
  if (!straight) return std::nullopt;
  // Some are unknown, and one that both name decides.
  if (AreSameAllele(wanted.counted, found.counted) || AreSameAllele(wanted.other, found.other))
    return false;
  if (AreSameAllele(wanted.counted, found.other) || AreSameAllele(wanted.other, found.counted))
    return true;
  // A variant that did not vary in the fit has no coefficient.
  return IsKnownAllele(wanted.counted) ? std::nullopt : std::optional(false);
}

std::string SpellAlleles(const Alleles& alleles) {
  return Quoted(alleles.other.empty() ? alleles.counted : alleles.counted + "/" + alleles.other);
}

}  // namespace

VariantFinder::VariantFinder(const Table& table) : table_(table), columns_(table.alleles.size()) {
  for (int column = 0; column < std::ssize(table.alleles); ++column) {
    const std::string& counted = table.alleles[column].counted;
    if (counted.empty()) continue;
    std::string_view id = table.names[column];
    if (!table.binary) id.remove_suffix(std::min(counted.size() + 1, id.size()));
    columns_.emplace(id, column);
  }
}

std::optional<VariantFinder::Variant> VariantFinder::FindId(std::string_view id,
                                                            const Alleles& wanted) {
  const auto [first, end] = columns_.equal_range(id);
  if (first == end) return std::nullopt;
  std::optional<Variant> best;
  for (auto entry = first; entry != end; ++entry) {
    const std::optional<bool> swapped = AreSwapped(wanted, table_.alleles[entry->second]);
    // Among several alleles, another one's count is not 2 less this one's.
    if (swapped == false || (swapped && std::next(first) == end)) best = {entry->second, *swapped};
  }
  if (!best) {
    Refuse(table_.file, ": variant ", Quoted(id), " has the alleles ",
           SpellAlleles(table_.alleles[first->second]), ", but the model's has ",
           SpellAlleles(wanted),
           "; put both on one strand and one reference, as PLINK's --flip and --ref-allele do");
  }
  if (!best->swapped) return best;
  swapped_.emplace_back(id);
  const std::string pair = wanted.counted + table_.alleles[best->column].counted;
  if (pair == "AT" || pair == "TA" || pair == "CG" || pair == "GC") either_strand_.emplace_back(id);
  return best;
}

std::optional<VariantFinder::Variant> VariantFinder::Find(const std::string& feature,
                                                          std::string_view alleles) {
  if (columns_.empty()) return std::nullopt;
  const size_t underscore = feature.rfind('_');
  if (alleles.empty()) {
    // The model is from some other kind of file, so only its names can tell.
    unchecked_ = unchecked_ || columns_.contains(feature);
    if (underscore == feature.npos || feature.ends_with("_HET") || columns_.contains(feature))
      return std::nullopt;
    return FindId(std::string_view(feature).substr(0, underscore),
                  {feature.substr(underscore + 1)});
  }
  const size_t slash = std::min(alleles.find('/'), alleles.size());
  const Alleles wanted{std::string(alleles.substr(0, slash)),
                       std::string(alleles.substr(std::min(slash + 1, alleles.size())))};
  if (const std::optional<Variant> found = FindId(feature, wanted)) return found;
  const auto without = [&](const std::string& ending) {
    return feature.ends_with(ending) ? feature.substr(0, feature.size() - ending.size()) : "";
  };
  // A .bed's variant without an id is named by its place and both alleles.
  if (const std::string place = without(Join(":", wanted.other, ":", wanted.counted));
      !place.empty()) {
    return FindId(Join(place, ":", wanted.counted, ":", wanted.other), wanted);
  }
  return FindId(without("_" + wanted.counted), wanted);
}

void VariantFinder::Report(ReadNotes& notes) const {
  if (unchecked_) {
    Warn(notes, "the model does not say which alleles it counts, so those of ", table_.file,
         " were taken to be the same");
  }
  if (swapped_.empty()) return;
  notes.accounts.push_back(Join(table_.file, " counts the other allele of ",
                                Count(std::ssize(swapped_), "variant"),
                                ", which were turned: ", ListSome(swapped_)));
  if (either_strand_.empty()) return;
  Warn(notes, table_.file, ": the alleles of ", ListSome(either_strand_),
       " were taken as swapped, but would look the same if they were on the other strand");
}

}  // namespace grouppath::tables
