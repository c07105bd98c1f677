// What one caller may hold, and how a refusal reads.

#include "tests/server/rpc/caller.h"

namespace grouppath::server {
namespace {

std::string Trailer(const grpc::ClientContext& context, const char* name) {
  const auto entry = context.GetServerTrailingMetadata().find(name);
  if (entry == context.GetServerTrailingMetadata().end()) return "none";
  return {entry->second.data(), entry->second.size()};
}

TEST(LimitsTest, ARefusalNamesItsLimitAndSaysWhenToTryAgain) {
  Served served({.workers = 1, .limits = {.max_queued_per_tenant = 1}});
  v1::FitJob job;
  std::unique_ptr<grpc::ClientContext> context;
  Eventually([&] {
    context = served.caller.Context();
    return !served.caller.stub.CreateFit(context.get(), EndlessFit(), &job).ok();
  });
  EXPECT_EQ(Trailer(*context, "grouppath-limit"), "queued_per_tenant");
  EXPECT_EQ(Trailer(*context, "grpc-retry-pushback-ms"), "250");

  context = served.caller.Context();
  EXPECT_FALSE(served.caller.stub.CreateFit(context.get(), {}, &job).ok());
  EXPECT_EQ(Trailer(*context, "grouppath-limit"), "none");
  EXPECT_EQ(Trailer(*context, "grpc-retry-pushback-ms"), "none");
}

}  // namespace
}  // namespace grouppath::server
