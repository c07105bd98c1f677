// Z from columns that are standardised already.

#ifndef SOLVER_PROBLEM_DENSE_DESIGN_H_
#define SOLVER_PROBLEM_DENSE_DESIGN_H_

#include <memory>

#include "solver/problem/design.h"

namespace grouppath::solver {

// `columns` has a line for each feature.
std::unique_ptr<Design> MakeDenseDesign(PanelBuffer<double> columns, const Threads& threads);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_DENSE_DESIGN_H_
