#include "tables/identity/annotation.h"

#include <algorithm>
#include <functional>
#include <set>
#include <tuple>
#include <unordered_set>

#include "absl/strings/ascii.h"
#include "tables/base/column_index.h"
#include "tables/base/ids.h"
#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/base/spelling.h"

namespace grouppath::tables {
namespace {

// The cells of a column that are looked at.
constexpr int kJudgedCells = 200;

enum class Verdict { kOpen, kSample, kAbout, kText, kEmpty };

// The steps run from the surest evidence to the least, and each decides only what is still open.
class ColumnSorter {
 public:
  ColumnSorter(const Grid& grid, std::optional<int> header)
      : grid_(grid), first_row_(header.value_or(-1) + 1), verdicts_(grid.width, Verdict::kOpen) {
    for (int column = 0; header && column < grid.width; ++column) {
      headings_.push_back(CleanLabel(grid.At(*header, column)));
    }
  }

  void Decide(int column, Verdict verdict) {
    if (verdicts_[column] == Verdict::kOpen) verdicts_[column] = verdict;
  }

  void DecideRest(Verdict verdict) { std::ranges::replace(verdicts_, Verdict::kOpen, verdict); }

  void ByName(const std::vector<std::string>& names, Setting setting, const std::string& file,
              Verdict verdict) {
    ColumnIndex index(headings_, grid_.width);
    for (const std::string& name : names) {
      const std::optional<int> exact = index.Find(name);
      const std::vector<int> columns = exact ? std::vector{*exact} : index.Expand(name);
      if (columns.empty()) {
        Refuse(setting, " names ", Quoted(name), ", but ", file, " has no such column");
      }
      for (const int column : columns) Decide(column, verdict);
    }
  }

  // A column that the other file has a row for is a sample, whatever it looks like.
  void ByIds(const Expectations& expected) {
    for (int column = 0; column < std::ssize(headings_); ++column) {
      if (expected.ids.contains(IdKey(headings_[column]))) Decide(column, Verdict::kSample);
    }
  }

  // What the other file showed at a fit, the model remembers.
  void ByModel(const Expectations& expected) {
    for (int column = 0; column < std::ssize(headings_); ++column) {
      if (expected.annotation.contains(IdKey(headings_[column]))) Decide(column, Verdict::kAbout);
    }
  }

  // Beside samples that are all numbered, and that the other file has, a plain word is no sample.
  void ByLikeness() {
    const auto numbered = [&](int column) {
      return headings_[column].find_first_of("0123456789") != std::string::npos;
    };
    std::vector<int> samples;
    for (int column = 0; column < std::ssize(headings_); ++column) {
      if (verdicts_[column] == Verdict::kSample) samples.push_back(column);
    }
    if (samples.size() < 2 || !std::ranges::all_of(samples, numbered)) return;
    for (int column = 0; column < grid_.width; ++column) {
      const bool beside = column < samples.front() || column > samples.back();
      if (beside && !numbered(column)) Decide(column, Verdict::kAbout);
    }
  }

  // Programs of proteomics write several measures of each sample, among dozens of scores.
  void ByMeasure(const Expectations& expected) {
    std::vector<std::string> keys;
    keys.reserve(headings_.size());
    for (const std::string& heading : headings_) keys.push_back(IdKey(heading));
    const bool has_total = std::ranges::count(keys, "intensity") > 0;
    const bool by_ids = std::ranges::count(verdicts_, Verdict::kSample) > 0;
    for (const std::string_view measure :
         {"lfqintensity", "reporterintensitycorrected", "intensity", "ibaq"}) {
      const auto measures = [&](const std::string& key) {
        return key.starts_with(measure) && key != measure && key != "ibaqpeptides";
      };
      std::vector<int> columns;
      for (int column = 0; column < std::ssize(keys); ++column) {
        if (measures(keys[column])) columns.push_back(column);
      }
      const auto is_sample = [&](int column) { return verdicts_[column] == Verdict::kSample; };
      if (columns.empty() || (!by_ids && std::ranges::any_of(expected.annotation, measures)) ||
          (by_ids && std::ranges::none_of(columns, is_sample)) ||
          (!by_ids && measure == "intensity" && !has_total)) {
        continue;
      }
      for (const int column : columns) Decide(column, Verdict::kSample);
      DecideRest(Verdict::kAbout);
      return;
    }
  }

