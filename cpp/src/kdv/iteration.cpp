#include "iteration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kLoosestResidual = 1e-5;  // relative; an error estimate needs some digits
constexpr double kTightestResidual = 2 * kEpsilon;
constexpr double kRoughness = 1e-7;  // of a product in single precision
constexpr double kGainPerPass = 4 * kRoughness;
constexpr double kMargin = 0.6;        // since a goal moves with the shape of the residual
constexpr double kLeastGain = 0.1;     // a pass that gains less has met the system's condition
constexpr double kLeastMix = 1e-20;    // keeps products clear of subnormal numbers
constexpr Index kUnknownsPerStep = 4;  // past that, factoring would have been much quicker
constexpr Index kStepLimits[] = {30, 300};
constexpr double kWorkPerStep = 400, kWorkPerSlot = 1.5;  // nanoseconds, beside the products

template <class Number>
auto view(Number* data, Index size) {
  using Array = Eigen::Array<std::remove_const_t<Number>, Eigen::Dynamic, 1>;
  using Viewed = std::conditional_t<std::is_const_v<Number>, const Array, Array>;
  return Eigen::Map<Viewed, Eigen::Aligned16>(data, size);
}

struct Measure {
  double norm, effect;  // the sum of a residual's parts times their nodes' influences
};

Measure measure(const double* residual, const double* influences, Index slots) {
  using Pair = Eigen::Array2d;
  Pair squares = Pair::Zero(), effects = Pair::Zero();
  for (Index i = 0; i < slots; i += 4) {
    const Pair one = Pair::Map(residual + i), other = Pair::Map(residual + i + 2);
    squares += one.square() + other.square();
    effects += influences[i / 2] * one.abs() + influences[i / 2 + 1] * other.abs();
  }
  return {std::sqrt(squares.sum()), effects.sum()};
}

}  // namespace

bool Iteration::solve(const Collocation& system, const Equations& equations,
                      const BlockFactors& singles, double enough, const StopRequest& stop,
                      double* sources, double* probes) {
  system_ = &system;
  equations_ = &equations;
  singles_ = &singles;
  prepare();
  const Index n = slots_;
  equations.subtract_rows(sources, probes, residuals_.zeros(2 * n));
  Pair first{}, norms{}, goals{};
  bool moving = false;  // whether the last pass may have changed the solution's leading digits
  for (int pass = 0;; ++pass) {
    if (moving) weigh_nodes(sources, probes);
    const Measure found[] = {measure(residuals_.data(), influences_.data(), n),
                             measure(residuals_.data() + n, influences_.data() + n / 2, n)};
    effect_ = found[0].effect + found[1].effect;
    bool settled = true;
    moving = false;
    for (const Index j : {0, 1}) {
      const auto [norm, effect] = found[j];
      if (!std::isfinite(norm)) return false;
      if (pass == 0) first[j] = norm;
      if (pass > 0 && norm > std::max(goals[j], kLeastGain * norms[j])) return false;
      norms[j] = norm;
      goals[j] = std::clamp(effect > 0 ? norm * (enough / 2 / effect) : norm,
                            kTightestResidual * first[j], kLoosestResidual * first[j]);
      moving = moving || norm > kLoosestResidual * first[j];
      settled = settled && norm <= (effect_ <= enough ? kLoosestResidual * first[j] : goals[j]);
    }
    if (settled) break;
    if (!find_corrections(norms, goals, stop)) return false;
    apply_corrections(norms, goals, sources, probes);
  }
  // What a rough product left out is spread like the sources.
  for (const Index j : {0, 1}) {
    const auto [norm, effect] = measure(sources + j * n, influences_.data() + j * n / 2, n);
    if (norm > 0) effect_ += unseen_[j] * (effect / norm);
  }
  return true;
}

// On the axis the operator is I + MH, where H is a Hilbert transform and H² = 1/4. It is not the
// identity plus a compact one until it is multiplied by its regularizer, (I - MH)/(1 - det M / 4).
void Iteration::prepare() {
  const Index n = slots_ = system_->slots();
  steps_left_ = std::clamp(equations_->size() / kUnknownsPerStep, kStepLimits[0], kStepLimits[1]);
  work_ = 0;
  unseen_ = {};
  const double* mixes = equations_->mixes();
  float *rough = rough_mixes_.hold(3 * n), *scaled = regularizer_.zeros(3 * n);
  for (Index i = 0; i < 3 * n; ++i) {
    rough[i] = static_cast<float>(std::abs(mixes[i]) < kLeastMix ? 0 : mixes[i]);
  }
  const float *direct = rough + n, *crossed = direct + n;
  for (const Equations::Span& span : equations_->spans()) {
    for (Index i = span.first; span.kind == PieceKind::kRealSegment && i < span.end; i += 2) {
      const float scale = 4 / (4 - direct[i] * direct[i + 1] + crossed[i] * crossed[i + 1]);
      for (const Index part : {i, i + 1, n + i, n + i + 1, 2 * n + i, 2 * n + i + 1}) {
        scaled[part] = scale * rough[part];
      }
    }
  }
  double* influences = influences_.zeros(n);  // where Ψ is 1, until a pass has said better
  for (Index i = 0; i < system_->size(); ++i) {
    const Site& site = system_->sites()[i];
    influences[i] = 4 * site.weight * site.wavenumber;
    influences[n / 2 + i] = 4 * site.weight;
  }
  rows_.hold(equations_->size());
  space_.clear(n);
}

