#include "rhp/contour.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "rhp/text.hpp"

namespace kdvrh::rhp::detail {
namespace {

// A tangency is located only to the square root of rounding, and seems to have about that angle.
constexpr double kNarrowestAngle = 1e-5;
constexpr int kBisections = 60;  // from [-1, 1] to rounding

struct Vertex {
  Complex point;
  double extent;

  double reach(const Shape& shape) const { return kSamePoint * std::max(extent, shape.extent()); }
  bool lies_on(const Shape& shape) const { return shape.distance(point) <= reach(shape); }
};

// The roots in [-1, 1] of a function that has at most one between successive `turns`.
std::vector<double> roots_between(const std::function<double(double)>& f,
                                  std::vector<double> turns) {
  std::vector<double> roots;
  turns.push_back(1);
  double previous = -1;
  for (const double turn : turns) {
    double low = std::exchange(previous, turn);
    double high = turn;
    const bool negative = f(low) < 0;
    if (negative == (f(high) < 0)) continue;
    for (int i = 0; i < kBisections; ++i) {
      const double middle = (low + high) / 2;
      ((f(middle) < 0) == negative ? low : high) = middle;
    }
    roots.push_back(low);
  }
  return roots;
}

// Where a quartic turns in [-1, 1], from the roots of its derivatives, highest first.
std::vector<double> turning_points(const std::function<double(double)>& f) {
  const double even = (f(1) + f(-1)) / 2 - f(0), odd = (f(1) - f(-1)) / 2;
  const double half_even = (f(0.5) + f(-0.5)) / 2 - f(0), half_odd = (f(0.5) - f(-0.5)) / 2;
  const double c4 = (even - 4 * half_even) * 4 / 3, c2 = even - c4;
  const double c3 = (odd - 2 * half_odd) * 4 / 3, c1 = odd - c3;
  auto roots = roots_between([&](double s) { return 4 * c4 * s + c3; }, {});
  roots = roots_between([&](double s) { return (6 * c4 * s + 3 * c3) * s + c2; }, roots);
  return roots_between([&](double s) { return ((4 * c4 * s + 3 * c3) * s + 2 * c2) * s + c1; },
                       roots);
}

// Points of `shape` among which are all those where it crosses or touches `other`.
std::vector<Complex> contact_candidates(const Shape& shape, const Shape& other) {
  const bool line = shape.form == Form::kLine;
  const int parts = line ? 1 : 4;
  const double half = (shape.last - shape.first) / (2 * parts);
  const double slope = line ? 0 : std::tan(half / 2);
  std::vector<Complex> points;
  for (int part = 0; part < parts; ++part) {
    const double middle = shape.first + (2 * part + 1) * half;
    const auto at = [&](double s) {
      return shape.at(middle + (line ? half * s : 2 * std::atan(slope * s)));
    };
    const auto quartic = [&](double s) {
      return other.level(at(s)) * std::pow(1 + slope * slope * s * s, 2);
    };
    const std::vector<double> turns = turning_points(quartic);
    for (const double s : roots_between(quartic, turns)) points.push_back(at(s));
    for (const double s : turns) points.push_back(at(s));
    points.push_back(at(1));
  }
  return points;
}

bool far_apart(const Shape& one, const Shape& other) {
  const auto disc = [](const Shape& shape) -> std::pair<Complex, double> {
    if (shape.form != Form::kLine) {
      return {shape.origin, std::abs(shape.forward) + std::abs(shape.backward)};
    }
    return {shape.at((shape.first + shape.last) / 2),
            std::abs(shape.forward * (shape.last - shape.first)) / 2};
  };
  return std::abs(disc(one).first - disc(other).first) >
         2 * (disc(one).second + disc(other).second);
}

void add_crossings(const Shape& one, const Shape& other, std::vector<Vertex>& vertices) {
  for (const Complex z : contact_candidates(one, other)) {
    const Vertex found{z, std::max(one.extent(), other.extent())};
    if (!found.lies_on(other)) continue;
    // At a narrow angle, rounding moves a crossing along the curves.
    const bool known = std::any_of(vertices.begin(), vertices.end(), [&](const Vertex& vertex) {
      return std::abs(vertex.point - z) <= found.reach(one) / kNarrowestAngle &&
             vertex.lies_on(one) && vertex.lies_on(other);
    });
    if (!known) vertices.push_back(found);
  }
}

Complex add_end(const Shape& shape, double t, std::vector<Vertex>& vertices) {
  const Complex z = shape.at(t);
  for (const Vertex& vertex : vertices) {
    if (std::abs(vertex.point - z) <= vertex.reach(shape)) return vertex.point;
  }
  vertices.push_back({z, shape.extent()});
  return z;
}

void cut(Stretch rest, const std::vector<Vertex>& vertices, std::vector<Stretch>& stretches) {
  const Shape whole = rest.shape;
  std::map<double, Complex> cuts;  // in order along the curve
  for (const Vertex& vertex : vertices) {
    const bool end = !rest.closed() && (vertex.point == rest.start || vertex.point == rest.end);
    if (!end && vertex.lies_on(whole)) {
      cuts[whole.sense() * whole.nearest(vertex.point)] = vertex.point;
    }
  }
  if (rest.closed() && !cuts.empty()) {
    const double t = whole.sense() * cuts.begin()->first;
    rest.shape.form = Form::kArc;
    rest.shape.first = t;
    rest.shape.last = t + whole.sense() * 2 * kPi;
    rest.start = rest.end = cuts.begin()->second;
    cuts.erase(cuts.begin());
  }
  const auto keep = [&](const Stretch& stretch) {
    const Shape& shape = stretch.shape;
    if (shape.form == Form::kArc && std::abs(shape.last - shape.first) > kPi * (1 + kSamePoint)) {
      for (const Stretch& half : stretch.halves()) stretches.push_back(half);
    } else if (!stretch.closed() && (stretch.start == stretch.end || shape.first == shape.last)) {
      throw std::invalid_argument(piece_name(stretch.piece) + " has ends or junctions near " +
                                  text(stretch.start) + " that are too close to tell apart");
    } else {
      stretches.push_back(stretch);
    }
  };
  for (const auto& [position, point] : cuts) {
    Stretch head = rest;
    head.shape.last = rest.shape.first = whole.sense() * position;
    head.end = rest.start = point;
    keep(head);
  }
  keep(rest);
}

void refuse_tangents(const std::vector<Stretch>& stretches) {
  for (const auto& [point, branches] : find_junctions(stretches)) {
    for (std::size_t i = 0; branches.size() > 1 && i < branches.size(); ++i) {
      const Branch& next = branches[(i + 1) % branches.size()];
      if (std::abs(std::remainder(next.angle - branches[i].angle, 2 * kPi)) > kNarrowestAngle) {
        continue;
      }
      const auto pieces =
          std::minmax(stretches[branches[i].stretch].piece, stretches[next.stretch].piece);
      throw std::invalid_argument(
          piece_name(pieces.first) + " and " + piece_name(pieces.second) +
          " overlap or are tangent at " + text(point) +
          "; move them apart, or give the shared part once with the product of their jumps");
    }
  }
}

}  // namespace

std::vector<Stretch> cut_contour(const std::vector<Shape>& shapes,
                                 const std::function<void()>& poll) {
  std::vector<Vertex> vertices;
  std::vector<Stretch> wholes;
  for (const Shape& shape : shapes) {
    Stretch whole{wholes.size(), shape, shape.at(shape.first), shape.at(shape.first)};
    if (!whole.closed()) {
      whole.start = add_end(shape, shape.first, vertices);
      whole.end = add_end(shape, shape.last, vertices);
    }
    wholes.push_back(whole);
  }
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    poll();
    for (std::size_t j = 0; j < i; ++j) {
      if (!far_apart(shapes[i], shapes[j])) add_crossings(shapes[i], shapes[j], vertices);
    }
  }
  std::vector<Stretch> stretches;
  for (const Stretch& whole : wholes) {
    poll();
    cut(whole, vertices, stretches);
  }
  refuse_tangents(stretches);
  return stretches;
}

std::vector<Junction> find_junctions(const std::vector<Stretch>& stretches) {
  std::map<std::pair<double, double>, std::multimap<double, Branch>> found;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    if (stretches[i].closed()) continue;
    const Shape& shape = stretches[i].shape;
    for (const bool incoming : {false, true}) {
      const Complex point = incoming ? stretches[i].end : stretches[i].start;
      const Complex away = incoming ? -shape.velocity(shape.last) : shape.velocity(shape.first);
      const double angle = std::arg(shape.sense() * away);
      found[{point.real(), point.imag()}].emplace(angle, Branch{i, incoming, angle});
    }
  }
  std::vector<Junction> junctions;
  for (const auto& [point, branches] : found) {
    junctions.push_back({{point.first, point.second}, {}});
    for (const auto& entry : branches) junctions.back().branches.push_back(entry.second);
  }
  return junctions;
}

}  // namespace kdvrh::rhp::detail
