#include "march.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// A node's errors grow as its density would if nothing held it back. It may reach this many
// targets.
constexpr double kLargestGrowth = 1e13;
constexpr double kFaint = 5e-4;        // of the target: a node that stays below it is not carried
constexpr double kStepShare = 1.5e-2;  // of the target, for the last terms of one step
constexpr double kGapShare = 0.05;  // of the target, for a gap's quadrature of exp(rate·distance)
constexpr double kSteadyAmplification = 4;  // what an estimate's own margin covers
// A density that has decayed by more than this may be mostly error, and says nothing of Ψ.
constexpr double kLeastDecay = 1e-2;
constexpr Index kMostSteps = 1 << 20;
constexpr double kWorkPerStep = 700, kWorkPerNode = 9;  // nanoseconds, in x
constexpr double kWorkInTime = 8;                       // times that

Complex rate_of(Complex k, const Direction& direction) {
  const Complex in_x = 2.0 * times_i(k);
  return direction.in_time ? times(in_x, direction.velocity - times(in_x, in_x)) : in_x;
}

// To within 0.06, from the bits of a positive number.
double rough_log(double value) {
  constexpr double kLogTwo = 0.6931471805599453, kOctave = 0x1p52, kBias = 1023;
  std::int64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return kLogTwo * (static_cast<double>(bits) / kOctave - kBias);
}

// A Gauss rule of n nodes errs by 2 (z/4)^2n / (2n)! on an exponential that changes by z across it.
double gap_reach(const Piece& gap, const Direction& direction, double target) {
  const double lower = gap.anchor + gap.start.real(), upper = gap.anchor + gap.end.real();
  double change = 2 * (upper - lower);
  if (direction.in_time) change *= 12 * upper * upper + std::abs(direction.velocity);
  const double degree = gap.kind == PieceKind::kGap ? 2.0 * gap.size() : gap.size();
  const double allowed = kGapShare * target / (2 * (upper - lower) * (upper + lower));
  // (n/e)^n is a little below n!.
  return 4 / change * degree / std::exp(1.0) * std::pow(allowed, 1 / degree);
}

}  // namespace

void Seed::take(const PointSolver& solver, const Collocation& system, const PointResult& found,
                const Direction& direction, double target) {
  result = found;
  solved = &system;
  starts.resize(system.size());
  reach[0] = reach[1] = std::isfinite(found.error) && target > 0 ? kInfinity : 0;
  const double log_target = std::log(target);
  const double log_largest = log_target + std::log(kLargestGrowth);
  Index node = 0;
  for (const Piece& piece : system.plan().pieces) {
    if (is_gap(piece.kind)) {
      for (double& each : reach) each = std::min(each, gap_reach(piece, direction, target));
    }
    for (Index i = 0; i < piece.size(); ++i, ++node) {
      const Density& density = solver.densities()[node];
      Start& start = starts[node];
      const Site& site = system.sites()[node];
      const double k = site.radius, scale = 8 * k * site.size;
      const double size = std::sqrt(squared(density.value) + squared(density.slope) / (4 * k * k));
      start = {density, rate_of(density.k, direction), 0, solver.jumps().size(node),
               piece.kind == PieceKind::kSolitons ? solver.jumps().noise(node) : -1};
      if (on_axis(piece.kind)) start.jump = size;
      const bool lost = !(start.jump > 0 && size > 0);
      start.log_size = rough_log(lost ? scale : scale * size);
      if (lost) start.log_size += on_axis(piece.kind) ? -kInfinity : solver.jumps().log_size(node);
      if (lost) start.jump = 0;
      const double growth = start.rate.real();
      const double room = (lost ? log_target + std::log(kFaint) : log_largest) - start.log_size;
      double& limit = reach[growth > 0 ? 1 : 0];
      if (room < limit * std::abs(growth)) limit = std::max(room, 0.0) / std::abs(growth);
    }
  }
}

