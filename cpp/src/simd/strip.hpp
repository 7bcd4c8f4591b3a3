// A cache line of floats, in as many registers as that takes. Neighbours pair up as a node's slots.
#pragma once

#include <cstring>

#include "pack.hpp"

namespace kdvrh::detail::KDVRH_ISA {

struct Strip {
  using Part = packet::packet_traits<float>::type;
  static constexpr Size kWidth = packet::packet_traits<float>::size;
  static constexpr Size kParts = kStrip / kWidth;

  Part parts[kParts];

  template <class Rule>
  static EIGEN_ALWAYS_INLINE Strip of(const Rule& part) {
    Strip strip;
    KDVRH_UNROLLED
    for (Size i = 0; i < kParts; ++i) strip.parts[i] = part(i);
    return strip;
  }
  static Strip all(float value) {
    return of([&](Size) { return packet::pset1<Part>(value); });
  }
  static Strip load(const float* from) {
    return of([&](Size i) { return pinned(packet::ploadu<Part>(from + i * kWidth)); });
  }
  void store(float* to) const {
    KDVRH_UNROLLED
    for (Size i = 0; i < kParts; ++i) packet::pstoreu(to + i * kWidth, parts[i]);
  }

  /// Two floats, over and over.
  static Strip alternating(const float* pair) {
    double both = 0;
    std::memcpy(&both, pair, sizeof both);
#if defined(EIGEN_VECTORIZE_AVX512)
    return of([&](Size) { return _mm512_castpd_ps(_mm512_set1_pd(both)); });
#elif defined(EIGEN_VECTORIZE_AVX)
    return of([&](Size) { return _mm256_castpd_ps(_mm256_set1_pd(both)); });
#else
    float values[kStrip];
    for (Size i = 0; i < kStrip; i += 2) std::memcpy(values + i, &both, sizeof both);
    return load(values);
#endif
  }
  /// With the two floats of each pair exchanged.
  Strip swapped() const {
#if defined(EIGEN_VECTORIZE_AVX512)
    return of([&](Size i) { return _mm512_shuffle_ps(parts[i], parts[i], 0xB1); });
#elif defined(EIGEN_VECTORIZE_AVX)
    return of([&](Size i) { return _mm256_shuffle_ps(parts[i], parts[i], 0xB1); });
#else
    float values[kStrip], others[kStrip];
    store(values);
    for (Size i = 0; i < kStrip; ++i) others[i] = values[i ^ 1];
    return load(others);
#endif
  }
};

inline Strip operator+(const Strip& a, const Strip& b) {
  return Strip::of([&](Size i) { return packet::padd(a.parts[i], b.parts[i]); });
}
inline Strip operator*(const Strip& a, const Strip& b) {
  return Strip::of([&](Size i) { return packet::pmul(a.parts[i], b.parts[i]); });
}
/// sum += a·b.
inline void accumulate(Strip& sum, const Strip& a, const Strip& b) {
  sum = Strip::of([&](Size i) { return packet::pmadd(a.parts[i], b.parts[i], sum.parts[i]); });
}
inline float total(const Strip& a) {
  Strip::Part sum = a.parts[0];
  KDVRH_UNROLLED
  for (Size i = 1; i < Strip::kParts; ++i) sum = packet::padd(sum, a.parts[i]);
  return packet::predux(sum);
}

}  // namespace kdvrh::detail::KDVRH_ISA
