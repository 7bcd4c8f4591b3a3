#include "numerics.hpp"

#include <array>
#include <atomic>
#include <memory>
#include <unordered_map>

#include "simd/kernels.hpp"

namespace kdvrh::detail {
namespace {

constexpr Index kFactorsAtOnce = 8;  // so few cannot overflow

// Each matrix is made at its first use, and kept.
const Reals& analysis(Index size) {
  static std::array<std::atomic<const Reals*>, kLargestSample / kPadding + 1> known{};
  std::atomic<const Reals*>& slot = known.at(size / kPadding);
  if (const Reals* found = slot.load(); found != nullptr) return *found;
  const ChebyshevGrid grid(size);
  auto matrix = std::make_unique<Reals>(size * size);
  for (Index degree = 0; degree < size; ++degree) {
    const Eigen::RowVectorXd row = grid.coefficient_row(degree);
    for (Index i = 0; i < size; ++i) (*matrix)[i * size + degree] = (degree == 0 ? 2 : 1) * row[i];
  }
  const Reals* first = nullptr;
  return slot.compare_exchange_strong(first, matrix.get()) ? *matrix.release() : *first;
}

}  // namespace

Complex log_blaschke(const Reals& kappa, Complex k) {
  Complex total = 0;
  for (Index first = 0; first < length(kappa); first += kFactorsAtOnce) {
    Complex product = 1;
    for (Index j = first; j < std::min(first + kFactorsAtOnce, length(kappa)); ++j) {
      const Complex pole(0, kappa[j]);
      product = times(product, times(k + pole, inverse(k - pole)));
    }
    total += logarithm(product);
  }
  return total;
}

double log_blaschke_modulus(const Reals& kappa, Complex k) {
  double total = 0;
  for (Index first = 0; first < length(kappa); first += kFactorsAtOnce) {
    double product = 1;
    for (Index j = first; j < std::min(first + kFactorsAtOnce, length(kappa)); ++j) {
      const Complex pole(0, kappa[j]);
      product *= squared(k + pole) / squared(k - pole);
    }
    total += std::log(product) / 2;
  }
  return total;
}

const Reals& unit_nodes(Index size) {
  thread_local std::unordered_map<Index, Reals> known;
  Reals& nodes = known[size];
  for (Index i = length(nodes); i < size; ++i) {
    nodes.push_back(std::pow(std::sin(kPi * (i + 0.5) / (2.0 * size)), 2));
  }
  return nodes;
}

Reals coefficient_bounds(const Complexes& rows, Index size) {
  const Reals& matrix = analysis(size);
  Reals bounds(size), parts(4 * size);
  for (const Complex* row = rows.data(); row != rows.data() + rows.size(); row += size) {
    for (Index i = 0; i < size; ++i) {
      parts[i] = row[i].real();
      parts[size + i] = row[i].imag();
    }
    double* series = parts.data() + 2 * size;
    std::fill_n(series, 2 * size, 0.0);
    best_kernels().multiply_two(matrix.data(), size, size, size, parts.data(), size, series, size);
    for (Index i = 0; i < size; ++i) {
      const double term = modulus({series[i], series[size + i]});
      if (!(term <= bounds[i])) bounds[i] = term;
    }
  }
  for (Index i = size - 2; i >= 0; --i) bounds[i] = std::max(bounds[i], bounds[i + 1]);
  return bounds;
}

}  // namespace kdvrh::detail
