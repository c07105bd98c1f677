// The steps of conjugate gradients other than the products with the data. Lines are responses, and
// positions are features. Arrays with one value per feature are padded like a line.

#ifndef SOLVER_KERNELS_NEWTON_VECTORS_H_
#define SOLVER_KERNELS_NEWTON_VECTORS_H_

#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// A feature whose observations are all but certain counts as having this much curvature.
inline constexpr float kLeastCurvature = 1e-14F;

// out += ridge · x + tangential · (x − radial · unit), the penalty's Hessian times x, where
// `radial` holds unit · x over each feature's group. Returns x · out.
float AddPenaltyCurvature(Panel<const float> x, Panel<const float> unit, const float* ridge,
                          const float* tangential, const float* radial, Panel<float> out);

// Prepares to invert diag(curvature + ridge + tangential) − tangential · unit unitᵀ on the entries
// where `free` is 1. Sets inverse = free / that diagonal, direction = inverse · unit, and each
// feature's share of 1 − tangential · direction · unit, summed without cancellation. `curvature`
// may have stride 0.
void InvertBlocks(Panel<const float> curvature, Panel<const float> free, Panel<const float> unit,
                  const float* ridge, const float* tangential, Panel<float> inverse,
                  Panel<float> direction, float* denominators);

// out = inverse · r + gain · projection · direction. Each feature's values then lose `centring`
// times their sum. Returns r · out.
float ApplyBlockInverse(Panel<const float> r, Panel<const float> inverse,
                        Panel<const float> direction, const float* gain, const float* projection,
                        const float* centring, Panel<float> out);

// The largest a · b of any entry, or 0.
float LargestProduct(Panel<const float> a, Panel<const float> b);

// The largest t, which may be infinite, with lower ≤ x + t · p ≤ upper.
float StepToBounds(Panel<const float> x, Panel<const float> p, Panel<const float> lower,
                   Panel<const float> upper);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_NEWTON_VECTORS_H_
