#include "server/runtime/cache.h"

#include <atomic>
#include <thread>
#include <vector>

#include "tests/server/kit/expect.h"

namespace grouppath::server {
namespace {

struct Sized {
  [[nodiscard]] std::int64_t Bytes() const { return bytes; }
  std::int64_t bytes;
};

class CacheTest : public testing::Test {
 protected:
  // A key begins with its tenant.
  Cache<Sized>::Pointer Get(const std::string& key, std::int64_t bytes = 1) {
    return Must(cache_.Get(key.substr(0, 1), key, [&] {
      loads_ += key;
      return std::make_shared<const Sized>(bytes);
    }));
  }

  MemoryBudget fits_{0};
  Memory memory_{{}, fits_};
  Cache<Sized> cache_{memory_, 3, 100};
  std::string loads_;
};

TEST_F(CacheTest, TheLeastRecentlyUsedGoesWhenThereAreTooMany) {
  for (const char* key : {"a", "b", "c", "a", "d", "a", "c", "b"}) Get(key);
  EXPECT_EQ(loads_, "abcdb");
}

TEST_F(CacheTest, ItStaysWithinItsBytes) {
  const std::weak_ptr<const Sized> first = Get("a", 60);
  EXPECT_FALSE(first.expired());
  Get("b", 60);
  EXPECT_TRUE(first.expired());
}

TEST_F(CacheTest, ATenantWithManyOrLargeValuesPushesOutOnlyItsOwn) {
  Get("a", 30);
  for (const char* key : {"b1", "b2", "b3", "b4"}) Get(key);
  for (const char* key : {"b5", "b6"}) Get(key, 60);
  Get("b7", 80);
  loads_.clear();
  Get("a", 30);
  EXPECT_EQ(loads_, "");
}

TEST_F(CacheTest, AValueTooLargeToKeepIsSharedWhileItIsHeld) {
  Get("a");
  auto held = Get("b", 1000);
  EXPECT_EQ(Get("b", 1000), held);
  held.reset();
  Get("b", 1000);
  Get("a");
  EXPECT_EQ(loads_, "abb");
}

TEST_F(CacheTest, ItGivesUpOnlyWhatIsAskedForAndNotInUse) {
  const auto held = Get("a");
  Get("b");
  Get("c");
  const std::string a = "a";
  const std::string c = "c";
  EXPECT_FALSE(cache_.Evict(&a, absl::InfiniteFuture()));
  EXPECT_FALSE(cache_.Evict(nullptr, absl::Now() - absl::Hours(1)));
  EXPECT_TRUE(cache_.Evict(&c, absl::InfiniteFuture()));
  for (const char* key : {"a", "b", "c"}) Get(key);
  EXPECT_EQ(loads_, "abcc");
}

TEST_F(CacheTest, CallersAtOneTimeShareOneLoadAndFailuresAreNotKept) {
  EXPECT_FALSE(cache_.Get("a", "a", [] { return absl::UnavailableError(""); }).ok());
  {
    std::vector<std::jthread> callers(8);
    for (std::jthread& caller : callers) caller = std::jthread([&] { Get("a"); });
  }
  EXPECT_EQ(loads_, "a");
}

}  // namespace
}  // namespace grouppath::server
