#include "collocation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/dense.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kRowsAtOnce = 8;  // a cache line of each column of the kernel
// The numbers of nodes at which iteration overtakes factoring. Gaps need fewer iterations.
constexpr Index kMostFactoredOnGaps = 280;
constexpr Index kMostFactored = 400;
constexpr double kJoined = 1e-9;  // of a piece's length; ends this close are one point

Point negated(const Point& k) {
  return {-k.anchor, -k.offset};
}

Point mirrored(const Point& k) {
  return {-k.anchor, -std::conj(k.offset)};
}

}  // namespace

Collocation::Collocation(Plan plan) : plan_(std::move(plan)), offsets_{0} {
  validate(plan_);
  for (const Piece& piece : plan_.pieces) {
    bases_.push_back(make_basis(piece));
    tail_rows_.push_back(bases_.back()->tail_rows());
    earlier_rows_.push_back(bases_.back()->earlier_rows());
    offsets_.push_back(offsets_.back() + piece.size());
  }
  nodes_.resize(size());
  masses_.resize(size());
  for (std::size_t j = 0; j < bases_.size(); ++j) {
    for (Index i = 0; i < plan_.pieces[j].size(); ++i) {
      const Point node = bases_[j]->node(i);
      nodes_[offset(j) + i] = node.anchor + node.offset;
      masses_[offset(j) + i] = bases_[j]->mass(i);
    }
  }
  build_shifts();
  build_adjoint_scales();
  find_free_ends();
  influences_ = 4 * masses_.cwiseAbs().cwiseProduct(adjoint_scales_);
  // At a soliton Ψ is not near one: each other κ adds up to (κ + κ')/|κ - κ'|, and near zero it
  // grows like 1/κ.
  Eigen::ArrayXd crowding = (soliton_shifts_ / -2).array().exp().rowwise().sum();
  if (crowding.size() > 0) {
    crowding += nodes_.cwiseAbs().maxCoeff() / nodes_.tail(crowding.size()).array().imag();
  }
  influences_.tail(crowding.size()).array() *= crowding.square();
  build_kernel();
  Index on_gaps = 0;
  for (const Piece& piece : plan_.pieces) {
    if (piece.kind == PieceKind::kGap) on_gaps += piece.size();
  }
  if (on_gaps > kMostFactoredOnGaps || first_soliton() > kMostFactored) {
    compressed_ = std::make_unique<CompressedKernel>(kernel_, size());
  }
}

Eigen::RowVectorXcd Collocation::field_row(const Point& k) const {
  Eigen::RowVectorXcd row(2 * size());
  Eigen::VectorXcd scratch(size());
  fill_row(k, -1, row.data(), scratch.data());
  return row;
}

// A density u adds F(k) + conj F(-conj k) to Ψ₁, with k negated where Ψ₂ jumps.
void Collocation::fill_row(const Point& k, Index own, Complex* row, Complex* scratch) const {
  for (std::size_t j = 0; j < bases_.size(); ++j) {
    const Piece& piece = plan_.pieces[j];
    const Basis& basis = *bases_[j];
    Complex* first = row + offset(j);
    Complex* second = first + size();
    if (piece.kind == PieceKind::kSolitons) {
      basis.cauchy_row(k, first);
      basis.cauchy_row(negated(k), second);
      for (Index i = 0; i < piece.size(); ++i) {
        first[i] *= 2;
        second[i] *= 2;
      }
      continue;
    }
    const Point z = side(piece.kind) > 0 ? k : negated(k);
    const bool on_axis = piece.kind == PieceKind::kRealSegment || is_gap(piece.kind);
    if (on_axis && own >= offset(j) && own < offset(j + 1)) {
      basis.probe_row(own - offset(j), first);
    } else {
      basis.cauchy_row(z, first);
    }
    basis.cauchy_row(mirrored(z), scratch);
    for (Index i = 0; i < piece.size(); ++i) {
      const Complex image = std::conj(scratch[i]);
      second[i] = times_i(first[i] - image);
      first[i] += image;
    }
  }
}

void Collocation::build_kernel() {
  const Index n = size();
  kernel_.resize(padded_stride(2 * n), 2 * n);
  Eigen::MatrixXcd rows(2 * n, kRowsAtOnce);
  Eigen::VectorXcd scratch(n);
  Eigen::VectorXcd flipped(2 * n);
  for (std::size_t j = 0; j < bases_.size(); ++j) {
    const Piece& piece = plan_.pieces[j];
    for (Index begin = 0; begin < piece.size(); begin += kRowsAtOnce) {
      const Index count = std::min(kRowsAtOnce, piece.size() - begin);
      const Index first = offset(j) + begin;
      for (Index i = 0; i < count; ++i) {
        const Point k = bases_[j]->probe(begin + i);
        const bool probes_second =
            piece.kind == PieceKind::kRightLens || piece.kind == PieceKind::kSolitons;
        fill_row(probes_second ? negated(k) : k, first + i, &rows(0, i), scratch.data());
        if (piece.kind == PieceKind::kSolitons) {
          fill_row(k, first + i, flipped.data(), scratch.data());
          rows.col(i).imag() = flipped.real();
        }
      }
      kernel_.middleRows(first, count) = rows.leftCols(count).real().transpose();
      kernel_.middleRows(n + first, count) = rows.leftCols(count).imag().transpose();
    }
  }
}

