// Seeded problems, and the record of a watched fit.

#ifndef GROUPPATH_TESTS_SERVER_KIT_PROBLEMS_H_
#define GROUPPATH_TESTS_SERVER_KIT_PROBLEMS_H_

#include <string>
#include <vector>

#include "grouppath/v1/service.pb.h"

namespace grouppath::server {

// Normal features by row, of which the first three drive the responses.
v1::Data Regression(int rows, int features, int responses, int seed = 1);
// The same, with the largest response as the label: "a", "b", …
v1::Data Classification(int rows, int features, int classes, int seed = 1);

v1::Matrix ByColumn(const v1::Matrix& dense);
// Keeps the layout.
v1::Matrix Sparse(const v1::Matrix& dense);
v1::Matrix Packed(v1::Matrix matrix);

// `text` is merged into the request.
v1::FitRequest FitOf(const v1::Data& data, const std::string& text = "");
// Thousands of folds: it runs until it is stopped, however fast the solver.
v1::FitRequest EndlessFit(const std::string& text = "");

// What one watcher has seen, over any number of calls. It fails the test on an event out of order.
struct Transcript {
  void Add(const v1::FitEvent& event);
  [[nodiscard]] const v1::FitJob& Job() const { return jobs.back(); }

  std::vector<v1::FitJob> jobs;
  std::vector<v1::PathPoint> points;
  int folds = 0;
  int heartbeats = 0;
  int pieces = 0;
  int sequence = 0;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_TESTS_SERVER_KIT_PROBLEMS_H_
