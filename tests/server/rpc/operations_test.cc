// Health, metrics, logs, draining and TLS.

#include <arpa/inet.h>
#include <sys/socket.h>

#include <filesystem>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_split.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "httplib.h"
#include "server/access/tokens.h"
#include "server/runtime/log.h"
#include "tests/server/kit/thread_famine.h"
#include "tests/server/rpc/caller.h"
#include "tests/server/rpc/raw_call.h"

namespace grouppath::server {
namespace {

using testing::HasSubstr;

// The status and the body.
std::string HttpGet(const Served& served, const char* path) {
  const httplib::Result result =
      httplib::Client("http://" + served.server->HttpAddress()).Get(path);
  return result ? absl::StrCat(result->status, " ", result->body) : "no answer";
}

TEST(OperationsTest, HealthAndReflection) {
  const Served served;
  EXPECT_EQ(HttpGet(served, "/healthz"), "200 ok\n");
  EXPECT_EQ(HttpGet(served, "/readyz"), "200 ready\n");
  EXPECT_EQ(Must(RawCall(served.caller, kHealthCheck, "\x0a\x1dgrouppath.v1.GroupPathService")),
            kServing);
  // Field 7 of the request asks for the list of services.
  EXPECT_THAT(
      Must(RawCall(served.caller, "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
                   "\x3a\x01*")),
      HasSubstr("grouppath.v1.GroupPathService"));
}

// The descriptor on which this process listens at `address`, and its socket's address.
std::pair<int, sockaddr_in> ListeningSocket(const std::string& address) {
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd")) {
    const int descriptor = std::stoi(entry.path().filename());
    sockaddr_in bound{};
    socklen_t size = sizeof bound;
    int listens = 0;
    socklen_t flag_size = sizeof listens;
    getsockopt(descriptor, SOL_SOCKET, SO_ACCEPTCONN, &listens, &flag_size);
    getsockname(descriptor, reinterpret_cast<sockaddr*>(&bound), &size);
    if (listens != 0 && address == absl::StrCat("127.0.0.1:", ntohs(bound.sin_port))) {
      return {descriptor, bound};
    }
  }
  return {-1, {}};
}

TEST(OperationsTest, ADeadListenerFailsLivenessUntilItListensAgain) {
  const Served served;
  const int squatter = socket(AF_INET, SOCK_STREAM, 0);
  // The port is taken before the server can have it back.
  Eventually([&] {
    const auto [descriptor, bound] = ListeningSocket(served.server->GrpcAddress());
    return shutdown(descriptor, SHUT_RD) == 0 &&
           bind(squatter, reinterpret_cast<const sockaddr*>(&bound), sizeof bound) == 0;
  });
  const std::string deaf = "503 a port cannot accept connections\n";
  Eventually([&] { return HttpGet(served, "/healthz") == deaf; });
  EXPECT_EQ(HttpGet(served, "/readyz"), deaf);
  EXPECT_THAT(HttpGet(served, "/metrics"), HasSubstr("grouppath_ready 0\n"));
  close(squatter);
  Eventually([&] { return HttpGet(served, "/healthz") == "200 ok\n"; });
  Must(Caller(served.server->GrpcAddress()).Call(&Stub::ListFits, ""));
}

TEST(OperationsTest, WithoutThreadsItRefusesCallsAndThenRecovers) {
  Served served;
  Must(served.caller.Call(&Stub::ListFits, ""));
  std::vector<std::unique_ptr<grpc::ClientContext>> contexts;
  std::vector<std::unique_ptr<grpc::ClientReaderWriter<v1::PredictRequest, v1::PredictResponse>>>
      streams;
  {
    const ThreadFamine famine;
    // The streams take the threads that were idle.
    Eventually([&] {
      streams.push_back(
          served.caller.stub.StreamPredict(contexts.emplace_back(served.caller.Context()).get()));
      return Fails(served.caller.Call(&Stub::ListFits, ""), Code::kResourceExhausted, "no thread");
    });
    EXPECT_EQ(HttpGet(served, "/healthz"), "no answer");
    EXPECT_FALSE(
        Server::Start({.store = served.sandbox.Path("second.db"), .listen = "off", .http = "off"})
            .ok());
  }
  Must(served.caller.Call(&Stub::ListFits, ""));
  EXPECT_THAT(HttpGet(served, "/metrics"), testing::ContainsRegex("limit=.threads.. [1-9]"));
  for (const auto& context : contexts) context->TryCancel();
}

TEST(OperationsTest, ASecondServerCannotShareAPort) {
  const Served served;
  const std::string store = served.sandbox.Path("second.db");
  EXPECT_TRUE(
      Fails(Server::Start({.store = store, .listen = served.server->GrpcAddress(), .http = "off"}),
            Code::kUnavailable, "--listen"));
  EXPECT_TRUE(
      Fails(Server::Start({.store = store, .listen = "off", .http = served.server->HttpAddress()}),
            Code::kUnavailable, "--http"));
}

TEST(OperationsTest, MetricsCountCallsFitsAndTheQueue) {
  Served served({.workers = 1});
  const v1::FitJob job =
      Must(served.caller.Fit(FitOf(
               Classification(30, 4, 3),
               "options { n_lambda: 9 early_stop: false max_iterations: 1 tolerance: 1e-13 }")))
          .Job();
  EXPECT_FALSE(served.caller.Call(&Stub::GetModel, "model: 'none'").ok());
  EXPECT_THAT(
      HttpGet(served, "/metrics"),
      testing::AllOf(HasSubstr("grouppath_calls_total{code=\"NOT_FOUND\",method=\"GetModel\"} 1\n"),
                     HasSubstr("grouppath_call_seconds_count{method=\"Fit\"} 1\n"),
                     HasSubstr("grouppath_queue_wait_seconds_count 1\n"),
                     HasSubstr("grouppath_points_total 9\n"),
                     HasSubstr(absl::StrCat("grouppath_unconverged_points_total ",
                                            job.model().unconverged_points(), "\n"))));
  for (int count = 0; count < 3; ++count) Must(served.caller.Call(&Stub::CreateFit, EndlessFit()));
  Eventually([&] {
    return testing::Value(
        HttpGet(served, "/metrics"),
        testing::AllOf(HasSubstr("grouppath_queued_fits 2\n"),
                       HasSubstr("grouppath_busy_workers 1\n"),
                       HasSubstr("grouppath_fits_total{outcome=\"succeeded\"} 1\n")));
  });
}

TEST(OperationsTest, ADrainReportsNotReadyAndThenSendsWatchersElsewhere) {
  Served served({.workers = 1, .drain_seconds = 1000});
  const v1::FitJob running = Must(served.caller.Call(&Stub::CreateFit, EndlessFit()));
  const v1::FitJob queued = Must(served.caller.Call(&Stub::CreateFit, EndlessFit()));
  const std::string name = "fit: '" + running.id() + "'";
  Eventually([&] { return Must(served.caller.Call(&Stub::GetFit, name)).attempts() == 1; });
  std::jthread drain;
  Transcript seen;
  const absl::Status ended = served.caller.Watch(queued.id(), seen, [&] {
    drain = std::jthread([&] { served.server->Drain(); });
    Eventually([&] { return HttpGet(served, "/readyz") == "503 the server is draining\n"; });
    EXPECT_EQ(HttpGet(served, "/healthz"), "200 ok\n");
    EXPECT_EQ(Must(RawCall(served.caller, kHealthCheck, "")), kNotServing);
    Must(served.caller.Call(&Stub::CancelFit, name));
    return false;
  });
  EXPECT_TRUE(Fails(ended, Code::kUnavailable, "watch it again"));
  drain.join();
  EXPECT_EQ(HttpGet(served, "/healthz"), "no answer");
}

TEST(OperationsTest, LogsAreJsonWithFitIdsAndNoSecrets) {
  const Sandbox sandbox;
  const std::string token = Must(AddToken(sandbox.Path("tokens"), "lab", Access::kWrite));
  std::string id;
  testing::internal::CaptureStderr();
  {
    Must(StartLogging("debug"));
    const absl::Cleanup silence = [] { Must(StartLogging("off")); };
    const Served served({.tokens = sandbox.Path("tokens")});
    Caller caller(served.server->GrpcAddress(), token);
    const v1::Data data = Proto("feature_names: 'secret'", Regression(9, 1, 1));
    id = caller.FitModel(FitOf(data, "name: 'secret'")).id();
    EXPECT_FALSE(caller.Fit(FitOf(data, "options { exclude: 'secret2' }")).ok());
    EXPECT_FALSE(Caller(served.server->GrpcAddress(), "secret").Fit(FitOf(data)).ok());
    Log(Severity::kInfo, "a \"quoted\"\nline \xff");
  }
  const std::string log = testing::internal::GetCapturedStderr();
  EXPECT_FALSE(absl::StrContains(log, "secret") || absl::StrContains(log, token)) << log;
  std::vector<std::string> story;
  for (const absl::string_view line : absl::StrSplit(log, '\n', absl::SkipEmpty())) {
    google::protobuf::Struct entry;
    ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(std::string(line), &entry).ok())
        << line;
    auto& fields = *entry.mutable_fields();
    if (fields["fit"].string_value() == id) story.push_back(fields["message"].string_value());
  }
  EXPECT_THAT(story, testing::UnorderedElementsAre("fit accepted", "fit started", "fit ended"));
}

