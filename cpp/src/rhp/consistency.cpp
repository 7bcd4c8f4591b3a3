#include "rhp/consistency.hpp"

#include <cmath>
#include <set>

#include "rhp/contour.hpp"
#include "rhp/text.hpp"

namespace kdvrh::rhp::detail {
namespace {

constexpr double kEndSlack = 10;     // extrapolation to an end magnifies the rounding at the nodes
constexpr double kLargestTurn = 2;   // radians between nodes; a larger step could be either way
constexpr double kCancelled = 1e-8;  // a determinant this far below its terms has no clear phase

struct Uncertain {
  Matrix value;
  Matrix error;  // real

  Uncertain operator*(const Uncertain& other) const {
    return {value * other.value, error * moduli(other.value) + moduli(value) * other.error};
  }
  static Matrix moduli(Matrix a) {
    for (int entry = 0; entry < 4; ++entry) a(entry) = std::abs(a(entry));
    return a;
  }
};

Complex determinant(const Matrix& a) {
  return a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0);
}

// The limit comes from the series, since a jump's formula often fails at the very end.
Uncertain limit(const SampledPanel& sampled, bool at_end) {
  const std::array<Eigen::VectorXcd, 4> series = sampled.series();
  Uncertain jump;
  for (int entry = 0; entry < 4; ++entry) {
    const Tail tail(series[entry]);
    double error = tail.size * tail.reach;
    for (const Matrix& rounding : sampled.rounding) {
      error = std::max(error, kEndSlack * rounding(entry).real());
    }
    jump.value(entry) = sampled.panel.interpolate(series[entry], {0, at_end});
    jump.error(entry) = error;
  }
  return jump;
}

Uncertain inverse(const Uncertain& a) {
  Matrix value{{a.value(1, 1), -a.value(0, 1)}, {-a.value(1, 0), a.value(0, 0)}};
  value /= determinant(a.value);
  const Uncertain exact{value, Matrix::Zero()};
  return {value, (exact * a * exact).error};
}

std::string describe(const Junction& junction, const std::vector<Stretch>& stretches, double size) {
  std::set<std::size_t> pieces;
  for (const Branch& branch : junction.branches) pieces.insert(stretches[branch.stretch].piece);
  const std::string where = text(junction.point);
  if (junction.branches.size() == 1) {
    return "the jump of " + piece_name(*pieces.begin()) + " differs from the identity by " +
           text(size) + " at its free end " + where +
           "; extend it until the jump has decayed, or join it to another piece";
  }
  if (pieces.size() == 1) {
    return "the jump of " + piece_name(*pieces.begin()) + " is discontinuous by " + text(size) +
           " at " + where + "; keep the curve off the jump's branch cuts";
  }
  std::string names;
  for (const std::size_t piece : pieces)
    names += (names.empty() ? "" : ", ") + std::to_string(piece);
  return "the jumps of pieces " + names + " are inconsistent at the junction " + where +
         ": their product anticlockwise, with incoming ones inverted, differs from the identity "
         "by " +
         text(size) + "; check their orientations and signs";
}

}  // namespace

std::vector<Mismatch> find_mismatches(const Mesh& mesh) {
  std::vector<Stretch> stretches;
  for (const SampledPanel& sampled : mesh) stretches.push_back(sampled.panel.stretch());
  std::vector<Mismatch> mismatches;
  for (const Junction& junction : find_junctions(stretches)) {
    Uncertain product{Matrix::Identity(), Matrix::Zero()};
    for (const Branch& branch : junction.branches) {
      const Uncertain jump = limit(mesh[branch.stretch], branch.incoming);
      product = product * (branch.incoming && junction.branches.size() > 1 ? inverse(jump) : jump);
    }
    product.value -= Matrix::Identity();
    double size = 0;
    for (int entry = 0; entry < 4; ++entry) {
      const double excess = std::abs(product.value(entry));
      if (excess > product.error(entry).real()) size = std::max(size, excess);
    }
    if (size == 0) continue;
    mismatches.push_back({junction.point, size, describe(junction, stretches, size)});
    if (size > mismatches.front().size) std::swap(mismatches.front(), mismatches.back());
  }
  return mismatches;
}

int winding_number(const Mesh& mesh) {
  double total = 0;
  for (const SampledPanel& sampled : mesh) {
    const Stretch& stretch = sampled.panel.stretch();
    std::vector<Matrix> path(sampled.jumps.begin(), sampled.jumps.begin() + sampled.panel.size());
    path.push_back(stretch.closed() ? path.front() : limit(sampled, true).value);
    Complex previous = determinant(stretch.closed() ? path.front() : limit(sampled, false).value);
    for (const Matrix& jump : path) {
      const Complex current = determinant(jump);
      const double turn = std::arg(current / std::exchange(previous, current));
      const bool clear = std::abs(current) > kCancelled * std::abs(jump(0, 0) * jump(1, 1));
      if (!(clear && std::abs(turn) < kLargestTurn)) return 0;
      total += stretch.closed() ? stretch.shape.sense() * turn : turn;
    }
  }
  return static_cast<int>(std::lround(total / (2 * kPi)));
}

}  // namespace kdvrh::rhp::detail
