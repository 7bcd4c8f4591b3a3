#include "scattered.hpp"

#include <stdexcept>
#include <utility>

namespace kdvrh::detail {
namespace {

constexpr Index kCirclePoints = 32;  // a mean over a circle of a third of the height is then exact
constexpr double kNearPole = 1e-2;   // this close, over κ, a(k) and its Blaschke factor cancel
constexpr double kSteepest = 2;      // Im k over Re k, up to which a shorter ending holds
constexpr double kLookBack = 1.4;    // a bound holds back to this fraction of its k
constexpr int kLowestOctave = -4, kOctaves = 16, kPerOctave = 4;  // of decays, over the extent

}  // namespace

Scattered::Scattered(ScatteredProfile profile) : profile_(std::move(profile)) {
  const Index places = length(profile_.places);
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const std::vector<Ending>& endings = profile_.endings[index(side)];
    if (endings.empty()) throw std::invalid_argument("a profile needs an ending on each side");
    for (const Ending& ending : endings) {
      if (length(ending.masses) != places) throw std::invalid_argument("one mass for each place");
      const double scale = &ending == endings.data() ? profile_.extent : ending.end;
      Growth growth{Reals(1 + kOctaves * kPerOctave), Reals(1 + kOctaves * kPerOctave)};
      for (Index j = 0; j < kOctaves * kPerOctave; ++j) {
        growth.decays[1 + j] =
            std::exp2(kLowestOctave + static_cast<double>(j) / kPerOctave) / scale;
      }
      for (Index i = 0; i < places; ++i) {
        const double depth = std::max(ending.end - sign(side) * profile_.places[i], 0.0);
        growth.shortfalls[0] += ending.masses[i];
        for (Index first = 1; first <= kPerOctave; ++first) {
          double factor = std::exp(-2 * growth.decays[first] * depth);
          for (Index j = first; j < length(growth.decays) && factor > 1e-100; j += kPerOctave) {
            growth.shortfalls[j] += ending.masses[i] * factor;
            factor *= factor;
          }
        }
      }
      for (double& sum : growth.shortfalls) sum = std::log(sum + kTiny);
      growths_[index(side)].push_back(std::move(growth));
    }
  }
}

double Scattered::shortfall(double decay, Side side, Index ending) const {
  const Growth& growth = growths_[index(side)][ending];
  return interpolate(decay, growth.decays, growth.shortfalls);
}

ScatteredProfile Scattered::cut(Side side, Index edge, double place) const {
  const Ending& whole = profile_.endings[index(side)][0];
  const auto steps = std::make_shared<const Steps>(whole.steps->part(side, edge));
  ScatteredProfile part{
      profile_.kappa,     {}, profile_.extent, profile_.mass, profile_.noise, profile_.error,
      profile_.roughness, {}};
  part.endings[index(side)] = {{0, whole.end, steps, {}}};
  part.endings[index(opposite(side))] = {{0, -sign(side) * place, steps, {}}};
  return part;
}

std::shared_ptr<Scattered> Scattered::part(Side side, Index edge, double place) const {
  return std::make_shared<Scattered>(cut(side, edge, place));
}

Index Scattered::choose_ending(Complex k, Side side) const {
  const std::vector<Ending>& endings = profile_.endings[index(side)];
  const double position = std::abs(k.real());
  Index chosen = 0;
  while (chosen + 1 < length(endings) && endings[chosen + 1].wavenumber <= position &&
         std::abs(k.imag()) <= kSteepest * position) {
    ++chosen;
  }
  return chosen;
}

std::vector<Coefficients> Scattered::coefficients(double anchor, const Complexes& offsets,
                                                  Side side) const {
  return profile_.endings[index(side)][0].steps->coefficients(absolute(anchor, offsets), side);
}

// A taper multiplies a by a phase and divides b by the same one.
std::vector<Scattered::Reading> Scattered::read(double anchor, const Complexes& offsets,
                                                Side side) const {
  const std::vector<Ending>& endings = profile_.endings[index(side)];
  std::vector<Reading> readings;
  readings.reserve(offsets.size());
  for (const Coefficients& whole : coefficients(anchor, offsets, side)) {
    readings.push_back({whole, endings[0].end});
  }
  for (Index ending = 1; ending < length(endings); ++ending) {
    std::vector<Reading*> chosen;
    Complexes k;
    for (Index i = 0; i < length(offsets); ++i) {
      if (choose_ending(anchor + offsets[i], side) != ending) continue;
      chosen.push_back(&readings[i]);
      k.push_back(anchor + offsets[i]);
    }
    const std::vector<Coefficients> shorter = endings[ending].steps->coefficients(k, side);
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      const double scale = std::exp(2 * (shorter[i].log_scale - chosen[i]->log_scale));
      chosen[i]->b = scale * shorter[i].b * (shorter[i].a / chosen[i]->a);
      chosen[i]->end = endings[ending].end;
    }
  }
  return readings;
}

