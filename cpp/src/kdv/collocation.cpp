#include "collocation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr double kJoined = 1e-9;            // of a piece's length; ends this close are one point
constexpr std::size_t kBytesPerNode = 400;  // beside the matrices

Plan validated(Plan plan) {
  validate(plan);
  return plan;
}

}  // namespace

Collocation::Collocation(Plan plan)
    : plan_(validated(std::move(plan))),
      bases_(make_bases(plan_)),
      offsets_{0},
      kernel_(plan_, bases_) {
  for (const Piece& piece : plan_.pieces) {
    const Basis& basis = *bases_[tails_.size()];
    tails_.push_back(basis.tails());
    offsets_.push_back(offsets_.back() + piece.size());
    for (Index i = 0; i < piece.size(); ++i) {
      const Point node = basis.node(i);
      const double wavenumber = modulus(piece.p_common + piece.nodes[i].p);
      const Complex k = node.anchor + node.offset, mass = basis.mass(i);
      sites_.push_back({k, mass, modulus(k), modulus(mass), 0, wavenumber, 1, 0});
    }
  }
  build_shifts();
  weigh_sites();
  find_free_ends();
  build_kernel();
}

std::size_t Collocation::bytes() const {
  const Index shifts = 2 * contour_shifts_.size() + soliton_shifts_.size();
  return kernel_.bytes() + sizeof(double) * shifts + kBytesPerNode * (size() + kPadding);
}

std::vector<Complex> Collocation::field_row(const Point& k) const {
  const Index length = slots();
  std::vector<double> parts(2 * length + 6 * padded(size()));
  fill_row(k, -1, parts.data(), parts.data() + length, parts.data() + 2 * length);
  std::vector<Complex> row(2 * size());
  for (Index i = 0; i < 2 * size(); ++i) row[i] = {parts[i], parts[length + i]};
  return row;
}

// A density u adds F(k) + conj F(-conj k) to Ψ₁, with k negated where Ψ₂ jumps.
void Collocation::fill_row(const Point& k, Index own, double* re, double* im,
                           double* scratch) const {
  const Index room = padded(size());
  double *direct_re = scratch, *direct_im = scratch + room;
  double *image_re = scratch + 2 * room, *image_im = scratch + 3 * room;
  auto* complex_row = reinterpret_cast<Complex*>(scratch + 4 * room);
  for (std::size_t j = 0; j < bases_.size(); ++j) {
    const Piece& piece = plan_.pieces[j];
    const Basis& basis = *bases_[j];
    const Index n = piece.size();
    double* __restrict row_re = re + 2 * offset(j), * __restrict row_im = im + 2 * offset(j);
    const Point z = side(piece.kind) > 0 ? k : negated(k);
    if (on_axis(piece.kind) && own >= offset(j) && own < offset(j + 1)) {
      basis.probe_row(own - offset(j), complex_row);
      basis.split(complex_row, direct_re, direct_im);
    } else {
      basis.cauchy_row(z, direct_re, direct_im, complex_row);
    }
    if (piece.kind == PieceKind::kSolitons) {
      basis.cauchy_row(negated(k), image_re, image_im, complex_row);
      for (Index i = 0; i < n; ++i) {
        row_re[2 * i] = 2 * direct_re[i];
        row_im[2 * i] = 2 * direct_im[i];
        row_re[2 * i + 1] = 2 * image_re[i];
        row_im[2 * i + 1] = 2 * image_im[i];
      }
      continue;
    }
    basis.cauchy_row(mirrored(z), image_re, image_im, complex_row);
    for (Index i = 0; i < n; ++i) {
      row_re[2 * i] = direct_re[i] + image_re[i];
      row_re[2 * i + 1] = -(direct_im[i] + image_im[i]);
      row_im[2 * i] = direct_im[i] - image_im[i];
      row_im[2 * i + 1] = direct_re[i] - image_re[i];
    }
  }
}