  void ByContent(const ReadOptions& options) {
    const bool has_numbers = AnyNumbers();
    for (int column = 0; column < grid_.width; ++column) {
      if (verdicts_[column] != Verdict::kOpen) continue;
      const Verdict verdict = Judge(column, options);
      // Where there are no numbers, as with genotypes written AA and AB, text says nothing.
      if (has_numbers || verdict == Verdict::kEmpty) Decide(column, verdict);
    }
  }

  void ByHeading() {
    for (int column = 0; column < std::ssize(headings_); ++column) {
      const bool corner = column == 0 && headings_[0].empty();
      if (corner || DescribesFeatures(headings_[column])) Decide(column, Verdict::kAbout);
    }
  }

  // Samples stand side by side. A few numbers that text sets apart from them are annotation.
  void ByPlace() {
    int best_begin = 0;
    int best_end = 0;
    int best = 0;
    int all = 0;
    for (int column = 0, begin = 0, run = 0; column < grid_.width; ++column) {
      if (verdicts_[column] == Verdict::kText) {
        begin = column + 1;
        run = 0;
      } else if (verdicts_[column] == Verdict::kOpen || verdicts_[column] == Verdict::kSample) {
        ++all;
        if (++run > best) std::tie(best, best_begin, best_end) = std::tuple(run, begin, column + 1);
      }
    }
    for (int column = 0; 2 * best > all && column < grid_.width; ++column) {
      if (column < best_begin || column >= best_end) Decide(column, Verdict::kAbout);
    }
  }

  // Numbers name features too: OTUs, Entrez genes, wavelengths. They are the first column, which
  // holds the model's features, or else differs throughout and is no row of the other file.
  void ByFirstColumn(const Expectations& expected) {
    if (verdicts_[0] != Verdict::kOpen) return;
    std::unordered_set<std::string_view> seen;
    int known = 0;
    bool whole = true;
    std::vector<double> numbers;
    for (int row = first_row_; row < grid_.rows(); ++row) {
      const std::string_view cell = grid_.At(row, 0);
      if (seen.insert(cell).second && expected.names.contains(Fold(cell))) ++known;
      if (const auto number = ParseAnyNumber(cell)) {
        numbers.push_back(*number);
        whole = whole && IsWhole(*number);
      }
    }
    const bool distinct = 10 * std::ssize(seen) > 9 * (grid_.rows() - first_row_);
    const bool sorted =
        std::ranges::is_sorted(numbers) || std::ranges::is_sorted(numbers, std::greater());
    const auto others = std::ranges::count(verdicts_, Verdict::kSample);
    const auto open = std::ranges::count(verdicts_, Verdict::kOpen);
    const bool one_too_many = !headings_.empty() && others + open == expected.id_rows + 1;
    if ((expected.columns && 2 * known > *expected.columns) ||
        (distinct && (whole || sorted) && (others > 0 || one_too_many))) {
      Decide(0, Verdict::kAbout);
    }
  }

  SampleColumns Result() const {
    SampleColumns result;
    for (int column = 0; column < grid_.width; ++column) {
      const Verdict verdict = verdicts_[column];
      if (verdict == Verdict::kEmpty) continue;
      const bool sample = verdict == Verdict::kOpen || verdict == Verdict::kSample;
      (sample ? result.samples : result.annotation).push_back(column);
    }
    return result;
  }

 private:
  // Whether a row has a number under a heading that could be a sample's.
  bool RowHasNumber(int row) {
    row_has_number_.resize(grid_.rows());
    std::optional<bool>& known = row_has_number_[row];
    for (int column = grid_.width - 1; !known && column >= 0; --column) {
      if (ParseAnyNumber(grid_.At(row, column)) &&
          (headings_.empty() || !DescribesFeatures(headings_[column]))) {
        known = true;
      }
    }
    known = known.value_or(false);
    return *known;
  }

  bool AnyNumbers() {
    for (int row = first_row_; row < std::min(grid_.rows(), first_row_ + kJudgedCells); ++row) {
      if (RowHasNumber(row)) return true;
    }
    return false;
  }

