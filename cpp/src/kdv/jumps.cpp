#include "jumps.hpp"

#include <algorithm>
#include <cmath>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kFlipSlack = 1e-3;       // keeps rounding from toggling one soliton for ever
constexpr double kSmallestLog = -150;     // keeps products of jumps clear of subnormal numbers
constexpr Index kTogglesPerSoliton = 64;  // never reached: each toggle raises a bounded function

}  // namespace

void Jumps::update(const Collocation& system, double x, double t) {
  const std::vector<Piece>& pieces = system.plan().pieces;
  values_.resize(system.size());
  probe_values_.resize(system.size());
  rates_.resize(system.size());
  noise_.resize(system.size());
  for (std::size_t j = 0; j < pieces.size(); ++j) {
    const Piece& piece = pieces[j];
    const double twice = 2 * side(piece.kind);
    for (Index i = 0, node = system.offset(j); i < piece.size(); ++i, ++node) {
      const double distance = x - piece.origin[i];
      values_[node] = piece.log_jump[i] + twice * times_i(distance * piece.p[i] + t * piece.w[i]);
      rates_[node] = twice * times_i(piece.p_common + piece.p[i]);
      noise_[node] =
          piece.noise[i] + std::abs(distance) * piece.x_noise[i] + std::abs(t) * piece.t_noise[i];
    }
  }
  choose_flips(system);

  for (std::size_t j = 0; j < pieces.size(); ++j) {
    const Piece& piece = pieces[j];
    const double power = is_gap(piece.kind) ? 0.5 : 1;
    // The large part of the phase is common to the piece, so its rounding leaves the jump smooth.
    const double phase = (x - piece.origin[0]) * piece.p_common + t * piece.w_common;
    const Complex common = std::polar(1.0, 2 * power * side(piece.kind) * phase);
    for (Index node = system.offset(j); node < system.offset(j + 1); ++node) {
      Complex& value = values_[node];
      if (is_gap(piece.kind)) {
        const auto turned = [&](double angle) {
          return angle == 0 ? common : times(common, std::polar(1.0, angle / 2));
        };
        probe_values_[node] = turned(value.real());
        value = value.real() == value.imag() ? probe_values_[node] : turned(value.imag());
        rates_[node] /= 2;
      } else if (value.real() < kSmallestLog) {
        value = 0;
      } else if (piece.kind == PieceKind::kSolitons) {
        value = std::exp(value.real());
      } else {
        value = times(common, std::polar(std::exp(value.real()), value.imag()));
      }
    }
  }
}

// Works on the logarithms: toggles the worst offender until every E, or 1/E, is at most one.
void Jumps::choose_flips(const Collocation& system) {
  const Index first = system.first_soliton();
  const Index count = system.size() - first;
  if (count == 0) return;
  signs_.setOnes(count);
  log_sizes_ = values_.tail(count).real();
  Index worst = 0;
  for (Index step = 0; step < kTogglesPerSoliton * count; ++step) {
    if (!((signs_ * log_sizes_).maxCoeff(&worst) > kFlipSlack)) break;
    log_sizes_ += signs_[worst] * system.soliton_shifts().col(worst).array();
    signs_[worst] = -signs_[worst];
  }
  // The search has left its rounding in the logarithms, so they are summed afresh.
  log_sizes_ = values_.tail(count).real();
  for (Index i = 0; i < count; ++i) {
    if (flipped(i)) log_sizes_ += system.soliton_shifts().col(i).array();
  }
  values_.tail(count).real() = log_sizes_;
  for (Index i = 0; i < count; ++i) {
    if (!flipped(i)) continue;
    values_.head(first) += system.contour_shifts().col(i);
    values_[first + i] = -values_[first + i];
    rates_[first + i] = -rates_[first + i];
  }
}

}  // namespace kdvrh::detail
