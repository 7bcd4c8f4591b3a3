#include "seeding.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "/tmp/e/knob.hpp"  //DBG
#include "kdv/point_solver.hpp"

namespace kdvrh::detail {
namespace {

const Index kMostSeeds = knob("SEEDS", 24);
const double kDearSolve =
    knob("DEAR", 400);              // nanoseconds a node, by the count; a reduced solve takes less
constexpr double kSeedCare = 0.05;  // the polynomials magnify what an iteration leaves
// A cell's corner is harder to reach than the middles of its sides.
const double kCornerMargin = knob("CORNER", 1.5);
constexpr Index kDivisions[] = {1, 2, 3, 4, 6, 8};

class Sower {
 public:
  Sower(const Collocation& system, const Region& region, double target, const StopRequest& stop)
      : system_(system), region_(region), target_(target), stop_(stop) {}

  std::optional<ReducedBasis> sow() {
    ReducedBasis::Seed middle = seed(0.5, 0.5);
    if (knob("DBG2", 0))
      fprintf(stderr, "\nn%ld work %.0f", system_.size(), solver_.work() / system_.size());  // DBG
    if (middle.probes.empty() || !solver_.iterated() ||
        solver_.work() < kDearSolve * static_cast<double>(system_.size())) {
      return std::nullopt;
    }
    ReducedBasis basis(system_, region_);
    basis.plant({std::move(middle)}, 1);
    const Index columns = divisions(basis, 1, 0), rows = columns > 0 ? divisions(basis, 0, 1) : 0;
    if (knob("DBG2", 0)) fprintf(stderr, " %ldx%ld", columns, rows);  // DBG
    if (rows == 0 || rows * columns > kMostSeeds) return std::nullopt;
    std::vector<ReducedBasis::Seed> seeds;
    const auto share = [](Index cell, Index cells) { return (cell + 0.5) / cells; };
    for (Index i = 0; i < rows * columns && rows * columns > 1; ++i) {
      seeds.push_back(seed(share(i % columns, columns), share(i / columns, rows)));
    }
    if (!seeds.empty()) basis.plant(std::move(seeds), columns);
    return basis;
  }

 private:
  ReducedBasis::Seed seed(double along, double across) {
    const auto [x, t] = region_.at(along, across);
    ReducedBasis::Seed seed{x, t};
    if (stop_ && stop_()) return seed;
    if (!std::isfinite(solver_.solve(system_, x, t, stop_, kSeedCare).error)) return seed;
    seed.probes.assign(solver_.probes(), solver_.probes() + 2 * system_.slots());
    for (Index i = 0; i < system_.size() - system_.first_soliton(); ++i) {
      seed.flipped.push_back(static_cast<char>(solver_.jumps().flipped(i)));
    }
    return seed;
  }

  // Into how many cells a direction must be cut, by how far the middle seed reaches; or zero.
  Index divisions(const ReducedBasis& basis, double along, double across) {
    for (const Index parts : kDivisions) {
      const auto reaches = [&](double sign) {
        const double distance = sign * kCornerMargin / 2 / static_cast<double>(parts);
        const auto [x, t] = region_.at(0.5 + distance * along, 0.5 + distance * across);
        return solver_.solve_reduced(target_, system_, basis, x, t, true).has_value();
      };
      if (reaches(-1) && reaches(1)) return parts;
    }
    return 0;
  }

  const Collocation& system_;
  const Region& region_;
  double target_;
  const StopRequest& stop_;
  PointSolver solver_;
};

}  // namespace

std::size_t Seeding::bytes(const Collocation& system) const {
  return region_ && ReducedBasis::suits(system) ? ReducedBasis::bytes(system, kMostSeeds) : 0;
}

const ReducedBasis* Seeding::basis(const Collocation& system, double target,
                                   const StopRequest& stop) const {
  const Outcome* known = outcome_.load();
  if (known == nullptr) {
    if (!region_ || !ReducedBasis::suits(system)) return nullptr;
    auto made = std::make_unique<const Outcome>(Sower(system, *region_, target, stop).sow());
    if (stop && stop()) return nullptr;
    if (outcome_.compare_exchange_strong(known, made.get())) known = made.release();
  }
  return known->has_value() ? &**known : nullptr;
}

}  // namespace kdvrh::detail
