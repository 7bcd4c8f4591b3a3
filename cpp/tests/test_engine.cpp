#include <doctest/doctest.h>

#include <atomic>
#include <cmath>
#include <vector>

#include "engine/cache.hpp"
#include "engine/engine.hpp"
#include "plans.hpp"

using namespace plans;
namespace detail = kdvrh::detail;

namespace {

constexpr detail::Setting kSetting{0, 0, 1e-10};

// One plan for each zoom, on the whole plane.
class Layers final : public detail::Atlas {
 public:
  explicit Layers(const std::vector<Plan>& plans) {
    for (const Plan& plan : plans) plans_.push_back(std::make_shared<detail::Prepared>(plan));
  }

  int zooms() const override { return static_cast<int>(plans_.size()); }
  int locate(double, double, int zoom) override { return zoom; }
  std::shared_ptr<const detail::Prepared> prepare(int tile, bool) override { return plans_[tile]; }
  bool needs_planning(int) const override { return false; }
  bool complete() const override { return true; }
  std::size_t cache_bytes() const override { return 1 << 30; }

 private:
  std::vector<std::shared_ptr<const detail::Prepared>> plans_;
};

struct Sweep {
  Sweep(Index count, double first_x, double last_x, double first_t, double last_t)
      : x(Eigen::VectorXd::LinSpaced(count, first_x, last_x)),
        t(Eigen::VectorXd::LinSpaced(count, first_t, last_t)),
        q(Eigen::VectorXd::Zero(count)),
        error(count) {}

  bool run(const std::vector<Plan>& plans, int threads, const detail::StopRequest& stop = nullptr) {
    Layers atlas(plans);
    return evaluate(atlas, kSetting, {x.data(), t.data(), x.size(), 0, &done}, q.data(),
                    error.data(), threads, stop);
  }

  void check() const {
    CHECK(done == x.size());
    CHECK(error.maxCoeff() <= kSetting.retry_above);
    for (Index i = 0; i < x.size(); ++i) {
      REQUIRE(std::abs(q[i] - two_soliton_formula(x[i], t[i])) <= error[i] + 1e-13);
    }
  }

  Eigen::VectorXd x, t, q, error;
  std::atomic<Index> done = 0;
};

}  // namespace

TEST_CASE("marches in x and in t match the closed form") {
  Sweep row(900, 2.4, 4, 0, 0), column(900, 3, 3, 0, 0.0005), across(4000, -9, 9, 0.1, 0.1);
  for (Sweep* sweep : {&row, &column}) CHECK(sweep->run({lens_under_poles(4, 40)}, 1));
  CHECK(across.run({two_solitons()}, 1));
  for (const Sweep* sweep : {&row, &column, &across}) sweep->check();
}

TEST_CASE("a point that misses the target is tried on the next zoom") {
  Sweep row(50, 2.4, 4, 0, 0);
  CHECK(row.run({lens_under_poles(1, 14), two_solitons()}, 1));
  row.check();
}

TEST_CASE("the values are the same to the bit on any number of threads") {
  for (const double last_t : {0.0, 1e-4}) {
    Sweep one(1500, 2.4, 4, 0, last_t), several(1500, 2.4, 4, 0, last_t);
    CHECK(one.run({lens_under_poles(1, 30)}, 1));
    CHECK(several.run({lens_under_poles(1, 30)}, 3));
    CHECK(one.q == several.q);
  }
}

TEST_CASE("an evaluation stops when asked") {
  Sweep cloud(100000, 2, 3, 0, 1e-4);
  CHECK_FALSE(cloud.run({lens_under_poles(4, 40)}, 2, [] { return true; }));
  CHECK(cloud.done < 100000);
}

TEST_CASE("the cache lets go of what was used longest ago") {
  detail::Cache cache(250);
  cache.insert({0}, std::make_shared<int>(10), 100);
  cache.insert({1}, std::make_shared<int>(11), 100);
  CHECK(*cache.find<int>({0}) == 10);
  cache.insert({2}, std::make_shared<int>(12), 100);
  CHECK((cache.find<int>({0}) != nullptr));
  CHECK((cache.find<int>({1}) == nullptr));
}
