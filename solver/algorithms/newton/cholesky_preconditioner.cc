#include "solver/algorithms/newton/cholesky_preconditioner.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {
namespace {

// The share of its diagonal that is added to a matrix. It outweighs a float factor's rounding, so
// that copies of a feature do no harm.
constexpr float kFactorDamping = 1e-4F;
// Old factors cost iterations. They are replaced once the iterations since have cost this many
// times as much as new ones do.
constexpr double kIterationsPerFactor = 3;

}  // namespace

CholeskyPreconditioner::CholeskyPreconditioner(const Problem& problem, const ActiveSet& active,
                                               Gram& gram, const Costs& costs)
    : problem_(problem),
      active_(active),
      gram_(gram),
      costs_(costs),
      across_(problem.threads),
      positions_(problem.squares.size(), -1) {}

bool CholeskyPreconditioner::Reset() {
  // The slots of a fit without norms, as at λ = 0, are of another kind.
  if (std::exchange(had_norms_, active_.has_norms()) != active_.has_norms()) {
    blocks_.clear();
    iterations_ = -1;
  }
  const bool one_block = HasAcross();
  while (std::ssize(blocks_) < (one_block ? 1 : problem_.width()))
    blocks_.emplace_back(problem_.threads);
  const auto outgrown = [](const System& system) {
    return std::ssize(system.slots) > system.factor.capacity();
  };
  bool afresh =
      iterations_ < 0 || iterations_ * costs_.iteration >= kIterationsPerFactor * costs_.factors;
  if (!afresh) {
    Cover();
    bool cut = CutTail(across_);
    for (System& block : blocks_) cut = CutTail(block) || cut;
    if (cut) Cover();
  }
  if (afresh || outgrown(across_) || std::ranges::any_of(blocks_, outgrown)) {
    const auto empty = [](System& system) {
      system.slots.clear();
      system.factor.Truncate(0);
    };
    empty(across_);
    std::ranges::for_each(blocks_, empty);
    Cover();
    across_.factor.Clear(static_cast<int>(across_.slots.size()));
    for (System& block : blocks_) block.factor.Clear(static_cast<int>(block.slots.size()));
    iterations_ = 0;
  }
  bool grown = Grow(across_, 0);
  for (int block = 0; block < std::ssize(blocks_); ++block)
    grown = grown && Grow(blocks_[block], block);
  if (!grown) {
    iterations_ = -1;
    return false;
  }
  for (PanelBuffer<float>* panel : {&inverse_, &scratch_})
    panel->Resize(problem_.width(), active_.size());
  for (PanelBuffer<float>* line : {&radial_, &solution_, &ones_, &zeros_})
    line->Zero(1, active_.size());
  std::fill_n(ones_.data, ones_.length, 1);
  Update();
  return true;
}

bool CholeskyPreconditioner::IsFree(const Slot& slot) const {
  return slot.position >= 0 && active_.free()[std::max(0, slot.response)][slot.position] > 0;
}

void CholeskyPreconditioner::Cover() {
  const int size = active_.size();
  const int width = problem_.width();
  for (int j = 0; j < size; ++j) positions_[active_.features()[j]] = j;
  // For each position: its entries, its unit vector, and its place across.
  std::vector<bool> covered(std::size_t{1} * size * (width + 2));
  const auto mark = [&](int position, int kind) {
    return covered[(std::size_t{1} * position * (width + 2)) + kind];
  };
  const auto find = [&](System& system, int unit_kind) {
    for (Slot& slot : system.slots) {
      slot.position = positions_[slot.feature];
      slot.pinned = false;
      if (slot.position >= 0)
        mark(slot.position, slot.response >= 0 ? slot.response : unit_kind) = true;
    }
  };
  for (System& block : blocks_) find(block, width);
  find(across_, width + 1);

  const bool has_across = HasAcross();
  for (int j = 0; j < size; ++j) {
    const int feature = active_.features()[j];
    positions_[feature] = -1;
    const float ridge = active_.ridge()[j];
    if (has_across && !mark(j, width + 1))
      across_.slots.push_back({feature, -1, j, ridge + active_.tangential()[j]});
    if (active_.members()[j].norm_weight > 0) {
      if (!mark(j, width)) blocks_[BlockOf(j)].slots.push_back({feature, -1, j, ridge});
      continue;
    }
    for (int m = 0; m < width && !has_across; ++m) {
      if (active_.free()[m][j] > 0 && !mark(j, m))
        blocks_[m].slots.push_back({feature, m, j, ridge});
    }
  }
  // Those that are likely to leave go last, where that is cheap to undo.
  const auto order = [&](System& system) {
    std::ranges::stable_sort(std::span(system.slots).subspan(system.factor.size()), std::greater(),
                             [&](const Slot& slot) { return DistanceToZero(slot); });
  };
  order(across_);
  std::ranges::for_each(blocks_, order);
}

