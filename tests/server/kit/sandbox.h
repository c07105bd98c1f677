// A test's own files and child processes.

#ifndef GROUPPATH_TESTS_SERVER_KIT_SANDBOX_H_
#define GROUPPATH_TESTS_SERVER_KIT_SANDBOX_H_

#include <sys/types.h>

#include <string>
#include <vector>

namespace grouppath::server {

// A temporary folder, removed with all that it holds.
class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  [[nodiscard]] std::string Path(const std::string& name = "") const { return root_ + "/" + name; }
  // Returns the file's path.
  std::string Write(const std::string& name, const std::string& text) const;
  [[nodiscard]] std::string Read(const std::string& name) const;

  // Starts a program in the folder, with its output in the file "output".
  [[nodiscard]] pid_t Spawn(const std::vector<std::string>& command) const;
  // Also waits for it, and ends the test with its output if it fails.
  void Run(const std::vector<std::string>& command) const;

 private:
  std::string root_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_TESTS_SERVER_KIT_SANDBOX_H_
