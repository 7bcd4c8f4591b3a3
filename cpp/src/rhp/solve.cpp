// Checks a problem, builds its first mesh, and explains a missed tolerance.
#include "rhp/solve.hpp"

#include <cmath>
#include <stdexcept>

#include "rhp/adapt.hpp"
#include "rhp/contour.hpp"
#include "rhp/text.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::rhp {
namespace {

using namespace detail;
using kdvrh::detail::is_finite;
using kdvrh::detail::kEpsilon;

constexpr double kTightest = 1e-15;      // a few units of rounding
constexpr Index kMostUnknowns = 20000;   // 20 GB or more
constexpr double kRayMargin = 1e-3;      // rays are cut where their jumps fall to this part of tol
constexpr double kCoarsening = 30;       // jumps that do not fit are tried this much more roughly
constexpr double kCoarsest = 1e-4;       // if even this does not fit, the problem is refused
constexpr double kWrongJump = 1e-6;      // a larger mismatch is a mistake, not a truncation
constexpr double kNilpotent = 1e-13;     // the rounding allowed in a residue matrix's square
constexpr double kPoleClearance = 0.15;  // of a panel's length: a nearer pole needs too many nodes

void require(bool condition, const std::string& message) {
  if (!condition) throw std::invalid_argument(message);
}

void check(const Problem& problem, const Options& options) {
  require(options.tol >= kTightest && options.tol < 1, "tol must be at least 1e-15 and below 1");
  require(options.max_unknowns > 0 && options.max_unknowns <= kMostUnknowns,
          "max_unknowns must be from 1 to " + std::to_string(kMostUnknowns));
  const Value& limit = problem.at_infinity;
  require(limit.rows() > 0 && std::all_of(limit.data(), limit.data() + limit.size(), is_finite),
          "at_infinity must have one or two rows of finite numbers");
  for (Index row = 0; row < limit.rows(); ++row) {
    require(limit(row, 0) != 0.0 || limit(row, 1) != 0.0,
            "at_infinity has a row of zeros, which makes that row of the solution zero");
  }
}

[[noreturn]] void refuse_size(const Options& options) {
  throw std::length_error(
      "the problem needs more than max_unknowns = " + std::to_string(options.max_unknowns) +
      " unknowns; deform the contour so that the jumps decay instead of "
      "oscillating, or raise max_unknowns");
}

Pole make_pole(const Residue& residue, const std::vector<Residue>& all,
               const std::vector<Shape>& shapes) {
  const Matrix& matrix = residue.matrix;
  require(is_finite(residue.pole) && std::all_of(matrix.data(), matrix.data() + 4, is_finite),
          "a residue condition needs a finite pole and a finite matrix");
  const std::string name = "the pole " + text(residue.pole);
  double clearance = HUGE_VAL;
  for (const Residue& other : all) {
    if (&other != &residue) clearance = std::min(clearance, std::abs(other.pole - residue.pole));
  }
  require(clearance > kSamePoint * std::abs(residue.pole), name + " is given twice");
  for (std::size_t piece = 0; piece < shapes.size(); ++piece) {
    const double distance = shapes[piece].distance(residue.pole);
    require(distance > kSamePoint * shapes[piece].extent(),
            name + " lies on " + piece_name(piece) + "; move the curve off it");
    clearance = std::min(clearance, distance);
  }
  Pole pole{residue.pole, {}, {}, std::isinf(clearance) ? 1 : clearance};
  const double size = largest(matrix);
  if (size == 0) return pole;
  int pivot = 0;
  while (std::abs(matrix(pivot)) < size) ++pivot;
  const auto unit = [&](int i, int j) { return matrix(i, j) / matrix(pivot); };
  require(std::abs(unit(0, 0) + unit(1, 1)) <= kNilpotent &&
              std::abs(unit(0, 0) * unit(1, 1) - unit(0, 1) * unit(1, 0)) <= kNilpotent,
          "the matrix of " + name + " must have square zero, as [[0, 0], [c, 0]] does");
  pole.column = {matrix(0, pivot / 2), matrix(1, pivot / 2)};
  pole.row = {unit(pivot % 2, 0), unit(pivot % 2, 1)};
  return pole;
}

// Halves a stretch towards nearby poles, which refinement would find only at one solve a level.
void grade(const Stretch& stretch, const std::vector<Pole>& poles, std::vector<Stretch>& graded) {
  const double size =
      std::abs(stretch.closed() ? stretch.shape.forward : stretch.end - stretch.start);
  const auto close = [&](const Pole& pole) {
    return pole.clearance < size && stretch.shape.distance(pole.point) < kPoleClearance * size;
  };
  if (std::none_of(poles.begin(), poles.end(), close)) {
    graded.push_back(stretch);
  } else {
    for (const Stretch& half : stretch.halves()) grade(half, poles, graded);
  }
}

Status diagnose(const Outcome& outcome, const Options& options) {
  const Attempt& best = outcome.best;
  if (best.rounding > kSingular) return Status::kSingular;
  if (best.inconsistency > std::max(best.rounding, options.tol / 2)) return Status::kInconsistent;
  if (outcome.out_of_room) return Status::kOutOfRoom;
  if (best.truncation > 2 * best.rounding) return Status::kUnresolved;
  return best.rounding > kIllConditioned ? Status::kIllConditioned : Status::kRounding;
}

std::string explain(Status status, const Setting& setting, const Options& options) {
  switch (status) {
    case Status::kSingular:
      return "the problem is singular, or too ill-conditioned for double precision: it may have no "
             "solution or many, or jumps that need a deformed contour";
    case Status::kInconsistent:
      return setting.mismatches.front().description;
    case Status::kOutOfRoom:
      return "max_unknowns = " + std::to_string(options.max_unknowns) +
             " was reached; raise it, or check that the jumps are smooth and accurate to tol";
    case Status::kUnresolved:
      return "more points do not help; check that the jumps are smooth and accurate to tol";
    case Status::kIllConditioned:
      return "the problem is ill-conditioned; loosen tol, or deform the contour to make the jumps "
             "smaller";
    default:
      return "rounding allows no less; loosen tol";
  }
}

}  // namespace