  // Words count only in rows that have numbers, since a row of classes is words in every sample.
  Verdict Judge(int column, const ReadOptions& options) {
    std::set<std::string_view> spellings;
    int words = 0;
    int numbers = 0;
    bool blank = true;
    bool amid_numbers = false;
    for (int row = first_row_; row < grid_.rows() && words + numbers < kJudgedCells; ++row) {
      const std::string_view cell = Trim(grid_.At(row, column));
      blank = blank && cell.empty();
      if (ParseAnyNumber(cell) || LooksLikeQuantity(cell)) {
        ++numbers;
      } else if (!IsMissing(cell) && std::ranges::count(options.na, cell) == 0 &&
                 RowHasNumber(row)) {
        ++words;
        spellings.insert(cell);
        amid_numbers =
            ParseAnyNumber(grid_.At(row, column - 1)) && ParseAnyNumber(grid_.At(row, column + 1));
      }
    }
    if (blank) return Verdict::kEmpty;
    // A sample may be mostly "ND", or have a slip of the keyboard.
    const bool marks = words == 1 ? amid_numbers : numbers > 0 && spellings.size() == 1;
    return words > numbers && !marks ? Verdict::kText : Verdict::kOpen;
  }

  const Grid& grid_;
  const int first_row_;
  // Empty without a header.
  std::vector<std::string> headings_;
  std::vector<Verdict> verdicts_;
  // For each row, once it is known.
  std::vector<std::optional<bool>> row_has_number_;
};

}  // namespace

bool DescribesFeatures(std::string_view heading) {
  // clang-format off
  static const std::unordered_set<std::string_view> kWords = {
      "accession", "annotation", "asv", "average", "avg", "base", "biotype", "bp", "c", "charge",
      "chr", "chrom", "chromosome", "clade", "cm", "compound", "confidence", "content", "coverage",
      "da", "description", "effective", "end", "ensembl", "entrez", "entrezgene", "entrezid",
      "feature", "gc", "gene", "geneid", "genes", "id", "identifier", "ids", "index", "kda", "len",
      "length", "lineage", "locus", "m", "marker", "mass", "mean", "metabolite", "min", "mol",
      "molecular", "mw", "mz", "mzmax", "mzmed", "mzmin", "name", "names", "ncbi", "nm", "npeaks",
      "number", "of", "otu", "peptides", "pos", "position", "ppm", "probe", "probeset", "protein",
      "proteins", "q", "ref", "retention", "row", "rt", "rtmax", "rtmed", "rtmin", "score",
      "sequence", "snp", "start", "stop", "strand", "symbol", "tax", "taxid", "taxon", "taxonomy",
      "time", "total", "transcript", "unique", "value", "wavelength", "wavenumber", "weight",
      "width", "z"};
  // clang-format on
  std::vector<std::string> words(1);
  for (size_t at = 0; at < heading.size(); ++at) {
    const char c = heading[at];
    // Samples are numbered, and annotation is not.
    if (absl::ascii_isdigit(c)) return false;
    const bool hump = at > 0 && absl::ascii_isupper(c) && absl::ascii_islower(heading[at - 1]) &&
                      words.back().size() > 1;
    if ((!absl::ascii_isalpha(c) || hump) && !words.back().empty()) words.emplace_back();
    if (absl::ascii_isalpha(c)) words.back() += absl::ascii_tolower(c);
  }
  if (words.back().empty()) words.pop_back();
  // Samples may be called A, B, C.
  if (words.empty() || (words.size() == 1 && words[0].size() == 1)) return false;
  return words.back() == "id" ||
         std::ranges::all_of(words, [](const std::string& word) { return kWords.contains(word); });
}

SampleColumns FindSampleColumns(const Grid& grid, std::optional<int> header,
                                std::optional<int> leading, const std::string& file,
                                const ReadOptions& options, const Expectations& expected) {
  ColumnSorter sorter(grid, header);
  for (int column = 0; column < leading.value_or(0); ++column) {
    sorter.Decide(column, Verdict::kAbout);
  }
  sorter.ByName(options.annotation, kAnnotation, file, Verdict::kAbout);
  sorter.ByName(options.samples, kSamples, file, Verdict::kSample);
  if (!options.samples.empty()) sorter.DecideRest(Verdict::kAbout);
  if (!leading) {
    sorter.ByIds(expected);
    sorter.ByMeasure(expected);
    sorter.ByModel(expected);
    sorter.ByContent(options);
    sorter.ByHeading();
    sorter.ByFirstColumn(expected);
    sorter.ByPlace();
    sorter.ByLikeness();
  }
  SampleColumns columns = sorter.Result();
  if (columns.samples.empty()) {
    Refuse(file,
           " has its features in rows, but no column that looks like a sample; name them with ",
           kSamples);
  }
  return columns;
}

}  // namespace grouppath::tables
