// Brings rank 0 word of each order, and ends a rank that nobody is waiting for any more.

#ifndef RANKS_LIFELINE_H_
#define RANKS_LIFELINE_H_

#include <semaphore>
#include <stop_token>
#include <thread>

namespace grouppath::ranks {

// Standard input closes when the replica cancels the fit, or dies. Rank 0 then ends at once,
// whatever it is doing, and the launcher ends the others. Every rank also ends if its own parent
// does.
class Lifeline {
 public:
  explicit Lifeline(bool has_input);

  void AwaitOrder() { orders_.acquire(); }

 private:
  void Watch(const std::stop_token& stop, bool has_input);

  std::counting_semaphore<> orders_{0};
  std::jthread watcher_;
};

}  // namespace grouppath::ranks

#endif  // RANKS_LIFELINE_H_
