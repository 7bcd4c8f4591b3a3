#include "equations.hpp"

#include <algorithm>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kShortestSkip = 4;  // slots; fewer are quicker to multiply by zero

}  // namespace

void Equations::update(const Collocation& system, const Jumps& jumps) {
  slots_ = system.slots();
  compressed_ = system.kernel().compressed() != nullptr;
  pairs_.clear();
  singles_.clear();
  spans_.clear();
  strips_.clear();
  mixes_.zeros(3 * slots_);
  active_.resize(system.size());
  const std::vector<Piece>& pieces = system.plan().pieces;
  for (std::size_t j = 0; j < pieces.size(); ++j) {
    const Index start = system.offset(j), end = system.offset(j + 1);
    const bool always = on_axis(pieces[j].kind);
    const Site* sites = system.sites().data();
    char* active = active_.data();
    for (Index i = start; i < end; ++i) {
      active[i] = static_cast<char>(always || !(jumps.size(i) <= sites[i].faintest));
    }
    for (Index first = start, last = start; first < end; first = last) {
      while (last < end && active[last] == active[first]) ++last;
      if (active[first] != 0) cover({2 * first, 2 * last}, pieces[j].kind, 2 * start);
    }
    is_paired(pieces[j].kind) ? add_pairs(system, j, jumps) : add_singles(system, j, jumps);
  }
  for (const Span& span : spans_) {
    int strip = std::max<int>(span.first / kStrip, strips_.empty() ? 0 : strips_.back() + 1);
    for (; strip * kStrip < span.end; ++strip) strips_.push_back(strip);
  }
}

void Equations::cover(Range slots, PieceKind kind, Index start) {
  const auto joins = [&](const Span& last) {
    const bool singles = !is_paired(last.kind) && !is_paired(kind);
    // With a compressed kernel, a narrow product costs much more than its share.
    if (compressed_) return last.kind == kind || singles;
    if (kind == PieceKind::kRealSegment) return last.kind == kind && last.end == slots.first;
    return (singles || last.first >= start) && slots.first < last.end + kShortestSkip;
  };
  if (spans_.empty() || !joins(spans_.back())) spans_.push_back({slots, kind});
  spans_.back().end = slots.end;
}

void Equations::add_pairs(const Collocation& system, std::size_t j, const Jumps& jumps) {
  const Piece& piece = system.plan().pieces[j];
  double *own = mixes_.data(), *direct = own + slots_, *crossed = direct + slots_;
  for (Index i = 0, node = system.offset(j); i < piece.size(); ++i, ++node) {
    if (!active(node)) continue;
    const Index re = 2 * node, im = re + 1;
    const Complex jump = jumps.value(node);
    pairs_.push_back(re);
    own[re] = own[im] = 1;
    if (piece.kind == PieceKind::kRealSegment) {
      const double scale = 1 / (1 + (piece.v11[i] + piece.v22[i]) / 2);
      const double skew = (piece.v22[i] - piece.v11[i]) * scale;
      const Complex r = -2 * scale * jump;  // multiplies conj P
      direct[re] = skew + r.real();
      direct[im] = skew - r.real();
      crossed[re] = crossed[im] = r.imag();
    } else {
      direct[re] = direct[im] = -jump.real();
      crossed[re] = jump.imag();
      crossed[im] = -jump.imag();
    }
  }
}

void Equations::add_singles(const Collocation& system, std::size_t j, const Jumps& jumps) {
  const Piece& piece = system.plan().pieces[j];
  for (Index i = 0, node = system.offset(j); i < piece.size(); ++i, ++node) {
    if (!active(node)) continue;
    const Complex jump = jumps.value(node);
    if (is_gap(piece.kind)) {  // Im(exp(-iα) P) = 0
      singles_.push_back({2 * node, times_i(jumps.probe_value(node)), jump, 0});
    } else {
      const Complex slot = jumps.flipped(i) ? Complex(0, 1) : 1.0;
      singles_.push_back({2 * node, -jump.real() * slot, slot, 1});
    }
    const Single& single = singles_.back();
    const Index row = single.row();
    mixes_[row] = single.diagonal;
    mixes_[slots_ + row] = row == single.slot ? single.mix.real() : single.mix.imag();
    mixes_[2 * slots_ + row] = row == single.slot ? single.mix.imag() : single.mix.real();
  }
}

