// The streaming calls of Client.

#include <algorithm>
#include <optional>
#include <utility>

#include "client/connection.h"
#include "client/reuse.h"
#include "client/row_batches.h"
#include "grouppath/client.h"
#include "model/common/status_macros.h"
#include "model/message_parts.h"

namespace grouppath::client {
namespace {

using Stub = Connection::Stub;

// Streams what `parts(part, send)` puts in the `part` of one `request` after another. A retry sends
// it all again, under the same request id.
template <typename Request, typename Response, typename Parts>
absl::StatusOr<Response> Send(
    const Connection& connection,
    std::unique_ptr<grpc::ClientWriter<Request>> (Stub::*method)(grpc::ClientContext*, Response*),
    Request request, const Parts& parts, const std::stop_token& stop) {
  Response response;
  absl::Status own_failure;
  const auto send = [&](Stub& stub, Attempt& attempt) {
    const auto writer = (stub.*method)(&attempt.context, &response);
    bool open = true;
    own_failure = parts(*request.mutable_part(), [&] {
      attempt.alive = true;
      return open = writer->Write(request);
    });
    if (!own_failure.ok()) attempt.context.TryCancel();
    if (own_failure.ok() && open) writer->WritesDone();
    const grpc::Status status = writer->Finish();
    return own_failure.ok() ? status : grpc::Status::OK;
  };
  RETURN_IF_ERROR(connection.Retry(CallKind::kStream, send, stop));
  RETURN_IF_ERROR(own_failure);
  return response;
}

// Has a large x sent in the columns that the model uses, and fixes the model. Any other x goes as
// doubles, which every release reads: it is too small to be worth the question, or the service did
// not understand it. If the request itself is at fault, the prediction will say so.
absl::Status ChooseColumns(const Connection& connection, v1::PredictRequest& request,
                           RowBatches& batches) {
  if (request.has_columns()) return absl::OkStatus();
  absl::StatusOr<v1::PredictResponse> answer = v1::PredictResponse();
  // As doubles, missing calls would have these rows' means in place of the model's.
  if (!batches.IsSmall() || batches.HasGenotypes()) {
    v1::PredictRequest question = request;
    question.set_list_used_columns(true);
    question.mutable_x()->set_columns(batches.columns());
    answer = connection.Call(&Stub::Predict, question);
  }
  if (!answer.ok() && !absl::IsInvalidArgument(answer.status()) &&
      !absl::IsUnimplemented(answer.status())) {
    return answer.status();
  }
  if (!answer.ok() || !answer->has_used_columns()) {
    batches.Widen();
    return absl::OkStatus();
  }
  request.set_model(answer->model_id());
  auto& used = *answer->mutable_used_columns()->mutable_positions();
  if (!std::ranges::all_of(used, [&](int at) { return at >= 0 && at < batches.columns(); })) {
    return absl::InternalError("the service asked for a column that x does not have");
  }
  // Rows without any column would not say whether their predictions are to be packed.
  if (used.empty() && batches.columns() > 0) used.Add(0);
  if (used.size() == batches.columns()) return absl::OkStatus();
  batches.Choose({used.begin(), used.end()});
  *request.mutable_columns() = answer->used_columns();
  return absl::OkStatus();
}

// Joins split points, and keeps the place from which a broken watch resumes.
class Watch {
 public:
  using OnTasks = std::function<void(const v1::TaskProgress&)>;

  Watch(const std::string& fit, Detail detail,
        absl::FunctionRef<void(const v1::FitEvent&)> on_event, OnTasks on_tasks)
      : on_event_(on_event), on_tasks_(std::move(on_tasks)) {
    request_.set_fit(fit);
    request_.set_omit_coefficients(detail == Detail::kOmitCoefficients);
  }

  grpc::Status Resume(Stub& stub, Attempt& attempt) {
    const auto reader = stub.WatchFit(&attempt.context, request_);
    v1::FitEvent point;
    for (v1::FitEvent event; reader->Read(&event);) {
      attempt.alive = true;
      attempt.advanced |= !event.has_job();
      if (event.has_job()) {
        Update(event);
      } else if (event.has_fold()) {
        Deliver(event);
      } else if (event.has_point() || event.has_point_rest()) {
        if (model::JoinEvent(event, point) || request_.omit_coefficients()) Deliver(point);
      } else if (event.heartbeat().has_tasks() && on_tasks_) {
        on_tasks_(event.heartbeat().tasks());
      }
    }
    grpc::Status status = reader->Finish();
    if (!status.ok()) return status;
    if (HasEnded(job_)) return grpc::Status::OK;
    return {grpc::StatusCode::UNAVAILABLE, "the stream ended before the fit did"};
  }

  [[nodiscard]] const v1::FitJob& job() const { return job_; }

 private:
  void Update(const v1::FitEvent& event) {
    job_ = event.job();
    request_.set_fit(job_.id());  // A name could move to a newer fit before a retry.
    on_event_(event);
  }

  void Deliver(const v1::FitEvent& event) {
    if (event.sequence() <= request_.after_sequence()) return;
    request_.set_after_sequence(event.sequence());
    on_event_(event);
  }

