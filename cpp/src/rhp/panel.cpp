#include "rhp/panel.hpp"

#include <algorithm>
#include <cmath>

#include "support/arithmetic.hpp"

namespace kdvrh::rhp::detail {
namespace {

using kdvrh::detail::inverse;
using kdvrh::detail::squared;
using kdvrh::detail::times;

constexpr double kLoopShift = 0.125;  // of a step: keeps nodes off the axes, where branch cuts lie
constexpr double kBetween = 0.45;     // of a step: not quite half, to miss the midpoint
constexpr double kFar = 1e60;         // a transform is zero beyond this, and its squares overflow
constexpr double kInset = 1e-15;      // at an end itself, each panel's transform is infinite
constexpr double kNearRatio = 0.1;    // nearer to 1, a geometric sum is added term by term

}  // namespace

std::array<Stretch, 2> Stretch::halves() const {
  const double t = (shape.first + shape.last) / 2;
  std::array<Stretch, 2> parts{*this, *this};
  parts[0].shape.last = parts[1].shape.first = t;
  parts[0].end = parts[1].start = shape.at(t);
  if (closed()) parts[0].shape.form = parts[1].shape.form = Form::kArc;
  return parts;
}

Panel::Panel(const Stretch& stretch, Index size)
    : stretch_(stretch),
      size_(size + (stretch.closed() ? size + 1 : size) % 2),
      elliptic_(stretch.shape.backward != 0.0),
      constant_(size_) {
  const Shape& shape = stretch.shape;
  if (stretch.closed()) {
    for (Index i = 0; i < size_; ++i) {
      roots_.push_back(std::polar(1.0, 2 * kPi * (2 * i < size_ ? i : i - size_) / size_));
    }
    if (elliptic_) add_laurent(0.0, true, -1, constant_.data());
    return;
  }
  standard_.emplace(0.0, 2.0, size_);
  chord_ = (stretch.end - stretch.start) / shape.forward;
  if (shape.form == Form::kLine) return;
  ends_ = {std::polar(1.0, shape.first), std::polar(1.0, shape.last)};
  chord_ /= 1.0 - shape.backward / (shape.forward * ends_[0] * ends_[1]);
  bend_ = std::polar(1.0, (shape.last - shape.first) / 2);
  const Complex infinity = Complex(0, -1 / std::tan((shape.last - shape.first) / 4));
  add_standard(1.0 + infinity, false, -1, constant_.data());
  if (elliptic_) add_standard(1.0 - infinity, false, -1, constant_.data());
}

Place Panel::node(Index i) const {
  if (!standard_) return {2 * kPi * (i + kLoopShift) / size_};
  const bool from_end = 2 * i >= size_;
  return {standard_->grid().from_left()[from_end ? size_ - 1 - i : i], from_end};
}

Place Panel::after_node(Index i) const {
  if (!standard_) return {2 * kPi * (i + kLoopShift + kBetween) / size_};
  const bool from_end = 2 * i >= size_;
  const double steps = i + 0.5 + kBetween;
  return {2 * std::pow(std::sin(kPi / 2 * (from_end ? size_ - steps : steps) / size_), 2),
          from_end};
}

Complex Panel::weight(Index i) const {
  const Shape& shape = stretch_.shape;
  const Place place = node(i);
  if (!standard_) return shape.sense() * 2 * kPi / size_ * shape.velocity(place.offset);
  const double s_plus_one = standard_->grid().from_left()[i];
  const Complex denominator = 2.0 * bend_ - s_plus_one * (bend_ - 1.0);
  const Complex w = ends_[place.from_end] + step(place);
  const Complex dz_dw = elliptic_ ? shape.forward - shape.backward / (w * w) : shape.forward;
  return standard_->weight(i) * dz_dw * 2.0 * bend_ * chord_ / (denominator * denominator);
}

// The Möbius map is (s + 1) / (s - 1) = bend (w - w_start) / (w - w_end). This is w less one end.
Complex Panel::step(Place place) const {
  const Complex bend = place.from_end ? std::conj(bend_) : bend_;
  return place.offset * (place.from_end ? -chord_ : chord_) /
         (2.0 * bend - place.offset * (bend - 1.0));
}

// Its inverse: 1 + s, or 1 - s.
Complex Panel::parameter(Complex step, bool from_end) const {
  const Complex bend = from_end ? std::conj(bend_) : bend_;
  return 2.0 * bend * step / ((bend - 1.0) * step + (from_end ? -chord_ : chord_));
}

Location Panel::location(Place place) const {
  const Shape& shape = stretch_.shape;
  if (!standard_) {
    const Complex w = std::polar(1.0, place.offset);
    return {shape.origin, shape.forward * w + shape.backward * std::conj(w)};
  }
  const Complex base = ends_[place.from_end];
  const Complex move = step(place);
  const Complex slope =
      elliptic_ ? shape.forward - shape.backward / (base * (base + move)) : shape.forward;
  return {place.from_end ? stretch_.end : stretch_.start, move * slope};
}

// The two w - base for which z(w) - z(base) = offset, outer one first; on a loop base is 0 and
// offset is from the centre. Only an ellipse has a second.
std::array<Complex, 2> Panel::preimages(Complex offset, Complex base) const {
  const Complex scaled = offset / stretch_.shape.forward;
  if (!elliptic_) return {scaled, 0.0};
  const Complex ratio = stretch_.shape.backward / stretch_.shape.forward;
  const Complex half_sum = (standard_ ? scaled - base + ratio / base : scaled) / 2.0;
  const Complex product = standard_ ? -scaled * base : ratio;
  Complex root = std::sqrt(half_sum * half_sum - product);
  if ((root * std::conj(half_sum)).real() < 0) root = -root;
  std::array<Complex, 2> steps{half_sum + root, product / (half_sum + root)};
  if (squared(base + steps[0]) < squared(base + steps[1])) std::swap(steps[0], steps[1]);
  return steps;
}

bool Panel::nearer_end(const Location& z) const {
  return squared(z.from(stretch_.end)) < squared(z.from(stretch_.start));
}

Place Panel::nearest(Complex z) const {
  if (!standard_) return {std::arg(preimages(z - stretch_.shape.origin, 0.0)[0])};
  const bool from_end = nearer_end({z});
  const Complex offset = z - (from_end ? stretch_.end : stretch_.start);
  const double distance = parameter(preimages(offset, ends_[from_end])[0], from_end).real();
  return {distance > kInset ? std::min(distance, 2 - kInset) : kInset, from_end};
}

void Panel::add_standard(Complex offset, bool from_end, double factor, Complex* row) const {
  if (!standard_ || !(squared(offset) < kFar * kFar)) return;
  std::vector<Complex> part(size_);
  standard_->cauchy_row(offset, part.data());
  for (Index i = 0; i < size_; ++i) row[i] += factor * (from_end ? -part[size_ - 1 - i] : part[i]);
}

// Inside the unit circle the transform is the sum of the powers from 0 up, and outside it is
// minus the sum of the others.
void Panel::add_laurent(Complex w, bool inside, double factor, Complex* row) const {
  const Index terms = size_ / 2 + (inside ? 1 : 0);
  const Complex shifted = w * std::polar(1.0, -2 * kPi * kLoopShift / size_);
  const Complex base = inside ? shifted : inverse(shifted);
  const double scale = factor * stretch_.shape.sense() / size_;
  Complex power = 1.0;
  for (Index k = 0; k < terms; ++k) power = times(power, base);
  for (Index i = 0; i < size_; ++i) {
    const Index turn = inside ? size_ - i : i;
    const Complex ratio = times(base, roots_[turn % size_]);
    Complex sum = 0.0;
    if (squared(1.0 - ratio) > kNearRatio * kNearRatio) {
      sum = times(1.0 - times(power, roots_[turn * terms % size_]), inverse(1.0 - ratio));
    } else {
      for (Index k = 0; k < terms; ++k) sum = times(sum, ratio) + 1.0;
    }
    row[i] += scale * (inside ? sum : -times(sum, ratio));
  }
}

void Panel::add_preimage(Complex step, bool from_end, Complex* row) const {
  if (standard_) {
    add_standard(parameter(step, from_end), from_end, 1, row);
  } else {
    add_laurent(step, squared(step) < 1, 1, row);
  }
}

void Panel::cauchy_row(const Location& z, Complex* row) const {
  const bool from_end = standard_ && nearer_end(z);
  const Complex end = from_end ? stretch_.end : stretch_.start;
  const Complex offset = z.from(standard_ ? end : stretch_.shape.origin);
  if (!(squared(offset) < kFar * kFar * squared(stretch_.shape.forward))) {
    std::fill(row, row + size_, 0.0);
    return;
  }
  std::copy(constant_.begin(), constant_.end(), row);
  const std::array<Complex, 2> steps = preimages(offset, ends_[from_end]);
  add_preimage(steps[0], from_end, row);
  if (elliptic_) add_preimage(steps[1], from_end, row);
}

void Panel::mean_row(Place place, Complex* row) const {
  std::copy(constant_.begin(), constant_.end(), row);
  const Complex base = ends_[place.from_end];
  const Complex w = standard_ ? base + step(place) : std::polar(1.0, place.offset);
  if (standard_) {
    add_standard(place.offset, place.from_end, 1, row);
  } else {
    add_laurent(w, true, 0.5, row);
    add_laurent(w, false, 0.5, row);
  }
  if (elliptic_) {
    add_preimage(stretch_.shape.backward / (stretch_.shape.forward * w) - base, place.from_end,
                 row);
  }
}

std::vector<double> Panel::interpolation_row(Place place) const {
  std::vector<double> row(size_);
  double sum = 0;
  for (Index i = 0; i < size_; ++i) {
    const double distance =
        standard_ ? place.offset - standard_->grid().from_left()[place.from_end ? size_ - 1 - i : i]
                  : std::sin((place.offset - node(i).offset) / 2);
    row[i] = (standard_ ? standard_->grid().barycentric()[i] : 1 - 2.0 * (i % 2)) / distance;
    sum += row[i];
  }
  for (double& entry : row) entry /= sum;
  return row;
}

Eigen::VectorXcd Panel::coefficients(const Eigen::VectorXcd& values) const {
  if (standard_) return standard_->grid().coefficients(values);
  Eigen::VectorXcd result(size_);
  for (Index j = 0; j < size_; ++j) {
    const Index stride = j % 2 == 1 ? (j + 1) / 2 : size_ - j / 2;
    Complex sum = 0.0;
    for (Index i = 0; i < size_; ++i) sum += times(values[i], roots_[i * stride % size_]);
    result[j] = sum / static_cast<double>(size_);
  }
  return result;
}

Complex Panel::interpolate(const Eigen::VectorXcd& coefficients, Place place) const {
  if (standard_) {
    return chebyshev_sum(coefficients, place.from_end ? 1 - place.offset : place.offset - 1);
  }
  const Complex w = std::polar(1.0, place.offset - node(0).offset);
  Complex rising = 0.0;
  Complex falling = 0.0;
  for (Index j = size_ - 1; j > 0; j -= 2) {
    rising = times(rising + coefficients[j], w);
    falling = times(falling + coefficients[j - 1], std::conj(w));
  }
  return coefficients[0] + rising + falling;
}

}  // namespace kdvrh::rhp::detail
