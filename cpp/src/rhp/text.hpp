// Numbers and pieces as they appear in messages.
#pragma once

#include <array>
#include <cstdio>
#include <string>

#include "kdvrh/chebyshev.hpp"

namespace kdvrh::rhp::detail {

inline std::string text(double size) {
  std::array<char, 32> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%.2g", size);
  return buffer.data();
}

inline std::string text(Complex z) {
  // A part that is only the other's rounding would hide the point that the user wrote.
  const auto shown = [&](double part) { return std::abs(part) <= 1e-12 * std::abs(z) ? 0 : part; };
  std::array<char, 64> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%.6g%+.6gi", shown(z.real()), shown(z.imag()));
  return buffer.data();
}

inline std::string piece_name(std::size_t piece) {
  return "piece " + std::to_string(piece);
}

}  // namespace kdvrh::rhp::detail
