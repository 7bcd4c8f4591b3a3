#include "equations.hpp"

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kShortestSkip = 4;  // slots; fewer are quicker to multiply by zero

}  // namespace

void Equations::add(const Piece& piece, Index i, Index node, const Jumps& jumps) {
  const Complex jump = jumps.value(node);
  if (is_gap(piece.kind)) {  // Im(exp(-iα) P) = 0
    singles_.push_back({2 * node, times_i(jumps.probe_value(node)), jump, 0});
  } else if (piece.kind == PieceKind::kSolitons) {
    const Complex slot = jumps.flipped(i) ? Complex(0, 1) : 1.0;
    singles_.push_back({2 * node, -jump.real() * slot, slot, 1});
  } else if (piece.kind == PieceKind::kRealSegment) {
    const double scale = 1 / (1 + (piece.v11[i] + piece.v22[i]) / 2);
    const double skew = (piece.v22[i] - piece.v11[i]) * scale;
    const Complex r = -2 * scale * jump;  // multiplies conj P
    pairs_.push_back({2 * node, {skew + r.real(), r.imag(), r.imag(), skew - r.real()}});
  } else {
    pairs_.push_back({2 * node, {-jump.real(), jump.imag(), -jump.imag(), -jump.real()}});
  }
}

void Equations::update(const Collocation& system, const Jumps& jumps) {
  pairs_.clear();
  singles_.clear();
  spans_.clear();
  active_.resize(system.size());
  Index node = 0;
  for (const Piece& piece : system.plan().pieces) {
    for (Index i = 0; i < piece.size(); ++i, ++node) {
      const double faintest = system.sites()[node].faintest;
      active_[node] = on_axis(piece.kind) || !(squared(jumps.value(node)) <= faintest * faintest);
      if (!active(node)) continue;
      add(piece, i, node, jumps);
      const auto joins = [&](const Span& last) {
        if (system.compressed() != nullptr) {  // a narrow product costs much more than its share
          return last.kind == piece.kind || !(is_paired(last.kind) || is_paired(piece.kind));
        }
        return last.kind == piece.kind && (on_axis(piece.kind) || last.first >= 2 * (node - i)) &&
               2 * node < last.first + last.count + kShortestSkip;
      };
      if (spans_.empty() || !joins(spans_.back())) spans_.push_back({2 * node, 0, piece.kind});
      spans_.back().count = 2 * node + 2 - spans_.back().first;
    }
  }
}

void Equations::apply(const double* probes, double* rows) const {
  double* row = rows;
  for (const Pair& pair : pairs_) {
    const double re = probes[pair.slot], im = probes[pair.slot + 1];
    *row++ = pair.mix[0] * re + pair.mix[1] * im;
    *row++ = pair.mix[2] * re + pair.mix[3] * im;
  }
  for (const Single& single : singles_) {
    *row++ = single.mix.real() * probes[single.slot] + single.mix.imag() * probes[single.slot + 1];
  }
}

void Equations::expand(const double* unknowns, double* sources) const {
  for (const Pair& pair : pairs_) {
    sources[pair.slot] = *unknowns++;
    sources[pair.slot + 1] = *unknowns++;
  }
  for (const Single& single : singles_) {
    sources[single.slot] = *unknowns * single.direction.real();
    sources[single.slot + 1] = *unknowns++ * single.direction.imag();
  }
}

double Equations::induce(const Collocation& system, const double* sources, double* probes,
                         std::vector<double>& scratch) const {
  const Index slots = system.slots();
  Index entries = 0;
  if (const CompressedKernel* compressed = system.compressed(); compressed != nullptr) {
    compressed->multiply(sources, probes, slots, scratch);
    entries = compressed->entries();
  } else {
    const Collocation::Kernel kernel = system.kernel();
    for (const Span& span : spans_) {
      best_kernels().multiply_two(kernel.col(span.first).data(), slots, span.count, kernel.rows(),
                                  sources + span.first, slots, probes, slots);
      entries += slots * span.count;
    }
  }
  return 2 * static_cast<double>(entries) / kProductsPerNanosecond;
}

void Equations::write_mixes(double* mixes, Index slots) const {
  const auto write = [&](Index row, double own, double direct, double crossed) {
    mixes[row] = own;
    mixes[slots + row] = direct;
    mixes[2 * slots + row] = crossed;
  };
  for (const auto& [slot, mix] : pairs_) {
    write(slot, 1, mix[0], mix[1]);
    write(slot + 1, 1, mix[3], mix[2]);
  }
  for (const Single& single : singles_) {
    const double re = single.mix.real(), im = single.mix.imag();
    const bool second = single.row() != single.slot;
    write(single.row(), single.diagonal, second ? im : re, second ? re : im);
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
  const auto slot_column = [&](Index slot) { return system.kernel().col(slot).data(); };
  const Index paired = paired_size();
  for (Index column = first; column < last; ++column) {
    double* entry = matrix + (column - first) * stride;
    if (column < paired) {
      apply(slot_column(pairs_[column / 2].slot + column % 2), entry);
      entry[column] += 1;
      continue;
    }
    const Single& own = singles_[column - paired];
    const double *re = slot_column(own.slot), *im = slot_column(own.slot + 1);
    const Complex direction = own.direction;
    const auto probe = [&](Index slot) {
      return direction.real() * re[slot] + direction.imag() * im[slot];
    };
    Index row = first;
    for (; row < paired; ++row) {
      const Pair& pair = pairs_[row / 2];
      entry[row] = pair.mix[row % 2 * 2] * probe(pair.slot) +
                   pair.mix[row % 2 * 2 + 1] * probe(pair.slot + 1);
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
