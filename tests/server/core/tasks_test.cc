// Folds and half-samples as tasks in the store.

#include "server/store/tasks.h"

#include <array>
#include <cmath>
#include <set>
#include <string>

#include "server/models/stored_form.h"
#include "server/store/expiry.h"
#include "server/store/garbage.h"
#include "tests/server/core/drafts.h"

namespace grouppath::server {
namespace {

class TasksTest : public BothStores {
 protected:
  // A running job of `tenant` with a round of folds.
  static TaskClaimant Post(Database& database, int count, const std::string& tenant = kTenant,
                           HelpedBy helped_by = kHelpedByAnyReplica) {
    Enqueue(database, DraftJob(tenant));
    const Lease lease = TryClaim(database).value().lease;
    Must(PostRound(database, lease,
                   Proto<tasks::Round>(absl::StrCat("kind: KIND_FOLDS tasks: ", count)), {},
                   helped_by));
    return {.round = {lease.id, tasks::KIND_FOLDS}, .lease = absl::Hours(1)};
  }
  static std::optional<int> Take(Database& database, const TaskClaimant& claimant) {
    return Must(ExchangeTask(database, claimant, std::nullopt, true)).next;
  }
  static TaskCounts Finish(Database& database, const TaskClaimant& claimant, int number, int rows) {
    tasks::Result result;
    result.set_rows(rows);
    return Must(ExchangeTask(database, claimant,
                             SolvedTask{number, result.SerializeAsString(), absl::Seconds(2)},
                             false))
        .counts;
  }

  static int Counted(Core& core, const std::string& metric) {
    const std::string text = core.metrics.Render({});
    return std::stoi(text.substr(text.find("\n" + metric + " ") + metric.size() + 2));
  }
  static std::string Submit(Core& core, const v1::FitRequest& request) {
    return Must(core.fits.Create(kTenant, request)).id();
  }
  static v1::Model Findings(Core& core, const std::string& id) {
    EXPECT_EQ(FollowToEnd(core, id).Job().state(), v1::FIT_STATE_SUCCEEDED);
    v1::Model header = Must(ReadHeader(*core.database, id));
    header.clear_id();
    header.clear_dataset_id();
    header.clear_solve_seconds();
    return header;
  }
  static void ExpectNothingLeft(Database& database) {
    while (Must(SweepGarbage(database))) {
    }
    EXPECT_EQ(Sql(database, "SELECT COUNT(*) FROM rounds"), 0);
    EXPECT_EQ(Sql(database, "SELECT COUNT(*) FROM tasks"), 0);
    EXPECT_EQ(Sql(database, "SELECT COUNT(*) FROM stored_parts WHERE kind = 5"), 0);
  }

