#include <array>
#include <cstdlib>
#include <string_view>

#include "kernels.hpp"

#if defined(KDVRH_HAS_AVX) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace kdvrh::detail {

namespace portable {
extern const Kernels kKernels;
}
namespace avx2 {
extern const Kernels kKernels;
}
namespace avx512 {
extern const Kernels kKernels;
}

namespace {

using Builds = std::array<const Kernels*, 4>;

Builds find_builds() {
#if !defined(KDVRH_HAS_AVX)
  return {&portable::kKernels};
#else
#if defined(_MSC_VER)
  const auto has = [](auto word, unsigned bits) { return (word & bits) == bits; };
  constexpr unsigned kFmaAndXsave = (1U << 12) | (1U << 27), kAvx2 = 1U << 5;
  constexpr unsigned kAvx512 = (3U << 16) | (3U << 30);  // F, DQ, BW and VL
  constexpr unsigned kSavesAvx = 0x06, kSavesAvx512 = 0xE6;
  int basic[4];
  int extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  const bool wide =
      has(basic[2], kFmaAndXsave) && has(extended[1], kAvx2) && has(_xgetbv(0), kSavesAvx);
  const bool wider = wide && has(extended[1], kAvx512) && has(_xgetbv(0), kSavesAvx512);
#else
  const bool wide = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool wider = wide && __builtin_cpu_supports("avx512f") &&
                     __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
  return {&portable::kKernels, wide ? &avx2::kKernels : nullptr,
          wider ? &avx512::kKernels : nullptr};
#endif
}

}  // namespace

const Kernels* const* usable_kernels() {
  static const Builds kBuilds = find_builds();
  return kBuilds.data();
}

const Kernels& best_kernels() {
  static const Kernels* const kBest = [] {
    const char* request = std::getenv("KDVRH_KERNELS");
    const Kernels* const* build = usable_kernels();
    while (build[1] != nullptr &&
           (request == nullptr || std::string_view(request) != (*build)->name))
      ++build;
    return *build;
  }();
  return *kBest;
}

}  // namespace kdvrh::detail
