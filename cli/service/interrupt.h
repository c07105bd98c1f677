#ifndef CLI_SERVICE_INTERRUPT_H_
#define CLI_SERVICE_INTERRUPT_H_

#include <stop_token>
#include <thread>

namespace grouppath::cli {

// While it lives, Ctrl-C is a stop request, and a second one ends the process. Only one may live
// at a time.
class Interrupt {
 public:
  Interrupt();
  Interrupt(const Interrupt&) = delete;
  Interrupt& operator=(const Interrupt&) = delete;
  ~Interrupt();

  [[nodiscard]] std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  std::jthread relay_;
};

}  // namespace grouppath::cli

#endif  // CLI_SERVICE_INTERRUPT_H_
