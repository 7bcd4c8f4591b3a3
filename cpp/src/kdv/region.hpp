// The part of the (x, t) plane that one plan serves.
#pragma once

#include <array>

namespace kdvrh::detail {

/// A quadrilateral between two times, with the x of its straight sides at each of them.
struct Region {
  std::array<double, 2> t{}, left{}, right{};

  /// The x and the t at these shares of its width and of its duration.
  std::array<double, 2> at(double along, double across) const {
    const auto between = [](double a, double b, double share) { return a + (b - a) * share; };
    return {between(between(left[0], left[1], across), between(right[0], right[1], across), along),
            between(t[0], t[1], across)};
  }

  /// The reverse.
  std::array<double, 2> shares(double x, double time) const {
    const double across = t[0] == t[1] ? 0 : (time - t[0]) / (t[1] - t[0]);
    const double first = at(0, across)[0], last = at(1, across)[0];
    return {first == last ? 0 : (x - first) / (last - first), across};
  }
};

}  // namespace kdvrh::detail
