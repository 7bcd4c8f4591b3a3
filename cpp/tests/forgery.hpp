// Takes altered plan files past the checksum, to the parser and on to evaluation.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <sstream>
#include <stdexcept>
#include <string>

#include "exported/file.hpp"
#include "kdvrh/exported.hpp"

namespace forgery {

inline void set_word(std::string& bytes, std::size_t word, std::uint64_t value) {
  for (std::size_t i = 0; i < 8; ++i) bytes.at(8 * word + i) = static_cast<char>(value >> 8 * i);
}

/// Makes the length and the checksum right.
inline std::string sealed(std::string bytes) {
  bytes.resize(std::max<std::size_t>(bytes.size() / 8 * 8, 32));
  set_word(bytes, 2, bytes.size());
  set_word(bytes, bytes.size() / 8 - 1, kdvrh::detail::checksum({bytes.data(), bytes.size() - 8}));
  return bytes;
}

inline kdvrh::ExportedSolution load(const std::string& bytes) {
  std::istringstream stream(bytes);
  return kdvrh::ExportedSolution(stream);
}

/// Returns whether the file was accepted. Any exception but PlanFileError escapes.
inline bool exercise(const std::string& bytes) try {
  const kdvrh::ExportedSolution solution = load(bytes);
  const kdvrh::Box box = solution.box();
  for (const kdvrh::Evaluation& value :
       solution.evaluate({box.x_min, box.x_max}, {box.t_max, box.t_min})) {
    if (!(value.error >= 0) || (value.accurate && !std::isfinite(value.q))) {
      throw std::logic_error("a value that is not a number passed as accurate");
    }
  }
  return true;
} catch (const kdvrh::PlanFileError&) {
  return false;
}

}  // namespace forgery