class TlsTest : public testing::Test {
 protected:
  TlsTest() {
    for (const std::string name : {"server", "client", "stranger"}) {
      files_.Run({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                  "-nodes", "-subj", "/CN=" + name, "-addext", "subjectAltName=IP:127.0.0.1",
                  "-keyout", name + ".key", "-out", name + ".pem"});
    }
    options_ = {.tls_cert = files_.Path("server.pem"), .tls_key = files_.Path("server.key")};
  }

  bool Admits(const Served& served, const std::string& identity) {
    grpc::SslCredentialsOptions tls{.pem_root_certs = files_.Read("server.pem")};
    if (!identity.empty()) {
      tls.pem_private_key = files_.Read(identity + ".key");
      tls.pem_cert_chain = files_.Read(identity + ".pem");
    }
    return Caller(served.server->GrpcAddress(), "", grpc::SslCredentials(tls))
        .Call(&Stub::ListFits, "")
        .ok();
  }

  Sandbox files_;
  ServerOptions options_;
};

TEST_F(TlsTest, BothPortsSpeakOnlyTls) {
  Served served(options_);
  EXPECT_TRUE(Admits(served, ""));
  EXPECT_FALSE(served.caller.Call(&Stub::ListFits, "").ok());
  httplib::Client https("https://" + served.server->HttpAddress());
  https.set_ca_cert_path(options_.tls_cert);
  const httplib::Result result = https.Get("/readyz");
  EXPECT_TRUE(result && result->status == 200);
  EXPECT_EQ(HttpGet(served, "/readyz"), "no answer");
}

