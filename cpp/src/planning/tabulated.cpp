#include "tabulated.hpp"

#include <stdexcept>
#include <utility>

namespace kdvrh::detail {
namespace {

constexpr double kRounding = 4e-16;
constexpr double kPanelRatio = 8;
constexpr double kFarthest = 1e8;  // times the last k; the density of log T decays like 1/k²

}  // namespace

Tabulated::Tabulated(TaylorDiscs discs) : discs_(std::move(discs)) {
  const Reals &centres = discs_.centres, &radii = discs_.radii;
  const Index count = length(centres);
  terms_ = count > 0 ? length(discs_.rho) / count : 0;
  if (terms_ == 0 || terms_ % 2 != 0 || length(radii) != count ||
      discs_.log_tau.size() != discs_.rho.size() || length(discs_.rho_error) != count ||
      length(discs_.log_tau_error) != count) {
    throw std::invalid_argument("the arrays of the discs do not fit each other");
  }
  end_ = centres.back() + radii.back() * discs_.stride / 2;
  for (Index j = 1; j < count; ++j) {
    borders_.push_back((centres[j - 1] * radii[j] + centres[j] * radii[j - 1]) /
                       (radii[j - 1] + radii[j]));
  }
  const Reals& along = unit_nodes(4);
  for (Index j = 0; j < 2 * count; ++j) {
    double top = kTiny;
    for (const double place : along) {
      const Complex z(discs_.stride * (place - 0.5), (j % 2 == 0 ? -1 : 1) * discs_.ceiling);
      Complex value = 0;
      for (Index m = terms_ - 1; m >= 0; --m)
        value = times(value, z) + discs_.rho[j / 2 * terms_ + m];
      top = std::max(top, std::abs(value));
    }
    log_tops_[j % 2].push_back(std::log(top));
  }

  // Taking log(k²/(k² + μ²)) out of log τ leaves a smooth density.
  const double scale = radii[0];
  Complexes corners{0, scale};
  while (corners.back().real() < (discs_.vanishes ? kFarthest : 1) * std::max(scale, end_)) {
    corners.push_back(kPanelRatio * corners.back());
  }
  const auto density = [&](Complexes k) {
    for (Complex& each : k) {
      const double correction = discs_.vanishes ? std::log1p(std::pow(scale / each.real(), 2)) : 0;
      each = (log_tau(each).real() + correction) / 2;
    }
    return k;
  };
  const Reals& errors = discs_.log_tau_error;
  outer_.add(density, 0, corners,
             std::max(kRounding, *std::max_element(errors.begin(), errors.end())));
}

Index Tabulated::locate(double position) const {
  return std::lower_bound(borders_.begin(), borders_.end(), position) - borders_.begin();
}

Complex Tabulated::sum(const Complexes& series, Complex k) const {
  if (k.real() > end_) return 0;
  const Index disc = locate(k.real());
  const Complex z = (k - discs_.centres[disc]) / discs_.radii[disc], square = times(z, z);
  const Complex* terms = series.data() + disc * terms_;
  Complex even = 0, odd = 0;
  for (Index m = terms_ - 2; m >= 0; m -= 2) {
    even = times(even, square) + terms[m];
    odd = times(odd, square) + terms[m + 1];
  }
  return even + times(odd, z);
}

Complex Tabulated::log_tau(Complex k) const {
  const Index disc = locate(k.real());
  const bool near = discs_.vanishes && discs_.centres[disc] < discs_.near_zero * discs_.radii[disc];
  return sum(discs_.log_tau, k) + (near && k.real() <= end_ ? 2.0 * logarithm(k + kTiny) : 0);
}

// On the axis the boundary value from above is wanted, not the mean.
Complex Tabulated::outer_at(Complex k) const {
  const Complex nudged =
      k.imag() == 0 ? Complex(k.real(), 1e-17 * (std::abs(k) + discs_.radii[0])) : k;
  const Complex value = outer_.odd_transform(0, nudged);
  return discs_.vanishes ? value + logarithm(k / (k + Complex(0, discs_.radii[0])) + kTiny) : value;
}

Complexes Tabulated::log_outer(double anchor, const Complexes& offsets) const {
  Complexes values = offsets;
  for (Complex& each : values) each = outer_at(anchor + each);
  return values;
}

std::vector<JumpValue> Tabulated::log_jump(double anchor, const Complexes& offsets,
                                           Side side) const {
  std::vector<JumpValue> values;
  values.reserve(offsets.size());
  for (const Complex offset : offsets) {
    const Complex k = anchor + offset;
    const bool left = side == Side::kLeft;
    const Complex outer = left || k.imag() == 0 ? outer_at(k) : 0;
    const Complex value = (left ? -std::conj(rho(std::conj(k))) : rho(k)) + kTiny;
    const Index disc = locate(k.real());
    values.push_back(
        {logarithm(value) + (left ? 2.0 * outer - log_tau(k) : 0),
         kRounding + discs_.rho_error[disc] / std::abs(value) + discs_.log_tau_error[disc], outer});
  }
  return values;
}

Bound Tabulated::log_bound(Complex k, double log_envelope, Side side) const {
  const Index disc = locate(k.real());
  const double rise = std::max(log_tops_[side == Side::kRight ? 1 : 0][disc] - log_envelope, 0.0);
  return {log_envelope + rise * k.imag() / ceiling(k.real()),
          std::log(discs_.rho_error[disc] + kTiny)};
}

double Tabulated::ceiling(double position) const {
  return discs_.ceiling * discs_.radii[locate(position)];
}

}  // namespace kdvrh::detail
