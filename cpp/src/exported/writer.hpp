// A plan as docs/plan-format.md lays it out.
#pragma once

#include <string>

#include "kdv/plan.hpp"

namespace kdvrh::detail {

std::string encode_plan(const Plan& plan);

}  // namespace kdvrh::detail
