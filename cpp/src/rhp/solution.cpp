// Evaluates Φ, its boundary values and its expansion at infinity from the densities and residues.
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "rhp/representation.hpp"
#include "rhp/text.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::rhp {
namespace {

using namespace detail;
using kdvrh::detail::kEpsilon;

// Distances from a curve, relative to its extent.
constexpr double kOnCurve = 4 * kEpsilon;  // rounding cannot tell the side
constexpr double kMeantOnCurve = 1e-10;    // near enough, if boundary values were asked for
constexpr int kHighestOrder = 100;
constexpr Index kExtraNodes = 48;  // integrate dz/ds over half a circle to rounding

struct Contact {
  const Density* density = nullptr;
  Place place{};
};

// The first panel that z is on, or else the nearest one within the relative distance.
Contact find_contact(const Representation& data, Complex z, double within) {
  Contact best;
  for (const Density& density : data.densities) {
    const double extent = density.panel.stretch().shape.extent();
    if (std::abs(z) > 2 * extent) continue;
    const Place place = density.panel.nearest(z);
    const double distance = std::abs(density.panel.location(place).from(z)) / extent;
    if (distance <= within) {
      best = {&density, place};
      within = distance;
    }
    if (distance <= kOnCurve) break;
  }
  return best;
}

// Φ(z), or on the contour the mean of its boundary values.
Value sum_parts(const Representation& data, const Location& z, const Contact& contact = {}) {
  Value sum = data.at_infinity;
  std::vector<Complex> row;
  for (const Density& density : data.densities) {
    row.resize(density.panel.size());
    if (&density == contact.density) {
      density.panel.mean_row(contact.place, row.data());
    } else {
      density.panel.cauchy_row(z, row.data());
    }
    for (Index entry = 0; entry < sum.size(); ++entry) {
      Complex total = 0.0;
      for (Index i = 0; i < density.panel.size(); ++i) {
        total += kdvrh::detail::times(row[i], density.values(i, entry));
      }
      sum(entry) += total;
    }
  }
  for (const PolarPart& part : data.polar_parts) {
    const Complex distance = z.from(part.pole);
    for (Index entry = 0; entry < sum.size(); ++entry) {
      if (part.residue(entry) == 0.0) continue;
      sum(entry) += distance == 0.0 ? HUGE_VAL : part.residue(entry) / distance;
    }
  }
  return sum;
}

std::pair<Value, Value> both_sides(const Representation& data, const Contact& contact) {
  const Panel& panel = contact.density->panel;
  const Value mean = sum_parts(data, panel.location(contact.place), contact);
  std::pair<Value, Value> sides{mean, mean};
  for (Index entry = 0; entry < mean.size(); ++entry) {
    const Eigen::VectorXcd series = panel.coefficients(contact.density->values.col(entry));
    const Complex half = panel.interpolate(series, contact.place) / 2.0;
    sides.first(entry) += half;
    sides.second(entry) -= half;
  }
  return sides;
}

void require_point(Complex z) {
  if (std::isnan(z.real()) || std::isnan(z.imag())) {
    throw std::invalid_argument("z is NaN; give a point of the plane");
  }
}

void require_order(int order) {
  if (order < 0 || order > kHighestOrder) {
    throw std::invalid_argument("order must be from 0 to " + std::to_string(kHighestOrder));
  }
}

Complex power(Complex z, int exponent) {
  Complex result = 1.0;
  for (int i = 0; i < exponent; ++i) result *= z;
  return result;
}

// The coefficients of z^-order that the first few columns of the densities and residues give.
std::vector<Complex> moments(const Representation& data, int order, Index entries) {
  std::vector<Complex> sums(entries);
  for (const Density& density : data.densities) {
    const Panel& panel = density.panel;
    const bool curved = panel.stretch().shape.form == Form::kArc;
    const Panel fine(panel.stretch(), panel.size() + (curved ? kExtraNodes : 0) + 3 * order);
    std::vector<Complex> weights(fine.size());
    for (Index i = 0; i < fine.size(); ++i) {
      weights[i] = fine.weight(i) * power(fine.location(fine.node(i)).value(), order - 1);
    }
    for (Index entry = 0; entry < entries; ++entry) {
      const Eigen::VectorXcd series = panel.coefficients(density.values.col(entry));
      Complex integral = 0.0;
      for (Index i = 0; i < fine.size(); ++i) {
        integral += weights[i] * panel.interpolate(series, fine.node(i));
      }
      sums[entry] -= kdvrh::detail::over_two_pi_i(integral);
    }
  }
  for (const PolarPart& part : data.polar_parts) {
    for (Index entry = 0; entry < entries; ++entry) {
      sums[entry] += part.residue[entry] * power(part.pole, order - 1);
    }
  }
  return sums;
}

}  // namespace

Value Solution::operator()(Complex z) const {
  require_point(z);
  if (!kdvrh::detail::is_finite(z)) return data_->at_infinity;
  const Contact contact = find_contact(*data_, z, kOnCurve);
  return contact.density != nullptr ? both_sides(*data_, contact).first : sum_parts(*data_, {z});
}

std::pair<Value, Value> Solution::boundary_values(Complex z) const {
  require_point(z);
  const Contact contact = find_contact(*data_, z, kMeantOnCurve);
  if (contact.density != nullptr) return both_sides(*data_, contact);
  for (const Shape& shape : data_->shapes) {
    if (shape.distance(z) <= kMeantOnCurve * std::abs(z)) {  // on a ray, past its cut
      const Value value = (*this)(z);
      return {value, value};
    }
  }
  throw std::invalid_argument("z = " + text(z) +
                              " is not on the contour; call the solution itself there");
}

Value Solution::coefficient(int order) const {
  require_order(order);
  Value result = data_->at_infinity;
  if (order == 0) return result;
  const std::vector<Complex> sums = moments(*data_, order, result.size());
  std::copy(sums.begin(), sums.end(), result.data());
  return result;
}

double Solution::coefficient_error(int order) const {
  require_order(order);
  if (order == 0) return 0;
  if (!std::isfinite(data_->error)) return data_->error;
  const Index entries = data_->at_infinity.size();
  const std::vector<Complex> sums = moments(*data_, order, entries * (1 + kTrials));
  double error = 0;
  for (std::size_t i = entries; i < sums.size(); ++i) error = std::max(error, std::abs(sums[i]));
  for (const Density& density : data_->densities) {
    const Panel& panel = density.panel;
    for (Index i = 0; i < panel.size(); ++i) {
      const double radius = std::abs(panel.location(panel.node(i)).value());
      error += density.error * std::abs(panel.weight(i)) * std::pow(radius, order - 1) / (2 * kPi);
    }
  }
  for (const PolarPart& part : data_->polar_parts) {
    for (Index entry = 0; entry < entries; ++entry) {
      error += kEvaluationRounding * std::abs(part.residue[entry] * power(part.pole, order - 1));
    }
  }
  return error;
}

double Solution::error() const {
  return data_->error;
}

const std::string& Solution::warning() const {
  return data_->warning;
}

Index Solution::points() const {
  Index count = 0;
  for (const Density& density : data_->densities) count += density.panel.size();
  return count;
}

}  // namespace kdvrh::rhp
