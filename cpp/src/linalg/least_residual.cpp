#include "least_residual.hpp"

#include <Eigen/Core>
#include <utility>

#include "simd/kernels.hpp"

namespace kdvrh::detail {
namespace {

constexpr float kLeastNovelty = 1e-4F;  // of an image, outside the space; the rest is rounding
constexpr float kSlowestProgress = 0.9F;

using Vector = Eigen::Map<Eigen::VectorXf, Eigen::Aligned16>;

}  // namespace

void LeastResidual::clear(Index length) {
  length_ = length;
  size_ = 0;
  residuals_.hold(2 * length);
}

void LeastResidual::restart() {
  stalled_ = false;
  weights_.zeros(2 * size_);
  reduce(0);
}

void LeastResidual::reduce(Index first) {
  const Index count = size_ - first;
  float *found = scratch_.hold(2 * count), *weights = weights_.hold(2 * size_) + 2 * first;
  best_kernels().project_two(images_.data() + first * length_, length_, count, residuals_.data(),
                             found, count);
  for (const Index j : {0, 1}) {
    for (Index i = 0; i < count; ++i) weights[2 * i + j] += found[j * count + i];
    norms_[j] = Vector(residuals_.data() + j * length_, length_).norm();
  }
}

float* LeastResidual::next_trials() {
  float* pair = trials_.hold((size_ + 2) * length_) + size_ * length_;
  const float* images = images_.hold((size_ + 2) * length_);
  // A residual that has hardly changed would only repeat the last trial.
  const float* from = stalled_ && size_ >= 2 ? images + (size_ - 2) * length_ : residuals_.data();
  std::copy_n(from, 2 * length_, pair);
  Vector first(pair, length_), second(pair + length_, length_);
  const auto normalize = [](Vector& vector) {
    if (const float norm = vector.norm(); norm > 0) vector *= 1 / norm;
  };
  normalize(first);
  second -= first.dot(second) * first;
  normalize(second);
  return pair;
}

// Moves a new column into the space, if there is enough of it outside.
bool LeastResidual::admit(Index column, float original_norm, const float* overlaps, Index known) {
  Vector image(images_.data() + column * length_, length_);
  float* entries = triangle_.hold((size_ + 1) * (size_ + 2) / 2) + size_ * (size_ + 1) / 2;
  std::copy_n(overlaps, known, entries);
  if (size_ > known) {
    const Vector sibling(images_.data() + known * length_, length_);
    image -= (entries[known] = sibling.dot(image)) * sibling;
  }
  entries[size_] = image.norm();
  if (!(entries[size_] > kLeastNovelty * original_norm)) return false;
  Vector(next_images(), length_) = image * (1 / entries[size_]);
  if (column != size_) {
    std::copy_n(trials_.data() + column * length_, length_, trials_.data() + size_ * length_);
  }
  ++size_;
  return true;
}

bool LeastResidual::advance() {
  const Index known = size_;
  float* pair = next_images();
  const float originals[] = {Vector(pair, length_).norm(), Vector(pair + length_, length_).norm()};
  float* overlaps = scratch_.hold(2 * known);
  best_kernels().project_two(images_.data(), length_, known, pair, overlaps, known);
  for (const Index j : {0, 1}) admit(known + j, originals[j], overlaps + j * known, known);
  const std::array<float, 2> before = norms_;
  std::fill_n(weights_.hold(2 * size_) + 2 * known, 2 * (size_ - known), 0.0F);
  reduce(known);
  const auto slow = [&] {
    return norms_[0] > kSlowestProgress * before[0] || norms_[1] > kSlowestProgress * before[1];
  };
  // Rounding leaves the images a little skew, so some of a residual can stay inside the space.
  if (slow()) reduce(0);
  const bool retried = std::exchange(stalled_, slow());
  return size_ > known || !retried;
}

void LeastResidual::solutions(float* pair) {
  float* factors = scratch_.hold(2 * size_);
  for (const Index j : {0, 1}) {
    float* own = factors + j * size_;
    for (Index i = 0; i < size_; ++i) own[i] = weights_[2 * i + j];
    for (Index last = size_ - 1; last >= 0; --last) {
      const float* column = triangle_.data() + last * (last + 1) / 2;
      const float factor = own[last] /= column[last];
      for (Index i = 0; i < last; ++i) own[i] -= factor * column[i];
    }
  }
  std::fill_n(pair, 2 * length_, 0.0F);
  best_kernels().multiply_two_roughly(trials_.data(), length_, size_, length_, factors, size_, pair,
                                      length_);
}

}  // namespace kdvrh::detail
