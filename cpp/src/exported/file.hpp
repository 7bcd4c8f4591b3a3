// Reads a plan file, whose format docs/plan-format.md defines. Nothing in the file is trusted.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/engine.hpp"
#include "kdvrh/exported.hpp"
#include "tiles.hpp"

namespace kdvrh::detail {

struct PlanFile {
  Box box;
  Setting setting;
  double tolerance = 0;                // absolute
  std::optional<Bandwidth> bandwidth;  // version 1 has none
  /// The first layer covers the box. Later ones have finer plans, where those are needed.
  std::vector<Layer> layers;
  std::vector<Plan> plans;
};

/// Throws PlanFileError.
PlanFile read_plan_file(std::istream& stream);

[[noreturn]] void throw_damaged(const std::string& fault);

/// The CRC-32 of zlib and PNG.
std::uint32_t checksum(std::string_view bytes);

}  // namespace kdvrh::detail