float CholeskyPreconditioner::DistanceToZero(const Slot& slot) const {
  if (slot.response < 0) return -active_.least_radial().data[slot.position];
  if (!active_.bounded()) return std::numeric_limits<float>::infinity();
  return std::min(-active_.lower()[slot.response][slot.position],
                  active_.upper()[slot.response][slot.position]);
}

bool CholeskyPreconditioner::CutTail(System& system) const {
  // Over the steps to come, a slot that is not free costs as much as adding this many again.
  constexpr int kCostOfUnused = 4;
  int cut = -1;
  int most = 0;
  int gain = 0;
  for (int k = system.factor.size() - 1; k >= 0; --k) {
    gain += IsFree(system.slots[k]) ? -1 : kCostOfUnused;
    if (k % GrowingFactor::kBand != 0 || gain <= most) continue;
    most = gain;
    cut = k;
  }
  if (cut < 0) return false;
  system.slots.resize(cut);
  system.factor.Truncate(cut);
  return true;
}

// Groups that favour different classes act on different rows, or at right angles.
int CholeskyPreconditioner::BlockOf(int position) const {
  int block = 0;
  for (int m = 1; m < std::ssize(blocks_); ++m) {
    if (std::abs(active_.unit()[m][position]) > std::abs(active_.unit()[block][position]))
      block = m;
  }
  return block;
}

bool CholeskyPreconditioner::Grow(System& system, int block) {
  const int known = system.factor.size();
  const int size = static_cast<int>(system.slots.size());
  const bool has_directions = active_.has_norms() && &system != &across_;
  if (known == 0) {
    if (!UsesGram()) system.weights.CopyFrom(active_.link_curvature().Lines(block, 1));
    if (has_directions) system.directions.Zero(problem_.width(), system.factor.capacity());
  }
  system.features.resize(size);
  for (int k = known; k < size; ++k) {
    const Slot& slot = system.slots[k];
    system.features[k] = slot.feature;
    if (!has_directions) continue;
    // A block weighs the rows by one class's curvature. The direction's length makes up for the
    // rest.
    float along = 0;
    for (int m = 0; m < problem_.width() && !UsesGram(); ++m)
      along +=
          std::pow(active_.unit()[m][slot.position], 2.F) * active_.curvature()[m][slot.position];
    const float length = along > 0 ? std::sqrt(along / (active_.curvature()[block][slot.position] +
                                                        kernels::kLeastCurvature))
                                   : 1;
    for (int m = 0; m < problem_.width(); ++m)
      system.directions[m][k] = length * active_.unit()[m][slot.position];
    if (slot.response >= 0) system.directions[slot.response][k] = 1;
  }
  return system.factor.Grow(
      size, [&](int first, Panel<float> lines) { SetEntries(system, first, lines); });
}

