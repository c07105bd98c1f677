#include "tests/server/kit/postgres.h"

#include <pwd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "server/store/driver.h"
#include "tests/server/kit/expect.h"

namespace grouppath::server {

Postgres& Postgres::Shared() {
  static Postgres postgres;
  postgres.Start();
  return postgres;
}

Postgres::Postgres() {
  // PostgreSQL refuses to run as root.
  if (geteuid() == 0) {
    const passwd& user = *getpwnam("nobody");
    if (chown(sandbox_.Path().c_str(), user.pw_uid, user.pw_gid) != 0) {
      throw std::runtime_error("cannot hand over " + sandbox_.Path());
    }
    launcher_.insert(launcher_.end(), {absl::StrCat("--reuid=", user.pw_uid),
                                       absl::StrCat("--regid=", user.pw_gid), "--clear-groups"});
  }
  sandbox_.Run(Command("initdb", {"--pgdata=data", "--username=tester", "--auth=trust",
                                  "--encoding=UTF8", "--no-locale", "--no-sync"}));
}

std::vector<std::string> Postgres::Command(const std::string& program,
                                           const std::vector<std::string>& arguments) const {
  std::vector<std::string> command = launcher_;
  command.push_back(program);
  // Debian keeps the server's programs off the PATH.
  std::error_code absent;
  for (const auto& version : std::filesystem::directory_iterator("/usr/lib/postgresql", absent)) {
    if (exists(version.path() / "bin" / program)) command.back() = version.path() / "bin" / program;
  }
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

std::string Postgres::Url() const {
  return "postgresql://tester@/postgres?host=" + sandbox_.Path();
}

void Postgres::Start() {
  if (process_ != 0) return;
  process_ =
      sandbox_.Spawn(Command("postgres", {"-D", "data", "-k", sandbox_.Path(), "-h", "", "-F"}));
  Eventually([&] {
    if (waitpid(process_, nullptr, WNOHANG) != 0) {
      process_ = 0;
      throw std::runtime_error(sandbox_.Read("output"));
    }
    return Must(OpenPostgres(Url()))->Connect().ok();
  });
}

void Postgres::Stop() {
  if (process_ == 0) return;
  kill(process_, SIGQUIT);
  waitpid(std::exchange(process_, 0), nullptr, 0);
}

std::string Postgres::NewStore() {
  const std::string schema = absl::StrCat("store", ++stores_);
  Must(Must(Must(OpenPostgres(Url()))->Connect())->Run("CREATE SCHEMA " + schema, {}));
  return absl::StrCat(Url(), "&options=-csearch_path%3D", schema);
}

}  // namespace grouppath::server
