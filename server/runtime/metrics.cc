#include "server/runtime/metrics.h"

#include "prometheus/counter.h"
#include "prometheus/gauge.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"
#include "prometheus/text_serializer.h"
#include "server/runtime/allocator.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {
namespace {

using prometheus::Counter;
using prometheus::Family;
using prometheus::Histogram;

const Histogram::BucketBoundaries& Seconds() {
  static const Histogram::BucketBoundaries bounds = {0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03,
                                                     0.1,    0.3,    1,     3,     10,   30,
                                                     100,    300,    1000,  3000,  10000};
  return bounds;
}

}  // namespace

struct Metrics::Instruments {
  Family<Counter>& Counters(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
  }
  Family<Histogram>& Histograms(const char* name, const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(registry);
  }
  void SetGauge(const char* name, const char* help, double value,
                const prometheus::Labels& labels = {}) {
    prometheus::BuildGauge().Name(name).Help(help).Register(registry).Add(labels).Set(value);
  }

  prometheus::Registry registry;
  Family<Counter>& calls = Counters("grouppath_calls_total", "Calls ended, by method and code.");
  Family<Histogram>& call_seconds = Histograms("grouppath_call_seconds", "The length of calls.");
  Family<Counter>& refusals = Counters("grouppath_refusals_total", "Refusals, by limit.");
  Family<Counter>& fits = Counters("grouppath_fits_total", "Attempts at fits ended, by outcome.");
  Family<Counter>& spare_starts = Counters(
      "grouppath_spare_starts_total", "Fits that started on a spare worker or in spare memory.");
  Histogram& fit_seconds =
      Histograms("grouppath_fit_seconds", "The time on a worker of each attempt at a fit.")
          .Add({}, Seconds());
  Histogram& queue_wait_seconds =
      Histograms("grouppath_queue_wait_seconds", "The time from acceptance to a fit's first start.")
          .Add({}, Seconds());
  Counter& takeovers =
      Counters("grouppath_takeovers_total", "Fits taken from a replica whose lease ran out.")
          .Add({});
  Counter& points = Counters("grouppath_points_total", "Points solved.").Add({});
  Counter& tasks = Counters("grouppath_tasks_total", "Folds and half-samples solved.").Add({});
  Counter& unconverged_points =
      Counters("grouppath_unconverged_points_total", "Points that missed their tolerance.").Add({});
};

Metrics::Metrics() : instruments_(std::make_unique<Instruments>()) {
  // A rate needs a series that exists before its first event.
  for (const char* outcome : {"succeeded", "failed", "cancelled", "requeued", "lost"}) {
    instruments_->fits.Add({{"outcome", outcome}});
  }
  for (const char* resource : {"worker", "memory"}) {
    instruments_->spare_starts.Add({{"resource", resource}});
  }
  for (const std::string_view limit : kLimitNames) {
    instruments_->refusals.Add({{"limit", std::string(limit)}});
  }
}

Metrics::~Metrics() = default;

void Metrics::CallEnded(const char* method, absl::StatusCode code, absl::Duration duration) {
  instruments_->calls.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}})
      .Increment();
  instruments_->call_seconds.Add({{"method", method}}, Seconds())
      .Observe(absl::ToDoubleSeconds(duration));
}

void Metrics::LimitRefused(const std::string& limit) {
  instruments_->refusals.Add({{"limit", limit}}).Increment();
}

void Metrics::SetConnections(const char* port, int open) {
  instruments_->SetGauge("grouppath_connections", "Open connections, by port.", open,
                         {{"port", port}});
}

void Metrics::FitStarted(absl::Duration queue_wait, bool taken_over) {
  if (taken_over) {
    instruments_->takeovers.Increment();
  } else {
    instruments_->queue_wait_seconds.Observe(absl::ToDoubleSeconds(queue_wait));
  }
}

void Metrics::SpareUsed(const char* resource) {
  instruments_->spare_starts.Add({{"resource", resource}}).Increment();
}

void Metrics::FitEnded(const char* outcome, absl::Duration duration) {
  instruments_->fits.Add({{"outcome", outcome}}).Increment();
  instruments_->fit_seconds.Observe(absl::ToDoubleSeconds(duration));
}

void Metrics::PointSolved(bool converged) {
  instruments_->points.Increment();
  if (!converged) instruments_->unconverged_points.Increment();
}

void Metrics::TaskSolved() { instruments_->tasks.Increment(); }

std::string Metrics::Render(const Load& load) {
  Instruments& all = *instruments_;
  all.SetGauge("grouppath_ready", "1 if this replica is ready, else 0.", load.ready ? 1 : 0);
  all.SetGauge("grouppath_store_up", "1 if the store answers and takes writes, else 0.",
               load.store_up ? 1 : 0);
  all.SetGauge("grouppath_workers", "This replica's workers.", load.workers);
  all.SetGauge("grouppath_busy_workers", "Workers on a fit or a fold.", load.busy_workers);
  all.SetGauge("grouppath_worker_limited_tenants",
               "Tenants whose next fit waits because they hold their limit of workers.",
               load.worker_limited_tenants);
  all.SetGauge("grouppath_queued_fits", "Fits waiting in the store.", load.queued_fits);
  all.SetGauge("grouppath_watchers", "Open streams of fit events.", load.watchers);
  all.SetGauge("grouppath_memory_budget_bytes", "The memory that fits may use.",
               load.memory_budget_bytes);
  all.SetGauge("grouppath_memory_reserved_bytes", "The part of the budget in use.",
               load.memory_reserved_bytes);
  all.SetGauge("grouppath_open_calls", "Open calls of all tenants.", load.open_calls);
  all.SetGauge("grouppath_memory_limit_bytes", "The replica's --memory.", load.memory_limit_bytes);
  for (std::size_t use = 0; use < kUseNames.size(); ++use) {
    all.SetGauge("grouppath_memory_charged_bytes", "Memory held outside running fits, by use.",
                 load.memory.by_use[use], {{"use", kUseNames[use]}});
  }
  all.SetGauge("grouppath_resident_bytes", "The process's resident memory.", ResidentBytes());
  return prometheus::TextSerializer().Serialize(all.registry.Collect());
}

}  // namespace grouppath::server
