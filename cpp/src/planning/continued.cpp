#include "continued.hpp"

#include <utility>

namespace kdvrh::detail {
namespace {

constexpr double kLargestNoise = 1;  // relative; beyond it a series says nothing
constexpr double kTrustedNoise =
    1e-3;  // a survey stays under this, for the sake of what lies between its stations
constexpr double kInset = 1e-3;  // of a patch: a station this far inside an end sees its worst

}  // namespace

std::optional<JumpValue> Continued::continued(Complex k, Side side) const {
  const std::vector<Patch>& patches = patches_[side == Side::kRight ? 1 : 0];
  const auto patch = std::partition_point(patches.begin(), patches.end(),
                                          [&](const Patch& each) { return each.last <= k.real(); });
  if (!(k.imag() > 0) || patch == patches.end() || k.real() < patch->first) return std::nullopt;
  const Complex z = (k - patch->centre) / patch->radius;
  const double axis = (modulus(z - 1.0) + modulus(z + 1.0)) / 2;  // of the ellipse through z
  const double noise =
      patch->error * std::exp(length(patch->series) * std::acosh(std::max(axis, 1.0)));
  if (!(noise < kLargestNoise)) return std::nullopt;
  const Complex value = chebyshev_value(patch->series, z);
  if (value.real() + std::log(noise) >= source_->log_bound(k, 0, side).noise) return std::nullopt;
  return JumpValue{value, noise, 0};
}

std::vector<JumpValue> Continued::log_jump(double anchor, const Complexes& offsets,
                                           Side side) const {
  std::vector<JumpValue> values(offsets.size());
  std::vector<JumpValue*> missing;
  Complexes places;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    if (const std::optional<JumpValue> value = continued(anchor + offsets[i], side)) {
      values[i] = *value;
      continue;
    }
    missing.push_back(&values[i]);
    places.push_back(offsets[i]);
  }
  const std::vector<JumpValue> direct = source_->log_jump(anchor, places, side);
  for (std::size_t j = 0; j < direct.size(); ++j) *missing[j] = direct[j];
  return values;
}

Reals Continued::landmarks(Side side) const {
  Reals places;
  double step = 0;
  for (const Patch& patch : patches_[side == Side::kRight ? 1 : 0]) {
    step = patch.last - patch.first;
    places.insert(places.end(), {patch.first + kInset * step, patch.last - kInset * step});
  }
  // Beyond the last patch they spread out again.
  while (step > 0 && step < places.back() / 4) {
    places.push_back(places.back() + step);
    step *= 2;
  }
  return places;
}

Bound Continued::log_bound(Complex k, double log_envelope, Side side) const {
  const std::optional<JumpValue> value = continued(k, side);
  if (!value || value->noise > kTrustedNoise) return source_->log_bound(k, log_envelope, side);
  return {value->log_jump.real(), value->log_jump.real() + std::log(value->noise)};
}

}  // namespace kdvrh::detail
