#include "model/revision.h"

#include <vector>

namespace grouppath::model {
namespace {

// A field that is set in `message`, and was added after the one with the number `last`.
std::string FieldAfter(const google::protobuf::Message& message, int last) {
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return fields.empty() || fields.back()->number() <= last ? "" : fields.back()->name();
}

}  // namespace

std::string NewerOption(const v1::FitOptions& options) {
  const v1::CrossValidationOptions& folds = options.cross_validation();
  if (folds.measure() > v1::MEASURE_MAE) return "measure";
  const std::string name = FieldAfter(options, v1::FitOptions::kThreadsFieldNumber);
  return name.empty() ? FieldAfter(folds, v1::CrossValidationOptions::kMeasureFieldNumber) : name;
}

}  // namespace grouppath::model
