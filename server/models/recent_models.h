// What the ids and names of the models in memory stand for, so that predictions need no store.

#ifndef SERVER_MODELS_RECENT_MODELS_H_
#define SERVER_MODELS_RECENT_MODELS_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/time/time.h"
#include "grouppath/v1/model.pb.h"
#include "model/loaded_model.h"
#include "server/runtime/monitor.h"
#include "server/store/database.h"

namespace grouppath::server {

// While the store answers, predictions go on using a model for at most this long after another
// replica has deleted it or moved its name.
inline constexpr absl::Duration kNameLifetime = absl::Seconds(1);
// So a server must call RecentModels::Confirm more often.
inline constexpr absl::Duration kConfirmInterval = absl::Milliseconds(333);

// It keeps no model in memory itself. Thread-safe.
class RecentModels {
 public:
  using Pointer = std::shared_ptr<const model::LoadedModel>;

  struct Known {
    v1::ModelSummary summary;
    Pointer model;
    // The store has not confirmed it within kNameLifetime, so it is probably away.
    bool overdue = false;
  };

  // The moment before the store is asked, by which Remember can tell a stale answer.
  struct Question {
    absl::Time time;
    std::int64_t changes = 0;
  };

  // A model is known for `trust`, or at least kNameLifetime, after the store last confirmed it.
  explicit RecentModels(absl::Duration trust);

  // `model` is an id or a name.
  std::optional<Known> Find(const std::string& tenant, const std::string& model);
  // Whether any model is known.
  bool Any();

  Question Ask();
  void Remember(const Question& question, const std::string& tenant,
                const v1::ModelSummary& summary, const Pointer& model);

  void ForgetName(const std::string& tenant, const std::string& name);
  void ForgetModel(const std::string& id);

  // Asks the store about them all, and forgets what is no longer so.
  absl::Status Confirm(Database& database);

 private:
  struct Entry {
    std::string tenant;
    v1::ModelSummary summary;
    std::weak_ptr<const model::LoadedModel> model;
    absl::Time confirmed;
  };

  void DropUnused() ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);

  const absl::Duration trust_;

  Monitor monitor_;
  absl::flat_hash_map<std::string, Entry> by_id_ ABSL_GUARDED_BY(monitor_);
  // From a tenant and a name.
  absl::flat_hash_map<std::pair<std::string, std::string>, std::string> ids_
      ABSL_GUARDED_BY(monitor_);
  // Counts what was forgotten on purpose, which an answer on its way must not bring back.
  std::int64_t changes_ ABSL_GUARDED_BY(monitor_) = 0;
};

}  // namespace grouppath::server

#endif  // SERVER_MODELS_RECENT_MODELS_H_