Solution detail::solve(const Problem& problem, const Sampler& sampler, const Options& options) {
  check(problem, options);
  const std::function<void()> poll = options.poll ? options.poll : [] {};
  const Sampler polled = [&](std::size_t piece, const std::vector<Complex>& points) {
    poll();
    return sampler(piece, points);
  };
  const Index limit = options.max_unknowns - static_cast<Index>(problem.residues.size());
  if (kSmallestPanel * static_cast<Index>(problem.pieces.size()) > limit) refuse_size(options);

  std::vector<Shape> given, shapes;
  for (const Piece& piece : problem.pieces) {
    const Shape& shape = given.emplace_back(piece.curve.shape());
    const double negligible = std::max(kRayMargin * options.tol, 4 * kEpsilon);
    const bool endless = std::isinf(shape.last - shape.first);
    shapes.push_back(endless ? truncate_ray(shape, shapes.size(), polled, negligible) : shape);
  }
  std::vector<Pole> poles;
  for (const Residue& residue : problem.residues) {
    poll();
    poles.push_back(make_pole(residue, problem.residues, shapes));
  }
  std::vector<Stretch> stretches;
  for (const Stretch& stretch : cut_contour(shapes, poll)) grade(stretch, poles, stretches);

  // Jumps that cannot be resolved to tol within the limit may still allow a rougher answer.
  const Mesher mesher(shapes, polled);
  Mesh mesh;
  double goal = options.tol;
  const auto covered = [&](const Stretch& stretch) {
    return mesher.cover(stretch, kJumpMargin * std::min(goal, kCoarsest), kSmallestPanel, limit,
                        mesh);
  };
  while (!std::all_of(stretches.begin(), stretches.end(), covered)) {
    if (goal >= kCoarsest) refuse_size(options);
    goal *= kCoarsening;
    mesh.clear();
  }
  const bool coarsened = goal > options.tol;

  const Setting setting{poles, find_mismatches(mesh), problem.at_infinity, poll};
  for (const Mismatch& mismatch : setting.mismatches) {
    require(mismatch.size <= std::max(kWrongJump, options.tol), mismatch.description);
  }
  const int winding = winding_number(mesh);

  Outcome outcome = adapt(std::move(mesh), mesher, setting, winding != 0 ? HUGE_VAL : goal, limit);
  outcome.out_of_room = outcome.out_of_room || coarsened;
  auto result = std::make_shared<Representation>(std::move(outcome.best.result));
  result->shapes = std::move(given);
  const double error = outcome.best.error();
  if (winding != 0) {
    result->error = HUGE_VAL;
    result->status = Status::kSingular;
    result->warning = "the problem is singular: the determinant of the jump has winding number " +
                      std::to_string(winding) + ", and a unique solution needs 0";
  } else if (error > options.tol) {
    if (error > kSingular) result->error = HUGE_VAL;  // too large for the estimate to hold
    result->status = diagnose(outcome, options);
    result->warning = "the estimated relative error is " + text(error) +
                      ", above tol = " + text(options.tol) + ": " +
                      explain(result->status, setting, options);
  }
  return Solution(std::move(result));
}

Solution solve(const Problem& problem, const Options& options) {
  for (std::size_t piece = 0; piece < problem.pieces.size(); ++piece) {
    require(problem.pieces[piece].jump != nullptr, piece_name(piece) + " has no jump");
  }
  const Sampler sampler = [&](std::size_t piece, const std::vector<Complex>& points) {
    std::vector<Matrix> jumps;
    jumps.reserve(points.size());
    for (const Complex z : points) jumps.push_back(problem.pieces[piece].jump(z));
    return jumps;
  };
  return detail::solve(problem, sampler, options);
}

}  // namespace kdvrh::rhp
