#include "solver/algorithms/block_preconditioner.h"

#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {

void BlockPreconditioner::Update() {
  inverse_.Resize(face_.unit.count, face_.size());
  direction_.Resize(face_.unit.count, face_.size());
  gain_.Resize(1, face_.size());
  projection_.Resize(1, face_.size());
  Panel<const float> curvature = face_.curvature;
  if (curvature.count == 1) curvature.stride = 0;
  kernels::InvertBlocks(curvature, face_.free, face_.unit, face_.ridge.data, face_.bend.data,
                        inverse_, direction_, gain_.data);
  face_.SumOverGroups(gain_.data);
  for (int j = 0; j < face_.size(); ++j) {
    gain_.data[j] = face_.bend.data[j] / (gain_.data[j] + 1e-20F);
  }
}

float BlockPreconditioner::Apply(Panel<const float> r, Panel<float> out) {
  kernels::DotAcross(direction_, r, projection_.data);
  face_.SumOverGroups(projection_.data);
  return kernels::ApplyBlockInverse(r, inverse_, direction_, gain_.data, projection_.data,
                                    face_.centring.data, out);
}

}  // namespace grouppath::solver
