#include "delta.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kSharpness = 0.8;  // e-folds of flatness at the ends of χ, for each of accuracy
constexpr int kSharpnessRange[] = {4, 32};
constexpr double kArchSlope = 2.0137;    // well above a lens, and unlikely to end on a soliton
constexpr double kAccuracyShare = 1e-3;  // δ is cheap, and its error enters every jump
constexpr double kOffThird = 0.3137;     // a node on the end of a panel would have no transform
constexpr double kGaussianReach = 7;  // widths, beyond which one is under the rounding of the rest

// The integral of Kaiser's window, from 1 at -1 to 0 at 1. Of all steps whose ends are flat to
// exp(-sharpness), it has about the lowest degree.
Reals kaiser_step(int sharpness) {
  const ChebyshevGrid grid(2 * sharpness + 1);
  Eigen::VectorXd window(grid.size());
  for (Index i = 0; i < grid.size(); ++i) {
    const double square = sharpness * sharpness * (1 - grid.nodes()[i] * grid.nodes()[i]) / 4;
    double term = window[i] = 1;
    for (int m = 1; term > kEpsilon * window[i]; ++m) window[i] += term *= square / (m * m);
  }
  Reals series(grid.size() + 1);
  double total = 0;
  for (Index degree = 0; degree < grid.size(); degree += 2) {
    const double term = grid.coefficient_row(degree).dot(window);
    series[degree + 1] += term / (degree == 0 ? 1 : 2 * (degree + 1));
    if (degree > 0) series[degree - 1] -= term / (2 * (degree - 1));
  }
  for (const double term : series) total += term;
  for (double& term : series) term /= -2 * total;
  series[0] = 0.5;
  return series;
}

// Bisection cannot find a peak of log τ that falls between its nodes. The envelope's samples miss
// none, so the first panels have as many nodes as it has there.
Complexes first_corners(const Envelope& envelope, const Step& step, double anchor) {
  const Reals& k = envelope.k();
  const Index first = count_up_to(k, step.first), count = count_up_to(k, step.last) - first;
  const Index panels = 1 + count / kPanelSize;
  Complexes corners{step.first - anchor};
  for (Index j = 1; j < panels; ++j) corners.emplace_back(k[first + count * j / panels] - anchor);
  corners.emplace_back(step.last - anchor);
  return corners;
}

const Reals& step_profile(double relative_accuracy) {
  static const std::vector<Reals> kProfiles = [] {
    std::vector<Reals> all(kSharpnessRange[1] + 1);
    for (int j = kSharpnessRange[0]; j <= kSharpnessRange[1]; ++j) all[j] = kaiser_step(j);
    return all;
  }();
  const double wanted = std::fmin(-kSharpness * std::log(relative_accuracy), kSharpnessRange[1]);
  return kProfiles[static_cast<int>(std::fmax(wanted, kSharpnessRange[0]))];
}

}  // namespace

Delta::Delta(const Problem& problem, Factorization factorization, double accuracy)
    : factorization_(std::move(factorization)) {
  if (factorization_.steps.empty() && !factorization_.shield) return;
  const double relative = accuracy / problem.radiation.amplitude;
  profile_ = &step_profile(relative);
  for (const Step& step : factorization_.steps) {
    add_step(problem.radiation, step, std::max(kAccuracyShare * relative, step.noise));
  }
  if (!factorization_.shield) return;
  threshold_ = problem.radiation.threshold;
  for (const Screen& screen : factorization_.shield->screens)
    add_screen(screen, kAccuracyShare * relative);
}

void Delta::add_step(const RadiationData& radiation, const Step& step, double accuracy) {
  const Reflection& source = *radiation.source;
  const double anchor = factorization_.anchor((step.first + step.last) / 2);
  const auto on_arch = [&](const Complexes& offsets) { return source.log_outer(anchor, offsets); };
  const auto on_step = [&](const Complexes& offsets) {  // half of log τ, since both halves count
    Complexes values = on_arch(offsets);
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = share_before(step, anchor, offsets[i].real()) * values[i].real();
    }
    return values;
  };
  const Complex top(-anchor, kArchSlope * step.first);
  Panels& panels = panels_.emplace_back();
  // T is positive on the imaginary axis.
  error_ += panels.add(on_arch, anchor, {top, step.first - anchor}, accuracy, true);
  error_ += panels.add(on_step, anchor, first_corners(*radiation.envelope, step, anchor), accuracy);
}