void Equations::subtract_rows(const double* sources, const double* probes,
                              double* __restrict residuals) const {
  const double *own = mixes(), *direct = own + slots_, *crossed = direct + slots_;
  for (const Span& span : spans_) {
    for (Index i = span.first; i < span.end; i += 2) {
      const auto node = [](const double* slots) { return Eigen::Array2d::Map(slots); };
      for (const Index at : {i, slots_ + i}) {
        Eigen::Array2d::Map(residuals + at) -= node(own + i) * node(sources + at) +
                                               node(direct + i) * node(probes + at) +
                                               node(crossed + i) * node(probes + at).reverse();
      }
    }
  }
}

void Equations::apply(const double* probes, double* rows) const {
  const double *direct = mixes() + slots_, *crossed = direct + slots_;
  double* row = rows;
  for (const Index slot : pairs_) {
    const double re = probes[slot], im = probes[slot + 1];
    *row++ = direct[slot] * re + crossed[slot] * im;
    *row++ = direct[slot + 1] * im + crossed[slot + 1] * re;
  }
  for (const Single& single : singles_) {
    *row++ = single.mix.real() * probes[single.slot] + single.mix.imag() * probes[single.slot + 1];
  }
}

void Equations::expand(const double* unknowns, double* sources) const {
  for (const Index slot : pairs_) {
    sources[slot] = *unknowns++;
    sources[slot + 1] = *unknowns++;
  }
  for (const Single& single : singles_) {
    sources[single.slot] = *unknowns * single.direction.real();
    sources[single.slot + 1] = *unknowns++ * single.direction.imag();
  }
}

void Equations::gather_singles(const float* sides, const float* probes, double* rows) const {
  rows += paired_size();
  for (const Single& single : singles_) {
    *rows++ = sides[single.row()] - single.mix.real() * probes[single.slot] -
              single.mix.imag() * probes[single.slot + 1];
  }
}

void Equations::scatter_singles(const double* unknowns, float* sources) const {
  unknowns += paired_size();
  for (const Single& single : singles_) {
    sources[single.slot] = static_cast<float>(*unknowns * single.direction.real());
    sources[single.slot + 1] = static_cast<float>(*unknowns++ * single.direction.imag());
  }
}

void Equations::align_singles(double* sources) const {
  for (const Single& single : singles_) {
    const double re = single.direction.real(), im = single.direction.imag();
    const double unknown = re * sources[single.slot] + im * sources[single.slot + 1];
    sources[single.slot] = unknown * re;
    sources[single.slot + 1] = unknown * im;
  }
}

void Equations::assemble(const Collocation& system, Index first, Index last, double* matrix,
                         Index stride) const {
  const Kernel& kernel = system.kernel();
  const double *direct = mixes() + slots_, *crossed = direct + slots_;
  const Index paired = paired_size();
  for (Index column = first; column < last; ++column) {
    double* entry = matrix + (column - first) * stride;
    if (column < paired) {
      apply(kernel.column(pairs_[column / 2] + column % 2, strips_, column_.hold(slots_)), entry);
      entry[column] += 1;
      continue;
    }
    const Single& own = singles_[column - paired];
    const double *re = kernel.column(own.slot), *im = kernel.column(own.slot + 1);
    const Complex direction = own.direction;
    const auto probe = [&](Index slot) {
      return direction.real() * re[slot] + direction.imag() * im[slot];
    };
    Index row = first;
    for (; row < paired; ++row) {
      const Index slot = pairs_[row / 2] + row % 2;
      entry[row] = direct[slot] * probe(slot) + crossed[slot] * probe(slot ^ 1);
    }
    for (; row < last; ++row) {
      const Single& single = singles_[row - paired];
      entry[row - first] =
          single.mix.real() * probe(single.slot) + single.mix.imag() * probe(single.slot + 1);
    }
    entry[column - first] += own.diagonal;
  }
}

}  // namespace kdvrh::detail