void Collocation::build_adjoint_scales() {
  std::vector<Point> lower, upper;
  for (const Piece& piece : plan_.pieces) {
    const bool whole = piece.kind == PieceKind::kGap, panel = piece.kind == PieceKind::kGapPanel;
    if (whole || (panel && piece.shape[0] != 0)) lower.push_back({piece.anchor, piece.start});
    if (whole || (panel && piece.shape[1] != 0)) upper.push_back({piece.anchor, piece.end});
  }
  adjoint_scales_.resize(size());
  for (std::size_t j = 0; j < bases_.size(); ++j) {
    for (Index i = 0; i < plan_.pieces[j].size(); ++i) {
      const Point k = bases_[j]->probe(i);
      const auto factor = [&](const Point& edge) {
        return squared(times((k.anchor - edge.anchor) + (k.offset - edge.offset),
                             (k.anchor + edge.anchor) + (k.offset + edge.offset)));
      };
      double product = 1;
      for (std::size_t gap = 0; gap < std::min(lower.size(), upper.size()); ++gap) {
        product *= factor(upper[gap]) / factor(lower[gap]);
      }
      adjoint_scales_[offset(j) + i] = std::sqrt(std::sqrt(product));
    }
  }
}

void Collocation::find_free_ends() {
  for (std::size_t j = 0; j < plan_.pieces.size(); ++j) {
    const Piece& piece = plan_.pieces[j];
    if (is_gap(piece.kind) || piece.kind == PieceKind::kSolitons || piece.size() < 2) continue;
    const double length = std::abs(piece.end - piece.start);
    for (const bool last : {false, true}) {
      const Complex end = piece.anchor + (last ? piece.end : piece.start);
      const double slack = kJoined * length + 8 * kEpsilon * std::abs(end);
      const auto joins = [&](const Piece& other) {
        if (&other == &piece || other.kind == PieceKind::kSolitons) return false;
        const Complex from_start = end - other.anchor - other.start;
        const Complex from_end = end - other.anchor - other.end;
        const bool between = end.imag() == 0 && from_start.real() > 0 && from_end.real() < 0;
        return (between && is_gap(other.kind)) ||
               std::min(modulus(from_start), modulus(from_end)) <= slack;
      };
      // On the imaginary axis a piece joins its own mirror image.
      if (end.real() == 0 || std::any_of(plan_.pieces.begin(), plan_.pieces.end(), joins)) continue;
      const Index own = last ? piece.size() - 1 : 0, next = last ? own - 1 : 1;
      const double spacing = modulus(bases_[j]->node(own).offset - bases_[j]->node(next).offset);
      free_ends_.push_back({offset(j) + own, offset(j) + next, spacing, length});
    }
  }
}

// A flip multiplies d by (k + iκ)/(k - iκ), and a jump holds d to the power ∓2.
void Collocation::build_shifts() {
  const bool any = !plan_.pieces.empty() && plan_.pieces.back().kind == PieceKind::kSolitons;
  const Index count = any ? plan_.pieces.back().size() : 0;
  const Index first = size() - count;
  contour_shifts_.resize(first, count);
  soliton_shifts_.setZero(count, count);
  for (Index l = 0; l < count; ++l) {
    const Complex pole = nodes_[first + l];
    for (std::size_t j = 0; j + 1 < bases_.size(); ++j) {
      for (Index i = offset(j); i < offset(j + 1); ++i) {
        const Complex factor = (nodes_[i] + pole) / (nodes_[i] - pole);
        contour_shifts_(i, l) =
            -side(plan_.pieces[j].kind) * Complex(std::log(squared(factor)), 2 * std::arg(factor));
        if (!is_gap(plan_.pieces[j].kind)) continue;
        const Point probe = bases_[j]->probe(i - offset(j));
        contour_shifts_(i, l).real(-4 *
                                   std::atan2(pole.imag(), probe.anchor + probe.offset.real()));
      }
    }
    for (Index i = 0; i < count; ++i) {
      const double other = nodes_[first + i].imag();
      if (i == l) continue;
      soliton_shifts_(i, l) = 2 * std::log(std::abs(other - pole.imag()) / (other + pole.imag()));
    }
  }
}

}  // namespace kdvrh::detail