  absl::FunctionRef<void(const v1::FitEvent&)> on_event_;
  OnTasks on_tasks_;
  v1::WatchFitRequest request_;
  v1::FitJob job_;
};

int RowsIn(const v1::PredictResponse& response) {
  return response.has_values() ? response.values().rows() : response.labels_size();
}

}  // namespace

absl::StatusOr<v1::Dataset> Client::UploadDataset(const v1::Data& data,
                                                  const UploadOptions& options,
                                                  const std::stop_token& stop) const {
  v1::UploadDatasetRequest request;
  request.set_request_id(NewRequestId());
  ASSIGN_OR_RETURN(Reuse reuse,
                   ReuseIfStored(*connection_, data, options, request.request_id(), stop));
  if (reuse.stored) return *std::move(reuse.stored);
  request.set_name(options.name);
  request.set_temporary(options.temporary);
  std::optional<v1::Data> widened;
  if (reuse.first_release && (options.rest_of_x || IsNewer(data))) {
    RETURN_IF_ERROR(AdaptToFirstRelease(widened.emplace(data), options));
  }
  const auto parts = [&](v1::Data& part, absl::FunctionRef<bool()> send) {
    return widened ? ForEachPart(*widened, {}, part, send) : ForEachPart(data, options, part, send);
  };
  return Send(*connection_, &Stub::UploadDataset, request, parts, stop);
}

absl::StatusOr<v1::ModelSummary> Client::ImportModel(const v1::Model& model,
                                                     const std::string& name) const {
  const bool newer = !model.fill_values().empty() || model.has_reading() || model.has_stability();
  if (newer && IsFirstRelease(*connection_))
    return FirstReleaseError("would drop the model's fill_values, reading or stability");
  v1::ImportModelRequest request;
  request.set_request_id(NewRequestId());
  request.set_name(name);
  const auto parts = [&](v1::Model& part, absl::FunctionRef<bool()> send) {
    model::SendInParts(model, part, send);
    return absl::OkStatus();
  };
  return Send(*connection_, &Stub::ImportModel, request, parts, {});
}

absl::StatusOr<v1::FitJob> Client::WatchFit(const std::string& fit,
                                            absl::FunctionRef<void(const v1::FitEvent&)> on_event,
                                            Detail detail, const std::stop_token& stop,
                                            const Watch::OnTasks& on_tasks) const {
  Watch watch(fit, detail, on_event, on_tasks);
  RETURN_IF_ERROR(connection_->Retry(
      CallKind::kStreamWithHeartbeat,
      [&](Stub& stub, Attempt& attempt) { return watch.Resume(stub, attempt); }, stop));
  return watch.job();
}

absl::StatusOr<v1::Model> Client::ReadModel(const std::string& model, Detail detail) const {
  v1::ReadModelRequest request;
  request.set_model(model);
  request.set_omit_coefficients(detail == Detail::kOmitCoefficients);
  v1::Model whole;
  RETURN_IF_ERROR(connection_->Retry(CallKind::kStream, [&](Stub& stub, Attempt& attempt) {
    whole.Clear();
    const auto reader = stub.ReadModel(&attempt.context, request);
    for (v1::ReadModelResponse response; reader->Read(&response);) {
      attempt.alive = true;
      model::AppendPart(*response.mutable_part(), whole);
    }
    return reader->Finish();
  }));
  return whole;
}

absl::Status Client::Predict(
    v1::PredictRequest request,
    absl::FunctionRef<absl::Status(const v1::PredictResponse&)> on_rows) const {
  if (request.list_used_columns()) {
    ASSIGN_OR_RETURN(const v1::PredictResponse answer, connection_->Call(&Stub::Predict, request));
    return on_rows(answer);
  }
  ASSIGN_OR_RETURN(RowBatches batches, RowBatches::TakeFrom(request));
  RETURN_IF_ERROR(ChooseColumns(*connection_, request, batches));

  int answered = 0;
  absl::Status refusal;
  bool retrying = false;
  const auto predict = [&](Stub& stub, Attempt& attempt) -> grpc::Status {
    // HAProxy passes an error on only once the requests have ended, so a retry sends just one.
    const bool one_batch = std::exchange(retrying, true);
    const auto stream = stub.StreamPredict(&attempt.context);
    v1::PredictRequest batch = request;
    v1::PredictResponse response;
    bool open = true;
    bool last = false;
    // One batch at a time, so that neither side can block on writing while the other does.
    do {
      const int end = batches.Fill(answered, batch);
      open = stream->Write(batch);
      batch.Clear();
      last = one_batch || end >= batches.rows();
      if (last) stream->WritesDone();
      while (open && (open = stream->Read(&response))) {
        attempt.alive = attempt.advanced = true;
        request.set_model(response.model_id());
        answered += RowsIn(response);
        refusal = on_rows(response);
        if (!refusal.ok()) attempt.context.TryCancel();
        open = refusal.ok();
        if (answered >= end) break;
      }
    } while (open && !last);
    if (!last) stream->WritesDone();
    while (stream->Read(&response)) {
    }
    grpc::Status status = stream->Finish();
    // With every reply in hand, how the stream ended no longer matters.
    if (!refusal.ok() || open) return grpc::Status::OK;
    if (!status.ok()) return status;
    return {grpc::StatusCode::UNAVAILABLE, "the stream ended before the predictions did"};
  };
  do {
    retrying = false;
    RETURN_IF_ERROR(connection_->Retry(CallKind::kStream, predict));
  } while (refusal.ok() && answered < batches.rows());
  return refusal;
}

}  // namespace grouppath::client
