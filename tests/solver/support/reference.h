// Reads the results that other solvers left in tests/solver/reference.
//
// A file is a list of lines, each a name and its numbers. `data NAME` starts a data set, and
// `case NAME DATA` a case that adds options and results to that data set. Matrices are by row.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_REFERENCE_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_REFERENCE_H_

#include <map>
#include <ostream>
#include <string>
#include <vector>

#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {

struct Reference {
  std::string name;
  std::map<std::string, std::vector<double>> fields;

  // Empty if the case has no such field.
  std::vector<double> operator[](const std::string& field) const;
  double Number(const std::string& field, double otherwise) const;

  // The data, with the fields that are named as in PathOptions.
  Problem ToProblem() const;
};

std::ostream& operator<<(std::ostream& out, const Reference& reference);

// The name may also be an absolute path. Throws if the file holds no case.
std::vector<Reference> ReadReferences(const std::string& file_name);

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_REFERENCE_H_
