// G(z) = (σ - 1) Π (σ - σ_j)/(σ + σ_j) is analytic off the gap, and its jump is the weight times a
// rational function. The zeros x_i of that jump are the nodes of a Gauss rule with weights W_i, and
// the cardinal density at x_i has the Cauchy transform (W_i/2πi) (1 - G(z)/G(x_i)) / (x_i - z).
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "kdvrh/cauchy.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh {
namespace {

using detail::inverse;
using detail::times;

constexpr Index kMostPoles = 512;
constexpr Index kPoleCandidates = 257;  // fine enough for the greedy choice to be near optimal
constexpr int kNewtonSteps = 100;

// The phase of G above the gap, where σ = -iy, and its derivative in log y.
std::pair<double, double> phase_and_slope(const std::vector<double>& poles, double y) {
  double phase = std::atan(y);
  double slope = y / (1 + y * y);
  for (const double pole : poles) {
    const double ratio = y / pole;
    phase += 2 * std::atan(ratio);
    slope += 2 * ratio / (1 + ratio * ratio);
  }
  return {phase, slope};
}

// The y at which the phase is `target`, from a lower bound for it.
double solve_phase(const std::vector<double>& poles, double target, double y) {
  double low = y;
  double high = 4.0 * (poles.size() + 1) * *std::max_element(poles.begin(), poles.end());
  for (int step = 0; step < kNewtonSteps; ++step) {
    const auto [phase, slope] = phase_and_slope(poles, y);
    (phase < target ? low : high) = y;
    const double change = (target - phase) / slope;
    y *= std::exp(std::clamp(change, -2.0, 2.0));
    if (std::abs(change) < 1e-9) break;  // Newton's next step would be below rounding
    if (!(y > low && y < high)) y = std::sqrt(low * high);
  }
  return y;
}

}  // namespace

Gap::Gap(double lower, double upper, std::vector<double> poles)
    : lower_(lower), upper_(upper), poles_(std::move(poles)) {
  const double width = upper - lower;
  if (!(width > 0) || !std::isfinite(width)) {
    throw std::invalid_argument("a gap needs finite edges, the lower one first");
  }
  const auto usable = [](double pole) { return pole > 1e-100 && pole < 1e100; };
  if (poles_.empty() || size() > kMostPoles || poles_[0] != 1 ||
      !std::all_of(poles_.begin(), poles_.end(), usable)) {
    throw std::invalid_argument("a gap needs 1 to 512 positive poles, the first of them 1");
  }
  const Index n = size();
  from_lower_.resize(n);
  to_upper_.resize(n);
  weights_.resize(n);
  nodal_.resize(n);
  dual_ratios_.resize(n);
  double y = *std::min_element(poles_.begin(), poles_.end()) / (2 * n + 2);
  for (Index i = 0; i < n; ++i) {
    y = solve_phase(poles_, (i + 0.5) * kPi, y);
    dual_ratios_[i] = y * y;
    y = solve_phase(poles_, (i + 1) * kPi, y);
    const double secant_squared = 1 + y * y;
    to_upper_[i] = width / secant_squared;
    from_lower_[i] = to_upper_[i] * y * y;
    weights_[i] = 2 * kPi * from_lower_[i] / (secant_squared * phase_and_slope(poles_, y).second);
    nodal_[i] = ((n + i) % 2 == 0 ? 1 : -1) * std::sqrt(secant_squared);
  }
}

std::vector<double> Gap::choose_poles(double width, double left, double right, double accuracy,
                                      Index fewest) {
  if (!(width > 0 && left > 0 && right > 0 && accuracy > 0)) {
    throw std::invalid_argument("width, left, right and accuracy must be positive");
  }
  // Leja's rule: each pole goes where the Blaschke product of the others is largest. The
  // candidates are held as σ - 1, which stays accurate for a narrow gap.
  const double low = -0.5 * std::log1p(width / left);
  const double high = 0.5 * std::log1p(width / right);
  const Eigen::ArrayXd candidates =
      Eigen::ArrayXd::LinSpaced(kPoleCandidates, 0, 1).unaryExpr([&](double s) {
        return std::expm1(low + (high - low) * s * s * (3 - 2 * s));
      });
  Eigen::ArrayXd product = Eigen::ArrayXd::Ones(kPoleCandidates);
  std::vector<double> poles;
  double next = 0;
  double bound = 1;
  Index best = 0;
  while (static_cast<Index>(poles.size()) < kMostPoles &&
         (bound > accuracy || static_cast<Index>(poles.size()) < std::max<Index>(fewest, 1))) {
    poles.push_back(1 + next);
    product *= ((candidates - next) / (2 + candidates + next)).abs();
    const double largest = product.maxCoeff(&best);
    bound *= largest;
    product =
        largest > 0 ? Eigen::ArrayXd(product / largest) : Eigen::ArrayXd::Ones(product.size());
    next = candidates[best];
  }
  return poles;
}

