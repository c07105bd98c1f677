#include "tables/data/targets.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "tables/base/numbers.h"
#include "tables/base/refusal.h"
#include "tables/data/packing.h"

namespace grouppath::tables {
namespace {

void RefuseIfClassesOrAmounts(const Column& target) {
  std::vector<double> numbers = target.Numbers();
  std::erase_if(numbers, [](double number) { return std::isnan(number); });
  if (!std::ranges::all_of(numbers, IsWhole)) return;
  const size_t distinct = std::set<double>(numbers.begin(), numbers.end()).size();
  const bool few = distinct <= 10 ? distinct < numbers.size()
                                  : distinct <= 100 && 5 * distinct <= numbers.size();
  if (!few || distinct == 1) return;
  Refuse(target.Place(), " holds only ", distinct,
         " different whole numbers, which could be classes or amounts; pass ",
         Mention{kFamily, "multinomial"}, " or ", Mention{kFamily, "gaussian"});
}

void SetLabels(const Column& target, const std::vector<std::string>& labels, Observations& result) {
  result.data.mutable_labels()->Add(labels.begin(), labels.end());
  result.data.set_label_name(target.Name());
  result.family = v1::FAMILY_MULTINOMIAL;
}

}  // namespace

bool AreAmounts(const std::vector<Column>& targets, v1::Family family, bool forced_text) {
  if (family != v1::FAMILY_UNSPECIFIED) return family == v1::FAMILY_GAUSSIAN;
  const Column& first = targets.front();
  return targets.size() > 1 ||
         !(forced_text || first.Declaration() != Declared::kNothing || first.IsText());
}

void SetTargets(const std::vector<Column>& targets, v1::Family family, bool forced_text,
                Observations& result) {
  const Column& first = targets.front();
  if (targets.size() == 1 && family != v1::FAMILY_GAUSSIAN) {
    if (!AreAmounts(targets, family, forced_text)) {
      const std::vector<std::string> labels = first.Labels();
      WarnOfNearRepeats(first.Place(), Levels(labels), result.notes);
      return SetLabels(first, labels, result);
    }
    RefuseIfClassesOrAmounts(first);
  }
  for (const Column& target : targets) {
    if (target.IsText()) {
      Refuse(
          target.Place(), " holds text, but ",
          targets.size() == 1
              ? Message(Mention{kFamily, "gaussian"}, " needs numbers")
              : Message("several targets must all be numbers; for classes, name one column with ",
                        kTargets));
    }
    result.data.add_response_names(target.Name());
  }
  *result.data.mutable_y() = PackNumbers(targets);
  result.family = family == v1::FAMILY_MULTINOMIAL ? family : v1::FAMILY_GAUSSIAN;
}

void SetModelTargets(const std::vector<Column>& targets, const v1::Model& model,
                     Observations& result) {
  const std::vector<std::string> responses(model.response_names().begin(),
                                           model.response_names().end());
  result.family = model.family();
  if (targets.size() == 1 && model.family() == v1::FAMILY_MULTINOMIAL) {
    std::vector<std::string> labels = targets.front().Labels();
    const std::vector<int> classes = MatchLabels(labels, responses);
    for (size_t i = 0; i < labels.size(); ++i) {
      if (classes[i] < 0) {
        Refuse(targets.front().Place(i), ": ", Quoted(labels[i]),
               " is not one of the model's classes, which are ", ListSome(responses));
      }
      labels[i] = responses[classes[i]];
    }
    return SetLabels(targets.front(), labels, result);
  }

  if (targets.size() != responses.size()) {
    Refuse("the model needs ", Count(std::ssize(responses), "target"), " (", ListSome(responses),
           "), but got ", targets.size(), "; name them with ", kTargets);
  }
  std::vector<std::string> names;
  names.reserve(targets.size());
  for (const Column& target : targets) names.push_back(target.Name());
  // Targets that have the model's names go by them, and the others fill the gaps in order.
  std::vector<int> positions = MatchLabels(responses, names);
  std::set<int> unmatched;
  for (int i = 0; i < std::ssize(targets); ++i) unmatched.insert(i);
  // Responses a and A are not both the target a, so exact names claim theirs first.
  for (const bool exact : {true, false}) {
    for (size_t i = 0; i < positions.size(); ++i) {
      int& position = positions[i];
      if (position < 0 || (names[position] == responses[i]) != exact) continue;
      if (unmatched.erase(position) == 0) position = -1;
    }
  }
  std::vector<Column> ordered;
  ordered.reserve(positions.size());
  for (const int position : positions) {
    ordered.push_back(
        targets[position >= 0 ? position : unmatched.extract(unmatched.begin()).value()]);
  }
  *result.data.mutable_y() = PackNumbers(ordered);
  *result.data.mutable_response_names() = model.response_names();
}

}  // namespace grouppath::tables
