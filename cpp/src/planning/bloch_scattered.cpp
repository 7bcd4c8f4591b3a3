#include "bloch_scattered.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kNudge = 1e-40;  // an imaginary part that only picks the boundary value from above

double distance_to_nearest(const Reals& points, Complex k) {
  double nearest = kInfinite;
  for (const double point : points) nearest = std::min(nearest, squared(k - point));
  return std::sqrt(nearest);
}

}  // namespace

Complex BlochScattered::wavenumber(double anchor, Complex offset, Side /*side*/) const {
  const Complex k = anchor + offset;
  return k + (*data_.gaps)(0, k.imag() == 0 ? Complex(k.real(), kNudge * std::abs(k)) : k)[0];
}

std::vector<Coefficients> BlochScattered::coefficients(double anchor, const Complexes& offsets,
                                                       Side side) const {
  return data_.coefficients(absolute(anchor, offsets), side);
}

std::vector<Coefficients> BlochScattered::transmitted(double anchor,
                                                      const Complexes& offsets) const {
  return data_.coefficients(absolute(anchor, offsets), std::nullopt);
}

double BlochScattered::log_relief(Complex k, Complex wavenumber, Side side) const {
  const bool integrated =
      modulus(k) < data_.highest_integrated && wavenumber.imag() > data_.steepest_read;
  return integrated ? shortfall(wavenumber.imag(), side) : 0;
}

// On a gap T is real, and its sign changes nothing.
Complex BlochScattered::outer_from(Complex k, const Coefficients& found) const {
  Complex value = Scattered::outer_from(k, found);
  const double position = std::abs(k.real());
  const Index below = count_up_to(data_.edges, position);
  if (k.imag() == 0 && (below % 2 == 1 || (below > 0 && data_.edges[below - 1] == position))) {
    value.imag(-log_blaschke(profile_.kappa, k).imag());
  }
  return value;
}

// Below the height of the envelope, ρ grows towards the poles and the edges.
Bound BlochScattered::log_bound(Complex k, double log_envelope, Side side) const {
  const Bound bound = Scattered::log_bound(k, log_envelope, side);
  const double growth =
      std::log(std::max({1.0, data_.lift / distance_to_nearest(data_.gap_poles, k),
                         std::sqrt(data_.lift / distance_to_nearest(data_.edges, k))}));
  return {bound.size + growth, bound.noise + growth};
}

}  // namespace kdvrh::detail
