#include "seeding.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "point_solver.hpp"

namespace kdvrh::detail {
namespace {

using Seed = ReducedBasis::Seed;

constexpr Index kMostSeeds = 32;       // they take about as long as the planning did
constexpr double kDearSolve = 400;     // nanoseconds a node, as counted; a reduced solve takes less
constexpr double kCornerMargin = 1.1;  // a cell's corners are harder to reach than its sides
constexpr Index kDivisions[] = {1, 2, 3, 4, 6, 8};

bool stopped(const StopRequest& stop) {
  return stop && stop();
}

std::unique_ptr<Seed> solve_seed(PointSolver& solver, const Collocation& system,
                                 const std::array<double, 2>& place, const StopRequest& stop) {
  auto seed = std::make_unique<Seed>(Seed{place[0], place[1]});
  if (!std::isfinite(solver.solve(system, seed->x, seed->t, stop, kSeedCare).error)) return seed;
  seed->probes.assign(solver.probes(), solver.probes() + 2 * system.slots());
  for (Index i = 0; i < system.size() - system.first_soliton(); ++i) {
    seed->flipped.push_back(static_cast<char>(solver.jumps().flipped(i)));
  }
  return seed;
}

}  // namespace

// A seed is at the middle of each cell, and the cells are as large as the tile's middle can serve.
class Seeding::Grid {
 public:
  Grid(const Collocation& system, const Region& region, double target, const StopRequest& stop)
      : region_(region) {
    PointSolver solver;
    const std::unique_ptr<Seed> middle = solve_seed(solver, system, region.at(0.5, 0.5), stop);
    const bool dear = solver.work() > kDearSolve * static_cast<double>(system.size());
    if (middle->probes.empty() || !solver.iterated() || !dear) return;
    basis_.emplace(system, region);
    const auto divisions = [&](double along, double across) {
      for (const Index parts : kDivisions) {
        const double reach = kCornerMargin / 2 / static_cast<double>(parts);
        const auto [x, t] = region.at(0.5 - reach * along, 0.5 - reach * across);
        if (solver.reaches(target, system, *basis_, *middle, x, t)) return parts;
      }
      return kMostSeeds + 1;
    };
    rows_ = divisions(0, 1);
    if (rows_ <= kMostSeeds) columns_ = divisions(1, 0);
    if (rows_ * columns_ > kMostSeeds) basis_.reset();
  }

  std::optional<Start> start(const Collocation& system, double x, double t,
                             const StopRequest& stop) const {
    if (!basis_) return std::nullopt;
    const auto part = [](double share, Index count) {
      const auto parts = static_cast<double>(count);
      return share > 0 ? static_cast<Index>(std::min(share * parts, parts - 1)) : 0;
    };
    const auto [along, across] = region_.shares(x, t);
    const Index cell = part(across, rows_) * columns_ + part(along, columns_);
    if (seeds_[cell].get() == nullptr) sow(system, cell, stop);
    const Seed* seed = seeds_[cell].get();
    if (seed == nullptr || seed->probes.empty()) return std::nullopt;
    return Start{*basis_, *seed};
  }

 private:
  void sow(const Collocation& system, Index wanted, const StopRequest& stop) const {
    const auto known = [](const Lazy<Seed>& seed) { return seed.get() != nullptr; };
    const auto middle = [](Index part, Index parts) {
      return (static_cast<double>(part) + 0.5) / static_cast<double>(parts);
    };
    const Index cells = rows_ * columns_;
    const Index count = std::any_of(seeds_.begin(), seeds_.end(), known) ? cells : 1;
    PointSolver solver;
    for (Index i = 0; i < count; ++i) {
      const Index cell = (wanted + i) % cells;
      if (known(seeds_[cell])) continue;
      const auto place =
          region_.at(middle(cell % columns_, columns_), middle(cell / columns_, rows_));
      std::unique_ptr<Seed> seed = solve_seed(solver, system, place, stop);
      if (stopped(stop)) return;
      seeds_[cell].offer(std::move(seed));
    }
  }

  Region region_;
  std::optional<ReducedBasis> basis_;
  Index rows_ = 1, columns_ = 1;
  std::array<Lazy<Seed>, kMostSeeds> seeds_;
};

Seeding::Seeding() = default;
Seeding::~Seeding() = default;

std::size_t Seeding::bytes(const Collocation& system) const {
  return region_ && ReducedBasis::suits(system) ? ReducedBasis::bytes(system, kMostSeeds) : 0;
}

std::optional<Seeding::Start> Seeding::start(const Collocation& system, double target, double x,
                                             double t, const StopRequest& stop) const {
  if (grid_.get() == nullptr) {
    if (!region_ || !ReducedBasis::suits(system)) return std::nullopt;
    auto made = std::make_unique<const Grid>(system, *region_, target, stop);
    if (stopped(stop)) return std::nullopt;
    grid_.offer(std::move(made));
  }
  return grid_.get()->start(system, x, t, stop);
}

}  // namespace kdvrh::detail
