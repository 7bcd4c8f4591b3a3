#include "panels.hpp"

#include <array>
#include <utility>

#include "cauchy/last_term.hpp"

namespace kdvrh::detail {
namespace {

// Where panels are split, since a transform is wanted at the middle.
constexpr double kOffCentre = 0.5037;
constexpr double kHighestPlateau = 3e-12;  // of the densities, which have no units
constexpr std::size_t kMostPanels = 400;
constexpr double kShortestPanel = 1e-13;  // of its distance from the anchor; its nodes would merge
constexpr double kNoisePlateau = 2e-15;   // relative to the largest coefficient on a panel

}  // namespace

Panels::Panel::Panel(double anchor, Complex start, Complex end, Complexes values)
    : anchor_(anchor),
      start_(start),
      end_(end),
      values_(std::move(values)),
      real_(start.imag() == 0 && end.imag() == 0 &&
            std::all_of(values_.begin(), values_.end(), [](Complex u) { return u.imag() == 0; })),
      segment_(start, end, kPanelSize),
      near_(start, end, kPanelSize) {
  const auto node = [&](Index i) { return segment_.node(i); };
  const Complex half = (end - start) / 2.0;
  quadrature_ = PoleSet(kPanelSize, node, [&](Index i) {
    return over_two_pi_i(times(segment_.weight(i), values_[i]));
  });
  last_term_ = PoleSet(kPanelSize, node, [&](Index i) {
    return over_two_pi_i(segment_.grid().barycentric()[i] * times(half, values_[i]));
  });
}

Complex Panels::Panel::transform(Complex z) const {
  if (!near_.holds(z)) return quadrature_.sum(z);
  const Complex scale = 2.0 * inverse(end_ - start_);
  const Joukowski joukowski(times(z - start_, scale), times(z - end_, scale));
  if (const double depth = joukowski.decay * kPanelSize; depth > kNearGrowth) {
    // A resolved density over T_n is small by as much as T_n is large.
    const Complex psi = last_term_transform(kPanelSize, joukowski, kSeriesDepth - depth);
    return quadrature_.sum(z) - times(psi, last_term_.sum(z));
  }
  std::array<Complex, kPanelSize> row;
  segment_.cauchy_row(z, row.data());
  Complex sum = 0;
  for (Index i = 0; i < kPanelSize; ++i) sum += times(row[i], values_[i]);
  return sum;
}

Complex Panels::Panel::odd_transform(double anchor, Complex offset) const {
  const Complex ahead = (anchor - anchor_) + offset, behind = -(anchor + anchor_) - offset;
  const Complex own = transform(ahead) - transform(behind);
  if (real_) return 2.0 * own;
  if (offset.imag() == 0) return own - std::conj(own);
  return own + std::conj(transform(std::conj(behind)) - transform(std::conj(ahead)));
}

double Panels::add(const Density& density, double anchor, const Complexes& corners, double accuracy,
                   bool logarithm) {
  const Reals& nodes = unit_nodes(kPanelSize);
  std::vector<std::pair<Complex, Complex>> pending;
  for (Index j = length(corners) - 1; j > 0; --j) pending.emplace_back(corners[j - 1], corners[j]);
  const std::size_t most = panels_.size() + kMostPanels;
  double error = 0, phase = 0;
  Complexes points(kPanelSize);
  while (!pending.empty()) {
    const auto [start, end] = pending.back();
    pending.pop_back();
    for (Index i = 0; i < kPanelSize; ++i) points[i] = start + (end - start) * nodes[i];
    Complexes values = density(points);
    for (Index i = 0; logarithm && i < kPanelSize; ++i) {
      values[i].imag(unwrapped(values[i].imag(), i == 0 ? phase : values[i - 1].imag()));
    }
    const Reals bounds = coefficient_bounds(values, kPanelSize);
    const double last = bounds[kPanelSize - 3];
    // A flat tail far below the function is its noise, which no bisection removes.
    const bool plateau =
        bounds[kPanelSize / 2] < 10 * last && last < kHighestPlateau * std::max(1.0, bounds[0]);
    if (plateau || last <= std::max(accuracy, kNoisePlateau * bounds[0]) ||
        panels_.size() + pending.size() >= most ||
        std::abs(end - start) < kShortestPanel * std::abs(end)) {
      phase = values.back().imag();
      panels_.emplace_back(anchor, start, end, std::move(values));
      error = std::max(error, bounds[kPanelSize - 2]);
    } else {
      const Complex middle = start + kOffCentre * (end - start);
      pending.emplace_back(middle, end);
      pending.emplace_back(start, middle);
    }
  }
  return error;
}

Complex Panels::odd_transform(double anchor, Complex offset) const {
  Complex sum = 0;
  for (const Panel& panel : panels_) sum += panel.odd_transform(anchor, offset);
  return sum;
}

Complex Panels::rooted_transform(double threshold, double anchor, Complex offset) const {
  if (panels_.empty()) return 0;
  const Complex own = std::sqrt((threshold - anchor) - offset),
                image = std::sqrt((threshold + anchor) + offset);
  Complex sum = 0;
  for (const Panel& panel : panels_) {
    sum += panel.transform(image) + panel.transform(-image) - panel.transform(own) -
           panel.transform(-own);
  }
  return 2.0 * sum;
}

}  // namespace kdvrh::detail
