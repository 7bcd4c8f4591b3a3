#include "rhp/adapt.hpp"

#include <cmath>

namespace kdvrh::rhp::detail {
namespace {

constexpr Index kSplitSize = 20;      // enough for a panel as far from a feature as it is long
constexpr double kSplitGrowth = 2.5;  // a panel that needs this many times more is halved
constexpr double kMostGrowth = 3;     // a size predicted from a short series is not reliable
constexpr double kHeadroom = 1.1, kAim = 0.25;  // a few spare nodes cost less than another solve
constexpr double kMagnified = 10;  // a stable system adds less than this to the panels' own errors
constexpr double kNoisy = 1e-6;    // a smaller error that stops falling is the jumps' noise
constexpr Index kPatience = 600;   // the unknowns to add, beyond doubling, before saying so

// The next mesh, with each panel's error brought under `target`, unless it exceeds the limit.
std::optional<Mesh> refine(const Mesh& mesh, const Attempt& attempt, double target,
                           const Mesher& mesher, double accuracy, Index limit) {
  Mesh finer;
  for (std::size_t p = 0; p < mesh.size(); ++p) {
    const auto [error, decay] = attempt.resolutions[p];
    const Stretch& stretch = mesh[p].panel.stretch();
    const Index n = mesh[p].panel.size();
    const Index most = stretch.closed() ? kLargestLoop : kLargestPanel;
    const double wanted =
        decay > 0 ? kHeadroom * (n + std::log(error / target) / decay) + 2 : HUGE_VAL;
    const bool grows = stretch.closed()
                           ? n < kLargestPanel || wanted < most
                           : n < kSplitSize || wanted < std::min(1.0 * most, kSplitGrowth * n);
    if (std::isinf(attempt.error())) {
      // A sound problem can have a singular system at one particular size.
      finer.push_back(mesher.sample(stretch, n + 2));
    } else if (error <= target || !(grows || mesher.divisible(stretch))) {
      finer.push_back(mesh[p]);
    } else if (grows) {
      finer.push_back(
          mesher.sample(stretch, static_cast<Index>(std::min(wanted, kMostGrowth * n))));
    } else {
      for (const Stretch& half : stretch.halves()) {
        if (!mesher.cover(half, accuracy, kSplitSize, limit, finer)) return {};
      }
    }
  }
  if (count_unknowns(finer) > limit) return {};
  return finer;
}

double worst_panel(const Attempt& attempt) {
  double worst = 0;
  for (const Resolution& panel : attempt.resolutions) worst = std::max(worst, panel.error);
  return worst;
}

// Whether the system magnifies errors. That may be the nodes' fault and not the problem's.
bool unstable(const Attempt& attempt, double goal) {
  return attempt.rounding > std::max(kIllConditioned, goal / 4) ||
         attempt.truncation > std::max(kMagnified * worst_panel(attempt), goal / 4);
}

}  // namespace

Outcome adapt(Mesh mesh, const Mesher& mesher, const Setting& setting, double goal, Index limit) {
  Outcome outcome;
  Index unknowns_at_progress = 0;
  int singular = 0;
  bool oversampled = false;
  for (bool first = true;; first = false) {
    const Index unknowns = count_unknowns(mesh);
    const bool room = 3 * unknowns <= 2 * limit;  // for the spare equations
    Attempt attempt = solve_on(mesh, setting, oversampled && room);
    if (!oversampled && room && attempt.error() > goal && unstable(attempt, goal)) {
      oversampled = true;
      attempt = solve_on(mesh, setting, true);
    }
    if (first || attempt.error() < outcome.best.error() / 2) unknowns_at_progress = unknowns;
    singular = attempt.rounding > kSingular ? singular + 1 : 0;
    if (first || attempt.error() < outcome.best.error() || singular == 2) outcome.best = attempt;

    const double floor = attempt.rounding + attempt.inconsistency;
    const bool at_floor = singular == 0 && attempt.truncation < floor && floor > goal / 2;
    const bool stalled =
        outcome.best.error() < kNoisy && unknowns > 2 * unknowns_at_progress + kPatience;
    if (attempt.error() <= goal || singular == 2 || at_floor || stalled) return outcome;

    const double target =
        kAim * worst_panel(attempt) * std::min(1.0, std::max(goal, floor) / attempt.truncation);
    std::optional<Mesh> finer = refine(mesh, attempt, target, mesher, kJumpMargin * goal, limit);
    outcome.out_of_room = !finer;
    if (!finer || count_unknowns(*finer) == unknowns) return outcome;
    mesh = std::move(*finer);
  }
}

}  // namespace kdvrh::rhp::detail
