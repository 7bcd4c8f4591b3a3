#include "rhp/system.hpp"

#include <cmath>
#include <numeric>

#include "rhp/contour.hpp"
#include "simd/kernels.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::rhp::detail {
namespace {

using kdvrh::detail::kEpsilon;
using kdvrh::detail::times;

constexpr Index kColumnsAtOnce = 96;  // eliminated between polls; a multiple of the kernels' panel
constexpr double kSumRounding = 2 * kEpsilon;  // relative to the terms of a Cauchy transform
constexpr double kDefectSlack = 20;            // interpolation magnifies the rounding at the nodes
constexpr Index kTests = 3;  // spare places of a panel at which a solution is tested
// Pivoting should take every balance, and then prefer the nodes, which interpolate best.
constexpr double kBalanceWeight = 8, kSpareWeight = 0.25;

// Within a factor √2 of the modulus, and neither slow nor prone to overflow.
double magnitude(Complex z) {
  return std::max(std::abs(z.real()), std::abs(z.imag()));
}

}  // namespace

System::System(const Mesh& mesh, const std::vector<Pole>& poles, bool oversampled,
               const std::function<void()>& poll)
    : mesh_(mesh), poles_(poles), first_(mesh.size()) {
  for (std::size_t p = 0; p < mesh.size(); ++p) {
    const Index count = mesh[p].panel.size();
    for (int column = 0; column < 2; ++column) {
      first_[p][column] = size_;
      if (!mesh[p].active[column]) continue;
      sources_.push_back({size_, basis_size_, count, column, 1.0});
      size_ += count;
    }
    if (mesh[p].unknowns() > 0) basis_size_ += count;
  }
  for (const Pole& pole : poles) {
    for (int column = 0; column < 2; ++column) {
      sources_.push_back({size_, basis_size_, 1, column, pole.row[column]});
    }
    ++size_;
    ++basis_size_;
  }
  place_sites(oversampled);
  place_balances();
  tabulate(poll);
  assemble();
  const Index n = 2 * size_;
  pivots_.resize(n);
  for (Index first = 0; first < n; first += kColumnsAtOnce) {
    poll();
    kdvrh::detail::best_kernels().factor(factors_.data(), 2 * static_cast<Index>(owners_.size()),
                                         stride_, pivots_.data(), first,
                                         std::min(n, first + kColumnsAtOnce));
  }
}

void System::place_sites(bool oversampled) {
  owners_.resize(size_);
  std::iota(owners_.begin(), owners_.end(), 0);
  for (std::size_t p = 0; p < mesh_.size(); ++p) {
    const SampledPanel& sampled = mesh_[p];
    if (sampled.unknowns() == 0) continue;
    const Index n = sampled.panel.size();
    const Index spacing = oversampled ? 1 : n / (2 * kTests) + 1;
    for (Index i = 0; i < static_cast<Index>(sampled.places.size()); i += i < n ? 1 : spacing) {
      Site site{p, i, i < n ? i : 2 * (i - n), {-1, -1}, {}, {}};
      if (i >= n) site.interpolation = sampled.panel.interpolation_row(sampled.places[i]);
      for (int column = 0; column < 2; ++column) {
        if (!sampled.active[column] || (i >= n && !oversampled)) continue;
        site.equations[column] = i < n ? first_[p][column] + i : static_cast<Index>(owners_.size());
        if (i >= n) owners_.push_back(first_[p][column] + site.node);
      }
      sites_.push_back(std::move(site));
    }
  }
}

void System::place_balances() {
  std::vector<Stretch> stretches;
  for (const SampledPanel& sampled : mesh_) stretches.push_back(sampled.panel.stretch());
  for (const Junction& junction : find_junctions(stretches)) {
    for (int column = 0; column < 2 && junction.branches.size() > 1; ++column) {
      Balance balance{static_cast<Index>(owners_.size()), {}};
      for (const Branch& branch : junction.branches) {
        if (!mesh_[branch.stretch].active[column]) continue;
        Index unknown = first_[branch.stretch][column];
        for (const double weight :
             mesh_[branch.stretch].panel.interpolation_row({0, branch.incoming})) {
          balance.terms.emplace_back(unknown++, branch.incoming ? -weight : weight);
        }
      }
      if (balance.terms.empty()) continue;
      const auto heavier = [](auto a, auto b) { return std::abs(a.second) < std::abs(b.second); };
      owners_.push_back(
          std::max_element(balance.terms.begin(), balance.terms.end(), heavier)->first);
      balances_.push_back(std::move(balance));
    }
  }
}

