#include "tests/solver/support/thread_ranks.h"

#include <algorithm>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <numeric>
#include <thread>
#include <variant>
#include <vector>

#include "solver/algorithms/method_kind.h"

namespace grouppath::solver::test {
namespace {

// Where the ranks meet. The last to arrive does the sum for all.
class Meeting {
 public:
  explicit Meeting(int ranks) : calls_(ranks) {}

  int ranks() const { return static_cast<int>(calls_.size()); }

  template <typename T>
  absl::Status Reduce(int rank, std::span<T> values, bool largest) {
    std::unique_lock lock(mutex_);
    calls_[rank] = {values, largest};
    const std::int64_t round = rounds_;
    if (++arrived_ < ranks()) {
      changed_.wait(lock, [&] { return rounds_ > round || left_; });
      return rounds_ > round ? result_ : absl::AbortedError("another rank has left");
    }
    if (left_) return absl::AbortedError("another rank has left");
    result_ = Combine(values, largest);
    arrived_ = 0;
    ++rounds_;
    changed_.notify_all();
    return result_;
  }

  void Leave() {
    const std::scoped_lock lock(mutex_);
    left_ = true;
    changed_.notify_all();
  }

 private:
  struct Call {
    std::variant<std::span<float>, std::span<double>> values;
    bool largest = false;
  };

  template <typename T>
  absl::Status Combine(std::span<T> own, bool largest) const {
    std::vector<std::span<T>> parts;
    for (const Call& call : calls_) {
      const auto* const values = std::get_if<std::span<T>>(&call.values);
      if (values == nullptr || values->size() != own.size() || call.largest != largest)
        return absl::InternalError("the ranks make different sums");
      parts.push_back(*values);
    }
    for (std::size_t e = 0; e < own.size(); ++e) {
      T total = parts[0][e];
      for (std::size_t k = 1; k < parts.size(); ++k)
        total = largest ? std::max(total, parts[k][e]) : total + parts[k][e];
      for (const std::span<T> part : parts) part[e] = total;
    }
    return absl::OkStatus();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Call> calls_;
  int arrived_ = 0;
  std::int64_t rounds_ = 0;
  bool left_ = false;
  absl::Status result_;
};

class ThreadRank final : public RowSum {
 public:
  ThreadRank(Meeting& meeting, int rank) : meeting_(meeting), rank_(rank) {}
  ThreadRank(const ThreadRank&) = delete;
  ThreadRank& operator=(const ThreadRank&) = delete;
  ~ThreadRank() override { meeting_.Leave(); }

  int rank() const override { return rank_; }
  int ranks() const override { return meeting_.ranks(); }
  absl::Status Add(std::span<double> values) override { return Reduce(values, false); }
  absl::Status Add(std::span<float> values) override { return Reduce(values, false); }
  absl::Status Max(std::span<double> values) override { return Reduce(values, true); }

 private:
  template <typename T>
  absl::Status Reduce(std::span<T> values, bool largest) {
    return meeting_.Reduce(rank_, values, largest);
  }

  Meeting& meeting_;
  int rank_;
};

}  // namespace

void ForEachRank(const Problem& problem,
                 const std::function<void(const Dataset&, int rank)>& body) {
  const StoredData whole(problem);
  const int ranks = std::min(problem.ranks, MostRanks(problem.x.rows));
  if (ranks <= 1) {
    body(*whole, 0);
    return;
  }
  Meeting meeting(ranks);
  const ForcedMethod* const forced = ForcedMethod::Current();
  const auto run = [&](int rank) {
    std::optional<ForcedMethod> own;
    if (forced != nullptr && rank > 0) own.emplace(forced->kind);
    const RowBlock block = BlockOfRank(problem.x.rows, rank, ranks);
    std::vector<int> rows(block.count);
    std::iota(rows.begin(), rows.end(), block.first);
    const StoredData part(problem.SelectRows(rows));
    ThreadRank row_sum(meeting, rank);
    Dataset data = *whole;
    data.x = part->x;
    data.row_sum = &row_sum;
    body(data, rank);
  };
  std::vector<std::jthread> others;
  for (int rank = 1; rank < ranks; ++rank) others.emplace_back(run, rank);
  run(0);
}

}  // namespace grouppath::solver::test
