// q(x, t) from a file that Python's kdvrh.export_plans wrote for a box in (x, t).
#pragma once

#include <cstddef>
#include <filesystem>
#include <iosfwd>
#include <memory>
#include <stdexcept>
#include <vector>

namespace kdvrh {

/// The file cannot be read, is not a plan file, or is truncated, damaged or of a newer version.
class PlanFileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The estimated error of a value is above the tolerance.
class AccuracyError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The region that a file serves, with its edges. A whole axis ends at the largest doubles.
struct Box {
  double x_min = 0, x_max = 0, t_min = 0, t_max = 0;
};

struct Evaluation {
  double q = 0;
  double error = 0;       // estimated, and absolute
  bool accurate = false;  // whether that is within the tolerance
};

/// A solution of q_t + 6 q q_x + q_xxx = 0 on a box.
///
/// Any number of threads may use one object at once, and a call's values depend on its points
/// alone. Close points that share their t or their x are solved together, which is much faster, and
/// changes them by less than their errors. Copies are cheap, and share their memory. A point
/// outside the box throws std::out_of_range.
class ExportedSolution {
 public:
  static constexpr std::size_t kDefaultCacheBytes = std::size_t{256} << 20;

  /// A plan of n nodes takes 32 n² bytes once it is prepared, which happens at its first use. The
  /// most recent ones are kept, up to `cache_bytes`. Throws PlanFileError.
  explicit ExportedSolution(const std::filesystem::path& path,
                            std::size_t cache_bytes = kDefaultCacheBytes);
  /// Reads a binary stream to its end.
  explicit ExportedSolution(std::istream& stream, std::size_t cache_bytes = kDefaultCacheBytes);

  Box box() const;
  /// The absolute error to stay under: the solution's tol times its amplitude. For a
  /// derivative, that is multiplied by the highest wavenumber or frequency once for each order.
  double tolerance() const;

  /// An object whose calls give a derivative in place of q. It is as cheap as a copy. Throws
  /// std::invalid_argument unless the orders add up to at most 3 in x and 1 in t, and PlanFileError
  /// for a file of version 1.
  [[nodiscard]] ExportedSolution derivative(int dx, int dt = 0) const;

  /// q. Throws AccuracyError rather than miss the tolerance.
  double operator()(double x, double t) const;
  /// q at the points (x[i], t[i]).
  std::vector<double> operator()(const std::vector<double>& x, const std::vector<double>& t,
                                 int threads = 1) const;

  /// q with its error, for callers who judge the accuracy themselves.
  [[nodiscard]] Evaluation evaluate(double x, double t) const;
  [[nodiscard]] std::vector<Evaluation> evaluate(const std::vector<double>& x,
                                                 const std::vector<double>& t,
                                                 int threads = 1) const;

 private:
  class State;
  std::shared_ptr<State> state_;
  int dx_ = 0, dt_ = 0;
};

}  // namespace kdvrh
