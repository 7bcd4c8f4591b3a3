#include "rhp/estimate.hpp"

#include <cmath>
#include <random>

#include "support/arithmetic.hpp"

namespace kdvrh::rhp::detail {
namespace {

using kdvrh::detail::kEpsilon;

constexpr double kNoiseToError = 3;  // real errors are not quite random
// A Φ that is huge on the contour may be modest elsewhere, and must not excuse a huge error there.
constexpr double kLargestScale = 100;
constexpr double kMismatchToError = 8;  // a mismatch at a junction puts a logarithm in Φ

// The response of the unknowns to a load of the given sizes and random phases.
Eigen::VectorXcd response(const System& system, const Eigen::VectorXd& sizes,
                          std::minstd_rand& generator) {
  Eigen::VectorXcd load(system.owners().size());
  for (Index i = 0; i < load.size(); ++i) {
    load[i] = sizes[system.owners()[i]] * std::polar(1.0, static_cast<double>(generator()));
  }
  return system.respond(load);
}

// Writes unknowns as one row of Φ (layer 0) or of a sample of its error.
void scatter(const System& system, const Mesh& mesh, const std::vector<Pole>& poles,
             const Eigen::VectorXcd& unknowns, Index layer, Index row, Representation& result) {
  for (int column = 0; column < 2; ++column) {
    const Index entry = row + result.at_infinity.rows() * (column + 2 * layer);
    for (std::size_t p = 0; p < mesh.size(); ++p) {
      if (!mesh[p].active[column]) continue;
      result.densities[p].values.col(entry) =
          unknowns.segment(system.first(p, column), mesh[p].panel.size());
    }
    Index i = system.first_pole();
    for (std::size_t j = 0; j < poles.size(); ++j, ++i) {
      result.polar_parts[j].residue[entry] =
          poles[j].clearance * unknowns[i] * poles[j].row[column];
    }
  }
}

double norm(const Eigen::VectorXcd& x) {
  const bool finite = std::all_of(x.data(), x.data() + x.size(), kdvrh::detail::is_finite);
  return finite ? largest(x) : HUGE_VAL;
}

double mismatch_at_ends(const Stretch& stretch, const std::vector<Mismatch>& mismatches) {
  double size = 0;
  for (const Mismatch& mismatch : mismatches) {
    if (mismatch.point == stretch.start || mismatch.point == stretch.end) size += mismatch.size;
  }
  return size;
}

void add_row(const System& system, const Mesh& mesh, const Setting& setting, Index row,
             Attempt& attempt) {
  const std::vector<Pole>& poles = setting.poles;
  Representation& result = attempt.result;
  const std::array<Complex, 2> limit{result.at_infinity(row, 0), result.at_infinity(row, 1)};
  const RowState state = system.solve_row(limit);
  const double scale = std::min(state.scale, kLargestScale * largest(limit));
  scatter(system, mesh, poles, state.unknowns, 0, row, result);

  Eigen::VectorXd tails = Eigen::VectorXd::Zero(system.size());
  double omitted = 0;
  double inconsistency = 0;
  for (std::size_t p = 0; p < mesh.size(); ++p) {
    const Index n = mesh[p].panel.size();
    const double mismatch =
        state.sizes[p] * mismatch_at_ends(mesh[p].panel.stretch(), setting.mismatches);
    inconsistency = std::max(inconsistency, kMismatchToError * mismatch);
    for (int column = 0; column < 2; ++column) {
      if (!mesh[p].active[column]) continue;
      const Index first = system.first(p, column);
      const Eigen::VectorXcd values = state.unknowns.segment(first, n);
      const Tail tail(mesh[p].panel.coefficients(values));
      const double size = tail.size - state.rounding.segment(first, n).mean();
      double error = std::max({tail.reach * size, state.defects[p], 0.0});
      if (size < mismatch / n && state.defects[p] < mismatch) error = 0;  // the mismatch's own tail
      tails.segment(first, n).setConstant(error / tail.reach);
      omitted = std::max(omitted, error);
      result.densities[p].error = std::max(
          result.densities[p].error, error + mismatch + kEvaluationRounding * largest(values));
      if (error > attempt.resolutions[p].error * scale) {
        attempt.resolutions[p] = {error / scale, tail.decay};
      }
    }
  }

  const Eigen::VectorXcd unfinished = system.respond(state.residual);
  std::minstd_rand generator;  // NOLINT(bugprone-random-generator-seed): results must repeat
  double truncation = 0;
  double rounding = 0;
  for (Index trial = 1; trial <= kTrials; ++trial) {
    const Eigen::VectorXcd truncated = kNoiseToError * response(system, tails, generator);
    const Eigen::VectorXcd rounded =
        kNoiseToError * response(system, state.rounding, generator) + unfinished;
    scatter(system, mesh, poles, truncated + rounded, trial, row, result);
    truncation = std::max(truncation, omitted + norm(truncated));
    rounding = std::max(rounding, norm(rounded) + kEvaluationRounding * norm(state.unknowns));
  }
  rounding += kEpsilon * scale;
  attempt.truncation = std::max(attempt.truncation, truncation / scale);
  attempt.rounding = std::max(attempt.rounding, rounding / scale);
  attempt.inconsistency = std::max(attempt.inconsistency, inconsistency / scale);
  result.error = std::max(result.error, truncation + rounding + inconsistency);
}

}  // namespace

Attempt solve_on(const Mesh& mesh, const Setting& setting, bool oversampled) {
  const Value& at_infinity = setting.at_infinity;
  Attempt attempt;
  attempt.resolutions.resize(mesh.size());
  attempt.result.at_infinity = at_infinity;
  const Index entries = at_infinity.size() * (1 + kTrials);
  for (const SampledPanel& sampled : mesh) {
    attempt.result.densities.push_back(
        {sampled.panel, Eigen::MatrixXcd::Zero(sampled.panel.size(), entries), 0});
  }
  for (const Pole& pole : setting.poles) {
    attempt.result.polar_parts.push_back({pole.point, Eigen::VectorXcd::Zero(entries)});
  }
  const System system(mesh, setting.poles, oversampled, setting.poll);
  for (Index row = 0; row < at_infinity.rows(); ++row) {
    setting.poll();
    add_row(system, mesh, setting, row, attempt);
  }
  return attempt;
}

}  // namespace kdvrh::rhp::detail