  // 2 × 2 × 10 folds, 10 that predict, and 300 half-samples.
  static constexpr int kTasks = 350;
  const v1::FitRequest study_ =
      FitOf(Regression(200, 150, 3),
            "options { n_lambda: 15 threads: 1 stability { half_samples: 300 max_selected: 40 }"
            " cross_validation { repeats: 2 alphas: [0.5, 1] held_out: true } }");
};

TEST_P(TasksTest, EachTaskIsLeasedOnceAndItsFirstResultStays) {
  const auto one = Open();
  const auto other = Open();
  const TaskClaimant round = Post(*one, 3);
  EXPECT_EQ(Take(*one, round), 0);
  EXPECT_EQ(Take(*other, round), 1);
  EXPECT_EQ(Take(*other, round), 2);
  EXPECT_EQ(Take(*one, round), std::nullopt);
  EXPECT_TRUE(Must(OpenRounds(*other, false)).empty());

  const TaskCounts counts = Finish(*other, round, 2, 12);
  EXPECT_EQ(counts.pending, 2);
  // Two tasks of 2 s each are running side by side, and two more are still to be posted.
  EXPECT_EQ(counts.Progress(5).seconds_left(), 4);
  EXPECT_EQ(Finish(*one, round, 2, 99).pending, 2);
  Finish(*one, round, 0, 10);
  EXPECT_EQ(Finish(*one, round, 1, 11).pending, 0);
  const std::vector<tasks::Result> results = Must(ReadResults(*one, round.round, 3));
  for (int number = 0; number < 3; ++number) EXPECT_EQ(results[number].rows(), 10 + number);
}

TEST_P(TasksTest, ATaskThatKeepsLosingItsWorkerIsLeftToItsOwner) {
  const auto database = Open();
  TaskClaimant round = Post(*database, 1);
  round.lease = absl::ZeroDuration();
  for (int claim = 0; claim < 3; ++claim) EXPECT_EQ(Take(*database, round), 0);
  EXPECT_EQ(Take(*database, round), std::nullopt);
  EXPECT_TRUE(Must(OpenRounds(*database, false)).empty());
  round.owner = true;
  EXPECT_EQ(Take(*database, round), 0);
  Must(RenewTasks(*database, std::array{TaskKey{round.round, 0}}, absl::Hours(1)));
  EXPECT_EQ(Take(*database, round), std::nullopt);
  Must(ReleaseTask(*database, {round.round, 0}));
  EXPECT_EQ(Take(*database, round), 0);
}

TEST_P(TasksTest, TheTenantWithTheFewestRunningIsHelpedFirst) {
  const auto database = Open();
  const TaskClaimant large = Post(*database, 100, "a");
  Post(*database, 100, "a");
  const TaskClaimant late = Post(*database, 100, "b");
  Take(*database, large);
  EXPECT_EQ(Must(OpenRounds(*database, false)).front().tenant, "b");
  Take(*database, late);
  Take(*database, late);
  const OpenRound next = Must(OpenRounds(*database, false)).front();
  EXPECT_EQ(next.tenant, "a");
  EXPECT_NE(next.key, large.round);
}

TEST_P(TasksTest, ARoundThatIsNotSharedStaysOnItsReplica) {
  const auto own = Open();
  const auto other = Open();
  const TaskClaimant round = Post(*own, 2);
  EXPECT_EQ(Must(OpenRounds(*other, false)).size(), 1);
  EXPECT_EQ(Must(OpenRounds(*other, true)).size(), 0);
  Must(StopSharing(*other, round.round));
  EXPECT_EQ(Must(OpenRounds(*other, false)).size(), 0);
  EXPECT_EQ(Must(OpenRounds(*own, true)).size(), 1);
}

TEST_P(TasksTest, ARoundThatNobodyHelpsIsLeftToItsOwner) {
  const auto own = Open();
  TaskClaimant round = Post(*own, 2, kTenant, kHelpedByNobody);
  Must(StopSharing(*own, round.round));
  EXPECT_TRUE(Must(OpenRounds(*own, false)).empty());
  EXPECT_TRUE(Must(OpenRounds(*Open(), false)).empty());
  round.owner = true;
  EXPECT_EQ(Take(*own, round), 0);
}

TEST_P(TasksTest, WaitingForTheLastTaskTakesNoLock) {
  const auto own = Open();
  const auto other = Open();
  const TaskClaimant round = Post(*own, 1);
  Take(*other, round);
  Must(other->Write(Durability::kLazy, [&](Session& session) {
    session.Run("SELECT id FROM rounds {lock}");
    EXPECT_EQ(Must(ExchangeTask(*own, round, std::nullopt, true)).counts.pending, 1);
    return absl::OkStatus();
  }));
}

TEST_P(TasksTest, TheEndOfAJobTakesItsTasksWithIt) {
  const auto database = Open();
  const TaskClaimant cancelled = Post(*database, 100);
  for (int number = 0; number < 80; ++number) Finish(*database, cancelled, number, 1);
  Must(CancelJob(*database, kTenant, cancelled.round.id));
  EXPECT_TRUE(Fails(ExchangeTask(*database, cancelled, std::nullopt, true), Code::kAborted));
  ExpectNothingLeft(*database);

  // As release 0.1.0 ends one.
  Finish(*database, Post(*database, 2), 0, 1);
  Sql(*database, "UPDATE jobs SET state = 3, end_time = 1");
  Must(ExpireRounds(*database));
  ExpectNothingLeft(*database);
}

TEST_P(TasksTest, TwoReplicasShareTheTasksAndFindWhatOneDoes) {
  const auto first = StartCore(location_, {.workers = 1});
  const v1::Model alone = Findings(*first, Submit(*first, study_));
  EXPECT_EQ(Counted(*first, "grouppath_tasks_total"), kTasks);

  const auto second = StartCore(location_, {.workers = 1});
  const std::string id = Submit(*first, study_);
  const Transcript seen = FollowToEnd(*second, id);
  EXPECT_EQ(seen.folds, 40);
  EXPECT_EQ(seen.Job().tasks().solved_tasks(), kTasks);
  EXPECT_EQ(Findings(*second, id).SerializeAsString(), alone.SerializeAsString());
  const int by_first = Counted(*first, "grouppath_tasks_total") - kTasks;
  EXPECT_GT(by_first, 0);
  EXPECT_LT(by_first, kTasks);
  EXPECT_EQ(by_first + Counted(*second, "grouppath_tasks_total"), kTasks);
  ExpectNothingLeft(*first->database);
}

TEST_P(TasksTest, AFitThatMovesRepeatsNoPointAndNoTask) {
  const auto first = StartCore(location_, {.workers = 1});
  const std::string id = Submit(*first, study_);
  v1::TaskProgress progress;
  Eventually([&] {
    progress = Must(GetJob(*first->database, kTenant, id)).tasks();
    return progress.solved_tasks() > 60;
  });
  first->Drain(absl::ZeroDuration());
  ASSERT_EQ(Must(GetJob(*first->database, kTenant, id)).state(), v1::FIT_STATE_QUEUED);
  EXPECT_EQ(progress.planned_tasks(), kTasks);
  EXPECT_GT(progress.seconds_left(), 0);

  const auto second = StartCore(location_, {.workers = 1});
  const v1::Model moved = Findings(*second, id);
  EXPECT_EQ(Counted(*second, "grouppath_points_total"), 0);
  EXPECT_EQ(Counted(*first, "grouppath_tasks_total") + Counted(*second, "grouppath_tasks_total"),
            kTasks);
  EXPECT_EQ(moved.SerializeAsString(),
            Findings(*second, Submit(*second, study_)).SerializeAsString());
}

TEST_P(TasksTest, APathThatHadEndedAsFlatGetsNoLongerByMoving) {
  const v1::FitRequest request =
      FitOf(Regression(200, 4, 2), "options { stability { half_samples: 5000 } }");
  auto core = StartCore(location_, {.workers = 1});
  const std::string id = Submit(*core, request);
  std::set<int> lengths;
  for (const int enough : {10, 100}) {
    Eventually([&] { return Counted(*core, "grouppath_tasks_total") > enough; });
    core->Drain(absl::ZeroDuration());
    lengths.insert(Must(GetJob(*core->database, kTenant, id)).solved_points());
    core = StartCore(location_, {.workers = 1});
  }
  EXPECT_THAT(lengths, testing::ElementsAre(testing::Lt(100)));
}

TEST_P(TasksTest, HelpersGiveWayToAFitThatWaitsForTheirMemory) {
  const auto owner = StartCore(location_, {.workers = 1});
  Submit(*owner, EndlessFit("options { threads: 8 }"));
  Eventually([&] { return Counted(*owner, "grouppath_tasks_total") > 0; });
  const std::int64_t needed = Sql(*owner->database, "SELECT memory_bytes FROM jobs");
  // Fits get half of the memory, so this has room for two helpers.
  const auto other = StartCore(location_, {.workers = 3, .memory_bytes = 5 * needed});
  Eventually([&] { return other->CurrentLoad().busy_workers == 2; });
  const auto front = Open();
  JobDraft large = DraftJob();
  large.memory_bytes = other->CurrentLoad().memory_budget_bytes;
  const std::string id = Enqueue(*front, large).id();
  Eventually([&] { return Must(GetJob(*front, kTenant, id)).attempts() > 0; });
}

TEST_P(TasksTest, ATaskOfASilentReplicaIsTakenWhenItsLeaseEnds) {
  const auto core = StartCore(location_, {.workers = 1});
  const auto silent = Open();
  const std::string id = Submit(*core, study_);
  Eventually([&] {
    const auto exchange =
        ExchangeTask(*silent, {.round = {id, tasks::KIND_HALF_SAMPLES}, .lease = absl::Seconds(1)},
                     std::nullopt, true);
    return exchange.ok() && exchange->next.has_value();
  });
  EXPECT_EQ(FollowToEnd(*core, id).Job().attempts(), 1);
  EXPECT_EQ(Counted(*core, "grouppath_tasks_total"), kTasks);
}

TEST_P(TasksTest, HelpersKeepToTheirLimitsAndStopWithTheFit) {
  const auto most_running = [&](const ServerOptions& options, const std::string& text) {
    const auto core = StartCore(location_, options);
    const std::string id = Submit(*core, EndlessFit(text));
    std::int64_t most = 0;
    Eventually([&] {
      most = std::max(most, Sql(*core->database, "SELECT COUNT(*) FROM tasks WHERE replica <> ''"));
      return Counted(*core, "grouppath_tasks_total") > 20;
    });
    Must(core->fits.Cancel(kTenant, Proto<v1::CancelFitRequest>("fit: '" + id + "'")));
    Eventually([&] { return core->CurrentLoad().memory_reserved_bytes == 0; });
    return most;
  };
  // There are two cores.
  EXPECT_EQ(most_running({.workers = 6}, "options { threads: 8 }"), 2);
  EXPECT_EQ(most_running({.workers = 1}, "options { threads: 8 }"), 1);
  EXPECT_EQ(most_running({.workers = 6}, "options { threads: 1 }"), 1);
  EXPECT_EQ(most_running({.workers = 6, .limits = {.max_workers_per_tenant = 1}},
                         "options { threads: 8 }"),
            1);
}

TEST_P(TasksTest, ReleaseOneLeavesAloneWhatItWouldMisread) {
  const auto core = OpenCore(location_);
  const auto is_hidden = [&](const v1::FitRequest& request) {
    return Sql(*core->database, "SELECT memory_bytes FROM jobs WHERE id = '" +
                                    Submit(*core, request) + "'") >= kNotForFirstRelease;
  };
  v1::Data data = Regression(40, 6, 2);
  EXPECT_FALSE(is_hidden(FitOf(data, "options { alpha: 0.5 cross_validation {} }")));
  EXPECT_TRUE(is_hidden(FitOf(data, "options { cross_validation { repeats: 2 } }")));
  EXPECT_TRUE(is_hidden(FitOf(data, "options { stability {} }")));
  EXPECT_TRUE(is_hidden(
      FitOf(Classification(90, 6, 2), "options { cross_validation { measure: MEASURE_AUC } }")));
  EXPECT_TRUE(is_hidden(FitOf(data, "data { reading { na: '-9' } }")));
  data.mutable_y()->set_values(3, std::nan(""));
  EXPECT_TRUE(is_hidden(FitOf(data)));
}

ON_BOTH_STORES(TasksTest);

}  // namespace
}  // namespace grouppath::server
