#include <cstdlib>
#include <string_view>

#include "kernels.hpp"

#if defined(KDVRH_HAS_AVX2) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace kdvrh::detail {

namespace portable {
extern const Kernels kKernels;
}
namespace avx2 {
extern const Kernels kKernels;
}

const Kernels& portable_kernels() {
  return portable::kKernels;
}

const Kernels* avx2_kernels() {
#if !defined(KDVRH_HAS_AVX2)
  return nullptr;
#elif defined(_MSC_VER)
  constexpr int kFmaAndXsave = (1 << 12) | (1 << 27);
  int basic[4];
  int extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  const bool usable = (basic[2] & kFmaAndXsave) == kFmaAndXsave && (extended[1] & (1 << 5)) != 0 &&
                      (_xgetbv(0) & 6) == 6;
  return usable ? &avx2::kKernels : nullptr;
#else
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &avx2::kKernels
                                                                         : nullptr;
#endif
}

const Kernels& best_kernels() {
  static const Kernels* const fast = [] {
    const char* request = std::getenv("KDVRH_KERNELS");
    return request != nullptr && std::string_view(request) == "portable" ? nullptr : avx2_kernels();
  }();
  return fast != nullptr ? *fast : portable_kernels();
}

}  // namespace kdvrh::detail
