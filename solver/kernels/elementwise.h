// Entry-by-entry arithmetic on panels of equal shape, in float or double. An output may be an
// input.

#ifndef SOLVER_KERNELS_ELEMENTWISE_H_
#define SOLVER_KERNELS_ELEMENTWISE_H_

#include <type_traits>

#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// A read-only panel whose type is deduced from another argument.
template <typename T>
using Input = std::type_identity_t<Panel<const T>>;

// Σ a · b
double Dot(Panel<const double> a, Panel<const double> b);
float Dot(Panel<const float> a, Panel<const float> b);

// out = s · a + t · b
template <typename T>
void Combine(std::type_identity_t<T> s, Input<T> a, std::type_identity_t<T> t, Input<T> b,
             Panel<T> out);

// out[m][i] = a[m][i] · factors[i]
template <typename T>
void ScaleAlong(Input<T> a, const T* factors, Panel<T> out);

// out = s · a, rounded to float
void Narrow(double s, Panel<const double> a, Panel<float> out);

// Sets the last line so that the lines sum to zero.
template <typename T>
void BalanceLastLine(Panel<T> a);

// out[m] = a[m] − a's last line, for each of out's lines
void SubtractLastLine(Panel<const float> a, Panel<float> out);

// out[i] = Σ_m a[m][i] · b[m][i]
void DotAcross(Panel<const float> a, Panel<const float> b, float* out);

// The Euclidean norm and the largest magnitude across the lines, at each position.
void NormsAcross(Panel<const float> a, float* norms, float* largest);

// Sets bounds = factor · bounds + drift · slopes, and lists the positions of those that reach
// `threshold`. Returns their number. All three arrays are padded.
int AdvanceBounds(double factor, double drift, const double* slopes, double threshold,
                  Panel<double> bounds, int* reached);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_ELEMENTWISE_H_
