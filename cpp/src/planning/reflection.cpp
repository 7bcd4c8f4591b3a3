#include "reflection.hpp"

#include <stdexcept>
#include <utility>

namespace kdvrh::detail {

// Cutting at k takes (4/π) ∫ s ρ exp(2θ) ds from q. That oscillates, so octaves do not add up:
// twice the worst one bounds it, even for a jump in the profile.
Envelope::Envelope(Reals k, const Reals& bound, const Reals& local) : k_(std::move(k)) {
  const Index n = length(k_);
  if (n == 0 || length(bound) != n || length(local) != n) {
    throw std::invalid_argument("an envelope needs two bounds at each k");
  }
  Reals beyond(n);
  for (Index i = n - 2; i >= 0; --i) {
    beyond[i] = beyond[i + 1] + 4 / kPi * k_[i] * bound[i] * (k_[i + 1] - k_[i]);
  }
  truncations_.resize(n);
  double worst_octave = 0;
  for (Index i = n - 1; i >= 0; --i) {
    worst_octave = std::max(worst_octave, beyond[i] - interpolate(2 * k_[i], k_, beyond));
    truncations_[i] = std::min(beyond[i], 2 * worst_octave);
  }
  for (Index i = 0; i < n; ++i) {
    log_bound_.push_back(std::log(std::max(bound[i], kTiny)));
    log_local_.push_back(std::log(std::max(local[i], kTiny)));
  }
}

double Envelope::cutoff(double error) const {
  const auto above = [&](double truncation) { return truncation > error; };
  return k_[std::partition_point(truncations_.begin(), truncations_.end() - 1, above) -
            truncations_.begin()];
}

}  // namespace kdvrh::detail
