// The fixture of tests that run on SQLite and on PostgreSQL.

#ifndef GROUPPATH_TESTS_SERVER_CORE_BOTH_STORES_H_
#define GROUPPATH_TESTS_SERVER_CORE_BOTH_STORES_H_

#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/core.h"
#include "server/store/database.h"
#include "tests/server/kit/expect.h"
#include "tests/server/kit/postgres.h"
#include "tests/server/kit/problems.h"
#include "tests/server/kit/sandbox.h"

namespace grouppath::server {

inline constexpr char kTenant[] = "ours";

class BothStores : public testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] bool OnSqlite() const { return GetParam() == "sqlite"; }
  [[nodiscard]] std::unique_ptr<Database> Open() const { return Must(Database::Open(location_)); }

  Sandbox sandbox_;
  const std::string location_ =
      OnSqlite() ? sandbox_.Path("store.db") : Postgres::Shared().NewStore();
};

#define ON_BOTH_STORES(suite)                                                \
  INSTANTIATE_TEST_SUITE_P(On, suite, testing::Values("sqlite", "postgres"), \
                           [](const auto& store) { return store.param; })

inline std::int64_t Sql(Database& database, const std::string& statement) {
  return Must(
      database.Write(Durability::kLazy, [&](Session& session) -> absl::StatusOr<std::int64_t> {
        return session.Integer(statement);
      }));
}

// A replica that has not started work. It has two cores, whatever the machine.
inline std::unique_ptr<Core> OpenCore(const std::string& store, ServerOptions options = {}) {
  options.store = store;
  return Must(Core::Open(options, {.cores = 2, .memory_bytes = std::int64_t{4} << 30}));
}

inline std::unique_ptr<Core> StartCore(const std::string& store,
                                       const ServerOptions& options = {}) {
  std::unique_ptr<Core> core = OpenCore(store, options);
  core->StartWork();
  return core;
}

// Resumes after what `seen` has, and stops early once `enough` holds.
inline absl::Status Follow(
    Core& core, const std::string& id, Transcript& seen,
    const std::function<bool()>& enough = [] { return false; }) {
  v1::WatchFitRequest request;
  request.set_fit(id);
  request.set_after_sequence(seen.sequence);
  const auto send = [&](const v1::FitEvent& event) {
    seen.Add(event);
    return enough() ? absl::CancelledError() : absl::OkStatus();
  };
  const absl::Status status = core.fits.Watch(kTenant, request, {send, enough});
  return absl::IsCancelled(status) ? absl::OkStatus() : status;
}

inline Transcript FollowToEnd(Core& core, const std::string& id) {
  Transcript seen;
  Must(Follow(core, id, seen));
  return seen;
}

}  // namespace grouppath::server

#endif  // GROUPPATH_TESTS_SERVER_CORE_BOTH_STORES_H_
