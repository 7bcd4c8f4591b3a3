// Evaluates a plan file, by giving its tiles to the engine.
#include <array>
#include <cstdio>
#include <fstream>
#include <utility>

#include "engine/cache.hpp"
#include "engine/engine.hpp"
#include "file.hpp"
#include "kdvrh/exported.hpp"

namespace kdvrh {
namespace {

std::string text(double value, int digits = 17) {
  std::array<char, 32> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, value);
  return buffer.data();
}

std::string place(double x, double t) {
  return "x = " + text(x) + ", t = " + text(t);
}

}  // namespace

// A tile's number is that of its plan, so the atlas has no state of its own, and threads share it.
class ExportedSolution::State final : public detail::Atlas {
 public:
  State(std::istream& stream, std::size_t cache_bytes)
      : file_(detail::read_plan_file(stream)), cache_(cache_bytes) {}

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
      auto made = std::make_shared<const detail::Prepared>(file_.plans[tile]);
      cache_.insert(key, made, made->system.bytes());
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

  Evaluation judged(double q, double error) const { return {q, error, error <= file_.tolerance}; }

  double checked(const Evaluation& value, double x, double t) const {
    if (value.accurate) return value.q;
    throw AccuracyError("the estimated error at " + place(x, t) + " is " + text(value.error, 2) +
                        ", above the tolerance " + text(file_.tolerance, 2) +
                        "; evaluate() gives the value all the same");
  }

 private:
  const detail::PlanFile file_;
  detail::Cache cache_;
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
  return state_->file().tolerance;
}

Evaluation ExportedSolution::evaluate(double x, double t) const {
  state_->require_inside(x, t);
  const detail::Value value = detail::evaluate(*state_, state_->file().setting, x, t);
  return state_->judged(value.q, value.error);
}

std::vector<Evaluation> ExportedSolution::evaluate(const std::vector<double>& x,
                                                   const std::vector<double>& t,
                                                   int threads) const {
  if (x.size() != t.size()) throw std::invalid_argument("x and t must have the same length");
  if (threads < 1) throw std::invalid_argument("threads must be 1 or more");
  const std::size_t count = x.size();
  for (std::size_t i = 0; i < count; ++i) state_->require_inside(x[i], t[i]);
  std::vector<double> q(count), errors(count);
  detail::evaluate(*state_, state_->file().setting, {x.data(), t.data(), static_cast<Index>(count)},
                   q.data(), errors.data(), threads);
  std::vector<Evaluation> values(count);
  for (std::size_t i = 0; i < count; ++i) values[i] = state_->judged(q[i], errors[i]);
  return values;
}

double ExportedSolution::operator()(double x, double t) const {
  return state_->checked(evaluate(x, t), x, t);
}

std::vector<double> ExportedSolution::operator()(const std::vector<double>& x,
                                                 const std::vector<double>& t, int threads) const {
  const std::vector<Evaluation> values = evaluate(x, t, threads);
  std::vector<double> q(values.size());
  for (std::size_t i = 0; i < q.size(); ++i) q[i] = state_->checked(values[i], x[i], t[i]);
  return q;
}

}  // namespace kdvrh
