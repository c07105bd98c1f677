// The calls that send one message and get one back. The rest are in client_streams.cc.

#include "grouppath/client.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/connection.h"
#include "client/reuse.h"
#include "model/common/status_macros.h"
#include "model/revision.h"

namespace grouppath::client {
namespace {

using Stub = Connection::Stub;

// Half of what the service accepts in one message.
constexpr size_t kMostInlineBytes = size_t{32} << 20;
// Less than this travels inside a request as quickly as the question whether it is needed.
constexpr size_t kFewestBytesToAskAbout = size_t{16} << 10;

template <typename Item, typename Request, typename Response>
absl::StatusOr<std::vector<Item>> ListAll(
    const Connection& connection, Connection::Method<Request, Response> method,
    google::protobuf::RepeatedPtrField<Item>* (Response::*items)()) {
  std::vector<Item> all;
  Request request;
  request.set_page_size(500);
  do {
    ASSIGN_OR_RETURN(Response page, connection.Call(method, request));
    std::ranges::move(*(page.*items)(), std::back_inserter(all));
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return all;
}

// A retry that finds nothing to delete has lost only the reply to an earlier try.
template <typename Request>
absl::Status Delete(const Connection& connection,
                    Connection::Method<Request, google::protobuf::Empty> method,
                    const Request& request) {
  bool reply_lost = false;
  const absl::Status status = connection.Retry(CallKind::kUnary, [&](Stub& stub, Attempt& attempt) {
    reply_lost = attempt.follows_lost_reply;
    google::protobuf::Empty empty;
    return (stub.*method)(&attempt.context, request, &empty);
  });
  return absl::IsNotFound(status) && reply_lost ? absl::OkStatus() : status;
}

// Heeds `stop` only while no fit can have been made, since one that was would run on unseen.
absl::StatusOr<v1::FitJob> Create(const Connection& connection, const v1::FitRequest& request,
                                  const std::stop_token& stop) {
  v1::FitJob job;
  std::stop_source give_up;
  const auto create = [&](Stub& stub, Attempt& attempt) {
    if (stop.stop_requested() && !attempt.follows_lost_reply) {
      give_up.request_stop();
      return grpc::Status::CANCELLED;
    }
    return stub.CreateFit(&attempt.context, request, &job);
  };
  RETURN_IF_ERROR(connection.Retry(CallKind::kUnary, create, give_up.get_token()));
  return job;
}

absl::Status WouldIgnore(const std::string& option) {
  return FirstReleaseError("would ignore the option " + option);
}

// Leaves nothing of a fit that is not the one that was asked for, even if it has ended already.
void Withdraw(const Client& client, const std::string& fit) {
  const absl::StatusOr<v1::FitJob> job = client.CancelFit(fit);
  if (job.ok() && job->state() == v1::FIT_STATE_SUCCEEDED) client.DeleteModel(fit).IgnoreError();
}

// Replaces data that is too large for one message by a data set, and says whether it did.
template <typename Request>
absl::StatusOr<bool> UploadIfLarge(const Client& client, Request& request) {
  if (request.data().ByteSizeLong() <= kMostInlineBytes) return false;
  const absl::StatusOr<v1::Dataset> dataset =
      client.UploadDataset(request.data(), {.temporary = true});
  if (!dataset.ok()) return dataset.status();
  request.set_dataset_id(dataset->id());
  return true;
}

}  // namespace

Client::Client(std::shared_ptr<const Connection> connection) : connection_(std::move(connection)) {}

absl::StatusOr<Client> Client::Connect(const std::string& address, ClientOptions options) {
  ASSIGN_OR_RETURN(const auto channel, Connection::OpenChannel(address, options));
  return OverChannel(channel, std::move(options));
}

absl::StatusOr<Client> Client::OverChannel(const std::shared_ptr<grpc::Channel>& channel,
                                           ClientOptions options) {
  // gRPC aborts on a header that it cannot send.
  if (!std::ranges::all_of(options.token, absl::ascii_isgraph)) {
    return absl::InvalidArgumentError(
        "the token holds a space, a line break or a character outside ASCII");
  }
  return Client(std::make_shared<Connection>(channel, std::move(options)));
}

absl::StatusOr<v1::Dataset> Client::GetDataset(const std::string& dataset_id) const {
  v1::GetDatasetRequest request;
  request.set_dataset_id(dataset_id);
  return connection_->Call(&Stub::GetDataset, request);
}

absl::StatusOr<std::vector<v1::Dataset>> Client::ListDatasets() const {
  return ListAll(*connection_, &Stub::ListDatasets, &v1::ListDatasetsResponse::mutable_datasets);
}

absl::Status Client::DeleteDataset(const std::string& dataset_id) const {
  v1::DeleteDatasetRequest request;
  request.set_dataset_id(dataset_id);
  return Delete(*connection_, &Stub::DeleteDataset, request);
}

absl::StatusOr<v1::FitJob> Client::CreateFit(v1::FitRequest request,
                                             const std::stop_token& stop) const {
  if (request.request_id().empty()) request.set_request_id(NewRequestId());
  // Asked first, since even a fit that is withdrawn may have taken its name from an older model.
  const std::string newer = model::NewerOption(request.options());
  if (!newer.empty() && IsFirstRelease(*connection_)) return WouldIgnore(newer);
  ASSIGN_OR_RETURN(bool uploaded, UploadIfLarge(*this, request));
  if (request.data().ByteSizeLong() >= kFewestBytesToAskAbout) {
    ASSIGN_OR_RETURN(const Reuse reuse, ReuseIfStored(*connection_, request.data(),
                                                      {.name = request.name(), .temporary = true},
                                                      NewRequestId(), stop));
    uploaded = reuse.stored.has_value();
    if (uploaded) request.set_dataset_id(reuse.stored->id());
  }
  absl::StatusOr<v1::FitJob> job = Create(*connection_, request, stop);
  if (RefusedAsNewer(*connection_, request.data(), job.status())) {
    RETURN_IF_ERROR(AdaptToFirstRelease(*request.mutable_data()));
    ASSIGN_OR_RETURN(uploaded, UploadIfLarge(*this, request));
    job = Create(*connection_, request, stop);
  }
  // During an upgrade, another replica may have answered that question.
  if (job.ok() && !newer.empty() && job->api_revision() == 0) {
    Withdraw(*this, job->id());
    job = WouldIgnore(newer);
  }
  if (uploaded && !job.ok() && !absl::IsUnavailable(job.status())) {
    DeleteDataset(request.dataset_id()).IgnoreError();
  }
  return job;
}

absl::StatusOr<v1::FitJob> Client::GetFit(const std::string& fit) const {
  v1::GetFitRequest request;
  request.set_fit(fit);
  return connection_->Call(&Stub::GetFit, request);
}

absl::StatusOr<std::vector<v1::FitJob>> Client::ListFits() const {
  return ListAll(*connection_, &Stub::ListFits, &v1::ListFitsResponse::mutable_fits);
}

absl::StatusOr<v1::FitJob> Client::CancelFit(const std::string& fit) const {
  // By id, since a name may stand for another fit by the time of a retry.
  ASSIGN_OR_RETURN(const v1::FitJob job, GetFit(fit));
  v1::CancelFitRequest request;
  request.set_fit(job.id());
  return connection_->Call(&Stub::CancelFit, request);
}

absl::Status Client::DeleteFit(const std::string& fit) const {
  // By id, as in CancelFit.
  ASSIGN_OR_RETURN(const v1::FitJob job, GetFit(fit));
  v1::DeleteFitRequest request;
  request.set_fit(job.id());
  const absl::Status status = Delete(*connection_, &Stub::DeleteFit, request);
  return absl::IsUnimplemented(status) ? FirstReleaseError("cannot delete a fit") : status;
}

absl::StatusOr<v1::ModelSummary> Client::GetModel(const std::string& model) const {
  v1::GetModelRequest request;
  request.set_model(model);
  return connection_->Call(&Stub::GetModel, request);
}

absl::StatusOr<std::vector<v1::ModelSummary>> Client::ListModels() const {
  return ListAll(*connection_, &Stub::ListModels, &v1::ListModelsResponse::mutable_models);
}

absl::Status Client::DeleteModel(const std::string& model) const {
  // By id, as in CancelFit.
  ASSIGN_OR_RETURN(const v1::ModelSummary summary, GetModel(model));
  v1::DeleteModelRequest request;
  request.set_model(summary.id());
  return Delete(*connection_, &Stub::DeleteModel, request);
}

absl::StatusOr<v1::AssessModelResponse> Client::AssessModel(v1::AssessModelRequest request) const {
  ASSIGN_OR_RETURN(bool uploaded, UploadIfLarge(*this, request));
  auto response = connection_->Call(&Stub::AssessModel, request);
  if (RefusedAsNewer(*connection_, request.data(), response.status())) {
    RETURN_IF_ERROR(AdaptToFirstRelease(*request.mutable_data()));
    ASSIGN_OR_RETURN(uploaded, UploadIfLarge(*this, request));
    response = connection_->Call(&Stub::AssessModel, request);
  }
  if (uploaded) DeleteDataset(request.dataset_id()).IgnoreError();
  return response;
}

bool HasEnded(const v1::FitJob& job) {
  return job.state() == v1::FIT_STATE_SUCCEEDED || job.state() == v1::FIT_STATE_FAILED ||
         job.state() == v1::FIT_STATE_CANCELLED;
}

absl::Status Outcome(const v1::FitJob& job) {
  const std::string fit = absl::StrCat("fit ", job.id());
  switch (job.state()) {
    case v1::FIT_STATE_SUCCEEDED:
      return absl::OkStatus();
    case v1::FIT_STATE_CANCELLED:
      return absl::CancelledError(fit + " was cancelled");
    case v1::FIT_STATE_FAILED:
      return {job.error().code() == 0 ? absl::StatusCode::kUnknown
                                      : static_cast<absl::StatusCode>(job.error().code()),
              absl::StrCat(fit, " failed: ", job.error().message())};
    default:
      return absl::FailedPreconditionError(fit + " has not ended");
  }
}

}  // namespace grouppath::client