void Collocation::build_kernel() {
  const Index length = slots();
  incident_.assign(2 * length, 0);
  Buffer<double> rows, turned;
  double* spare = rows.zeros((kStrip + 1) * length + 6 * padded(size())) + kStrip * length;
  double* scratch = spare + length;
  const auto flush = [&](Index slot) {
    kernel_.set(static_cast<int>(slot / kStrip), rows.data(), turned);
  };
  Index slot = 0;
  for (std::size_t j = 0; j < bases_.size(); ++j) {
    const PieceKind kind = plan_.pieces[j].kind;
    for (Index i = 0; i < plan_.pieces[j].size(); ++i, slot += 2) {
      const Point k = bases_[j]->probe(i);
      const Point z =
          kind == PieceKind::kRightLens || kind == PieceKind::kSolitons ? negated(k) : k;
      double *re = rows.data() + slot % kStrip * length, *im = re + length;
      fill_row(z, slot / 2, re, im, scratch);
      incident_[slot] = 1;
      incident_[length + slot] = z.offset.imag();
      incident_[length + slot + 1] = -(z.anchor + z.offset.real());
      if (kind == PieceKind::kSolitons) {
        fill_row(k, slot / 2, im, spare, scratch);
        incident_[slot + 1] = 1;
        incident_[length + slot + 1] = k.offset.imag();
      }
      kernel_.note(z, kind != PieceKind::kSolitons, re, im);
      if ((slot + 2) % kStrip == 0) flush(slot);
    }
  }
  if (slot % kStrip == 0) return;
  std::fill(rows.data() + slot % kStrip * length, spare, 0.0);
  flush(slot);
}

void Collocation::weigh_sites() {
  std::vector<Point> lower, upper;
  for (const Piece& piece : plan_.pieces) {
    const bool whole = piece.kind == PieceKind::kGap, panel = piece.kind == PieceKind::kGapPanel;
    if (whole || (panel && piece.root_at_start)) lower.push_back({piece.anchor, piece.start});
    if (whole || (panel && piece.root_at_end)) upper.push_back({piece.anchor, piece.end});
  }
  double largest = 0;
  moments_.assign(slots(), 0);
  for (const Site& site : sites_) largest = std::max(largest, site.radius);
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
      Site& site = sites_[offset(j) + i];
      site.adjoint_scale = std::sqrt(std::sqrt(product));
      site.weight = site.size * site.adjoint_scale;
      double influence = 8 * site.weight * site.wavenumber;
      if (plan_.pieces[j].kind == PieceKind::kSolitons) {
        // There Ψ is not near one: each other κ adds up to (κ + κ')/|κ - κ'|, and near zero it
        // grows like 1/κ.
        const double crowding =
            (soliton_shifts_.col(i).array() / -2).exp().sum() + largest / site.k.imag();
        influence *= crowding * crowding;
      }
      site.faintest = std::min(kSmallJump, plan_.negligible / influence);
      const Complex moment = 2 * side(plan_.pieces[j].kind) * site.mass;
      const bool pole = plan_.pieces[j].kind == PieceKind::kSolitons;
      moments_[2 * (offset(j) + i)] = moment.imag();
      moments_[2 * (offset(j) + i) + 1] = pole ? -moment.imag() : moment.real();
    }
  }
}

void Collocation::find_free_ends() {
  for (std::size_t j = 0; j < plan_.pieces.size(); ++j) {
    const Piece& piece = plan_.pieces[j];
    if (!is_paired(piece.kind) || piece.size() < 2) continue;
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
      if (last && piece.root_at_end) continue;  // at a threshold the jump itself ends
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
    const Complex pole = sites_[first + l].k;
    for (std::size_t j = 0; j + 1 < bases_.size(); ++j) {
      for (Index i = offset(j); i < offset(j + 1); ++i) {
        const Complex factor = times(sites_[i].k + pole, inverse(sites_[i].k - pole));
        contour_shifts_(i, l) = -2 * side(plan_.pieces[j].kind) * logarithm(factor);
        if (!is_gap(plan_.pieces[j].kind)) continue;
        const Point probe = bases_[j]->probe(i - offset(j));
        contour_shifts_(i, l).real(-4 *
                                   std::atan2(pole.imag(), probe.anchor + probe.offset.real()));
      }
    }
    for (Index i = 0; i < count; ++i) {
      const double other = sites_[first + i].k.imag();
      if (i == l) continue;
      soliton_shifts_(i, l) = 2 * std::log(std::abs(other - pole.imag()) / (other + pole.imag()));
    }
  }
}

}  // namespace kdvrh::detail
