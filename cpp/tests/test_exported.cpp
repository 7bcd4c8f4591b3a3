#include <doctest/doctest.h>

#include <cmath>
#include <cstring>
#include <fstream>
#include <future>
#include <limits>
#include <sstream>
#include <string>
#include <vector>

#include "forgery.hpp"

namespace {

using forgery::load;
using forgery::sealed;
using kdvrh::ExportedSolution;
using kdvrh::PlanFileError;

const std::string kData = KDVRH_TEST_DATA;
const std::string kSample = kData + "/version1/superposition.plans";

// Words of a file, as docs/plan-format.md numbers them.
constexpr std::size_t kVersion = 1, kLength = 2, kXMax = 4, kTolerance = 9, kLayers = 11;
constexpr std::size_t kFirstTile = 13, kFirstPiece = kFirstTile + 11;

std::string contents(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

std::string with(std::string bytes, std::size_t word, std::uint64_t value) {
  forgery::set_word(bytes, word, value);
  return bytes;
}

std::uint64_t bits(double value) {
  std::uint64_t word = 0;
  std::memcpy(&word, &value, sizeof word);
  return word;
}

void check_refused(const std::string& bytes, const char* reason) {
  CHECK_THROWS_WITH_AS(load(bytes), doctest::Contains(reason), PlanFileError);
}

struct Values {
  std::vector<double> x, t, q;
};

Values from_python() {
  Values values;
  std::ifstream lines(kData + "/version1/superposition.txt");
  for (double x = 0, t = 0, q = 0; lines >> x >> t >> q;) {
    values.x.push_back(x);
    values.t.push_back(t);
    values.q.push_back(q);
  }
  REQUIRE(values.q.size() == 40);
  return values;
}

}  // namespace

TEST_CASE("a file of version 1 gives Python's values, whatever the threads and the cache") {
  const Values expected = from_python();
  const std::vector<double> q = ExportedSolution(kSample)(expected.x, expected.t);
  for (const std::size_t cache : {std::size_t{0}, std::size_t{1} << 18}) {
    const ExportedSolution solution(kSample, cache);
    const auto one_by_one = [&] {
      std::vector<double> values;
      for (std::size_t i = 0; i < q.size(); ++i) {
        CHECK(std::abs(q[i] - expected.q[i]) < solution.tolerance());
        values.push_back(solution(expected.x[i], expected.t[i]));
      }
      return values;
    };
    auto other = std::async(std::launch::async, one_by_one);
    CHECK((solution(expected.x, expected.t, 3) == q));
    CHECK((other.get() == q));
  }
}

TEST_CASE("the box includes its edges and nothing beyond") {
  const ExportedSolution q(kSample);
  const kdvrh::Box box = q.box();
  CHECK(q.evaluate(box.x_min, box.t_min).accurate);
  CHECK(q.evaluate(box.x_max, box.t_max).accurate);
  CHECK_THROWS_WITH_AS(q(std::nextafter(box.x_max, 99), 0), doctest::Contains("outside"),
                       std::out_of_range);
  CHECK_THROWS_AS(q(0, -1e-300), std::out_of_range);
  CHECK_THROWS_AS(q(std::nan(""), 0), std::out_of_range);
  const std::vector<double> none, two{0, 0}, late{0, 9};
  CHECK_THROWS_AS(q(two, late, 2), std::out_of_range);
  CHECK_THROWS_AS(q(two, none), std::invalid_argument);
  CHECK_THROWS_AS(q(two, two, 0), std::invalid_argument);
  CHECK(q(none, none, 4).empty());
}

TEST_CASE("a missed tolerance is not silent") {
  const ExportedSolution q = load(sealed(with(contents(kSample), kTolerance, bits(1e-18))));
  const std::vector<double> zeros(2);
  CHECK_THROWS_AS(q(0, 0), kdvrh::AccuracyError);
  CHECK_THROWS_AS(q(zeros, zeros), kdvrh::AccuracyError);
  CHECK(!q.evaluate(0, 0).accurate);
  CHECK(q.evaluate(0, 0).q == ExportedSolution(kSample)(0, 0));
}

TEST_CASE("a missing, foreign, truncated, damaged or newer file is refused") {
  CHECK_THROWS_WITH_AS(ExportedSolution(kData + "/none"), doctest::Contains("none: the plan file"),
                       PlanFileError);
  CHECK_THROWS_AS(ExportedSolution{kData}, PlanFileError);
  const std::string bytes = contents(kSample);
  check_refused("x,t,q\n", "not a plan file");
  for (const std::size_t size : {0, 5, 23, 24, 1000}) {
    check_refused(bytes.substr(0, size), "truncated");
  }
  check_refused(bytes.substr(0, bytes.size() - 1), "truncated");
  check_refused(with(bytes, kLength, ~std::uint64_t{0}), "truncated");
  check_refused(with(bytes, kLength, 3), "damaged");
  check_refused(bytes + '\0', "follow its end");
  check_refused(with(bytes, 1000, 1), "checksum");
  check_refused(with(bytes, kVersion, 4), "version 4, newer");
}

TEST_CASE("a right checksum does not make a file trusted") {
  const std::string bytes = contents(kSample);
  check_refused(sealed(bytes.substr(0, 4000)), "damaged");
  check_refused(sealed(bytes + std::string(8, '\0')), "follow its last tile");
  check_refused(sealed(with(bytes, kXMax, bits(-99))), "box is empty");
  check_refused(sealed(with(bytes, kXMax, bits(std::nan("")))), "not finite");
  check_refused(sealed(with(bytes, kLayers, 0)), "no tiles");
  check_refused(sealed(with(bytes, kLayers + 1, 1ULL << 60)), "too large");
  check_refused(sealed(with(bytes, kFirstTile, bits(99))), "inside out");
  check_refused(sealed(with(bytes, kFirstTile + 1, bits(99))), "out of order");
  check_refused(sealed(with(bytes, kFirstPiece, 6)), "unknown kind");
  check_refused(sealed(with(bytes, kFirstPiece + 1, 4097)), "too large");
  CHECK_THROWS_WITH_AS(load(sealed(with(bytes, kXMax, bits(1e6))))(1e6, 0),
                       doctest::Contains("no tile holds"), PlanFileError);
}
