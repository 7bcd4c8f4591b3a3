// The matrix that takes the sources to the probes, in the form that suits its size and its use.
//
// A system that is only ever factored has a dense one. In any other only the gaps' and solitons'
// columns are dense. It is held in strips or, if it is large, compressed.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "linalg/compressed.hpp"
#include "linalg/strip_matrix.hpp"
#include "plan.hpp"
#include "pole_columns.hpp"

namespace kdvrh::detail {

class Kernel {
 public:
  /// The bases must outlive it.
  Kernel(const Plan& plan, const std::vector<std::unique_ptr<Basis>>& bases);

  /// The number of rows: the slots, padded to whole strips.
  Index rows() const { return rows_; }
  /// Sees each node's two rows in turn, before their strip is set; see PoleColumns::add_rows.
  void note(const Point& z, bool plain, const double* first, const double* second) {
    if (poles_) poles_->add_rows(z, plain, first, second);
  }
  /// Takes a strip of rows, which are each rows() long. The strips come in ascending order.
  void set(int strip, const double* rows, Buffer<double>& scratch);

  /// Null if it is held in another form.
  const CompressedKernel* compressed() const { return compressed_ ? &*compressed_ : nullptr; }
  std::size_t bytes() const;

  /// A column of a gap or a soliton.
  const double* column(Index slot) const { return &dense_[(slot - first_dense_) * stride_]; }
  /// Any column, which is right at least in these strips. `scratch` has room for one.
  const double* column(Index slot, const std::vector<int>& strips, double* scratch) const;

  // These two add its product with two vectors of sources to two of probes, and return about the
  // nanoseconds that this took. A span of columns holds all of a real segment and of those that
  // follow it directly, or none.

  /// The sources are zero outside the spans.
  template <class Spans>
  double multiply(const Spans& spans, const double* sources, double* probes,
                  std::vector<double>& scratch) const {
    if (compressed_) return multiply_compressed(sources, probes, scratch);
    double work = 0;
    for (const Range& span : spans) work += multiply(span, sources, probes);
    return work;
  }
  /// For at least these strips, if the system is one that may be iterated.
  double multiply_roughly(const std::vector<int>& strips, Range span, const float* sources,
                          float* probes) const;

 private:
  void compress();
  double multiply(Range span, const double* sources, double* probes) const;
  double multiply_compressed(const double* sources, double* probes,
                             std::vector<double>& scratch) const;

  Index columns_ = 0, rows_ = 0, stride_ = 0, first_dense_ = 0;
  Buffer<double> dense_;
  std::optional<StripMatrix> strips_;
  std::optional<PoleColumns> poles_;
  std::optional<Sketches> sketches_;  // until the last strip is set
  std::optional<CompressedKernel> compressed_;
};

}  // namespace kdvrh::detail
