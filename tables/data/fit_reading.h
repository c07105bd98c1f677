// What a model remembers of how its files were read, so that it needs no flags to read them again.

#ifndef TABLES_DATA_FIT_READING_H_
#define TABLES_DATA_FIT_READING_H_

#include <optional>
#include <vector>

#include "grouppath/v1/model.pb.h"
#include "tables/base/refusal.h"
#include "tables/data/inputs.h"

namespace grouppath::tables {

// Completes `data.reading`, which stays absent if there is nothing to remember.
void RememberReading(const Inputs& inputs, v1::Data& data);

// The options with which to try a file for `model`, in order. The fit's spellings of a missing
// value always hold. Its layout is tried only if detection fails, since a later file may have
// another.
std::vector<ReadOptions> OptionsToTry(const DataSource& source, const v1::Model& model,
                                      const ReadOptions& given);

// What `read` returns with the first of those that it does not refuse, or its first refusal.
template <typename Read>
auto ReadAsTheFitDid(const DataSource& source, const v1::Model& model, const ReadOptions& given,
                     const Read& read) {
  const std::vector<ReadOptions> attempts = OptionsToTry(source, model, given);
  auto result = CatchRefusal(given.wording, [&] { return read(attempts.front()); });
  if (result.ok() || attempts.size() == 1) return result;
  auto second = CatchRefusal(given.wording, [&] { return read(attempts.back()); });
  return second.ok() ? std::move(second) : std::move(result);
}

// The column of x that held the ids at the fit, if x has it besides the `needed` ones.
std::optional<Column> FindIdColumn(Inputs& inputs, const v1::Model& model, int needed);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_FIT_READING_H_