Complex Scattered::outer_from(Complex k, const Coefficients& found) const {
  return -logarithm(found.a) - found.log_scale - log_blaschke(profile_.kappa, k);
}

Complex Scattered::mean_around(Complex k) const {
  Complexes circle(kCirclePoints);
  for (Index j = 0; j < kCirclePoints; ++j) {
    circle[j] = k + std::polar(k.imag() / 3, 2 * kPi * (j + 0.5) / kCirclePoints);
  }
  const std::vector<Coefficients> found = transmitted(0, circle);
  Complex sum = 0;
  double phase = 0;
  for (Index j = 0; j < kCirclePoints; ++j) {
    const Complex value = outer_from(circle[j], found[j]);
    sum += Complex(value.real(), phase = unwrapped(value.imag(), phase));
  }
  return sum / static_cast<double>(kCirclePoints);
}

Complexes Scattered::log_outer(double anchor, const Complexes& offsets) const {
  const std::vector<Coefficients> found = transmitted(anchor, offsets);
  Complexes values(offsets.size());
  for (Index i = 0; i < length(offsets); ++i) {
    const Complex k = anchor + offsets[i];
    const auto close = [&](double kappa) {
      return squared(k - Complex(0, kappa)) < std::pow(kNearPole * kappa, 2);
    };
    const bool near = std::any_of(profile_.kappa.begin(), profile_.kappa.end(), close);
    values[i] = near ? mean_around(k) : outer_from(k, found[i]);
  }
  return values;
}

std::vector<JumpValue> Scattered::log_jump(double anchor, const Complexes& offsets,
                                           Side side) const {
  const std::vector<Reading> readings = read(anchor, offsets, side);
  std::vector<JumpValue> values(offsets.size());
  for (Index i = 0; i < length(offsets); ++i) {
    const Reading& reading = readings[i];
    const Complex k = anchor + offsets[i], p = wavenumber(anchor, offsets[i], side),
                  turn = 2 * reading.end * p;
    const Complex b = sign(side) * reading.b + kTiny;
    Complex log_jump = logarithm(b / reading.a) - times_i(turn);
    if (side == Side::kLeft) log_jump -= 2.0 * log_blaschke(profile_.kappa, k);
    const double relief = log_relief(k, p, side);
    double terms = profile_.mass / (2 * modulus(k)) * (relief == 0 ? 1 : std::exp(relief));
    if (reading.end < profile_.endings[index(side)][0].end) {  // endings differ by the fit's error
      terms += profile_.error / (profile_.noise * squared(k));
    }
    const double lag = reading.log_source - reading.log_scale,
                 shrink = lag == 0 ? 1 : std::exp(lag);
    const double cancellation = shrink * (terms / (std::abs(b.real()) + std::abs(b.imag())) +
                                          std::min(terms + 1, 4.0) / modulus(reading.a));
    values[i] = {log_jump, profile_.noise * (1 + modulus(turn) / 8 + cancellation),
                 k.imag() == 0 ? outer_from(k, reading) : 0};
  }
  return values;
}

double Scattered::log_noise(Complex k, Complex wavenumber, Side side) const {
  const double size = modulus(k) + 1 / profile_.extent;
  return std::log(profile_.noise * profile_.mass / (2 * size)) + log_relief(k, wavenumber, side);
}

// Rounding, and whatever is rough about the ends, comes from as far out as the profile goes.
Bound Scattered::log_bound(Complex k, double log_envelope, Side side) const {
  const Complex p = wavenumber(0, k, side);
  const Index ending = choose_ending({k.real() / kLookBack, k.imag()}, side);
  const double size = modulus(k) + 1 / profile_.extent;
  const double rough = std::log(profile_.roughness[index(side)] / (4 * size * size) + kTiny);
  const double smooth = log_envelope + shortfall(p.imag(), side, ending);
  const double growth = 2 * p.imag() * profile_.endings[index(side)][ending].end;
  return {std::max(smooth, std::min(log_envelope, rough)) + growth, log_noise(k, p, side) + growth};
}

}  // namespace kdvrh::detail