// The problem is its own adjoint. With P the probes of the two problems, residuals e and f change q
// by 4·mass·(e (P₁ + 2n₁P₀) + f P₀). On the axis a boundary value holds the density too.
void Iteration::weigh_nodes(const double* sources, const double* probes) {
  const Index n = slots_, nodes = n / 2;
  const double n1 = (view(system_->moments().data(), n) * view(sources, n)).sum();
  double *adjoints = induced_.hold(2 * n), *densities = corrections_.hold(2 * n);
  double* influences = influences_.hold(n);
  const auto moduli = best_kernels().moduli;
  view(adjoints, n) = view(probes + n, n) + 2 * n1 * view(probes, n);
  moduli(adjoints, nodes, influences);
  moduli(probes, nodes, influences + nodes);
  view(adjoints, n) = view(sources + n, n) + 2 * n1 * view(sources, n);
  moduli(adjoints, nodes, densities);
  moduli(sources, nodes, densities + nodes);
  const Site* sites = system_->sites().data();
  for (const Equations::Span& span : equations_->spans()) {
    const double own = span.kind == PieceKind::kRealSegment ? 0.5 : is_paired(span.kind) ? 0 : 1;
    for (Index i = span.first / 2; i < span.end / 2; ++i) {
      // Where Ψ is small now, a march may yet restore it.
      const double y = std::max(influences[i] + own * densities[i], sites[i].wavenumber);
      const double psi = std::max(influences[nodes + i] + own * densities[nodes + i], 1.0);
      influences[i] = 4 * sites[i].weight * y;
      influences[nodes + i] = 4 * sites[i].weight * psi;
    }
  }
}

bool Iteration::find_corrections(const Pair& norms, const Pair& goals, const StopRequest& stop) {
  const Index n = slots_;
  Pair wanted{};
  for (const Index j : {0, 1}) {
    const double scale = norms[j] > 0 ? 1 / norms[j] : 0;
    view(space_.right_sides() + j * n, n) =
        (scale * view(residuals_.data() + j * n, n)).cast<float>();
    wanted[j] = std::max(kGainPerPass, kMargin * scale * goals[j]);
  }
  space_.restart();
  while (!(space_.norms()[0] <= wanted[0] && space_.norms()[1] <= wanted[1])) {
    if (--steps_left_ < 0 || (system_->kernel().compressed() != nullptr && stop && stop()))
      return false;
    float* trials = space_.next_trials();
    sweep(trials, space_.next_images());
    if (!space_.advance()) break;
  }
  space_.solutions(rough_corrections_.hold(2 * n));
  return true;
}

void Iteration::apply_corrections(const Pair& norms, const Pair& goals, double* sources,
                                  double* probes) {
  const Index n = slots_;
  double *corrections = corrections_.hold(2 * n), *induced = induced_.hold(2 * n);
  const Gram sizes = best_kernels().gram(rough_corrections_.data(), n);
  const auto widen = [&](const Buffer<float>& rough, double* fine) {
    for (const Index j : {0, 1}) {
      view(fine + j * n, n) = norms[j] * view(rough.data() + j * n, n).cast<double>();
    }
  };
  widen(rough_corrections_, corrections);
  for (const Index j : {0, 1}) equations_->align_singles(corrections + j * n);
  const Pair rounding{kRoughness * norms[0] * std::sqrt(sizes.first),
                      kRoughness * norms[1] * std::sqrt(sizes.second)};
  if (rounding[0] <= goals[0] && rounding[1] <= goals[1]) {
    for (const Index j : {0, 1}) unseen_[j] += rounding[j];
    rough_induced_.zeros(2 * n);
    for (const Equations::Span& span : equations_->spans()) {
      induce_roughly(strips_of({0, n}), span, rough_corrections_.data(), rough_induced_.data());
    }
    widen(rough_induced_, induced);
  } else {
    work_ += system_->kernel().multiply(equations_->spans(), corrections, induced_.zeros(2 * n),
                                        scratch_);
  }
  view(sources, 2 * n) += view(corrections, 2 * n);
  view(probes, 2 * n) += view(induced, 2 * n);
  equations_->subtract_rows(corrections, induced, residuals_.data());
}

const std::vector<int>& Iteration::strips_of(Range slots) {
  strips_.resize(whole_strips(slots.end) / kStrip - slots.first / kStrip);
  std::iota(strips_.begin(), strips_.end(), slots.first / kStrip);
  return strips_;
}

void Iteration::induce_roughly(const std::vector<int>& strips, Range columns, const float* sources,
                               float* probes) {
  work_ += system_->kernel().multiply_roughly(strips, columns, sources, probes);
}

void Iteration::solve_singles(float* trials) {
  for (const Index j : {0, 1}) {
    equations_->gather_singles(trials + j * slots_, rough_induced_.data() + j * slots_,
                               rows_.data());
    singles_->solve(rows_.data());
    equations_->scatter_singles(rows_.data(), trials + j * slots_);
  }
}

void Iteration::sweep(float* trials, float* images) {
  const Index n = slots_;
  const auto mix = best_kernels().mix_two;
  float* induced = rough_induced_.zeros(2 * n);
  work_ += kWorkPerStep + kWorkPerSlot * static_cast<double>(n);
  for (const Equations::Span& span : equations_->spans()) {
    if (!is_paired(span.kind)) continue;
    mix(rough_mixes_.data(), n, span.first, span.end, trials, -1, induced, trials);
    if (span.kind == PieceKind::kRealSegment) {
      float* transformed = rough_corrections_.zeros(2 * n);
      induce_roughly(strips_of(span), span, trials, transformed);
      mix(regularizer_.data(), n, span.first, span.end, trials, -1, transformed, trials);
    }
    induce_roughly(equations_->strips(), span, trials, induced);
  }
  solve_singles(trials);
  for (const Equations::Span& span : equations_->spans()) {
    if (!is_paired(span.kind)) induce_roughly(equations_->strips(), span, trials, induced);
  }
  mix(rough_mixes_.data(), n, 0, n, trials, 1, induced, images);
}

}  // namespace kdvrh::detail
