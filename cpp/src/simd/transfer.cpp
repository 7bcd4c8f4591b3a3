// A step of the Lax pair in x, whose convolutions do not grow with the nodes.
//
// With a = 2ik and L[·] = Im Σ weight·(·), the moments A_j = L[a^j U] and B_j = L[a^j V] obey
//   ∂ₓA_j = B_j,  ∂ₓB_j = B_{j+1} - q A_j,  q = B_0,
// which gives the series of q. Then ψ = U exp(-ax/2) obeys ψ'' = (s - q) ψ with s = a²/4, so the
// series of its two fundamental solutions are polynomials in s that serve every node.
#include "pack.hpp"

namespace kdvrh::detail::KDVRH_ISA {
namespace {

constexpr Size kOrder = LaxView::kOrder;
// An order of the fundamental solutions has those two, in turn, for each power of s.
constexpr Size kWidth = LaxView::kTransferWidth, kPowers = kWidth / 2;
constexpr Size kPacks = kWidth / kLanes, kPhases = kWidth / kPadding;
static_assert(kWidth == kOrder && kWidth % kPadding == 0);

struct Moments {
  alignas(64) double a[kOrder + 1][kWidth];      // by order in x, then j
  alignas(64) double b[kWidth + kPadding] = {};  // of the latest order
};

// Im(z a^j) follows a real recurrence.
template <int Packs>
inline void add_moments(const LaxView& lax, Size first, Pack (&sums)[2][kOrder + 1]) {
  const Size n = lax.nodes;
  Pack twice[Packs], square[Packs], terms[Packs][2][2];
  KDVRH_UNROLLED
  for (int i = 0; i < Packs; ++i) {
    const Size at = first + i * kLanes;
    const ComplexPack a = ComplexPack::load(lax.rates + at, n);
    const ComplexPack weight = ComplexPack::load(lax.weights + at, n);
    twice[i] = a.re + a.re;
    square[i] = a.re * a.re + a.im * a.im;
    KDVRH_UNROLLED
    for (int which = 0; which < 2; ++which) {
      const ComplexPack z = weight * ComplexPack::load((which == 0 ? lax.u : lax.v) + at, n);
      terms[i][which][0] = z.im;
      terms[i][which][1] = (z * a).im;
    }
  }
  for (Size j = 0; j <= kOrder; ++j) {
    KDVRH_UNROLLED
    for (int which = 0; which < 2; ++which) {
      Pack sum = sums[which][j];
      KDVRH_UNROLLED
      for (int i = 0; i < Packs; ++i) {
        Pack(&own)[2] = terms[i][which];
        const Pack next = twice[i] * own[1] - square[i] * own[0];
        sum = sum + own[0];
        own[0] = own[1];
        own[1] = next;
      }
      sums[which][j] = sum;
    }
  }
}

void take_moments(const LaxView& lax, Moments& moments) {
  Pack sums[2][kOrder + 1];
  for (Size j = 0; j <= kOrder; ++j) sums[0][j] = sums[1][j] = 0;
  Size i = 0;
  for (; i + 2 * kLanes <= lax.nodes; i += 2 * kLanes) add_moments<2>(lax, i, sums);
  if (i < lax.nodes) add_moments<1>(lax, i, sums);
  for (Size j = 0; j < kOrder; ++j) moments.a[0][j] = total(sums[0][j]);
  for (Size j = 0; j <= kOrder; ++j) moments.b[j] = total(sums[1][j]);
}

// Adds kPadding orders. As they rise, fewer moments matter, and more powers of s appear.
template <Size Phase>
void add_orders(Moments& moments, double* q, double* transfer) {
  constexpr Size kLive = (Phase + 1) * kPadding / kLanes,
                 kNeeded = kPacks - Phase * kPadding / kLanes;
  for (Size order = Phase * kPadding; order < (Phase + 1) * kPadding; ++order) {
    Pack of_a[kNeeded], of_psi[kLive];
    KDVRH_UNROLLED
    for (Size i = 0; i < kNeeded; ++i) of_a[i] = 0;
    KDVRH_UNROLLED
    for (Size i = 0; i < kLive; ++i) of_psi[i] = 0;
    for (Size l = 0; l <= order; ++l) {
      const Pack factor = q[l];
      KDVRH_UNROLLED
      for (Size i = 0; i < kNeeded; ++i) {
        of_a[i] = of_a[i] + factor * Pack::load(moments.a[order - l] + i * kLanes);
      }
      KDVRH_UNROLLED
      for (Size i = 0; i < kLive; ++i) {
        of_psi[i] = of_psi[i] + factor * Pack::load(transfer + (order - l) * kWidth + i * kLanes);
      }
    }
    const auto next = static_cast<double>(order + 1);
    const Pack once = 1 / next, twice = 1 / (next * (next + 1));
    KDVRH_UNROLLED
    for (Size i = 0; i < kNeeded; ++i) {
      double* b = moments.b + i * kLanes;
      (once * Pack::load(b)).store(moments.a[order + 1] + i * kLanes);
      (once * (Pack::load(b + 1) - of_a[i])).store(b);
    }
    q[order + 1] = moments.b[0];
    // Times s, an order moves up by two entries, and those that precede it must count as zero.
    static constexpr double kKept[kWidth] = {0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
                                             1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    const double* own = transfer + order * kWidth;
    KDVRH_UNROLLED
    for (Size i = 0; i < kPacks; ++i) {
      const Pack raised = Pack::load(kKept + i * kLanes) * Pack::load(own + i * kLanes - 2);
      (twice * (i < kLive ? raised - of_psi[i < kLive ? i : 0] : raised))
          .store(transfer + (order + 2) * kWidth + i * kLanes);
    }
  }
  if constexpr (Phase + 1 < kPhases) add_orders<Phase + 1>(moments, q, transfer);
}

// The sum of the nodes' stakes, and an |s| whose powers bound their means by Hölder's inequality.
void weigh_nodes(const LaxView& lax, double& stake, double& bound) {
  constexpr int kSquarings = 4;
  static_assert(kPowers <= 1 << kSquarings);
  const Size n = lax.nodes;
  Pack stakes = 0, powers = 0;
  for (Size i = 0; i < n; i += kLanes) {
    const ComplexPack a = ComplexPack::load(lax.rates + i, n);
    const Pack own = Pack::load(lax.stakes + i) * (size(ComplexPack::load(lax.u + i, n)) +
                                                   size(ComplexPack::load(lax.v + i, n)));
    Pack power = a.re * a.re + a.im * a.im;
    for (int j = 0; j < kSquarings; ++j) power = power * power;
    stakes = stakes + own;
    powers = powers + own * power;
  }
  stake = total(stakes);
  bound = stake > 0 ? total(powers) / stake : 0;
  for (int j = 0; j < kSquarings; ++j) bound = std::sqrt(bound);
  bound /= 4;
}

// The first order of the transfer's series; one of zeros precedes it.
inline double* first_order(const LaxView& lax) {
  return lax.transfer + kWidth;
}

}  // namespace

LastTerms expand_in_x(const LaxView& lax) {
  Moments moments;
  take_moments(lax, moments);
  double* transfer = first_order(lax);
  for (Size i = -kWidth; i < 2 * kWidth; ++i) transfer[i] = 0;
  transfer[0] = transfer[kWidth + 1] = 1;
  lax.q[0] = moments.b[0];
  add_orders<0>(moments, lax.q, transfer);

  double stake = 0, bound = 0;
  weigh_nodes(lax, stake, bound);
  LastTerms last{};
  for (const Size order : {kOrder - 1, kOrder}) {
    const double* terms = transfer + (order + 1) * kWidth;
    double sum = inverse_factorial(kOrder);  // of the first power that has no room
    for (Size m = kPowers - 1; m >= 0; --m) {
      sum = sum * bound + std::fabs(terms[2 * m]) + std::fabs(terms[2 * m + 1]);
    }
    last.sizes[order - (kOrder - 1)] =
        std::fabs(lax.q[order]) + static_cast<double>(order + 1) * stake * sum;
  }
  return last;
}

void advance_in_x(const LaxView& lax, double step) {
  const Size n = lax.nodes;
  alignas(64) double sums[2][kWidth];  // of the two solutions, and of their slopes
  for (Size i = 0; i < kWidth; i += kLanes) {
    Pack value = 0, slope = 0;
    for (Size order = kOrder + 1; order >= 0; --order) {
      slope = slope * step + value;
      value = value * step + Pack::load(first_order(lax) + order * kWidth + i);
    }
    value.store(sums[0] + i);
    slope.store(sums[1] + i);
  }
  for (Size i = 0; i < n; i += kLanes) {
    const ComplexPack half = Pack(0.5) * ComplexPack::load(lax.rates + i, n), s = half * half;
    // A real polynomial at s is its remainder on division by (z - s)(z - conj s).
    const Pack twice = s.re + s.re, square = s.re * s.re + s.im * s.im;
    Pack linear[4] = {0, 0, 0, 0}, constant[4] = {0, 0, 0, 0};
    for (Size m = kPowers - 1; m >= 0; --m) {
      KDVRH_UNROLLED
      for (int j = 0; j < 4; ++j) {
        const Pack top = linear[j];
        linear[j] = constant[j] + twice * top;
        constant[j] = Pack(sums[j / 2][2 * m + j % 2]) - square * top;
      }
    }
    const auto entry = [&](int j) {
      return ComplexPack{constant[j] + linear[j] * s.re, linear[j] * s.im};
    };
    ComplexPack carrier;
    sine_and_cosine(step * half.im, carrier.im, carrier.re);
    carrier = exponential(step * half.re) * carrier;
    const ComplexPack psi = carrier * ComplexPack::load(lax.u + i, n);
    const ComplexPack slope = carrier * ComplexPack::load(lax.v + i, n) - half * psi;
    const ComplexPack u = entry(0) * psi + entry(1) * slope;
    u.store(lax.u + i, n);
    (entry(2) * psi + entry(3) * slope + half * u).store(lax.v + i, n);
  }
}

}  // namespace kdvrh::detail::KDVRH_ISA