void System::tabulate(const std::function<void()>& poll) {
  const auto basis_at = [&](const Location& z, const SampledPanel* own, Place place) {
    poll();
    std::vector<Complex> basis(basis_size_);
    Complex* entry = basis.data();
    for (const SampledPanel& source : mesh_) {
      if (source.unknowns() == 0) continue;
      if (&source == own) {
        source.panel.mean_row(place, entry);
      } else {
        source.panel.cauchy_row(z, entry);
      }
      entry += source.panel.size();
    }
    for (const Pole& pole : poles_) {
      const Complex distance = z.from(pole.point);
      *entry++ = distance == 0.0 ? 0.0 : pole.clearance / distance;
    }
    return basis;
  };
  for (Site& site : sites_) {
    const SampledPanel& sampled = mesh_[site.panel];
    const Place place = sampled.places[site.place];
    site.basis = basis_at(sampled.panel.location(place), &sampled, place);
  }
  for (const Pole& pole : poles_) at_poles_.push_back(basis_at({pole.point}, nullptr, {}));
}

// Each equation is scaled to size one, so that pivoting is not misled by a large jump.
void System::store(Index equation, double weight, const std::vector<Complex>& row) {
  double size = 0;
  for (const Complex entry : row) size = std::max(size, magnitude(entry));
  row_scales_[equation] = weight / (size > 0 ? size : 1);
  double* block = factors_.data() + 2 * equation;
  for (const Complex unscaled : row) {
    const Complex entry = unscaled * row_scales_[equation];
    block[0] = block[stride_ + 1] = entry.real();
    block[1] = entry.imag();
    block[stride_] = -entry.imag();
    block += 2 * stride_;
  }
}

void System::assemble() {
  // The kernels take a square matrix, so spare equations come with columns of zeros.
  const auto equations = static_cast<Index>(owners_.size());
  stride_ = kdvrh::detail::padded_stride(2 * equations);
  factors_.resize(stride_ * 2 * equations);
  row_scales_.resize(equations);
  std::vector<Complex> row(size_);
  // Starts an equation with minus (the mean of Φ) · weights.
  const auto begin = [&](const std::vector<Complex>& basis, std::array<Complex, 2> weights) {
    std::fill(row.begin(), row.end(), 0.0);
    for (const Source& source : sources_) {
      const Complex factor = source.factor * weights[source.column];
      for (Index j = 0; factor != 0.0 && j < source.count; ++j) {
        row[source.unknown + j] -= times(factor, basis[source.basis + j]);
      }
    }
  };
  for (const Site& site : sites_) {
    const SampledPanel& sampled = mesh_[site.panel];
    const Matrix excess = sampled.jumps[site.place] - Matrix::Identity();
    for (int column = 0; column < 2; ++column) {
      if (site.equations[column] < 0) continue;
      begin(site.basis, {excess(0, column), excess(1, column)});
      for (int other = 0; other < 2; ++other) {
        if (!sampled.active[other]) continue;
        const Complex factor = excess(other, column) / 2.0 + (other == column ? 1.0 : 0.0);
        Complex* own = row.data() + first_[site.panel][other];
        if (site.interpolation.empty()) own[site.node] += factor;
        for (const double weight : site.interpolation) *own++ += factor * weight;
      }
      store(site.equations[column], site.interpolation.empty() ? 1 : kSpareWeight, row);
    }
  }
  Index equation = first_pole();
  for (const Pole& pole : poles_) {
    begin(at_poles_[equation - first_pole()], pole.column);
    row[equation] += pole.clearance;
    store(equation++, 1, row);
  }
  for (const Balance& balance : balances_) {
    std::fill(row.begin(), row.end(), 0.0);
    for (const auto& [unknown, weight] : balance.terms) row[unknown] += weight;
    store(balance.equation, kBalanceWeight, row);
  }
}

Eigen::VectorXcd System::respond(const Eigen::VectorXcd& load) const {
  Eigen::VectorXcd change(load.size());
  for (Index i = 0; i < load.size(); ++i) change[i] = load[i] * row_scales_[i];
  kdvrh::detail::best_kernels().solve(factors_.data(), 2 * size_, stride_, pivots_.data(),
                                      reinterpret_cast<double*>(change.data()));
  return change.head(size_);
}

