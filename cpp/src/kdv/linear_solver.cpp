#include "linear_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kColumnsBetweenChecks = 96;  // a tenth of a second at the largest size
constexpr Index kGroupSize = 40;
constexpr Index kMostIterations = 150;
constexpr Index kUnknownsPerIteration = 10;  // past that, factoring would have been quicker
constexpr double kLoosestResidual = 1e-7;    // relative; the error estimate needs some digits
constexpr double kTightestResidual = 2 * kEpsilon;

}  // namespace

LinearSolver::LinearSolver(const DenseKernels& kernels, StopRequest stop)
    : kernels_(kernels), stop_(std::move(stop)) {}

void LinearSolver::reset(const Collocation& system, Equations& equations) {
  system_ = &system;
  equations_ = &equations;
  factored_ = false;
  pivots_.resize(equations.size());
  if (system.compressed() != nullptr) factor_groups();
}

bool LinearSolver::solve(double* rows, double enough) {
  if (!factored_) {
    if (system_->compressed() != nullptr && iterate(rows, enough)) return true;
    if (!factor()) return false;
  }
  const Index n = equations_->size();
  kernels_.solve(matrix_.data(), n, padded_stride(n), pivots_.data(), rows);
  return true;
}

void LinearSolver::induce(const Eigen::VectorXd& sources, Index first, Index count,
                          Eigen::VectorXd& probes) {
  if (system_->compressed() != nullptr) {
    system_->compressed()->multiply(kernels_, sources.data(), probes.data(), scratch_);
    return;
  }
  const Eigen::MatrixXd& kernel = system_->kernel();
  for (const Index slot : {first, system_->size() + first}) {
    kernels_.multiply(kernel.data() + slot * kernel.rows(), probes.size(), count, kernel.rows(),
                      sources.data() + slot, probes.data());
  }
}

bool LinearSolver::factor() {
  const Index n = equations_->size();
  const Index stride = padded_stride(n);
  if (matrix_.size() < n * stride) matrix_.resize(n * stride);
  equations_->assemble(*system_, matrix_.data(), stride);
  for (Index first = 0; first < n; first += kColumnsBetweenChecks) {
    if (first > 0 && stop_ && stop_()) return false;
    kernels_.factor(matrix_.data(), n, stride, pivots_.data(), first,
                    std::min(n, first + kColumnsBetweenChecks));
  }
  factored_ = true;
  return true;
}

// The radiation's equations are of the second kind and need no help; gaps and solitons do.
void LinearSolver::factor_groups() {
  groups_.clear();
  std::vector<Index> nodes;
  Index storage = 0;
  const std::vector<Piece>& pieces = system_->plan().pieces;
  for (std::size_t j = 0; j < pieces.size(); ++j) {
    if (!is_gap(pieces[j].kind) && pieces[j].kind != PieceKind::kSolitons) continue;
    const bool continues = pieces[j].kind == PieceKind::kGapPanel && pieces[j].shape[0] == 0;
    if (groups_.empty() || (groups_.back().size >= kGroupSize && !continues)) {
      groups_.push_back({static_cast<Index>(nodes.size()), 0, 0});
    }
    for (Index node = system_->offset(j); node < system_->offset(j + 1); ++node) {
      if (equations_->active(node)) nodes.push_back(node);
    }
    groups_.back().size = static_cast<Index>(nodes.size()) - groups_.back().first;
  }
  for (Group& group : groups_) {
    group.storage = storage;
    storage += group.size * padded_stride(group.size);
  }
  if (matrix_.size() < storage) matrix_.resize(storage);
  const Index paired = equations_->size() - static_cast<Index>(nodes.size());
  for (Group& group : groups_) {
    double* block = matrix_.data() + group.storage;
    const Index stride = padded_stride(group.size);
    equations_->assemble_singles(*system_, nodes.data() + group.first, group.size, block, stride);
    group.first += paired;
    kernels_.factor(block, group.size, stride, pivots_.data() + group.first, 0, group.size);
  }
}

void LinearSolver::precondition(double* rows) const {
  for (const Group& group : groups_) {
    kernels_.solve(matrix_.data() + group.storage, group.size, padded_stride(group.size),
                   pivots_.data() + group.first, rows + group.first);
  }
}

// Leaves `rows` as it was unless it converges.
bool LinearSolver::iterate(double* rows, double enough) {
  const Index n = equations_->size();
  const Index most = std::min(kMostIterations, n / kUnknownsPerIteration);
  Eigen::Map<Eigen::VectorXd> right(rows, n);
  const double norm = right.norm();
  if (norm == 0) return true;
  if (!std::isfinite(norm)) return false;
  enough = std::clamp(enough, kTightestResidual * norm, kLoosestResidual * norm);
  basis_.resize(n, most + 1);
  hessenberg_.setZero(most + 1, most);
  sources_.resize(2 * system_->size());
  Eigen::VectorXd residual = Eigen::VectorXd::Unit(most + 1, 0) * norm;
  std::vector<Complex> rotations;
  const auto rotate = [](Complex by, double& first, double& second) {
    const Complex turned = times(by, {first, second});
    first = turned.real();
    second = turned.imag();
  };
  basis_.col(0) = right / norm;
  for (Index step = 0; step < most; ++step) {
    if (stop_ && stop_()) return false;
    trial_ = basis_.col(step);
    precondition(trial_.data());
    equations_->expand(trial_.data(), sources_.data());
    probes_.setZero(sources_.size());
    induce(sources_, 0, system_->size(), probes_);
    auto next = basis_.col(step + 1);
    equations_->apply(trial_.data(), probes_.data(), next.data());

    auto column = hessenberg_.col(step);
    // After one pass the basis drifts from orthogonal, and the residual stalls above rounding.
    for (int pass = 0; pass < 2; ++pass) {
      for (Index i = 0; i <= step; ++i) {
        const double overlap = basis_.col(i).dot(next);
        column[i] += overlap;
        next -= overlap * basis_.col(i);
      }
    }
    column[step + 1] = next.norm();
    next /= column[step + 1];
    for (Index i = 0; i < step; ++i) rotate(rotations[i], column[i], column[i + 1]);
    const Complex pair(column[step], -column[step + 1]);
    rotations.push_back(pair / std::abs(pair));
    rotate(rotations[step], column[step], column[step + 1]);
    rotate(rotations[step], residual[step], residual[step + 1]);
    if (!(std::abs(residual[step + 1]) <= enough)) continue;

    right.setZero();
    for (Index i = step; i >= 0; --i) {
      const double weight = residual[i] / hessenberg_(i, i);
      residual.head(i) -= weight * hessenberg_.col(i).head(i);
      right += weight * basis_.col(i);
    }
    precondition(rows);
    return true;
  }
  return false;
}

}  // namespace kdvrh::detail
