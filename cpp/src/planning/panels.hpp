// Piecewise Chebyshev densities on straight contours, and their Cauchy transforms.
#pragma once

#include <functional>

#include "cauchy/pole_set.hpp"
#include "numerics.hpp"

namespace kdvrh::detail {

/// The nodes of one. Fewer would take more panels, and more would make near transforms dear.
inline constexpr Index kPanelSize = 40;

class Panels {
 public:
  /// Takes offsets from an anchor, in order along a panel, to the density there.
  using Density = std::function<Complexes(const Complexes&)>;

  /// Bisects the polygon through anchor + `corners` until the density is resolved. If it is a
  /// logarithm, its phase is made continuous from zero at the start. Returns the error left.
  double add(const Density& density, double anchor, const Complexes& corners, double accuracy,
             bool logarithm = false);

  bool empty() const { return panels_.empty(); }
  /// G(k) - G(-k) at k = anchor + offset, where G transforms the panels and their images. The image
  /// of a density u is conj u(-conj k).
  Complex odd_transform(double anchor, Complex offset) const;
  /// For panels in s = √(c - k) that rise from zero, with a real density: the same transform in k.
  Complex rooted_transform(double threshold, double anchor, Complex offset) const;

 private:
  class Panel {
   public:
    Panel(double anchor, Complex start, Complex end, Complexes values);
    Complex odd_transform(double anchor, Complex offset) const;
    Complex transform(Complex z) const;

   private:
    double anchor_;
    Complex start_, end_;
    Complexes values_;
    bool real_;  // whether it and its density are, which makes it its own reflection
    Segment segment_;
    NearField near_;
    PoleSet quadrature_, last_term_;
  };

  std::vector<Panel> panels_;
};

}  // namespace kdvrh::detail
