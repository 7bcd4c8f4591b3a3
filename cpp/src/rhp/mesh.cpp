#include "rhp/mesh.hpp"

#include <cmath>
#include <stdexcept>

#include "rhp/text.hpp"
#include "support/arithmetic.hpp"

namespace kdvrh::rhp::detail {
namespace {

using kdvrh::detail::kEpsilon;

constexpr int kSurveyPoints = 256;
constexpr double kSurveyShift = 0.381966;  // irrational enough to miss a jump's special points
constexpr double kSurveySlack = 100;       // a series errs by more than any one coefficient
constexpr Index kFirstTrial = 32;
constexpr double kShortestPanel = 1e-12;  // relative to |z|: shorter ones have coinciding nodes
constexpr double kRoughest = 1e-4;        // a tail that the shortest panel keeps is a discontinuity

// At a panel's end the error of Φ is that of the density times a logarithm, about this large.
constexpr double kFastReach = 12;
// Over the last two thirds of a series, noise falls by less than the first factor. A square root
// at an end falls by less than the second, and puts many times n tails on Φ there.
constexpr double kFlatFall = 4, kSlowFall = 40, kSlowReach = 25;

// A ray is searched in octaves of distance, until the jump has been negligible for two of them.
constexpr int kFirstOctave = -24, kLastOctave = 40, kQuietOctaves = 2, kOctaveSamples = 16;
constexpr int kOctavesAtOnce = 4;  // a call costs more than a point

Index tail_length(Index size) {
  return std::max<Index>(4, size / 10);
}

bool finite(const Matrix& jump) {
  return std::all_of(jump.data(), jump.data() + 4, kdvrh::detail::is_finite);
}

[[noreturn]] void refuse(std::size_t piece, const char* fault, Complex z, const char* remedy) {
  throw std::invalid_argument("the jump of " + piece_name(piece) + " " + fault + " " + text(z) +
                              "; " + remedy);
}

}  // namespace

Tail::Tail(const Eigen::VectorXcd& coefficients) {
  const Index n = coefficients.size();
  size = largest(coefficients.tail(tail_length(n)));
  const Index latter = n - n / 3;
  const double fall = size > 0 ? largest(coefficients.tail(latter)) / size : HUGE_VAL;
  decay = std::log(fall) / static_cast<double>(latter - tail_length(n));
  // When the fall is slow, many omitted terms count, and aliasing hides part of the last ones.
  const double slowness = std::pow(std::min(1.0, kSlowFall / fall), 2);
  reach = kFastReach + (fall < kFlatFall ? std::sqrt(n) : kSlowReach * n * slowness);
}

std::array<Eigen::VectorXcd, 4> SampledPanel::series() const {
  std::array<Eigen::VectorXcd, 4> result;
  Eigen::VectorXcd values(panel.size());
  for (int entry = 0; entry < 4; ++entry) {
    bool constant = true;
    for (Index i = 0; i < panel.size(); ++i) {
      values[i] = jumps[i](entry) - jumps[0](entry);
      constant = constant && values[i] == 0.0;
    }
    result[entry] = constant ? values : panel.coefficients(values);
    result[entry][0] += jumps[0](entry);
  }
  return result;
}

Index count_unknowns(const Mesh& mesh) {
  Index count = 0;
  for (const SampledPanel& sampled : mesh) count += sampled.unknowns();
  return count;
}

Shape truncate_ray(const Shape& ray, std::size_t piece, const Sampler& sampler, double negligible) {
  const double nearest = std::ldexp(std::max(1.0, std::abs(ray.origin)), kFirstOctave);
  const auto distance = [&](int i) { return nearest * std::exp2(1.0 * i / kOctaveSamples); };
  const auto cut_at = [&](double length) {
    Shape shape = ray;
    (ray.sense() > 0 ? shape.last : shape.first) = length;
    return shape;
  };
  constexpr int kBatch = kOctavesAtOnce * kOctaveSamples;
  constexpr int kSamples = (kLastOctave - kFirstOctave) * kOctaveSamples;
  int last_loud = -1;
  std::vector<Matrix> jumps;
  for (int i = 0; i < kSamples; ++i) {
    if (i % kBatch == 0) {
      std::vector<Complex> points(kBatch);
      for (int j = 0; j < kBatch; ++j) points[j] = ray.at(distance(i + j));
      jumps = sampler(piece, points);
    }
    const Matrix& jump = jumps[i % kBatch];
    if (!finite(jump)) {
      // Far past its decay, a jump's factors may overflow.
      if (last_loud < i - 1 && (last_loud >= 0 || i > -kFirstOctave * kOctaveSamples)) break;
      refuse(piece, "has not decayed to the identity, and is not finite at", ray.at(distance(i)),
             "turn the ray to a direction in which it decays");
    }
    if (largest(Matrix(jump - Matrix::Identity())) > negligible) last_loud = i;
    if (last_loud >= 0 && i - last_loud > kQuietOctaves * kOctaveSamples) break;
  }
  if (last_loud + kOctaveSamples >= kSamples) {
    refuse(piece, "has not decayed to the identity by", ray.at(distance(last_loud)),
           "turn the ray to a direction in which it decays, or give it a length");
  }
  return cut_at(distance(last_loud + 1));
}

Mesher::Mesher(const std::vector<Shape>& shapes, Sampler sampler)
    : shapes_(shapes), sampler_(std::move(sampler)), surveys_(shapes.size()) {
  for (std::size_t piece = 0; piece < shapes.size(); ++piece) {
    const Shape& shape = shapes[piece];
    Survey& survey = surveys_[piece];
    std::vector<Complex> points;
    for (int i = 0; i < kSurveyPoints; ++i) {
      const double fraction = (i + kSurveyShift) / kSurveyPoints;
      survey.parameters.push_back(shape.first + fraction * (shape.last - shape.first));
      points.push_back(shape.at(survey.parameters.back()));
    }
    survey.jumps = evaluate(piece, points);
    for (const Matrix& jump : survey.jumps) survey.scale = std::max(survey.scale, largest(jump));
  }
}

std::vector<Matrix> Mesher::evaluate(std::size_t piece, const std::vector<Complex>& points) const {
  std::vector<Matrix> jumps = sampler_(piece, points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Matrix& jump = jumps[i];
    if (!finite(jump)) {
      refuse(piece, "is not finite at", points[i], "move the curve to where the jump is moderate");
    }
    if (jump(0, 0) * jump(1, 1) == jump(0, 1) * jump(1, 0)) {
      refuse(piece, "has determinant zero at", points[i], "a jump must be invertible");
    }
  }
  return jumps;
}

SampledPanel Mesher::sample(const Stretch& stretch, Index size) const {
  SampledPanel result{Panel(stretch, size), {}, {}, {}, {false, false}};
  const Panel& panel = result.panel;
  for (Index i = 0; i < panel.size(); ++i) result.places.push_back(panel.node(i));
  for (Index i = 0; i + 1 < panel.size(); i += 2) result.places.push_back(panel.after_node(i));
  std::vector<Complex> points;
  points.reserve(result.places.size());
  for (const Place place : result.places) points.push_back(panel.location(place).value());
  result.jumps = evaluate(stretch.piece, points);
  result.rounding.resize(panel.size());
  for (Index i = 0; i < panel.size(); ++i) {
    const Index other = i == 0 ? 1 : i - 1;
    const double reach = std::abs(points[i]);
    const double lever = reach / std::max(std::abs(points[i] - points[other]), kEpsilon * reach);
    for (int entry = 0; entry < 4; ++entry) {
      const Complex value = result.jumps[i](entry);
      result.rounding[i](entry) =
          kEpsilon * (std::abs(value) + lever * std::abs(value - result.jumps[other](entry)));
      if (value != (entry % 3 == 0 ? 1.0 : 0.0)) result.active[entry / 2] = true;
    }
  }
  return result;
}

bool Mesher::divisible(const Stretch& stretch) const {
  return stretch.closed() ||
         std::abs(stretch.end - stretch.start) > kShortestPanel * shapes_[stretch.piece].extent();
}

std::optional<Index> Mesher::resolving_size(const SampledPanel& trial, double accuracy) const {
  const Panel& panel = trial.panel;
  const Shape& shape = panel.stretch().shape;
  const Survey& survey = surveys_[panel.stretch().piece];
  double noise = 0;
  for (const Matrix& rounding : trial.rounding) noise += largest(rounding) / panel.size();
  double scale = survey.scale;
  for (const Matrix& jump : trial.jumps) scale = std::max(scale, largest(jump));
  const double allowed = std::max(accuracy * scale, std::min(2 * noise, kRoughest * scale));

  const std::array<Eigen::VectorXcd, 4> series = trial.series();
  Index needed = 0;
  for (const Eigen::VectorXcd& entry : series) {
    const Tail tail(entry);
    if ((tail.size - noise) * tail.reach > kSurveySlack * allowed) return std::nullopt;
    for (Index j = needed; j < panel.size(); ++j) {
      if (std::abs(entry[j]) > allowed) needed = j + 1;
    }
  }
  needed += tail_length(needed * 9 / 8);
  if (needed > panel.size()) return std::nullopt;

  for (std::size_t i = 0; i < survey.jumps.size(); ++i) {
    double t = survey.parameters[i] - (shape.first + shape.last) / 2;
    if (shape.form != Form::kLine) t = std::remainder(t, 2 * kPi);
    if (2 * std::abs(t) > std::abs(shape.last - shape.first)) continue;
    const Place place = panel.nearest(shape.at(survey.parameters[i]));
    for (int entry = 0; entry < 4; ++entry) {
      const Complex value = survey.jumps[i](entry);
      if (value == series[entry][0]) continue;
      if (std::abs(panel.interpolate(series[entry], place) - value) > kSurveySlack * allowed) {
        return std::nullopt;
      }
    }
  }
  return needed;
}

bool Mesher::cover(const Stretch& stretch, double accuracy, Index smallest, Index limit,
                   Mesh& mesh) const {
  std::optional<Index> needed;
  const Index most = stretch.closed() ? kLargestLoop : kLargestPanel;
  for (Index size = kFirstTrial; !needed && size < 4 * most; size *= 4) {
    needed = resolving_size(sample(stretch, std::min(size, most)), accuracy);
  }
  if (!needed && divisible(stretch)) {
    const std::array<Stretch, 2> halves = stretch.halves();
    return cover(halves[0], accuracy, smallest, limit, mesh) &&
           cover(halves[1], accuracy, smallest, limit, mesh);
  }
  mesh.push_back(sample(stretch, std::max(smallest, needed.value_or(kFirstTrial))));
  if (!needed) {
    for (const Eigen::VectorXcd& entry : mesh.back().series()) {
      if (Tail(entry).size < kRoughest * surveys_[stretch.piece].scale) continue;
      refuse(stretch.piece, "is discontinuous or unbounded near", stretch.start,
             "keep the curve off the jump's poles and branch cuts, or end pieces there");
    }
  }
  return count_unknowns(mesh) <= limit;
}

}  // namespace kdvrh::rhp::detail
