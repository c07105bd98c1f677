#include "server/store/schema.h"

#include <filesystem>
#include <thread>
#include <utility>

#include "absl/strings/str_replace.h"
#include "tests/server/core/both_stores.h"

namespace grouppath::server {
namespace {

using SchemaTest = BothStores;

TEST_P(SchemaTest, ReplicasMayStartTogether) {
  {
    std::vector<std::jthread> replicas(6);
    for (std::jthread& replica : replicas) {
      replica =
          std::jthread([&] { EXPECT_EQ(Database::Open(location_).status(), absl::OkStatus()); });
    }
  }
  EXPECT_EQ(Sql(*Open(), "SELECT version FROM grouppath_schema"), LatestSchemaVersion());
}

TEST_P(SchemaTest, AStoreFromANewerReleaseIsRefusedUntouched) {
  Sql(*Open(), "UPDATE grouppath_schema SET version = 99");
  const std::string before = OnSqlite() ? sandbox_.Read("store.db") : "";
  for (int start = 0; start < 2; ++start) {
    EXPECT_TRUE(
        Fails(Database::Open(location_), Code::kFailedPrecondition, "version 99, from a newer"));
  }
  EXPECT_TRUE(!OnSqlite() || sandbox_.Read("store.db") == before);
}

ON_BOTH_STORES(SchemaTest);

TEST(StoreLocationTest, AnotherProgramsFileIsRefusedUntouched) {
  const Sandbox sandbox;
  Must(Must(Must(OpenSqlite(sandbox.Path("other.db")))->Connect())
           ->Run("CREATE TABLE mine (a)", {}));
  sandbox.Write("table.csv", "a,b\n1,2\n");
  for (const char* name : {"other.db", "table.csv"}) {
    const std::string before = sandbox.Read(name);
    EXPECT_TRUE(Fails(Database::Open(sandbox.Path(name)), Code::kFailedPrecondition, name));
    EXPECT_EQ(sandbox.Read(name), before);
    EXPECT_FALSE(std::filesystem::exists(sandbox.Path(name) + "-replicas"));
  }
  EXPECT_TRUE(Refused(Database::Open(sandbox.Path()), "Is a directory"));
  EXPECT_TRUE(Database::Open(sandbox.Path("new/folders/store.db")).ok());
}

TEST(StoreLocationTest, OnlyAStoreWithSyncOffDoesNotWaitForTheDisk) {
  const Sandbox sandbox;
  // SQLite's numbers for FULL and OFF.
  for (const auto& [name, level] : {std::pair("kept.db", 2), {"scratch.db?sync=off", 0}}) {
    const auto connection = Must(Must(OpenSqlite(sandbox.Path(name)))->Connect());
    ASSERT_TRUE(connection->Begin(Durability::kDurable).ok());
    EXPECT_EQ(Must(connection->Run("PRAGMA synchronous", {}))[0][0].integer, level);
  }
  EXPECT_TRUE(std::filesystem::exists(sandbox.Path("scratch.db")));
}

TEST(StoreLocationTest, NoErrorShowsAPassword) {
  const Sandbox sandbox;
  const std::string nowhere = "?host=" + sandbox.Path();
  const std::string socket = absl::StrReplaceAll(sandbox.Path(), {{"/", "%2F"}});
  for (const std::string& url :
       {"postgresql://me:hunter2@/db" + nowhere, "postgresql://me:hunter2%zz@/db" + nowhere,
        "postgresql://me:hunter2@/db" + nowhere + "&junk",
        "postgresql://me:x@" + socket + "hunter2@x/db",
        "postgresql://" + socket + ":hunter2/x@y/db", "mysql://me:hunter2@" + socket,
        "postgresql:/me:hunter2@" + socket, "host=" + socket + " password=hunter2"}) {
    const absl::Status status = Database::Open(url).status();
    EXPECT_FALSE(status.ok());
    EXPECT_FALSE(absl::StrContains(status.message(), "hunter2")) << status;
  }
}

}  // namespace
}  // namespace grouppath::server
