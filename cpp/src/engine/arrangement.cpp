#include "arrangement.hpp"

#include <algorithm>

namespace kdvrh::detail {
namespace {

constexpr Index kShortestLine = 3;
constexpr Index kLongRow = 24;         // points; columns are not worth a look beside such rows
constexpr Index kColumnAdvantage = 4;  // a step in t costs this many in x

// Points share `fixed` along a line, and ascend in `moving`.
struct Axis {
  const double *fixed, *moving;
  Run::Kind kind;

  bool operator()(PointIndex a, PointIndex b) const {
    return fixed[a] != fixed[b] ? fixed[a] < fixed[b] : moving[a] < moving[b];
  }

  // Lines may come in any order, as long as each is whole.
  Index count_lines(const Run& run) const {
    Index lines = run.count > 0 ? 1 : 0;
    for (const PointIndex* i = run.first + 1; i < run.first + run.count; ++i) {
      lines += fixed[i[0]] != fixed[i[-1]] || moving[i[0]] < moving[i[-1]] ? 1 : 0;
    }
    return lines;
  }

  Index order(const Run& run, bool sort) const {
    const Index lines = count_lines(run);
    if (!sort || lines * kLongRow <= run.count) return lines;
    std::stable_sort(run.first, run.first + run.count, *this);
    return count_lines(run);
  }

  // Adds the lines to `runs`, and returns the other points, which it moves to the end.
  Run take_lines(const Run& run, std::vector<Run>& runs) const {
    std::vector<PointIndex> rest;
    PointIndex* kept = run.first;
    for (PointIndex *from = run.first, *end = from + run.count; from != end;) {
      PointIndex* to = from + 1;
      while (to != end && fixed[to[0]] == fixed[to[-1]] && moving[to[0]] >= moving[to[-1]]) ++to;
      if (to - from < kShortestLine) {
        rest.insert(rest.end(), from, to);
      } else {
        runs.push_back({kept, to - from, kind});
        kept = kept == from ? to : std::copy(from, to, kept);
      }
      from = to;
    }
    std::copy(rest.begin(), rest.end(), kept);
    return {kept, static_cast<Index>(rest.size()), Run::Kind::kScattered};
  }
};

}  // namespace

std::vector<Run> arrange(const Points& points, Run all, bool sort) {
  if (all.count < kShortestLine) return {all};
  Axis first{points.t, points.x, Run::Kind::kRow}, second{points.x, points.t, Run::Kind::kColumn};
  const Index rows = first.order(all, sort);
  if (rows * kLongRow > all.count) {
    std::vector<PointIndex> other(all.first, all.first + all.count);
    if (kColumnAdvantage * second.order({other.data(), all.count, all.kind}, sort) < rows) {
      std::copy(other.begin(), other.end(), all.first);
      std::swap(first, second);
    }
  }
  std::vector<Run> runs;
  Run rest = first.take_lines(all, runs);
  second.order(rest, sort);
  rest = second.take_lines(rest, runs);
  if (rest.count > 0) runs.push_back(rest);
  return runs;
}

}  // namespace kdvrh::detail
