// The client of a grouppath service. The messages are those of proto/grouppath/v1.

#ifndef GROUPPATH_CLIENT_H_
#define GROUPPATH_CLIENT_H_

#include <chrono>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "grouppath/v1/data.pb.h"
#include "grouppath/v1/fit.pb.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace grouppath::client {

struct ClientOptions {
  // A bearer token, sent with every call.
  std::string token;

  // Encrypts the connection. Giving any of the three files does too.
  bool tls = false;
  // A PEM file of the authorities to trust, in place of the system's.
  std::string tls_ca;
  // PEM files of a certificate and its key, for a server that asks for one.
  std::string client_cert;
  std::string client_key;

  // How long `Connect` tries.
  std::chrono::duration<double> connect_timeout = std::chrono::seconds(5);
  // How long a call goes on being retried after it last got anywhere.
  std::chrono::duration<double> retry_timeout = std::chrono::seconds(120);
  // A watch that brings nothing for this long, not even a heartbeat, is resumed. Other calls, which
  // have no heartbeat and may be large, get ten times as long.
  std::chrono::duration<double> silence_timeout = std::chrono::seconds(45);
  // Called with the cause when a run of retries begins.
  std::function<void(const absl::Status&)> on_retry;
};

struct UploadOptions {
  // A name for people.
  std::string name;
  // Lets the service delete the data set along with the last model fitted on it.
  bool temporary = false;
  // For an x that is too large to hold. Its shape is in the data, and this gives its argument the
  // values, as parts of about 1 MiB, until that returns false. It is run to hash them, and again
  // for each try at sending them.
  std::function<absl::Status(absl::FunctionRef<bool(v1::Matrix&)>)> rest_of_x;
};

// Whether points come with their support and coefficients.
enum class Detail : bool { kOmitCoefficients, kWithCoefficients };

class Connection;

// Every call blocks, and is retried while the service is away or full for now. A retry never does
// anything twice, and never repeats a callback. Callbacks run on the caller's thread. A `model` or
// `fit` argument is an id or a name. Any thread may call any method, and copies share one
// connection.
class Client {
 public:
  // Connects to HOST:PORT. It is UNAVAILABLE if nothing answers within the connect timeout.
  static absl::StatusOr<Client> Connect(const std::string& address, ClientOptions options = {});

  // Uses a channel that the caller made. The TLS options and the connect timeout play no part.
  static absl::StatusOr<Client> OverChannel(const std::shared_ptr<grpc::Channel>& channel,
                                            ClientOptions options = {});

  // Stores data of any size, copying 1 MiB of it at a time. A stop request stores nothing. Data
  // that the tenant has stored already is not sent again, but still gets a data set of its own.
  // Here and in the other calls, a server of release 0.1.0 gets compact values as doubles.
  [[nodiscard]] absl::StatusOr<v1::Dataset> UploadDataset(const v1::Data& data,
                                                          const UploadOptions& options = {},
                                                          const std::stop_token& stop = {}) const;
  [[nodiscard]] absl::StatusOr<v1::Dataset> GetDataset(const std::string& dataset_id) const;
  [[nodiscard]] absl::StatusOr<std::vector<v1::Dataset>> ListDatasets() const;
  [[nodiscard]] absl::Status DeleteDataset(const std::string& dataset_id) const;

  // Queues a fit. Data in the request may have any size. A stop request ends a wait for room in the
  // queue with CANCELLED, but not a call that may have queued the fit. It is FAILED_PRECONDITION
  // if the server is of a release that would ignore one of the options.
  [[nodiscard]] absl::StatusOr<v1::FitJob> CreateFit(v1::FitRequest request,
                                                     const std::stop_token& stop = {}) const;
  // Follows a fit to its end and returns its last state, however it ended: see `Outcome`.
  // `on_event` gets changes of state, and each whole point and each fold once, in order. A stop
  // request ends the watch with CANCELLED, and leaves the fit running. `on_tasks`, if set, hears
  // from time to time how many folds and half-samples are done.
  [[nodiscard]] absl::StatusOr<v1::FitJob> WatchFit(
      const std::string& fit, absl::FunctionRef<void(const v1::FitEvent&)> on_event,
      Detail detail = Detail::kWithCoefficients, const std::stop_token& stop = {},
      const std::function<void(const v1::TaskProgress&)>& on_tasks = nullptr) const;
  [[nodiscard]] absl::StatusOr<v1::FitJob> GetFit(const std::string& fit) const;
  [[nodiscard]] absl::StatusOr<std::vector<v1::FitJob>> ListFits() const;
  [[nodiscard]] absl::StatusOr<v1::FitJob> CancelFit(const std::string& fit) const;
  // Deletes a fit that has ended. Its model, if it made one, stays.
  [[nodiscard]] absl::Status DeleteFit(const std::string& fit) const;

  [[nodiscard]] absl::StatusOr<v1::ModelSummary> GetModel(const std::string& model) const;
  [[nodiscard]] absl::StatusOr<std::vector<v1::ModelSummary>> ListModels() const;
  [[nodiscard]] absl::Status DeleteModel(const std::string& model) const;
  [[nodiscard]] absl::StatusOr<v1::Model> ReadModel(
      const std::string& model, Detail detail = Detail::kWithCoefficients) const;
  // Stores `model` under a new id. With no `name` it takes the one in the model, if any.
  [[nodiscard]] absl::StatusOr<v1::ModelSummary> ImportModel(const v1::Model& model,
                                                             const std::string& name = "") const;
  // Data in the request may have any size; past 32 MiB it is stored for the length of the call.
  [[nodiscard]] absl::StatusOr<v1::AssessModelResponse> AssessModel(
      v1::AssessModelRequest request) const;

  // Predicts any number of rows. `on_rows` gets them in order, in one or more batches, all from one
  // model even if its name moves meanwhile. An error from `on_rows` ends the call. Of an x that is
  // over 1 MiB as doubles, only the columns that the model uses are read, checked and sent.
  [[nodiscard]] absl::Status Predict(
      v1::PredictRequest request,
      absl::FunctionRef<absl::Status(const v1::PredictResponse&)> on_rows) const;

 private:
  explicit Client(std::shared_ptr<const Connection> connection);

  std::shared_ptr<const Connection> connection_;
};

// Whether a fit has succeeded, failed or been cancelled.
bool HasEnded(const v1::FitJob& job);

// How an ended fit went: OK, the error with which it failed, or CANCELLED.
absl::Status Outcome(const v1::FitJob& job);

}  // namespace grouppath::client

#endif  // GROUPPATH_CLIENT_H_
