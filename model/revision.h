// Which requests a server of release 0.1.0 does not understand.

#ifndef MODEL_REVISION_H_
#define MODEL_REVISION_H_

#include <string>

#include "grouppath/v1/options.pb.h"

namespace grouppath::model {

// This release's `FitJob.api_revision`.
inline constexpr int kApiRevision = 1;

// The name of an option that is set and that revision 0 lacks, or empty if there is none. A server
// of that revision would fit as if it were not set.
std::string NewerOption(const v1::FitOptions& options);

}  // namespace grouppath::model

#endif  // MODEL_REVISION_H_
