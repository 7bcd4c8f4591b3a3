// The reflection coefficient of a bump on a background, whose waves are Bloch's and not plane.
#pragma once

#include <functional>
#include <optional>

#include "gap_transform.hpp"
#include "scattered.hpp"

namespace kdvrh::detail {

struct BlochData {
  /// Without a side it gives a alone, which is much quicker.
  std::function<std::vector<Coefficients>(const Complexes&, std::optional<Side>)> coefficients;
  std::shared_ptr<const GapTransform> gaps;
  Reals edges, gap_poles;
  double lift;  // the height at which the envelope was taken
  /// b is an integral, with no noise beyond its own size, for |k| below the first and Im p above
  /// the second.
  double highest_integrated, steepest_read;
};

class BlochScattered final : public Scattered {
 public:
  BlochScattered(ScatteredProfile profile, BlochData data)
      : Scattered(std::move(profile)), data_(std::move(data)) {}

  Complex wavenumber(double anchor, Complex offset, Side side) const override;
  Bound log_bound(Complex k, double log_envelope, Side side) const override;

 private:
  std::vector<Coefficients> coefficients(double anchor, const Complexes& offsets,
                                         Side side) const override;
  std::vector<Coefficients> transmitted(double anchor, const Complexes& offsets) const override;
  double log_relief(Complex k, Complex wavenumber, Side side) const override;
  Complex outer_from(Complex k, const Coefficients& found) const override;

  BlochData data_;
};

}  // namespace kdvrh::detail