// Next to a threshold the panels are in √(c - k). They take over smoothly, since at a sharp
// junction two large logarithms would cancel only to the rounding of its place.
void Delta::add_screen(const Screen& screen, double accuracy) {
  for (const double height : screen.heights)
    accuracy = std::max(accuracy, kEpsilon / 2 * std::abs(height));
  const double third = kOffThird * (screen.fall.first - screen.rise.last);
  const Step handover =
      screen.rooted() ? Step{screen.rise.last + third, screen.fall.first - third, 0} : screen.fall;
  const double anchor = screen.rise.first > 0 ? factorization_.anchor(screen.rise.last) : 0;
  const auto density = [&](Complexes values) {
    for (Complex& each : values) {
      const double share = screen.rooted() ? share_before(handover, anchor, each.real()) : 1;
      each = -share * shield(screen, anchor, each.real()) / 2;
    }
    return values;
  };
  Complexes corners;
  for (const double k : {screen.rise.first, screen.rise.last, handover.first, handover.last}) {
    if (corners.empty() || k - anchor > corners.back().real()) corners.emplace_back(k - anchor);
  }
  error_ += screens_.add(density, anchor, corners, accuracy);
  if (!screen.rooted()) return;
  const auto in_root = [&](Complexes values) {
    for (Complex& s : values) {
      const double offset = -s.real() * s.real();
      s = (share_before(handover, threshold_, offset) - 1) * shield(screen, threshold_, offset) / 2;
    }
    return values;
  };
  const auto root = [&](double k) { return std::sqrt(threshold_ - k); };
  error_ += rooted_.add(in_root, 0, {0.0, root(handover.last), root(handover.first)}, accuracy);
}

double Delta::shield(double anchor, double offset) const {
  if (!factorization_.shield) return 0;
  double total = 0;
  for (const Screen& screen : factorization_.shield->screens)
    total += shield(screen, anchor, offset);
  return total;
}

double Delta::shield(const Screen& screen, double anchor, double offset) const {
  double window =
      share_before(screen.fall, anchor, offset) - share_before(screen.rise, anchor, offset);
  if (window == 0) return 0;
  if (screen.rooted())
    window *= std::sqrt(((threshold_ - anchor) - offset) * (threshold_ + anchor + offset));
  double total = 0;
  for (std::size_t j = 0; j < screen.centres.size(); ++j) {
    for (const double centre : {screen.centres[j], -screen.centres[j]}) {
      const double z = ((anchor - centre) + offset) / screen.widths[j];
      if (std::abs(z) < kGaussianReach) total += screen.heights[j] * std::exp(-z * z);
    }
  }
  return window * total;
}

double Delta::share_before(const Step& step, double anchor, double offset) const {
  const double first = step.first - anchor, last = step.last - anchor;
  if (offset <= first || offset >= last) return offset <= first ? 1 : 0;
  return chebyshev_value(*profile_, (2 * offset - first - last) / (last - first));
}

Complex Delta::operator()(double anchor, Complex offset) const {
  Complex sum =
      screens_.odd_transform(anchor, offset) + rooted_.rooted_transform(threshold_, anchor, offset);
  double weight = -sign(factorization_.inner);
  for (const Panels& panels : panels_) {
    sum += weight * panels.odd_transform(anchor, offset);
    weight = -weight;
  }
  return sum;
}

bool Delta::on_left(Complex k) const {
  bool left = factorization_.inner == Side::kLeft;
  for (const Step& step : factorization_.steps)
    left = left != (k.real() + k.imag() / kArchSlope >= step.first);
  return left;
}

double Delta::chi(double anchor, double offset) const {
  double value = factorization_.inner == Side::kLeft ? 1 : 0, weight = sign(factorization_.inner);
  for (const Step& step : factorization_.steps) {
    value += weight * (1 - share_before(step, anchor, offset));
    weight = -weight;
  }
  return value;
}

}  // namespace kdvrh::detail
