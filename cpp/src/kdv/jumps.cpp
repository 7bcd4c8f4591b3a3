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
  values_.resize(padded(system.size()));
  probe_values_.resize(system.size());
  log_sizes_.resize(system.size());
  noise_.resize(system.size());
  Index i = 0;
  for (const Piece& piece : pieces) {
    const double twice = 2 * side(piece.kind);
    for (const Node& node : piece.nodes) {
      const double distance = x - node.origin;
      values_[i] = node.log_jump + twice * times_i(distance * node.p + t * node.w);
      noise_[i++] = node.noise + std::abs(distance) * node.x_noise + std::abs(t) * node.t_noise;
    }
  }
  choose_flips(system);
  exponentiate(system, x, t);
  sizes_.resize(values_.size());
  best_kernels().moduli(reinterpret_cast<double*>(values_.data()), padded(system.size()),
                        sizes_.data());
}

// Works on the logarithms: toggles the worst offender until every E, or 1/E, is at most one.
void Jumps::choose_flips(const Collocation& system) {
  const Index first = system.first_soliton(), count = system.size() - first;
  signs_.assign(count, 1);
  double* logs = log_sizes_.data() + first;
  const auto restart = [&] {
    for (Index i = 0; i < count; ++i) logs[i] = values_[first + i].real();
  };
  const auto shift = [&](Index by, double sign) {
    const double* shifts = system.soliton_shifts().col(by).data();
    for (Index i = 0; i < count; ++i) logs[i] += sign * shifts[i];
  };
  restart();
  for (Index step = 0; step < kTogglesPerSoliton * count; ++step) {
    Index worst = -1;
    double largest = kFlipSlack;
    for (Index i = 0; i < count; ++i) {
      if (signs_[i] * logs[i] > largest) largest = signs_[worst = i] * logs[i];
    }
    if (worst < 0) break;
    shift(worst, signs_[worst]);
    signs_[worst] = -signs_[worst];
  }
  // The search has left its rounding in the logarithms, so they are summed afresh.
  restart();
  for (Index i = 0; i < count; ++i) {
    if (!flipped(i)) continue;
    shift(i, 1);
    const Complex* shifts = system.contour_shifts().data() + i * first;
    for (Index node = 0; node < first; ++node) values_[node] += shifts[node];
  }
  for (Index i = 0; i < count; ++i) values_[first + i] = signs_[i] * logs[i];
}

void Jumps::exponentiate(const Collocation& system, double x, double t) {
  const std::vector<Piece>& pieces = system.plan().pieces;
  const Index first_soliton = system.first_soliton();
  for (Index node = first_soliton; node < system.size(); ++node) {
    log_sizes_[node] = values_[node].real();
  }
  for (std::size_t j = 0; system.offset(j) < first_soliton; ++j) {
    for (Index node = system.offset(j); node < system.offset(j + 1); ++node) {
      Complex& value = values_[node];
      if (is_gap(pieces[j].kind)) {  // the probe's half angle waits in its own array
        probe_values_[node] = value.real() == value.imag() ? 0 : value.real() - value.imag();
        value = {0, value.imag() / 2};
      }
      log_sizes_[node] = value.real();
      value.real(std::max(value.real(), kSmallestLog));
    }
  }
  std::fill(values_.begin() + first_soliton, values_.end(), 0);
  best_kernels().exponentiate(reinterpret_cast<double*>(values_.data()), padded(first_soliton));

  double last_phase = 0;
  Complex common = 1;
  for (std::size_t j = 0; system.offset(j) < first_soliton; ++j) {
    const Piece& piece = pieces[j];
    // The large part of the phase is common to the piece, so its rounding leaves the jump smooth.
    const double phase = ((x - piece.nodes[0].origin) * piece.p_common + t * piece.w_common) *
                         (is_gap(piece.kind) ? 1 : 2);
    if (phase != last_phase) common = std::polar(1.0, last_phase = phase);
    const Complex turn = side(piece.kind) > 0 ? common : std::conj(common);
    for (Index node = system.offset(j); node < system.offset(j + 1); ++node) {
      values_[node] = log_sizes_[node] < kSmallestLog ? 0 : times(turn, values_[node]);
      if (!is_gap(piece.kind)) continue;
      const double further = probe_values_[node].real();
      probe_values_[node] =
          further == 0 ? values_[node] : times(values_[node], std::polar(1.0, further / 2));
    }
  }
  for (Index node = first_soliton; node < system.size(); ++node) {
    values_[node] = log_sizes_[node] < kSmallestLog ? 0 : std::exp(log_sizes_[node]);
  }
}

}  // namespace kdvrh::detail
