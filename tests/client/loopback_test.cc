#include "client/loopback.h"

#include <gtest/gtest.h>

#include <fstream>
#include <string>

#include "nlohmann/json.hpp"

namespace grouppath::client {
namespace {

// Python's tests read the same file.
TEST(LoopbackTest, KnowsTheAddressesOfThisMachine) {
  const auto addresses = nlohmann::json::parse(std::ifstream("tests/client/loopback.json"));
  for (const std::string one : addresses.at("loopback")) EXPECT_TRUE(IsLoopback(one)) << one;
  for (const std::string one : addresses.at("elsewhere")) EXPECT_FALSE(IsLoopback(one)) << one;
}

}  // namespace
}  // namespace grouppath::client
