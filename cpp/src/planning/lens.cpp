#include "lens.hpp"

#include <utility>

namespace kdvrh::detail {
namespace {

constexpr double kStationRatio = 1.35;
constexpr double kSlopeFromAxis = 0.58;  // 30°, the steepest descent of exp(8ik³t)
constexpr double kSlopeFromSaddle = 1;
constexpr double kFewNodes = 200;
constexpr double kWorthwhileGain = 8;  // in accuracy, for spending more on a hopeless tolerance
constexpr double kGreatGain =
    100;  // likewise for spending seconds, which a jump or noise never repays

PieceKind lens_kind(Side side) {
  return side == Side::kRight ? PieceKind::kRightLens : PieceKind::kLeftLens;
}

// Distances from 0 to `length` whose spacing grows from about `step`.
Reals spread(double step, double length) {
  const double growth = std::log1p(length * (kStationRatio - 1) / step);
  const int count = std::max(2, static_cast<int>(std::ceil(growth / std::log(kStationRatio))));
  Reals distances(count + 1, length);
  for (int j = 0; j < count; ++j)
    distances[j] *= std::expm1(growth * j / count) / std::expm1(growth);
  return distances;
}

std::vector<Station> place_stations(Landing start, Landing end, double crossing,
                                    const Reals& landmarks) {
  const double whole = end.position - start.position;
  const bool lands = end.scale > 0;
  std::vector<Station> stations;
  const auto add = [&](double from_start, double to_end) {
    Station station;
    station.position = from_start < to_end ? start.position + from_start : end.position - to_end;
    station.limit = crossing + (crossing > 0 ? kSlopeFromAxis : kSlopeFromSaddle) * from_start;
    if (lands) station.limit = std::min(station.limit, kSlopeFromSaddle * to_end);
    stations.push_back(station);
  };
  for (const double each : spread(start.scale, lands ? whole / 2 : whole)) add(each, whole - each);
  const Reals back = lands ? spread(end.scale, whole / 2) : Reals{0};
  for (auto each = back.rbegin() + 1; each != back.rend(); ++each) add(whole - *each, *each);
  const auto usual = length(stations);
  for (const double each : landmarks) {
    if (each > start.position + start.scale && each < end.position - end.scale)
      add(each - start.position, end.position - each);
  }
  std::inplace_merge(stations.begin(), stations.begin() + usual, stations.end(),
                     [](const Station& a, const Station& b) { return a.position < b.position; });
  return stations;
}

// Adds the parts of a stroke that lie outside the holes.
void add_stroke(const Course& course, Stroke stroke, std::vector<Stroke>& strokes) {
  const auto [kind, start, end, nodes] = stroke;
  const double laid = course.outside_holes(end.real()) - course.outside_holes(start.real());
  const auto at = [&, start = start, end = end](double position) {
    if (position == start.real() || position == end.real())
      return position == end.real() ? end : start;
    return start + (end - start) * ((position - start.real()) / (end - start).real());
  };
  for (std::size_t j = 0; j <= course.holes.size(); j += 2) {
    const double from = std::max(start.real(), j > 0 ? course.holes[j - 1] : 0);
    const double to = std::min(end.real(), j < course.holes.size() ? course.holes[j] : kInfinite);
    if (from < to) strokes.push_back({kind, at(from), at(to), nodes * (to - from) / laid});
  }
}

// Joins the live stations. A landing matters most, so the drawing starts there.
void draw(const Course& course, double first_height, bool lands, Lens& lens) {
  const std::vector<Station>& stations = course.stations;
  const Index count = length(stations);
  Reals &position = lens.position, &upper = lens.height, lower;
  for (const Station& station : stations) {
    position.push_back(station.position);
    upper.push_back(station.height);
    lower.push_back(station.lowest);
  }
  upper[0] = lower[0] = first_height;
  if (lands) upper.back() = lower.back() = 0;
  const auto order = [&](Index step) { return lands ? count - 1 - step : step; };
  const auto wanted = [&](Index step) {
    return step + 1 < count && (stations[order(step)].live || stations[order(step + 1)].live);
  };
  const PieceKind kind = lens_kind(lens.side);
  for (Index step = 0; step + 1 < count;) {
    if (!wanted(step)) {
      ++step;
      continue;
    }
    const Index origin = order(step);
    double least = -kInfinite, most = kInfinite, run = 0;
    do {
      const Index next = order(step + 1);
      const double distance = std::abs(position[next] - position[origin]);
      const double low = std::max(least, (lower[next] - upper[origin]) / distance);
      const double high = std::min(most, (upper[next] - upper[origin]) / distance);
      if (low > high && run > 0) break;
      least = low;
      most = high;
      run = distance;
    } while (wanted(++step));
    const Index corner = order(step), i = std::min(origin, corner), j = std::max(origin, corner);
    if (lower[corner] < upper[corner]) upper[corner] = upper[origin] + most * run;
    for (Index m = i + 1; m < j; ++m) {
      upper[m] = upper[i] +
                 (upper[j] - upper[i]) * (position[m] - position[i]) / (position[j] - position[i]);
    }
    add_stroke(course,
               {kind,
                {position[i], upper[i]},
                {position[j], upper[j]},
                stations[j].nodes - stations[i].nodes},
               lens.strokes);
  }
  std::sort(lens.strokes.begin(), lens.strokes.end(),
            [](const Stroke& a, const Stroke& b) { return a.start.real() < b.start.real(); });
}

// Returns the effect of what is cut.
double cut_short(Course& course, const Envelope& envelope, double most_nodes) {
  std::vector<Station>& stations = course.stations;
  const auto within = [&](double nodes) {
    const auto fits = [&](const Station& station) { return station.nodes < nodes; };
    return std::max<Index>(
        2, std::partition_point(stations.begin(), stations.end(), fits) - stations.begin());
  };
  const auto error = [&](Index count) {
    return envelope.truncation_error(stations[count - 1].position);
  };
  const double usual = error(within(kMostContourNodes)), least = error(within(most_nodes));
  const double allowed = kWorthwhileGain * (kGreatGain * least < usual ? least : usual);
  Index count = within(kFewNodes);
  while (error(count) > allowed) ++count;
  stations.resize(count);
  return error(count);
}

}  // namespace

Lens lay_lens(const Problem& problem, const Corners& tile, Side side, double accuracy,
              Landing start, Landing end, const Delta* shielded) {
  const Surveyor surveyor(problem, tile, side, accuracy, shielded);
  const Envelope& envelope = *problem.radiation.envelope;
  Lens lens{side, {}, {}, {}};
  double crossing = 0;
  if (start.position == 0) {
    std::tie(crossing, lens.hidden) =
        surveyor.crossing(std::min(1 / problem.radiation.width, end.position / 2));
    start.scale = crossing / 2;
  }
  Course course =
      surveyor.course(place_stations(start, end, crossing, surveyor.source().landmarks(side)));
  for (const Station& station : course.stations) lens.truncation += station.dropped;
  if (end.scale == 0) {
    const Station& last = course.stations.back();
    const double damping = std::min(0.0, last.log_size - envelope.log_bound(last.position));
    lens.truncation += envelope.truncation_error(last.position) * std::exp(damping);
    lens.exhausted =
        (start.position == 0 || shielded != nullptr) && last.nodes > problem.radiation.most_nodes;
    if (lens.exhausted)
      lens.truncation += cut_short(course, envelope, problem.radiation.most_nodes);
  }
  draw(course, crossing, end.scale > 0, lens);
  return lens;
}

Lens trace_lens(Side side, const Complexes& corners, double density) {
  Lens lens{side, {}, {}, {}};
  for (std::size_t j = 0; j < corners.size(); ++j) {
    lens.position.push_back(corners[j].real());
    lens.height.push_back(corners[j].imag());
    if (j == 0) continue;
    const double nodes = density * std::abs(corners[j] - corners[j - 1]);
    lens.strokes.push_back({lens_kind(side), corners[j - 1], corners[j], nodes});
  }
  return lens;
}

}  // namespace kdvrh::detail