void CholeskyPreconditioner::SetEntries(System& system, int first, Panel<float> lines) {
  const std::span<const int> features = std::span(system.features).first(lines.length);
  if (UsesGram()) {
    gram_.Copy(features, first, /*whole=*/false, lines);
  } else {
    problem_.design->CrossProducts(features, first, system.weights.data, lines);
  }
  if (system.directions.count > 0) {
    std::vector<const float*> responses(problem_.width());
    gathered_.Resize(lines.count, problem_.width());
    for (int m = 0; m < problem_.width(); ++m) {
      responses[m] = system.directions[m];
      for (int k = 0; k < lines.count; ++k) gathered_[k][m] = responses[m][first + k];
    }
    scratch_.Resize(lines.count, lines.length);
    kernels::Multiply(responses, 0, gathered_, scratch_);
    for (int k = 0; k < lines.count; ++k)
      kernels::ScaleAlong(lines.Lines(k, 1), scratch_[k], lines.Lines(k, 1));
  }
  for (int k = 0; k < lines.count; ++k) {
    float& diagonal = lines[k][first + k];
    diagonal +=
        (kFactorDamping * diagonal) + system.slots[first + k].curvature + kernels::kLeastCurvature;
  }
}

void CholeskyPreconditioner::Update() {
  std::vector<int> leaving;
  for (System& block : blocks_) {
    leaving.clear();
    for (int k = 0; k < std::ssize(block.slots); ++k) {
      Slot& slot = block.slots[k];
      if (slot.pinned || IsFree(slot)) continue;
      slot.pinned = true;
      leaving.push_back(k);
    }
    block.factor.Pin(leaving);
  }
  if (!active_.has_norms() || HasAcross()) return;
  kernels::InvertBlocks(active_.curvature(), active_.free(), active_.unit(), active_.ridge(),
                        active_.tangential(), inverse_, scratch_, radial_.data);
}

// A group's tangential curvature c may have changed since it joined the factor. Scaling its line
// and column gives the factor the diagonal that it should have now.
void CholeskyPreconditioner::SolveAcross(Panel<const float> r, Panel<float> out) {
  std::vector<float> scales(across_.slots.size());
  std::vector<int> positions(across_.slots.size());
  for (std::size_t k = 0; k < scales.size(); ++k) {
    const Slot& slot = across_.slots[k];
    if (!IsFree(slot)) continue;
    const int j = positions[k] = slot.position;
    const float own = active_.mean_curvature().data[j];
    scales[k] =
        std::sqrt((own + slot.curvature) / (own + active_.ridge()[j] + active_.tangential()[j]));
  }
  gathered_.Resize(r.count, static_cast<int>(scales.size()));
  for (int m = 0; m < r.count; ++m) {
    for (int k = 0; k < gathered_.length; ++k) gathered_[m][k] = scales[k] * r[m][positions[k]];
  }
  across_.factor.Solve(gathered_);
  for (int m = 0; m < r.count; ++m) {
    for (int k = 0; k < gathered_.length; ++k) out[m][positions[k]] += scales[k] * gathered_[m][k];
  }
}

float CholeskyPreconditioner::Apply(Panel<const float> r, Panel<float> out) {
  ++iterations_;
  const bool has_diagonal = active_.has_norms() && !HasAcross();
  if (has_diagonal) {
    kernels::ApplyBlockInverse(r, inverse_, inverse_, zeros_.data, zeros_.data, zeros_.data, out);
  } else {
    std::fill_n(out.data, out.stride * out.count, 0);
  }
  if (!across_.slots.empty()) SolveAcross(r, out);
  if (active_.has_norms()) kernels::DotAcross(active_.unit(), r, radial_.data);

  std::fill_n(solution_.data, solution_.length, 0);
  for (System& block : blocks_) {
    gathered_.Zero(1, static_cast<int>(block.slots.size()));
    for (int k = 0; k < gathered_.length; ++k) {
      const Slot& slot = block.slots[k];
      if (!slot.pinned)
        gathered_.data[k] = (slot.response < 0 ? radial_.data : r[slot.response])[slot.position];
    }
    block.factor.Solve(gathered_);
    for (int k = 0; k < gathered_.length; ++k) {
      const Slot& slot = block.slots[k];
      if (!slot.pinned)
        (slot.response < 0 ? solution_.data : out[slot.response])[slot.position] +=
            gathered_.data[k];
    }
  }
  kernels::ApplyBlockInverse(out, active_.free(), active_.unit(), ones_.data, solution_.data,
                             active_.centring(), out);
  return kernels::Dot(r, out);
}

}  // namespace grouppath::solver
