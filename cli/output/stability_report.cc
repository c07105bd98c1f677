#include "cli/output/stability_report.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/output/csv_writer.h"
#include "cli/output/model_report.h"
#include "cli/output/terminal.h"
#include "cli/output/text_table.h"

namespace grouppath::cli {
namespace {

constexpr int kFrequencyBarWidth = 25;

std::vector<int> MostFrequentFirst(const v1::Stability& stability) {
  std::vector<int> features(stability.frequencies_size());
  std::iota(features.begin(), features.end(), 0);
  std::ranges::stable_sort(features, std::greater(),
                           [&](int feature) { return stability.frequencies(feature); });
  return features;
}

void PrintFrequencies(const v1::Model& model, int most) {
  const v1::Stability& stability = model.stability();
  std::vector<int> features = MostFrequentFirst(stability);
  std::erase_if(features, [&](int feature) { return stability.frequencies(feature) == 0; });
  const int shown = std::min<int>(most, std::ssize(features));
  TextTable table({{"feature", TextTable::kLeft}, {"frequency"}, {"", TextTable::kLeft}});
  for (int i = 0; i < shown; ++i) {
    const double frequency = stability.frequencies(features[i]);
    table.AddRow({model.feature_names(features[i]), absl::StrFormat("%.2f", frequency),
                  OutputIsTerminal() ? "▕" + Bar(frequency, kFrequencyBarWidth) + "▏" : ""});
  }
  table.Flush();
  PrintHowManyMore(std::ssize(features) - shown, "--stability");
}

void PrintBounds(const v1::Stability& stability) {
  if (stability.bounds().empty()) return;
  TextTable table({{"frequency from"}, {"features"}, {"expected false, at most"}});
  for (const v1::StabilityBound& bound : stability.bounds()) {
    table.AddRow({absl::StrFormat("%.2f", bound.frequency()), absl::StrCat(bound.selected()),
                  absl::StrFormat("%.3g", bound.false_selections())});
  }
  Print("\n");
  table.Flush();
  Print(
      "The bound assumes that no feature without an effect is selected more often than the "
      "average feature.\n");
}

}  // namespace

void PrintStability(const v1::Model& model, int most) {
  if (!model.has_stability()) return;
  const v1::Stability& stability = model.stability();
  PrintHeading(absl::StrCat("Stability selection, ",
                            Counted(stability.half_samples(), "half-sample"),
                            " that each select up to ", stability.max_selected(), " of ",
                            Counted(stability.candidates(), "feature")));
  PrintFrequencies(model, most);
  PrintBounds(stability);
}

absl::Status WriteFrequencies(const v1::Model& model) {
  if (!model.has_stability()) {
    return absl::InvalidArgumentError(
        "the model has no frequencies of selection: fit it with --stability 100");
  }
  CsvWriter csv;
  csv.Text("feature");
  csv.Text("frequency");
  csv.EndRow();
  for (const int feature : MostFrequentFirst(model.stability())) {
    csv.Text(model.feature_names(feature));
    csv.Number(model.stability().frequencies(feature));
    csv.EndRow();
  }
  return absl::OkStatus();
}

}  // namespace grouppath::cli
