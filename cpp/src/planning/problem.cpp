#include "problem.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kComplexStep = 1e-30;  // of k; Im Θ there gives its slope without cancellation
constexpr int kBisections = 6;          // then the bracket seldom holds an edge
constexpr int kMostRefinements = 40;

}  // namespace

Reals Problem::kappa(Index first, Index last) const {
  Reals values;
  for (Index j = first; j < last; ++j) values.push_back(solitons[j].kappa);
  return values;
}

Exponent Problem::exponent(double anchor, Complex offset) const {
  const Complex rise = 4.0 * times(offset, 3 * anchor * (anchor + offset) + times(offset, offset));
  if (!transform) return {offset, rise, 0};
  const auto [p, w] = (*transform)(anchor, offset);
  return {offset + p, rise + w, p * radiation.uncentred};
}

std::array<double, 3> Problem::slopes(double k) const {
  const double step = kComplexStep * (gaps.empty() ? k : gaps[0].lower);
  const Exponent parts = exponent(0, {k, step});
  return {parts.p.imag() / step, parts.w.imag() / step, parts.fixed.imag() / step};
}

std::array<double, 2> Problem::front() const {
  if (gaps.empty()) return {0, 0};
  const auto [p, w, fixed] = slopes(0);
  return {-fixed / p, -w / p};
}

double Problem::stationary_point(double x, double t) const {
  const auto [start, speed] = front();
  const double free = std::sqrt(std::max(-(x - start - speed * t) / (12 * t), 0.0));
  if (gaps.empty() || !(free > 0)) return free;
  const auto rate = [&](double k) {
    const auto [p, w, fixed] = slopes(k);
    return (x * p + t * w + fixed) / (t * std::abs(p));
  };
  // The gaps change the group velocity by no more than a few times their amplitude.
  double trace = 0;
  for (const GapData& gap : gaps) trace += (gap.upper - gap.lower) * (gap.upper + gap.lower);
  double low = 0, high = 2 * (free + std::sqrt(trace)), below = -12 * free * free,
         above = rate(high);
  int kept = 0;  // which end stayed last time
  for (int step = 0; step < kMostRefinements && high - low > 1e-13 * high; ++step) {
    const double share = step < kBisections || !(above > below) ? 0.5 : below / (below - above);
    const double k = low + (high - low) * std::clamp(share, 1e-9, 1 - 1e-9), value = rate(k);
    const int stays = value < 0 ? 1 : -1;
    (stays > 0 ? low : high) = k;
    (stays > 0 ? below : above) = value;
    if (stays == kept && step >= kBisections)
      (stays > 0 ? above : below) /= 2;  // the Illinois rule
    kept = stays;
  }
  return (low + high) / 2;
}

}  // namespace kdvrh::detail
