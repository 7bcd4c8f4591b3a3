// The jumps of a wide barrier, continued upwards from the real axis.
//
// Off the axis, the rounding in a profile's tails grows like exp(2 Im k · their length), which
// keeps a lens too low to damp anything. But the logarithm of an opaque barrier's jump is smooth,
// so a short Chebyshev series on the axis holds well above it.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "reflection.hpp"

namespace kdvrh::detail {

/// A series in (k - centre)/radius, which serves the k whose real parts lie from `first` to `last`.
struct Patch {
  double first, last, centre, radius, error;
  Complexes series;
};

/// At each k it takes the patch or the source, whichever is more accurate.
class Continued final : public Reflection {
 public:
  /// The patches of the left side and then of the right, each ascending.
  Continued(std::shared_ptr<const Reflection> source, std::array<std::vector<Patch>, 2> patches)
      : source_(std::move(source)), patches_(std::move(patches)) {}

  Complexes log_outer(double anchor, const Complexes& offsets) const override {
    return source_->log_outer(anchor, offsets);
  }
  std::vector<JumpValue> log_jump(double anchor, const Complexes& offsets,
                                  Side side) const override;
  Bound log_bound(Complex k, double log_envelope, Side side) const override;
  bool bound_can_fail() const override { return source_->bound_can_fail(); }
  double ceiling(double position) const override { return source_->ceiling(position); }
  Reals landmarks(Side side) const override;

 private:
  /// The patch's value, if it is the better one.
  std::optional<JumpValue> continued(Complex k, Side side) const;

  std::shared_ptr<const Reflection> source_;
  std::array<std::vector<Patch>, 2> patches_;
};

}  // namespace kdvrh::detail
