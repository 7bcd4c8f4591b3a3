#include "step_scattered.hpp"

namespace kdvrh::detail {

std::shared_ptr<Scattered> StepScattered::part(Side side, Index edge, double place) const {
  if (side != low_) return Scattered::part(side, edge, place);
  return std::make_shared<StepScattered>(cut(side, edge, place), threshold_, low_);
}

Complex StepScattered::wavenumber(double anchor, Complex offset, Side side) const {
  if (side != low_) return anchor + offset;
  offset.imag(std::abs(offset.imag()));  // the limit from above, whatever the sign of a zero
  return std::sqrt((anchor - threshold_) + offset) * std::sqrt((anchor + threshold_) + offset);
}

std::vector<Coefficients> StepScattered::coefficients(double anchor, const Complexes& offsets,
                                                      Side side) const {
  const std::size_t count = offsets.size();
  Complexes k(count), lambda(count), excess(count);  // the last is i(λ - k)
  for (std::size_t i = 0; i < count; ++i) {
    k[i] = anchor + offsets[i];
    lambda[i] = wavenumber(anchor, offsets[i], low_);
    excess[i] = Complex(0, -threshold_ * threshold_) / (k[i] + lambda[i]);
  }
  const bool leaves_low = side == low_;
  Complexes entries;
  for (std::size_t i = 0; i < count && !leaves_low; ++i) entries.push_back(-excess[i]);
  const Ending& whole = profile_.endings[index(low_)][0];
  const Complexes ends = whole.steps->cross(k, side, entries);
  std::vector<Coefficients> found(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Complex psi = ends[3 * i], outward = ends[3 * i + 1];
    const Complex b = leaves_low ? (outward + excess[i] * psi) / times_i(2.0 * lambda[i])
                                 : outward / times_i(2.0 * k[i]);
    const Complex shift = excess[i] * whole.end;
    const Complex factor =
        std::sqrt(leaves_low ? lambda[i] / k[i] : k[i] / lambda[i]) * std::polar(1.0, shift.imag());
    found[i] = {factor * (psi - b), sign(side) * factor * b,
                std::log(2.0) * ends[3 * i + 2].real() + shift.real()};
    // Towards the low side the wave grows, and b is what is left when that cancels.
    found[i].log_source =
        leaves_low ? found[i].log_scale + std::log(modulus(factor * psi) + kTiny) : shift.real();
  }
  return found;
}

std::vector<JumpValue> StepScattered::log_jump(double anchor, const Complexes& offsets,
                                               Side side) const {
  std::vector<JumpValue> values = Scattered::log_jump(anchor, offsets, side);
  std::vector<JumpValue*> barred;
  Complexes places;
  for (std::size_t i = 0; i < offsets.size() && side == low_; ++i) {
    if (offsets[i].imag() != 0 || (anchor - threshold_) + offsets[i].real() >= 0) continue;
    barred.push_back(&values[i]);
    places.push_back(offsets[i]);
  }
  const std::vector<JumpValue> others = Scattered::log_jump(anchor, places, opposite(side));
  for (std::size_t j = 0; j < others.size(); ++j) {
    *barred[j] = others[j];
    barred[j]->log_jump =
        std::conj(others[j].log_jump) + Complex(0, kPi + 2 * others[j].log_outer.imag());
  }
  return values;
}

}  // namespace kdvrh::detail