void March::load(const Seed& seed, double target) {
  const double log_faint = std::log(kFaint * target);
  chosen_.clear();
  watch_.clear(*seed.solved);
  double fastest = 0;
  first_soliton_ = 0;
  for (const Seed::Start& start : seed.starts) {
    const double gain = std::max(0.0, start.rate.real() * distance_);
    if (start.jump == 0 || !(start.log_size + gain > log_faint)) continue;
    chosen_.push_back(&start);
    watch_.add(&start - seed.starts.data());
    first_soliton_ += start.noise < 0 ? 1 : 0;
    fastest = std::max(fastest, squared(start.density.k));
  }
  last_soliton_ = static_cast<Index>(chosen_.size());
  nodes_ = padded(last_soliton_);
  unit_ = fastest > 0 ? 0.5 / std::sqrt(fastest) : 1;
  span_ = direction_.in_time ? unit_ * unit_ * unit_ : unit_;

  const Index n = nodes_;
  for (Buffer<double>* series : {&u_, &v_}) series->hold((kOrder + 1) * 2 * n);
  for (Buffer<double>* pairs : {&u_, &v_, &rates_, &weights_}) pairs->zeros(2 * n);
  for (Buffer<double>* each : {&growth_, &sizes_, &measures_, &noise_, &eventual_}) each->zeros(n);
  for (Buffer<double>* each : {&grown_, &stakes_}) each->hold(n);
  scratch_.hold(10 * n);
  std::fill_n(jumps_.hold(n), n, 1.0);
  for (Index i = 0; i < last_soliton_; ++i) {
    const Seed::Start& start = *chosen_[i];
    const Site& site = seed.solved->sites()[&start - seed.starts.data()];
    const auto put = [&](Buffer<double>& array, Complex value) {
      array[i] = value.real();
      array[n + i] = value.imag();
    };
    put(rates_, 2 * unit_ * times_i(start.density.k));
    put(weights_, unit_ * start.density.weight);
    put(u_, start.density.value);
    put(v_, unit_ * start.density.slope);
    growth_[i] = start.rate.real() * span_;
    sizes_[i] = 4 * unit_ * site.size;
    measures_[i] = i < first_soliton_ ? sizes_[i] * unit_ * site.radius : 0;
    jumps_[i] = start.jump;
    noise_[i] = start.noise;
  }
}

void March::start(const Seed& seed, const Direction& direction, double distance, double target,
                  const Derivative& derivative) {
  direction_ = direction;
  derivative_ = derivative;
  seed_ = seed.result;
  distance_ = distance;
  load(seed, target);
  distance_ /= span_;
  allowed_ = kStepShare * target * unit_ * unit_;
  done_ = distance_;
  weigh();
  for (Index i = 0; i < nodes_; ++i) eventual_[i] = sizes_[i] * std::max(grown_[i], 1.0);
  done_ = 0;
  weigh();
  first_amplification_ = amplification_;
  expand();
}

double March::work() const {
  return (1 + std::abs(distance_) / step_) * (kWorkPerStep + kWorkPerNode * nodes_) *
         (direction_.in_time ? kWorkInTime : 1);
}

LaxView March::view() {
  return {nodes_,    rates_.data(), weights_.data(), stakes_.data(),
          u_.data(), v_.data(),     scratch_.data(), q_,
          q_x_,      transfer_};
}

void March::expand() {
  const LaxView lax = view();
  const LastTerms last = direction_.in_time
                             ? best_kernels().expand_in_t(lax, direction_.velocity * unit_ * unit_)
                             : best_kernels().expand_in_x(lax);
  step_ = kInfinity;
  for (const Index order : {kOrder - 1, kOrder}) {
    const double size = last.sizes[order - (kOrder - 1)];
    if (size != 0) step_ = std::min(step_, std::pow(allowed_ / size, 1.0 / order));
    if (size != 0 && derivative_) step_ = std::min(step_, derivative_step(size, order));
    if (std::isnan(size)) step_ = 0;
  }
  if (!derivative_) return;
  if (direction_.in_time) return derivative_.convert_column(lax, unit_, derived_);
  std::copy_n(q_, kOrder + 1, derived_);
  derivative_.convert_row(derived_, kOrder + 1, unit_);
}

