// Evaluates a plan file, by giving its tiles to the engine.
#include <array>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <utility>

#include "engine/cache.hpp"
#include "engine/engine.hpp"
#include "file.hpp"
#include "kdvrh/exported.hpp"

namespace kdvrh {
namespace {

constexpr double kThoroughShare =
    1e-4;  // of what a solve may neglect, and so leave in its residual

constexpr int kMostInX = 3, kMostInT = 1;

std::string text(double value, int digits = 17) {
  std::array<char, 32> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, value);
  return buffer.data();
}

std::string place(double x, double t) {
  return "x = " + text(x) + ", t = " + text(t);
}

double checked(const ExportedSolution& solution, const Evaluation& value, double x, double t) {
  if (value.accurate) return value.q;
  throw AccuracyError("the estimated error at " + place(x, t) + " is " + text(value.error, 2) +
                      ", above the tolerance " + text(solution.tolerance(), 2) +
                      "; evaluate() gives the value all the same");
}

}  // namespace

// A tile's number is that of its plan, so the atlas has no state of its own, and threads share it.
class ExportedSolution::State final : public detail::Atlas {
 public:
  State(std::istream& stream, std::size_t cache_bytes)
      : file_(detail::read_plan_file(stream)), cache_(cache_bytes), regions_(file_.plans.size()) {
    for (const detail::Layer& layer : file_.layers) {
      for (const detail::Tile& tile : layer.tiles()) regions_[tile.plan] = &tile;
    }
  }

  const detail::PlanFile& file() const { return file_; }

  int zooms() const override { return static_cast<int>(file_.layers.size()); }
  bool needs_planning(int /*tile*/) const override { return false; }
  bool complete() const override { return true; }
  std::size_t cache_bytes() const override { return cache_.capacity(); }

  int locate(double x, double t, int zoom) override {
    const detail::Tile* tile = file_.layers[zoom].find(x, t);
    if (tile == nullptr && zoom == 0) detail::throw_damaged("no tile holds " + place(x, t));
    return tile == nullptr ? kNoTile : static_cast<int>(tile->plan);
  }

  std::shared_ptr<const detail::Prepared> prepare(int tile, bool /*keep*/) override {
    const detail::Key key{static_cast<double>(tile)};
    if (auto known = cache_.find<detail::Prepared>(key)) return known;
    try {
      // Files of version 1 were solved to rounding, and they go on giving the same values.
      const bool thorough = !file_.bandwidth;
      detail::Plan plan = file_.plans[tile];
      if (thorough) plan.negligible *= kThoroughShare;
      auto made = std::make_shared<detail::Prepared>(std::move(plan));
      if (!thorough) made->seeding.cover(*regions_[tile]);
      cache_.insert(key, made, made->bytes());
      return made;
    } catch (const std::invalid_argument& fault) {
      detail::throw_damaged(fault.what());
    }
  }

  void require_inside(double x, double t) const {
    const Box& box = file_.box;
    if (x >= box.x_min && x <= box.x_max && t >= box.t_min && t <= box.t_max) return;
    throw std::out_of_range(place(x, t) + " is outside the exported box, x from " +
                            text(box.x_min) + " to " + text(box.x_max) + " and t from " +
                            text(box.t_min) + " to " + text(box.t_max));
  }

  detail::Derivative derivative(int dx, int dt) const {
    if (dx + dt == 0 || !file_.bandwidth) return {};
    return {dx, dt, *file_.bandwidth, detail::frame_speed(file_.setting, 0)};
  }

  Evaluation judged(double q, double error, double scale) const {
    return {scale * q, scale * error, error <= file_.tolerance && std::isfinite(scale * q)};
  }

 private:
  const detail::PlanFile file_;
  detail::Cache cache_;
  std::vector<const detail::Region*> regions_;  // of each plan
};

ExportedSolution::ExportedSolution(std::istream& stream, std::size_t cache_bytes)
    : state_(std::make_shared<State>(stream, cache_bytes)) {}

ExportedSolution::ExportedSolution(const std::filesystem::path& path, std::size_t cache_bytes) {
  try {
    std::ifstream stream(path, std::ios::binary);
    if (!stream) throw PlanFileError("the plan file cannot be opened");
    state_ = std::make_shared<State>(stream, cache_bytes);
  } catch (const PlanFileError& fault) {
    throw PlanFileError(path.string() + ": " + fault.what());
  }
}

Box ExportedSolution::box() const {
  return state_->file().box;
}

double ExportedSolution::tolerance() const {
  return state_->file().tolerance * state_->derivative(dx_, dt_).scale();
}

ExportedSolution ExportedSolution::derivative(int dx, int dt) const {
  if (dx < 0 || dt < 0 || dx > kMostInX - dx_ || dt > kMostInT - dt_) {
    throw std::invalid_argument("the order of a derivative must be 0 to 3 in x, and 0 or 1 in t");
  }
  if (dx + dt > 0 && !state_->file().bandwidth) {
    throw PlanFileError("a plan file of version 1 gives no derivatives; export it again");
  }
  ExportedSolution result = *this;
  result.dx_ += dx;
  result.dt_ += dt;
  return result;
}

Evaluation ExportedSolution::evaluate(double x, double t) const {
  state_->require_inside(x, t);
  const detail::Derivative wanted = state_->derivative(dx_, dt_);
  const detail::Value value = detail::evaluate(*state_, state_->file().setting, x, t, 0, wanted);
  return state_->judged(value.q, value.error, wanted ? wanted.scale() : 1);
}

std::vector<Evaluation> ExportedSolution::evaluate(const std::vector<double>& x,
                                                   const std::vector<double>& t,
                                                   int threads) const {
  if (x.size() != t.size()) throw std::invalid_argument("x and t must have the same length");
  if (threads < 1) throw std::invalid_argument("threads must be 1 or more");
  const std::size_t count = x.size();
  for (std::size_t i = 0; i < count; ++i) state_->require_inside(x[i], t[i]);
  std::vector<double> q(count), errors(count);
  detail::Points points{x.data(), t.data(), static_cast<Index>(count)};
  points.derivative = state_->derivative(dx_, dt_);
  const double scale = points.derivative.scale();
  detail::evaluate(*state_, state_->file().setting, points, q.data(), errors.data(), threads);
  std::vector<Evaluation> values(count);
  for (std::size_t i = 0; i < count; ++i) values[i] = state_->judged(q[i], errors[i], scale);
  return values;
}

double ExportedSolution::operator()(double x, double t) const {
  return checked(*this, evaluate(x, t), x, t);
}

std::vector<double> ExportedSolution::operator()(const std::vector<double>& x,
                                                 const std::vector<double>& t, int threads) const {
  const std::vector<Evaluation> values = evaluate(x, t, threads);
  std::vector<double> q(values.size());
  for (std::size_t i = 0; i < q.size(); ++i) q[i] = checked(*this, values[i], x[i], t[i]);
  return q;
}

}  // namespace kdvrh