Point Gap::node(Index i) const {
  return from_lower_[i] < to_upper_[i] ? Point{lower_, from_lower_[i]}
                                       : Point{upper_, -to_upper_[i]};
}

Point Gap::dual_node(Index i) const {
  const double to_upper = (upper_ - lower_) / (1 + dual_ratios_[i]);
  return dual_ratios_[i] < 1 ? Point{lower_, to_upper * dual_ratios_[i]} : Point{upper_, -to_upper};
}

void Gap::cauchy_row(const Point& z, Complex* row) const {
  const Index n = size();
  const Complex past_lower = (z.anchor - lower_) + z.offset;
  const Complex past_upper = (z.anchor - upper_) + z.offset;
  const bool left = detail::squared(past_lower) < detail::squared(past_upper);
  const auto distance = [&](Index i) {
    return left ? from_lower_[i] - past_lower : -to_upper_[i] - past_upper;
  };
  const bool on_gap = z.offset.imag() == 0 && past_lower.real() > 0 && past_upper.real() < 0;

  const Complex reciprocal = inverse(past_upper);
  Complex sigma = std::sqrt(times(past_lower, reciprocal));
  if (sigma.imag() * z.offset.imag() > 0) sigma = std::conj(sigma);  // rounding chose the side
  Complex nodal = (upper_ - lower_) * times(reciprocal, inverse(sigma + 1.0));  // σ - 1
  for (const double pole : poles_) nodal = times(nodal, times(sigma - pole, inverse(sigma + pole)));
  if (on_gap) nodal.imag(0);

  Index nearest = 0;
  for (Index i = 0; i < n; ++i) {
    const Complex mass = weights_[i] * (1.0 - nodal / nodal_[i]);
    row[i] = detail::over_two_pi_i(times(mass, inverse(distance(i))));
    if (detail::squared(distance(i)) < detail::squared(distance(nearest))) nearest = i;
  }
  if (detail::modulus(distance(nearest)) < weights_[nearest] / 8) {
    // That entry is 0/0: build the divided difference of G in σ one factor at a time.
    const double y = std::sqrt(from_lower_[nearest] / to_upper_[nearest]);
    const Complex at_node(0, std::copysign(y, sigma.imag()));
    const Complex slope = (lower_ - upper_) * reciprocal / (to_upper_[nearest] * (sigma + at_node));
    const Complex step = slope * distance(nearest);
    Complex difference = 1.0 / (at_node - 1.0);
    for (const double pole : poles_) {
      difference += 2 * pole / ((sigma + pole) * (at_node - pole)) * (1.0 + step * difference);
    }
    const Complex kernel = -difference * slope;
    row[nearest] = detail::over_two_pi_i(weights_[nearest] * (on_gap ? kernel.real() : kernel));
  }
}

void Gap::node_row(Index i, Complex* row) const {
  const bool left = from_lower_[i] < to_upper_[i];
  for (Index j = 0; j < size(); ++j) {
    const double distance = left ? from_lower_[j] - from_lower_[i] : to_upper_[i] - to_upper_[j];
    const double kernel = j == i ? 0.5 / to_upper_[i] : (1 - nodal_[i] / nodal_[j]) / distance;
    row[j] = detail::over_two_pi_i(weights_[j] * kernel);
  }
}

Eigen::RowVectorXd Gap::tail_row() const {
  return weights_.cwiseQuotient(nodal_).transpose();
}

}  // namespace kdvrh