// Each derivative along the line multiplies the term by its order over the step.
double March::derivative_step(double size, Index order) const {
  const int lost = direction_.in_time ? derivative_.dt() : derivative_.depth();
  const double rate = direction_.in_time ? derivative_.frequency() : derivative_.wavenumber();
  const double steep =
      std::pow(std::min(1.0, derivative_.wavenumber() * unit_), derivative_.depth());
  const double allowed = allowed_ * steep * std::pow(rate * span_ / order, lost);
  return std::min(std::pow(allowed / size, 1.0 / (order - lost)),
                  std::pow(allowed_ * steep / size, 1.0 / order));
}

void March::advance(double step) {
  (direction_.in_time ? best_kernels().advance_in_t : best_kernels().advance_in_x)(view(), step);
  done_ += step;
  weigh();
}

void March::weigh() {
  const GrowthView growth{nodes_,           growth_.data(), jumps_.data(),
                          eventual_.data(), sizes_.data(),  measures_.data(),
                          kLeastDecay,      grown_.data(),  stakes_.data()};
  const double mean = best_kernels().weigh_growth(growth, done_, u_.data());
  amplification_ = first_soliton_ > 0 ? mean : 1;
}

PointResult March::uncertainty() const {
  PointResult result = seed_;
  const double growth = amplification_ / std::max(first_amplification_, 1.0);
  const double factor = std::max(1.0, growth / kSteadyAmplification);
  // A soliton that was far from the seed brings the rounding of its phase. That changes q by
  // ∂ₓ(weight·U²/E), and each soliton alone keeps a little of its bound at its crest.
  double solitons = 0;
  const double crest = derivative_ ? 2 : 0.1;  // a derivative need not be flat there
  for (Index i = first_soliton_; i < last_soliton_; ++i) {
    const double u = u_[i], rate = rates_[i];
    const double change = std::abs(u * (2 * v_[i] - rate * u)) +
                          crest * std::abs(rate) * u * u / (1 + jumps_[i] * grown_[i]);
    solitons += noise_[i] * sizes_[i] * change / (jumps_[i] * grown_[i]);
  }
  const double floor = std::max(seed_.floor * factor, solitons / (unit_ * unit_));
  const double unresolved = watch_.error(v_.data(), v_.data() + nodes_) / unit_;
  result.error = std::max((seed_.error - seed_.floor) * factor, unresolved) + floor;
  result.floor = floor;
  result.amplification *= std::max(1.0, growth);
  return result;
}

bool March::run(const double* places, double origin, Index count, Index stride,
                PointResult* results, End& end) {
  const double q_unit = 1 / (unit_ * unit_), sign = distance_ < 0 ? -1 : 1;
  const double* shown = derivative_ ? derived_ : q_;
  PointResult before = seed_;
  Index point = 0;
  for (Index steps = 1; step_ > 0 && steps < kMostSteps; ++steps) {
    const double from = done_, left = sign * (distance_ - done_);
    const bool last = step_ >= left;
    const double length = last ? left : step_;
    advance(sign * length);
    const PointResult after = uncertainty();
    PointResult bound = before.error > after.error ? before : after;
    bound.error += allowed_ * q_unit * std::sqrt(static_cast<double>(steps));
    // In a step q turns through a few radians, so these bound its slope.
    const double* slopes = direction_.in_time ? q_x_ : q_ + 1;
    bound.slope = (std::abs(slopes[0]) + std::abs(slopes[1]) * length) * q_unit / unit_;
    const auto value = [&](const double* series, double s) {
      const double square = s * s;
      double even = series[kOrder], odd = 0;
      for (Index j = kOrder - 1; j > 0; j -= 2) {
        odd = odd * square + series[j];
        even = even * square + series[j - 1];
      }
      return (even + s * odd) * q_unit;
    };
    for (; point < count; ++point) {
      const double s = (places[point * stride] - origin) / span_ - from;
      if (!last && sign * s > length) break;
      bound.q = value(shown, s);
      results[point * stride] = bound;
    }
    if (last) {
      double derivative = 0;
      for (Index j = kOrder; j > 0; --j) derivative = derivative * sign * length + j * q_[j];
      end = {value(q_, sign * length), derivative * q_unit / span_, step_ * span_,
             derivative_ ? value(derived_, sign * length) : 0};
      return std::isfinite(end.q + bound.error);
    }
    before = after;
    expand();
  }
  return false;
}

}  // namespace kdvrh::detail