RowState System::examine(const std::array<Complex, 2>& at_infinity,
                         Eigen::VectorXcd unknowns) const {
  RowState state{std::move(unknowns),
                 Eigen::VectorXcd(owners_.size()),
                 Eigen::VectorXd(size_),
                 std::vector<double>(mesh_.size()),
                 std::vector<double>(mesh_.size()),
                 std::max(std::abs(at_infinity[0]), std::abs(at_infinity[1]))};
  const Eigen::VectorXcd& x = state.unknowns;
  std::array<Complex, 2> mean;
  std::array<double, 2> terms{};
  const auto find_mean = [&](const std::vector<Complex>& basis) {
    mean = at_infinity;
    terms = {magnitude(mean[0]), magnitude(mean[1])};
    for (const Source& source : sources_) {
      Complex sum = 0.0;
      double size = 0;
      for (Index j = 0; j < source.count; ++j) {
        const Complex term = times(basis[source.basis + j], x[source.unknown + j]);
        sum += term;
        size += magnitude(term);
      }
      mean[source.column] += source.factor * sum;
      terms[source.column] += magnitude(source.factor) * size;
    }
  };

  for (const Site& site : sites_) {
    const SampledPanel& sampled = mesh_[site.panel];
    const Matrix excess = sampled.jumps[site.place] - Matrix::Identity();
    find_mean(site.basis);
    std::array<Complex, 2> u{};
    for (int column = 0; column < 2; ++column) {
      if (!sampled.active[column]) continue;
      const Complex* values = x.data() + first_[site.panel][column];
      if (site.interpolation.empty()) u[column] = values[site.node];
      for (const double weight : site.interpolation) u[column] += weight * *values++;
    }
    const std::array<Complex, 2> right{mean[0] - u[0] / 2.0, mean[1] - u[1] / 2.0};
    for (int column = 0; column < 2; ++column) {
      double& size = state.sizes[site.panel];
      size = std::max({size, std::abs(right[column]), std::abs(right[column] + u[column])});
      state.scale = std::max(state.scale, size);
      if (!sampled.active[column]) continue;
      const Complex residual =
          right[0] * excess(0, column) + right[1] * excess(1, column) - u[column];
      if (site.equations[column] >= 0) state.residual[site.equations[column]] = residual;
      const Index first = first_[site.panel][column];
      if (!site.interpolation.empty()) {
        const double noise = state.rounding.segment(first, sampled.panel.size()).maxCoeff();
        const double defect = (std::abs(residual) - kDefectSlack * noise) / (1 + largest(excess));
        state.defects[site.panel] = std::max(state.defects[site.panel], defect);
        continue;
      }
      double rounding = 0;
      for (int other = 0; other < 2; ++other) {
        rounding +=
            kSumRounding * (terms[other] + magnitude(u[other])) * magnitude(excess(other, column)) +
            magnitude(right[other]) * sampled.rounding[site.node](other, column).real();
      }
      state.rounding[first + site.node] = rounding;
    }
  }
  Index equation = first_pole();
  for (const Pole& pole : poles_) {
    find_mean(at_poles_[equation - first_pole()]);
    state.scale = std::max(state.scale, std::abs(x[equation]));
    state.residual[equation] =
        mean[0] * pole.column[0] + mean[1] * pole.column[1] - pole.clearance * x[equation];
    state.rounding[equation++] = kSumRounding * (terms[0] * magnitude(pole.column[0]) +
                                                 terms[1] * magnitude(pole.column[1]));
  }
  for (const Balance& balance : balances_) {
    Complex sum = 0.0;
    for (const auto& [unknown, weight] : balance.terms) sum += weight * x[unknown];
    state.residual[balance.equation] = -sum;
  }
  return state;
}

// The first correction is the solution, and the second removes the factorization's rounding.
RowState System::solve_row(const std::array<Complex, 2>& at_infinity) const {
  RowState state = examine(at_infinity, Eigen::VectorXcd::Zero(size_));
  for (int step = 0; step < 2; ++step) {
    state = examine(at_infinity, state.unknowns + respond(state.residual));
  }
  return state;
}

}  // namespace kdvrh::rhp::detail
