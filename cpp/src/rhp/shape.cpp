#include "rhp/shape.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "support/arithmetic.hpp"

namespace kdvrh::rhp {
namespace {

using detail::Form;
using detail::Shape;

constexpr double kLargest = 1e50;    // products of a few lengths must not overflow or underflow
constexpr double kShortest = 1e-10;  // relative to |z|: a shorter curve has no room for nodes

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void require_size(Complex position, double size) {
  require(std::abs(position) < kLargest && size < kLargest && size > 1 / kLargest,
          "a curve needs a finite position below 1e50 and a size from 1e-50 to 1e50");
  require(size > kShortest * std::abs(position),
          "a curve is too small for its distance from the origin; shift the variable");
}

// The w for which z = origin + forward w + backward conj(w); on the curve it is e^{it}.
Complex on_unit_circle(const Shape& shape, Complex z) {
  const Complex offset = z - shape.origin;
  return (std::conj(shape.forward) * offset - shape.backward * std::conj(offset)) /
         (std::norm(shape.forward) - std::norm(shape.backward));
}

}  // namespace

Complex Shape::at(double t) const {
  if (form == Form::kLine) return origin + forward * t;
  const Complex w = std::polar(1.0, t);
  return origin + (forward * w + backward * std::conj(w));
}

Complex Shape::velocity(double t) const {
  if (form == Form::kLine) return forward;
  const Complex w = std::polar(1.0, t);
  return kdvrh::detail::times_i(forward * w - backward * std::conj(w));
}

double Shape::extent() const {
  if (form == Form::kLine) return std::max(std::abs(at(first)), std::abs(at(last)));
  return std::abs(origin) + std::abs(forward) + std::abs(backward);
}

double Shape::nearest(Complex z) const {
  double t = 0;
  if (form == Form::kLine) {
    t = ((z - origin) / forward).real();
  } else {
    // On a thin ellipse the angle magnifies z's rounding; one projection takes that out again.
    t = std::arg(on_unit_circle(*this, z));
    t += ((z - at(t)) / velocity(t)).real();
    const double middle = (first + last) / 2;
    t = middle + std::remainder(t - middle, 2 * kPi);
  }
  return std::clamp(t, std::min(first, last), std::max(first, last));
}

double Shape::level(Complex z) const {
  if (form == Form::kLine) return ((z - origin) / forward).imag();
  return std::norm(on_unit_circle(*this, z)) - 1;
}

Curve::Curve(const Shape& shape) : shape_(std::make_shared<Shape>(shape)) {}

Curve Curve::segment(Complex start, Complex end) {
  require(start != end, "start and end are the same point; a segment needs two");
  require_size(start, std::abs(end - start));
  return Curve({Form::kLine, start, end - start, 0.0, 0, 1});
}

Curve Curve::ray(Complex start, double angle, double length) {
  require(std::isfinite(angle), "angle must be finite");
  require(length > 0, "length must be positive");
  require_size(start, std::isinf(length) ? 1 + std::abs(start) : length);
  return Curve({Form::kLine, start, std::polar(1.0, angle), 0.0, 0, length});
}

Curve Curve::arc(Complex center, double radius, double start_angle, double end_angle) {
  const double turn = std::abs(end_angle - start_angle);
  require(radius > 0, "radius must be positive");
  require(turn > kShortest * (1 + std::abs(start_angle)) && turn < 2 * kPi * (1 + 1e-14),
          "start_angle and end_angle are in radians, and must differ by more than 0 and at most "
          "2 pi");
  require_size(center, radius * turn);
  return Curve({Form::kArc, center, radius, 0.0, start_angle, end_angle});
}

Curve Curve::circle(Complex center, double radius) {
  require(radius > 0, "radius must be positive");
  return ellipse(center, radius, radius);
}

Curve Curve::ellipse(Complex center, double a, double b, double angle) {
  require(a > 0 && b > 0, "the semi-axes a and b must be positive");
  require(std::isfinite(angle), "angle must be finite");
  require_size(center, a);
  require_size(center, b);
  require(std::min(a, b) > kShortest * std::max(a, b), "the ellipse is flat; use a segment");
  const Complex half_axis = std::polar(0.5, angle);
  return Curve({Form::kLoop, center, (a + b) * half_axis, (a - b) * half_axis, 0, 2 * kPi});
}

Curve Curve::reversed() const {
  Shape shape = *shape_;
  std::swap(shape.first, shape.last);
  return Curve(shape);
}

}  // namespace kdvrh::rhp
