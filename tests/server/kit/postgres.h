// A private PostgreSQL, which listens only on a socket in its own folder.

#ifndef GROUPPATH_TESTS_SERVER_KIT_POSTGRES_H_
#define GROUPPATH_TESTS_SERVER_KIT_POSTGRES_H_

#include <sys/types.h>

#include <string>
#include <vector>

#include "tests/server/kit/sandbox.h"

namespace grouppath::server {

class Postgres {
 public:
  // Started at its first use, and stopped when the process ends, however it ends.
  static Postgres& Shared();

  // The URL of a new, empty schema.
  std::string NewStore();

  // Stops as in a crash.
  void Stop();
  void Start();

 private:
  Postgres();
  ~Postgres() { Stop(); }

  [[nodiscard]] std::vector<std::string> Command(const std::string& program,
                                                 const std::vector<std::string>& arguments) const;
  [[nodiscard]] std::string Url() const;

  Sandbox sandbox_;
  std::vector<std::string> launcher_ = {"setpriv", "--pdeathsig=QUIT"};
  pid_t process_ = 0;
  int stores_ = 0;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_TESTS_SERVER_KIT_POSTGRES_H_