TEST_F(TlsTest, ClientCertificatesCanBeDemanded) {
  options_.tls_client_ca = files_.Path("client.pem");
  const Served served(options_);
  EXPECT_TRUE(Admits(served, "client"));
  EXPECT_FALSE(Admits(served, "stranger"));
  EXPECT_FALSE(Admits(served, ""));
}

TEST_F(TlsTest, ARenewedCertificateIsReadAgainOnBothPorts) {
  const Served served(options_);
  Caller earlier(served.server->GrpcAddress(), "",
                 grpc::SslCredentials({.pem_root_certs = files_.Read("server.pem")}));
  Must(earlier.Call(&Stub::ListFits, ""));
  files_.Write("server.pem", files_.Read("stranger.pem"));
  EXPECT_FALSE(Admits(served, ""));
  files_.Write("server.key", files_.Read("stranger.key"));
  Eventually([&] { return Admits(served, ""); });
  httplib::Client https("https://" + served.server->HttpAddress());
  https.set_ca_cert_path(options_.tls_cert);
  EXPECT_TRUE(https.Get("/healthz"));
  Must(earlier.Call(&Stub::ListFits, ""));
}

TEST_F(TlsTest, AWrongFileIsNamed) {
  const auto start = [&](const char* cert, const char* key, const char* authority) {
    return Server::Start({.store = files_.Path("store.db"),
                          .listen = "off",
                          .http = "off",
                          .tls_cert = files_.Path(cert),
                          .tls_key = files_.Path(key),
                          .tls_client_ca = files_.Path(authority)});
  };
  EXPECT_TRUE(Refused(start("none.pem", "server.key", "client.pem"), "cannot read --tls-cert"));
  EXPECT_TRUE(
      Refused(start("server.key", "server.key", "client.pem"), "not a usable PEM certificate"));
  EXPECT_TRUE(Refused(start("server.pem", "client.key", "client.pem"), "PEM key of --tls-cert"));
  EXPECT_TRUE(Refused(start("server.pem", "server.key", "client.key"), "--tls-client-ca"));
}

}  // namespace
}  // namespace grouppath::server
