// A Cholesky factor in float that can gain unknowns, and hold some of them at zero.

#ifndef SOLVER_ALGORITHMS_NEWTON_GROWING_FACTOR_H_
#define SOLVER_ALGORITHMS_NEWTON_GROWING_FACTOR_H_

#include <memory>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solver/kernels/panel.h"
#include "solver/kernels/parallel.h"

namespace grouppath::solver {

// It works in bands of lines, so that nearly all of its arithmetic is in the kernels for Z.
class GrowingFactor {
 public:
  static constexpr int kBand = 32;

  // Sets lines `first` onwards of the matrix, each up to its diagonal.
  using Entries = absl::FunctionRef<void(int first, Panel<float> lines)>;

  explicit GrowingFactor(const Threads& threads) : threads_(threads) {}

  int size() const { return size_; }
  // The most unknowns that Grow takes.
  int capacity() const { return static_cast<int>(u_.size()); }

  // Empties it, and makes room for somewhat more than `size` unknowns.
  void Clear(int size);
  // Keeps the first `size` unknowns, which are whole bands.
  void Truncate(int size) { size_ = size; }
  // Adds unknowns up to `size`, and frees every pin. If the matrix is not positive definite, it
  // returns false, and must be cleared.
  bool Grow(int size, Entries entries);
  // From now on, solves the system without these unknowns, which ascend.
  void Pin(std::span<const int> unknowns);

  // Replaces each line by the solution for it.
  void Solve(Panel<float> x);

  // With pins on an eighth of the unknowns.
  static double Bytes(double size) {
    return 2.5 * Capacity(size) * (Capacity(size) + (14 * kBand));
  }

 private:
  static double Capacity(double size) { return (1.125 * size) + (2 * kBand); }

  // The factor's lines in the band that begins at `band`.
  std::span<const float* const> LinesOf(int band) const;
  // Takes the earlier bands out of this one, at the positions from `from` on, and scales it.
  bool Eliminate(int band, int from);
  bool InvertDiagonal(int band);
  // x ← U⁻ᵀx, where x is zero before position `first`; and x ← U⁻¹x.
  void Forward(Panel<float> x, int first);
  void Backward(Panel<float> x);
  // Projects the pins' basis, from its vector `first` on, out of x.
  void RemovePins(std::size_t first, Panel<float> x);

  const Threads& threads_;
  int size_ = 0;
  // The upper factor U, except that each band's block on the diagonal is replaced by its inverse.
  std::vector<float*> u_;
  std::unique_ptr<void, FreeMemory> memory_;
  // An orthonormal basis for U⁻ᵀ times the pinned unknowns' unit vectors.
  std::vector<PanelBuffer<float>> pins_;
  std::vector<const float*> pin_lines_;
  // They are all zero before this position.
  int pins_begin_ = 0;
  PanelBuffer<float> multiples_;
  PanelBuffer<float> product_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_GROWING_FACTOR_H_
