#include "gap_transform.hpp"

#include <stdexcept>
#include <utility>

namespace kdvrh::detail {
namespace {

constexpr Index kMostNodesOnGap = 520;
constexpr int kMostDoublings = 60;

// The smallest of a doubling sequence of circles on which plain quadrature gives the gap's rows.
double quadrature_radius(const Gap& gap, double middle, double half_width) {
  Complexes row(gap.size());
  double radius = 4 * half_width;
  for (int doubling = 0; doubling < kMostDoublings; ++doubling, radius *= 2) {
    double worst = 0;
    for (const Complex direction : {Complex(-0.8, 0.6), Complex(0.8, 0.6)}) {
      gap.cauchy_row({middle, radius * direction}, row.data());
      const Point node = gap.node(0);
      const Complex distance = (node.anchor - middle) + node.offset - radius * direction;
      worst = std::max(worst, std::abs(row[0] / over_two_pi_i(gap.weight(0) / distance) - 1.0));
    }
    if (worst < 8 * kEpsilon) return 2 * radius;
  }
  return kInfinite;
}

}  // namespace

GapTransform::GapTransform(std::vector<Gap> gaps, Reals p, Reals w)
    : gaps_(std::move(gaps)), p_(std::move(p)), w_(std::move(w)) {
  for (const Gap& gap : gaps_) {
    const Index first = length(nodes_);
    for (Index i = 0; i < gap.size(); ++i) {
      nodes_.push_back(gap.node(i).anchor + gap.node(i).offset.real());
      weights_.push_back(gap.weight(i) / kPi);
    }
    const double middle = (gap.lower() + gap.upper()) / 2, half = (gap.upper() - gap.lower()) / 2;
    extents_.push_back({middle, quadrature_radius(gap, middle, half), first});
  }
  if (p_.size() != nodes_.size() || w_.size() != nodes_.size()) {
    throw std::invalid_argument("each node needs its two densities");
  }
}

std::array<Complex, 2> GapTransform::operator()(double anchor, Complex offset) const {
  const Complex k = anchor + offset;
  std::array<Complex, 2> sums{};
  for (std::size_t j = 0; j < gaps_.size(); ++j) {
    const auto [middle, radius, first] = extents_[j];
    for (const double side : {1.0, -1.0}) {
      const auto add = [&, first = first](Index i, Complex entry) {
        sums[0] += side * p_[first + i] * entry;
        sums[1] += side * w_[first + i] * entry;
      };
      if (squared(side * k - middle) > radius * radius) {
        for (Index i = 0; i < gaps_[j].size(); ++i) {
          add(i, weights_[first + i] / 2 * inverse(nodes_[first + i] - side * k));
        }
        continue;
      }
      double row[2 * kMostNodesOnGap];  // a Complex would be zeroed first
      gaps_[j].cauchy_row({side * anchor, side * offset}, reinterpret_cast<Complex*>(row));
      for (Index i = 0; i < gaps_[j].size(); ++i) add(i, {-row[2 * i + 1], row[2 * i]});
    }
  }
  return sums;
}

}  // namespace kdvrh::detail
