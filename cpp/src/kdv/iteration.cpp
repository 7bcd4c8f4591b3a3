#include "iteration.hpp"

#include <algorithm>
#include <cmath>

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

// out = own·sources + sign·M·probes over some nodes' slots, with Equations::write_mixes's arrays.
template <class Number>
void mix(const Number* mixes, Index slots, Index first, Index count, const Number* sources,
         Number sign, const Number* __restrict probes, Number* out) {
  const Number* __restrict own = mixes, * __restrict direct = own + slots;
  const Number* __restrict crossed = direct + slots;
  for (Index i = first; i < first + count; i += 2) {
    const Number re =
        own[i] * sources[i] + sign * (direct[i] * probes[i] + crossed[i] * probes[i + 1]);
    const Number im = own[i + 1] * sources[i + 1] +
                      sign * (direct[i + 1] * probes[i + 1] + crossed[i + 1] * probes[i]);
    out[i] = re;
    out[i + 1] = im;
  }
}

template <class Number>
auto view(Number* data, Index size) {
  return Eigen::Map<Eigen::Array<Number, Eigen::Dynamic, 1>>(data, size);
}

}  // namespace

bool Iteration::solve(const Collocation& system, const Equations& equations,
                      const BlockFactors& singles, double enough, const StopRequest& stop,
                      double* sources, double* probes) {
  system_ = &system;
  equations_ = &equations;
  singles_ = &singles;
  const Index n = slots_ = system.slots();
  steps_left_ = std::clamp(equations.size() / kUnknownsPerStep, kStepLimits[0], kStepLimits[1]);
  work_ = 0;
  equations.write_mixes(mixes_.zeros(3 * n), n);
  float* rough = rough_mixes_.hold(3 * n);
  for (Index i = 0; i < 3 * n; ++i) {
    rough[i] = std::abs(mixes_[i]) < kLeastMix ? 0 : static_cast<float>(mixes_[i]);
  }
  float* scales = scales_.hold(n);
  for (Index i = 0; i < n; i += 2) {
    const float *direct = rough + n + i, *crossed = direct + n;
    scales[i] = scales[i + 1] = 4 / (4 - direct[0] * direct[1] + crossed[0] * crossed[1]);
  }
  rows_.hold(equations.size());
  space_.clear(n);

  double* residuals = residuals_.hold(2 * n);
  for (const Index j : {0, 1}) {
    mix(mixes_.data(), n, 0, n, sources, -1.0, probes + j * n, residuals + j * n);
  }
  Pair first{}, norms{}, goals{};
  for (int pass = 0;; ++pass) {
    for (const Index j : {0, 1}) {
      const auto residual = view(residuals + j * n, n);
      const double norm = residual.matrix().norm();
      if (!std::isfinite(norm)) return false;
      if (pass == 0) first[j] = norm;
      if (pass > 0 && norm > std::max(goals[j], kLeastGain * norms[j])) return false;
      const double effect = (residual.abs() * system.influences().col(j)).sum();
      norms[j] = norm;
      goals[j] = std::clamp(effect > 0 ? norm * (enough / 2 / effect) : norm,
                            kTightestResidual * first[j], kLoosestResidual * first[j]);
    }
    if (norms[0] <= goals[0] && norms[1] <= goals[1]) return true;
    if (!find_corrections(norms, goals, stop)) return false;
    apply_corrections(norms, goals, sources, probes);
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
    if (--steps_left_ < 0 || (system_->compressed() != nullptr && stop && stop())) return false;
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
  double *corrections = corrections_.hold(2 * n), *induced = induced_.zeros(2 * n);
  bool small = true;  // enough for the rough kernel
  for (const Index j : {0, 1}) {
    auto own = view(corrections + j * n, n);
    own = norms[j] * view(rough_corrections_.data() + j * n, n).cast<double>();
    equations_->align_singles(own.data());
    small = small && kRoughness * own.matrix().norm() <= goals[j];
  }
  if (small) {
    float* rough = rough_induced_.zeros(2 * n);
    for (const Equations::Span& span : equations_->spans()) {
      induce_roughly(span, rough_corrections_.data());
    }
    for (const Index j : {0, 1}) {
      view(induced + j * n, n) = norms[j] * view(rough + j * n, n).cast<double>();
    }
  } else {
    work_ += equations_->induce(*system_, corrections, induced, scratch_);
  }
  view(sources, 2 * n) += view(corrections, 2 * n);
  view(probes, 2 * n) += view(induced, 2 * n);
  for (const Index j : {0, 1}) {
    mix(mixes_.data(), n, 0, n, corrections + j * n, 1.0, induced + j * n, corrections + j * n);
  }
  view(residuals_.data(), 2 * n) -= view(corrections, 2 * n);
}

void Iteration::induce_roughly(const Equations::Span& span, const float* sources) {
  const Index n = slots_;
  system_->multiply_roughly({0, n}, {span.first, span.first + span.count}, sources,
                            rough_induced_.data());
  const CompressedKernel* compressed = system_->compressed();
  const Index height = compressed != nullptr ? compressed->entries() / n : n;
  work_ += static_cast<double>(height * span.count) / kProductsPerNanosecond;
}

void Iteration::solve_singles(float* trials) {
  for (const Index j : {0, 1}) {
    equations_->gather_singles(trials + j * slots_, rough_induced_.data() + j * slots_,
                               rows_.data());
    singles_->solve(rows_.data());
    equations_->scatter_singles(rows_.data(), trials + j * slots_);
  }
}

// On the axis the operator is I + MH, where H is a Hilbert transform and H² = 1/4. It is not the
// identity plus a compact one until it is multiplied by (I - MH)/(1 - det M / 4).
void Iteration::regularize(const Equations::Span& span, float* trials) {
  const Index n = slots_, top = span.first / kPadding * kPadding, end = span.first + span.count;
  float* transformed = rough_corrections_.zeros(2 * n);
  system_->multiply_roughly({top, padded(end)}, {span.first, end}, trials, transformed);
  for (const Index j : {0, 1}) {
    float* trial = trials + j * n;
    mix(rough_mixes_.data(), n, span.first, span.count, trial, -1.0F, transformed + j * n, trial);
    view(trial + span.first, span.count) *= view(scales_.data() + span.first, span.count);
  }
}

void Iteration::sweep(float* trials, float* images) {
  const Index n = slots_;
  float* induced = rough_induced_.zeros(2 * n);
  work_ += 400 + 3.0 * static_cast<double>(n);
  for (const Equations::Span& span : equations_->spans()) {
    if (!is_paired(span.kind)) continue;
    for (const Index j : {0, 1}) {
      mix(rough_mixes_.data(), n, span.first, span.count, trials + j * n, -1.0F, induced + j * n,
          trials + j * n);
    }
    if (span.kind == PieceKind::kRealSegment) regularize(span, trials);
    induce_roughly(span, trials);
  }
  solve_singles(trials);
  for (const Equations::Span& span : equations_->spans()) {
    if (!is_paired(span.kind)) induce_roughly(span, trials);
  }
  for (const Index j : {0, 1}) {
    mix(rough_mixes_.data(), n, 0, n, trials + j * n, 1.0F, induced + j * n, images + j * n);
  }
}

}  // namespace kdvrh::detail
