// One rank's work: it loads its rows, and then does each part of the fit that the replica orders.

#ifndef RANKS_RANK_H_
#define RANKS_RANK_H_

#include "absl/status/status.h"
#include "ranks/folder.h"
#include "ranks/world.h"

namespace grouppath::ranks {

// Returns OK when it is told to end. After an error the other ranks may be waiting for this one.
absl::Status RunRank(World& world, const Folder& folder);

}  // namespace grouppath::ranks

#endif  // RANKS_RANK_H_
