#include "least_residual.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace kdvrh::detail {
namespace {

constexpr float kLeastNovelty = 1e-4F;  // of an image, outside the space; the rest is rounding
constexpr float kSlowestProgress = 0.9F;
constexpr float kGramRounding = 1e-6F;
constexpr Index kMostProjectedOnce = 48;  // images; more would drift from being orthogonal

float ratio(float above, float below) {
  return below > 0 ? above / below : 0;
}

// Makes a pair with these products about orthonormal.
Shear straightening(const Gram& gram) {
  const float overlap = ratio(gram.mixed, gram.first);
  const float rest = std::max(gram.second - overlap * gram.mixed, kGramRounding * gram.second);
  return {overlap, ratio(1, std::sqrt(gram.first)), ratio(1, std::sqrt(rest))};
}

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
  float *found = scratch_.hold(2 * count), *weights = weights_.data() + 2 * first;
  best_kernels().project_two(images_.data() + first * length_, length_, count, residuals_.data(),
                             found, count);
  for (const Index j : {0, 1}) {
    for (Index i = 0; i < count; ++i) weights[2 * i + j] += found[j * count + i];
  }
  gram_ = best_kernels().gram(residuals_.data(), length_);
  norms_ = {std::sqrt(gram_.first), std::sqrt(gram_.second)};
}

float* LeastResidual::next_trials() {
  float* pair = trials_.hold((size_ + 2) * length_) + size_ * length_;
  const float* images = images_.hold((size_ + 2) * length_);
  if (stalled_ && size_ >= 2) {  // a residual that has hardly changed would repeat the last trial
    std::copy_n(images + (size_ - 2) * length_, 2 * length_, pair);
  } else {
    best_kernels().recombine(residuals_.data(), length_, straightening(gram_), pair);
  }
  return pair;
}

void LeastResidual::admit(const float* overlaps, Index known, float sibling, float norm) {
  float* entries = triangle_.hold((size_ + 1) * (size_ + 2) / 2) + size_ * (size_ + 1) / 2;
  std::copy_n(overlaps, known, entries);
  entries[known] = sibling;
  entries[size_] = norm;
  std::fill_n(weights_.hold(2 * size_ + 2) + 2 * size_, 2, 0.0F);
  ++size_;
}

void LeastResidual::grow() {
  const Kernels& kernels = best_kernels();
  const Index known = size_;
  float *pair = next_images(), *overlaps = scratch_.hold(4 * known);
  const Gram whole = kernels.gram(pair, length_);
  kernels.project_two(images_.data(), length_, known, pair, overlaps, known);
  if (known > kMostProjectedOnce) {
    float* more = overlaps + 2 * known;
    kernels.project_two(images_.data(), length_, known, pair, more, known);
    for (Index i = 0; i < 2 * known; ++i) overlaps[i] += more[i];
  }
  const Gram outside = kernels.gram(pair, length_);
  const auto novel = [](float square, float original) {
    return square > kLeastNovelty * kLeastNovelty * original;
  };
  float sibling = 0;
  if (novel(outside.first, whole.first)) {
    const float norm = std::sqrt(outside.first);
    sibling = outside.mixed / norm;
    kernels.recombine(pair, length_, {sibling / norm, 1 / norm, 1}, pair);
    admit(overlaps, known, 0, norm);
  }
  // What is left of the second may be mostly rounding, so it is measured and straightened anew.
  const Gram rest = kernels.gram(pair, length_);
  if (!novel(rest.second, whole.second)) return;
  const float norm = std::sqrt(rest.second), skew = size_ > known ? rest.mixed : 0;
  kernels.recombine(pair, length_, {skew, 1, 1 / norm}, pair);
  if (size_ == known) {
    for (float* own : {pair, trials_.data() + known * length_}) {
      std::copy_n(own + length_, length_, own);
    }
  }
  admit(overlaps + known, known, sibling + skew, norm);
}

bool LeastResidual::advance() {
  const Index known = size_;
  grow();
  const std::array<float, 2> before = norms_;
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
