// With a = 2ik and L[·] = Im Σ weight·(·), let A_j = L[a^j U] and B_j = L[a^j V]. Then q = B_0, and
// the Lax pair closes on these real moments: ∂ₓA_j = B_j and ∂ₓB_j = B_{j+1} - q A_j.
#include "derivative.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kTerms = LaxView::kOrder + 1;
constexpr Index kMostMoments = Derivative::kMostDepth + 2;  // one more gives the slope
// A node speaks for about this many neighbours, and for the contour that was cut off beyond them.
constexpr double kNeighbours = 10;
constexpr double kSolitonMargin = 2;  // a soliton's term in q is of first order in its jump

using Series = std::array<double, kTerms>;

double product_term(const double* a, const double* b, Index order) {
  double sum = 0;
  for (Index i = 0; i <= order; ++i) sum += a[i] * b[order - i];
  return sum;
}

void differentiate(double* series, Index terms, double rate) {
  for (Index i = 1; i < terms; ++i) series[i - 1] = static_cast<double>(i) * series[i] / rate;
  series[terms - 1] = 0;
}

}  // namespace

Derivative::Derivative(int dx, int dt, const Bandwidth& band, double speed)
    : dx_(dx),
      dt_(dt),
      band_(band),
      speed_(speed),
      frequency_(band.wavenumber * (band.wavenumber * band.wavenumber + std::abs(speed))) {
  if (std::min(dx, dt) < 0 || std::max(dx, dt) > kMostOrder) {
    throw std::invalid_argument("the order of a derivative is out of range");
  }
}

double Derivative::scale() const {
  return std::pow(wavenumber(), dx_) * std::pow(frequency_, dt_);
}

// Row j is the term of order j in t, from q_t = -(speed·q + 3q² + q_xx)_x.
void Derivative::convert_row(double* series, Index terms, double unit) const {
  std::array<Series, kMostOrder + 1> rows;
  std::copy_n(series, terms, rows[0].data());
  const double speed = speed_ * unit * unit, frequency = frequency_ * unit * unit * unit;
  Index known = terms;
  double factor = 1;
  for (int j = 0; j < dt_; ++j) {
    known -= 3;
    for (Index i = 1; i <= known; ++i) {
      double flux = speed * rows[j][i] + static_cast<double>((i + 1) * (i + 2)) * rows[j][i + 2];
      for (int l = 0; l <= j; ++l) flux += 3 * product_term(rows[l].data(), rows[j - l].data(), i);
      rows[j + 1][i - 1] = -static_cast<double>(i) * flux / ((j + 1) * frequency);
    }
    factor *= j + 1;
  }
  for (Index i = 0; i < terms; ++i) series[i] = i < known ? factor * rows[dt_][i] : 0;
  for (int j = 0; j < dx_; ++j) differentiate(series, terms, wavenumber() * unit);
}

// Here each moment, and each of its Taylor coefficients in x, is a series in t.
void Derivative::convert_column(const LaxView& lax, double unit, double* series) const {
  const Index n = lax.nodes;
  std::array<std::array<Series, kMostOrder + 1>, kMostOrder + 1> a{}, b{};  // by order in x, then j
  for (Index node = 0; node < n && dx_ > 0; ++node) {
    Complex weight(lax.weights[node], lax.weights[n + node]);
    for (int j = 0; j <= dx_; ++j) {
      for (Index i = 0, at = node; i < kTerms; ++i, at += 2 * n) {
        a[0][j][i] += weight.real() * lax.u[at + n] + weight.imag() * lax.u[at];
        b[0][j][i] += weight.real() * lax.v[at + n] + weight.imag() * lax.v[at];
      }
      weight = times(weight, {lax.rates[node], lax.rates[n + node]});
    }
  }
  std::copy_n(lax.q, kTerms, b[0][0].data());
  double factor = 1;
  for (int order = 0; order < dx_; ++order) {
    for (int j = 0; j + order < dx_; ++j) {
      for (Index i = 0; i < kTerms; ++i) {
        double next = b[order][j + 1][i];
        for (int l = 0; l <= order; ++l)
          next -= product_term(b[l][0].data(), a[order - l][j].data(), i);
        a[order + 1][j][i] = b[order][j][i] / (order + 1);
        b[order + 1][j][i] = next / (order + 1);
      }
    }
    factor *= (order + 1) / (wavenumber() * unit);
  }
  for (Index i = 0; i < kTerms; ++i) series[i] = factor * b[dx_][0][i];
  for (int j = 0; j < dt_; ++j) differentiate(series, kTerms, frequency_ * unit * unit * unit);
}

// Only the wave at the stationary point has come to (x, t).
double Derivative::dropped(const Plan& plan, double x, double t) const {
  const double speed = t == 0 ? 0 : (band_.centre - x) / t;
  const double local = std::min(std::sqrt(std::max(speed, 0.0) / 3), band_.ceiling);
  return plan.truncation * (std::pow(std::max(local / wavenumber(), 1.0), depth()) - 1);
}

void Derivative::convert(const PointSolver& solver, const Collocation& system, double x, double t,
                         PointResult& result) const {
  if (!std::isfinite(result.error)) return;
  const Index terms = depth() + 2;
  const double unit = 1 / wavenumber();
  std::array<std::array<double, kMostMoments>, kMostMoments> a, b;  // by j, then order in x
  for (Index j = 0; j < terms; ++j) a[j][0] = b[j][0] = 0;
  double beyond = 0, floor = 0;
  for (Index node = 0; node < system.size(); ++node) {
    const Density& density = solver.densities()[node];
    const Complex rate = 2 * unit * times_i(density.k);
    Complex u = unit * times(density.weight, density.value);
    Complex v = unit * unit * times(density.weight, density.slope);
    const double steepness = modulus(rate);
    const double size = (modulus(v) + steepness * modulus(u)) / (unit * unit);
    for (Index j = 0; j < terms; ++j, u = times(u, rate), v = times(v, rate)) {
      a[j][0] += u.imag();
      b[j][0] += v.imag();
    }
    // At a crest, the error of a soliton's place is missing from q, but not from its derivatives.
    if (node >= system.first_soliton()) floor += kSolitonMargin * solver.jumps().noise(node) * size;
    if (steepness <= 1) continue;
    // A node above the solution's wavenumber magnifies the error, unless it is too faint to hold
    // it.
    const double gain = std::pow(steepness, depth()) - 1;
    beyond = std::max(beyond, gain * std::min(result.error, kNeighbours * size));
    floor += gain * kEpsilon * size;
  }
  for (Index i = 0; i + 1 < terms; ++i) {
    for (Index j = 0; j + i + 1 < terms; ++j) {
      const auto next = static_cast<double>(i + 1);
      a[j][i + 1] = b[j][i] / next;
      b[j][i + 1] = (b[j + 1][i] - product_term(b[0].data(), a[j].data(), i)) / next;
    }
  }
  convert_row(b[0].data(), terms, unit);
  result.q = b[0][0] / (unit * unit);
  result.slope = b[0][1] / (unit * unit * unit);
  const double share = result.error > 0 ? result.floor / result.error : 0;
  result.error += beyond + floor + dropped(system.plan(), x, t);
  result.floor += share * beyond + floor;
  if (!std::isfinite(result.q + result.error))
    result.error = std::numeric_limits<double>::infinity();
}

}  // namespace kdvrh::detail
