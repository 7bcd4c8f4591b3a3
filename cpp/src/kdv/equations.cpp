#include "equations.hpp"

#include <algorithm>

#include "support/arithmetic.hpp"

namespace kdvrh::detail {
namespace {

// Only a small jump is a perturbation, whose effect its size and weight can foretell.
constexpr double kSmallJump = 1e-4;

// out = a·x + b·y, entry by entry.
void blend(Index n, const double* a, const double* x, const double* b, const double* y,
           double* __restrict out) {
  for (Index i = 0; i < n; ++i) out[i] = a[i] * x[i] + b[i] * y[i];
}

}  // namespace

void Equations::activate(Index node, bool paired) {
  Index& count = paired ? pairs_ : singles_;
  if (runs_.empty() || runs_.back().paired != paired ||
      runs_.back().node + runs_.back().length != node) {
    runs_.push_back({node, count, 0, paired});
  }
  ++runs_.back().length;
  ++count;
  active_[node] = 1;
}

void Equations::update(const Collocation& system, const Jumps& jumps) {
  nodes_ = system.size();
  pairs_ = singles_ = 0;
  runs_.clear();
  active_.assign(nodes_, 0);
  kinds_.resize(nodes_);
  mix_.resize(nodes_, 4);
  direction_.resize(nodes_);
  coupling_.resize(nodes_);
  for (std::size_t j = 0; j < system.plan().pieces.size(); ++j) {
    const Piece& piece = system.plan().pieces[j];
    for (Index i = 0, node = system.offset(j); i < piece.size(); ++i, ++node) {
      const Complex jump = jumps.values()[node];
      kinds_[node] = piece.kind;
      if (is_gap(piece.kind)) {  // Im(exp(-iα) Y) = 0
        direction_[node] = jump;
        mix_.row(node) << -jumps.probe_value(node).imag(), jumps.probe_value(node).real(), 0, 0;
        activate(node, false);
      } else if (piece.kind == PieceKind::kRealSegment) {
        const double first = piece.shape[i], second = piece.shape[piece.size() + i];
        const double scale = 1 / (1 + (first + second) / 2);
        const double skew = (second - first) * scale;
        const Complex r = coupling_[node] = -2 * scale * jump;  // multiplies conj Y
        mix_.row(node) << skew + r.real(), r.imag(), r.imag(), skew - r.real();
        activate(node, true);
      } else if (squared(jump) < kSmallJump * kSmallJump &&
                 modulus(times(jump, jumps.rates()[node])) * system.influences()[node] <=
                     system.plan().negligible) {
        continue;
      } else if (piece.kind == PieceKind::kSolitons) {
        const Complex slot = direction_[node] = jumps.flipped(i) ? Complex(0, 1) : 1.0;
        mix_.row(node) << -jump.real() * slot.real(), -jump.real() * slot.imag(), 0, 0;
        activate(node, false);
      } else {
        const Complex r = coupling_[node] = -jump;
        mix_.row(node) << r.real(), -r.imag(), r.imag(), r.real();
        activate(node, true);
      }
    }
  }
  for (Run& run : runs_) {
    if (!run.paired) run.row += 2 * pairs_;
  }
}

void Equations::combine(const double* probes, double* rows) const {
  for (const Run& run : runs_) {
    const double* first = probes + run.node;
    const double* second = first + nodes_;
    blend(run.length, &mix_(run.node, 0), first, &mix_(run.node, 1), second, rows + run.row);
    if (!run.paired) continue;
    blend(run.length, &mix_(run.node, 2), first, &mix_(run.node, 3), second,
          rows + pairs_ + run.row);
  }
}

void Equations::apply(const double* unknowns, const double* probes, double* rows) const {
  combine(probes, rows);
  for (Index row = 0; row < 2 * pairs_; ++row) rows[row] += unknowns[row];
  for (const Run& run : runs_) {
    for (Index i = 0; !run.paired && i < run.length; ++i) {
      if (!is_gap(kinds_[run.node + i])) rows[run.row + i] += unknowns[run.row + i];
    }
  }
}

void Equations::assemble_singles(const Collocation& system, const Index* nodes, Index count,
                                 double* matrix, Index stride) const {
  for (Index j = 0; j < count; ++j) {
    const Complex direction = direction_[nodes[j]];
    const auto first = system.kernel().col(nodes[j]);
    const auto second = system.kernel().col(nodes_ + nodes[j]);
    const auto probe = [&](Index slot) {
      return direction.real() * first[slot] + direction.imag() * second[slot];
    };
    for (Index i = 0; i < count; ++i) {
      matrix[j * stride + i] =
          mix_(nodes[i], 0) * probe(nodes[i]) + mix_(nodes[i], 1) * probe(nodes_ + nodes[i]);
    }
    if (!is_gap(kinds_[nodes[j]])) matrix[j * (stride + 1)] += 1;
  }
}

void Equations::combine_derivative(const Jumps& jumps, const double* probes, double* rows) const {
  for (const Run& run : runs_) {
    for (Index node = run.node, row = run.row; row < run.row + run.length; ++node, ++row) {
      const Complex probe(probes[node], probes[nodes_ + node]);
      const Complex rate = jumps.rates()[node];
      if (run.paired) {
        const bool conjugate = kinds_[node] == PieceKind::kRealSegment;
        const Complex term = times(times(rate, coupling_[node]), conjugate ? conj(probe) : probe);
        rows[row] = term.real();
        rows[pairs_ + row] = term.imag();
      } else if (is_gap(kinds_[node])) {
        rows[row] = times(conj(times(rate, jumps.probe_value(node))), probe).imag();
      } else {
        rows[row] = rate.real() * (mix_(node, 0) * probe.real() + mix_(node, 1) * probe.imag());
      }
    }
  }
}

void Equations::expand(const double* unknowns, double* sources) const {
  std::fill_n(sources, 2 * nodes_, 0.0);
  for (const Run& run : runs_) {
    for (Index node = run.node, row = run.row; row < run.row + run.length; ++node, ++row) {
      const Complex u = run.paired ? Complex(unknowns[row], unknowns[pairs_ + row])
                                   : unknowns[row] * direction_[node];
      sources[node] = u.real();
      sources[nodes_ + node] = u.imag();
    }
  }
}

void Equations::assemble(const Collocation& system, double* matrix, Index stride) {
  const Eigen::MatrixXd& kernel = system.kernel();
  const auto write = [&](Index column, const double* probes, double diagonal) {
    combine(probes, matrix + column * stride);
    matrix[column * (stride + 1)] += diagonal;
  };
  for (const Run& run : runs_) {
    for (Index node = run.node, row = run.row; row < run.row + run.length; ++node, ++row) {
      const auto first = kernel.col(node), second = kernel.col(nodes_ + node);
      if (run.paired) {
        write(row, first.data(), 1);
        write(pairs_ + row, second.data(), 1);
      } else if (is_gap(kinds_[node])) {
        column_ = direction_[node].real() * first + direction_[node].imag() * second;
        write(row, column_.data(), 0);
      } else {
        write(row, direction_[node].imag() == 0 ? first.data() : second.data(), 1);
      }
    }
  }
}

}  // namespace kdvrh::detail
