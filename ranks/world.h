// The ranks of this run of grouppath-mpi. No other file knows of MPI.

#ifndef RANKS_WORLD_H_
#define RANKS_WORLD_H_

#include <cstdint>
#include <span>

#include "grouppath/row_sum.h"

namespace grouppath::ranks {

// A process has one, which only its main thread uses. If MPI fails, or a rank dies, all ranks end.
class World final : public solver::RowSum {
 public:
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World() override;

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int ranks() const override { return ranks_; }

  absl::Status Add(std::span<double> values) override;
  absl::Status Add(std::span<float> values) override;
  absl::Status Max(std::span<double> values) override;

  // How many of those there have been, and this rank's bytes in them.
  [[nodiscard]] std::int64_t Sums() const { return sums_; }
  [[nodiscard]] std::int64_t Bytes() const { return bytes_; }

  // This rank's share of the cores that the ranks on its machine may use.
  [[nodiscard]] int Cores() const { return cores_; }

  // Waits for all ranks. Unlike a sum, it leaves the core to others meanwhile.
  static void Meet();

  // Ends all ranks.
  [[noreturn]] static void Abort();

 private:
  template <typename T>
  absl::Status Reduce(std::span<T> values, bool largest);

  int rank_ = 0;
  int ranks_ = 1;
  int cores_ = 1;
  std::int64_t sums_ = 0;
  std::int64_t bytes_ = 0;
};

}  // namespace grouppath::ranks

#endif  // RANKS_WORLD_H_
