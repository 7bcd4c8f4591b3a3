#include "tiling.hpp"

#include <stdexcept>

namespace kdvrh::detail {
namespace {

constexpr double kFrontWidth = 10;    // over t^⅓: the Painlevé region, where one lens does
constexpr double kWidthsPerTile = 3;  // of the radiation; a narrower tile would need no fewer nodes
constexpr double kFarthest = 1e40;    // on the radiation's scales; beyond it arithmetic overflows

// The ends of the equal part of [low, high) that holds `value`.
std::array<double, 2> equal_part(double low, double high, double parts, double value) {
  const auto edge = [&](double j) { return j == parts ? high : low + (high - low) * (j / parts); };
  double j = std::clamp(std::floor((value - low) / (high - low) * parts), 0.0, parts - 1);
  while (j > 0 && value < edge(j)) --j;
  while (j + 1 < parts && value >= edge(j + 1)) ++j;
  return {edge(j), edge(j + 1)};
}

// The power of two times `unit` that is the first above `value`.
double doubled_past(double unit, double value) {
  if (value < unit) return unit;
  double end = std::ldexp(unit, std::ilogb(value / unit));
  while (end <= value) end *= 2;
  return end;
}

}  // namespace

Cell Division::part(const Cell& cell, double reach, double time) const {
  Cell part = cell;
  if (cuts.empty()) {
    const auto [low, high] = equal_part(cell.low, cell.high, parts, reach);
    part.low = low;
    part.high = high;
  } else {
    const Index before = count_up_to(cuts, reach);
    if (before > 0) part.low = cuts[before - 1];
    if (before < length(cuts)) part.high = cuts[before];
  }
  if (time_parts > 1 && !cell.early()) {
    const auto [first, last] = equal_part(cell.first_time, cell.last_time, time_parts, time);
    part.first_time = first;
    part.last_time = last;
  }
  return part;
}

Tiling::Tiling(const Problem& problem, double first_time)
    : centre_(problem.radiation.centre),
      width_(problem.radiation.width),
      start_(problem.front()[0]),
      speed_(problem.front()[1]),
      first_time_(first_time) {}

double Tiling::unit(double end_time) const {
  return std::max(kFrontWidth * std::cbrt(std::abs(end_time)), kWidthsPerTile * width_);
}

double Tiling::reach(const Cell& cell, double x, double t) const {
  const double distance = (x - centre_) - start_ - speed_ * t;
  return cell.early() ? distance : distance * (cell.end_time / t);
}

bool Tiling::holds(const Cell& cell, double x, double t) const {
  const double time = cell.early() ? std::abs(t) : cell.end_time > 0 ? t : -t;
  if (!(time >= cell.first_time && time < cell.last_time)) return false;
  const double place = reach(cell, x, t);
  return place >= cell.low && place < cell.high;
}

Cell Tiling::root(double x, double t) const {
  const double distance = (x - centre_) - start_ - speed_ * t;
  if (!(std::max(std::abs(t) / (width_ * width_), std::abs(distance)) <= kFarthest * width_)) {
    throw std::invalid_argument(
        "x or t is more than 1e+40 times the solution's own scale, where no digit of its phase is "
        "known; check the units");
  }
  Cell cell;
  cell.end_time = cell.last_time = doubled_past(first_time_, std::abs(t));
  if (cell.last_time > first_time_) {
    cell.first_time = cell.last_time / 2;
    cell.end_time = std::copysign(cell.end_time, t);
  }
  const double place = reach(cell, x, t), first = unit(cell.end_time);
  double far = doubled_past(first, std::abs(place));
  if (place == -far / 2 && far > first) far /= 2;  // a cell holds its lower end
  const double near = far > first ? far / 2 : 0;
  cell.low = place < 0 ? -far : near;
  cell.high = place < 0 ? -near : far;
  return cell;
}

Corners Tiling::corners(const Cell& cell) const {
  Corners corners{};
  for (int j = 0; j < 4; ++j) {
    const double time = j < 2 ? cell.first_time : cell.last_time;
    const double t =
        cell.early() ? (j < 2 ? -1 : 1) * cell.last_time : std::copysign(time, cell.end_time);
    const double place = j == 0 || j == 3 ? cell.low : cell.high;
    corners.t[j] = t;
    corners.x[j] = (cell.early() ? place : place * (t / cell.end_time)) + start_ + speed_ * t;
  }
  return corners;
}

}  // namespace kdvrh::detail
