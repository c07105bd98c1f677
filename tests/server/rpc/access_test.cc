// Who may call what.

#include <functional>
#include <map>

#include "absl/strings/str_cat.h"
#include "server/access/tokens.h"
#include "tests/server/rpc/caller.h"
#include "tests/server/rpc/raw_call.h"

namespace grouppath::server {
namespace {

// What a call does for another tenant that names our things.
enum Stranger { kNotFound, kEmptyList, kMakesItsOwn };

struct Rule {
  Access access;
  Stranger stranger;
  std::string request;
};

TEST(AccessTest, EveryCallWithEveryKindOfToken) {
  const Sandbox sandbox;
  const std::string file = sandbox.Path("tokens");
  const std::string writer = Must(AddToken(file, "ours", Access::kWrite));
  const std::string reader = Must(AddToken(file, "ours", Access::kRead));
  Served served({.tokens = file});
  const std::string address = served.server->GrpcAddress();
  Caller owner(address, writer);

  const std::string x = "x { rows: 3 columns: 1 values: [1, 2, 4] }";
  const std::string data = x + " y { rows: 3 columns: 1 values: [1, 2, 3] }";
  const google::protobuf::ServiceDescriptor& service =
      *v1::GetFitRequest::descriptor()->file()->FindServiceByName("GroupPathService");
  const std::string theirs = Must(AddToken(file, "theirs", Access::kWrite));
  const std::string looker = Must(AddToken(file, "looker", Access::kWrite));
  Eventually([&] { return Caller(address, looker).Call(&Stub::ListFits, "").ok(); });
  // Of data that no other tenant will upload.
  const v1::Model secret = owner.FitModel(FitOf(Regression(10, 2, 1)));
  const std::string digest =
      Must(owner.Call(&Stub::GetDataset, "dataset_id: '" + secret.dataset_id() + "'")).digest();

  for (int index = 0; index < service.method_count(); ++index) {
    const google::protobuf::MethodDescriptor& method = *service.method(index);
    SCOPED_TRACE(method.name());
    const v1::Model ours = owner.FitModel(Proto<v1::FitRequest>("name: 'm' data { " + data + " }"));
    const std::string fit = "fit: '" + ours.id() + "'";
    const std::string model = "model: '" + ours.id() + "' ";
    const std::string dataset = "dataset_id: '" + ours.dataset_id() + "'";
    // So that the caches hold it too.
    Must(owner.Call(&Stub::Predict, model + x));
    const std::map<std::string, Rule> rules = {
        {"Fit", {Access::kWrite, kNotFound, dataset}},
        {"CreateFit", {Access::kWrite, kNotFound, "refit { lambda: 0.1 " + model + "}"}},
        {"WatchFit", {Access::kRead, kNotFound, fit}},
        {"GetFit", {Access::kRead, kNotFound, "fit: 'm'"}},
        {"ListFits", {Access::kRead, kEmptyList, ""}},
        {"CancelFit", {Access::kWrite, kNotFound, fit}},
        {"DeleteFit", {Access::kWrite, kNotFound, fit}},
        {"ReuseDataset", {Access::kWrite, kNotFound, "digest: '" + digest + "'"}},
        {"UploadDataset",
         {Access::kWrite, kMakesItsOwn, "request_id: 'same' part { " + data + " }"}},
        {"GetDataset", {Access::kRead, kNotFound, dataset}},
        {"ListDatasets", {Access::kRead, kEmptyList, ""}},
        {"DeleteDataset", {Access::kWrite, kNotFound, dataset}},
        {"GetModel", {Access::kRead, kNotFound, "model: 'm'"}},
        {"ListModels", {Access::kRead, kEmptyList, ""}},
        {"DeleteModel", {Access::kWrite, kNotFound, model}},
        {"ReadModel", {Access::kRead, kNotFound, model}},
        {"ImportModel",
         {Access::kWrite, kMakesItsOwn, "request_id: 'same' part { " + ours.DebugString() + " }"}},
        {"AssessModel", {Access::kRead, kNotFound, model + dataset}},
        {"Predict", {Access::kRead, kNotFound, model + x}},
        {"StreamPredict", {Access::kRead, kNotFound, model + x}}};
    ASSERT_TRUE(rules.contains(method.name())) << "a new call needs a rule here";
    const Rule& rule = rules.at(method.name());
    const std::unique_ptr<google::protobuf::Message> request(
        google::protobuf::MessageFactory::generated_factory()
            ->GetPrototype(method.input_type())
            ->New());
    ASSERT_TRUE(google::protobuf::TextFormat::ParseFromString(rule.request, request.get()));
    const std::string path = "/" + service.full_name() + "/" + method.name();
    const auto call = [&](const std::string& token) {
      return RawCall(Caller(address, token), path, request->SerializeAsString());
    };

    // Nothing is parsed before the token has been checked.
    EXPECT_TRUE(Fails(RawCall(served.caller, path, "\xff"), Code::kUnauthenticated));
    EXPECT_TRUE(Refused(RawCall(owner, path, "\xff"), "does not parse"));

    EXPECT_TRUE(Fails(call(""), Code::kUnauthenticated, "needs a token"));
    EXPECT_TRUE(Fails(call(writer + "x"), Code::kUnauthenticated, "not valid"));
    EXPECT_TRUE(
        Fails(call(reader), rule.access == Access::kRead ? Code::kOk : Code::kPermissionDenied));
    const absl::StatusOr<std::string> foreign = call(rule.stranger == kEmptyList ? looker : theirs);
    EXPECT_TRUE(Fails(foreign, rule.stranger == kNotFound ? Code::kNotFound : Code::kOk));
    EXPECT_EQ(Must(owner.Call(&Stub::GetModel, "model: 'm'")).id(), ours.id());
    EXPECT_TRUE(rule.stranger != kEmptyList || foreign->empty());
    EXPECT_NE(Must(call(writer)), foreign.value_or("nothing"));
  }

  EXPECT_EQ(Must(RawCall(served.caller, kHealthCheck, "")), kServing);
  sandbox.Write("tokens", "");
  Eventually([&] { return absl::IsUnauthenticated(owner.Call(&Stub::ListFits, "").status()); });
}

TEST(AccessTest, ACallerWithNoTokenCannotMakeTheServerWaitForEver) {
  const Sandbox sandbox;
  Served served({.tokens = sandbox.Write("tokens", "")});
  const auto context = served.caller.Context();
  context->AddMetadata("grouppath-await-end", "1");
  v1::PredictResponse response;
  const auto stream = served.caller.stub.StreamPredict(context.get());
  EXPECT_FALSE(stream->Read(&response));
  EXPECT_TRUE(Fails(FromGrpc(stream->Finish()), Code::kCancelled));
}

TEST(AccessTest, ListeningBeyondLoopbackNeedsTokensOrAFlag) {
  // The store is a folder, so that a start which passes the check fails before it listens.
  const Sandbox sandbox;
  const auto start = [&](ServerOptions options) {
    options.store = sandbox.Path();
    return Server::Start(options);
  };
  for (const char* everywhere : {"0.0.0.0:0", ":0", "[::]:0"}) {
    EXPECT_TRUE(Refused(start({.listen = everywhere, .http = "off"}), "--allow-anonymous"));
    EXPECT_TRUE(Refused(start({.listen = "off", .http = everywhere}), "--allow-anonymous"));
    EXPECT_TRUE(
        Refused(start({.listen = everywhere, .allow_anonymous = true}), "cannot keep a store"));
    EXPECT_TRUE(Refused(start({.listen = everywhere, .tokens = "tokens"}), "cannot keep a store"));
  }
  EXPECT_TRUE(Refused(start({.listen = "localhost:0", .http = "[::1]:0"}), "cannot keep a store"));
  EXPECT_TRUE(Refused(start({.listen = "50051"}), "HOST:PORT"));
  EXPECT_TRUE(Refused(start({.workers = -1}), "--workers is -1"));
}

}  // namespace
}  // namespace grouppath::server
