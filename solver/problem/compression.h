// Shrinks a tall gaussian problem to an equivalent square one.

#ifndef SOLVER_PROBLEM_COMPRESSION_H_
#define SOLVER_PROBLEM_COMPRESSION_H_

#include <memory>
#include <stop_token>

#include "solver/problem/loss.h"
#include "solver/problem/matrix.h"

namespace grouppath::solver {

// A Gram matrix keeps the squares of differences between columns, so it loses small ones. The loss
// at B may then be off by this share of ‖B‖².
inline constexpr double kCompressionError = 1e-14;

// Whether compressing costs less than it saves over a path of this many points.
bool WorthCompressing(int rows, int features, int responses, int points);

// The gaussian loss, its gradient and its dual depend on the data only through the Gram matrix of
// [Z Y], so any rows with that Gram matrix will do, such as its Cholesky factor. Replaces `targets`
// by those rows' responses, and returns their features. Every rank gets all of them. Returns
// null after a stop request.
std::unique_ptr<Design> Compress(const RowCopier& copy_rows, int features, const Threads& threads,
                                 const Ranks& ranks, const std::stop_token& stop, Targets& targets);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_COMPRESSION_H_
