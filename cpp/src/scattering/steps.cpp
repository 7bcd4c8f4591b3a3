#include "steps.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <unordered_map>
#include <utility>

namespace kdvrh::detail {

struct Steps::Tables {
  std::vector<double> series, widths;
  std::vector<Size> offsets{0};
  std::vector<int> shared, terms;
};

Steps::Steps(std::vector<double> series, const std::vector<Index>& terms,
             std::vector<double> widths) {
  struct Group {
    Index count = 0;
    int terms = 0, number = -1;
  };
  if (terms.size() != widths.size()) throw std::invalid_argument("each step needs its terms");
  const auto tables = std::make_shared<Tables>();
  std::unordered_map<double, Group> groups;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (terms[i] < 0 || terms[i] > StepView::kMostTerms || !(widths[i] > 0)) {
      throw std::invalid_argument("a step needs a positive width and a short series");
    }
    tables->offsets.push_back(tables->offsets.back() + terms[i]);
    Group& group = groups[widths[i]];
    ++group.count;
    group.terms = std::max(group.terms, static_cast<int>(terms[i]));
  }
  if (static_cast<Size>(series.size()) != 4 * tables->offsets.back()) {
    throw std::invalid_argument("the series do not fit the steps");
  }
  std::vector<std::pair<Index, double>> commonest;
  commonest.reserve(groups.size());
  for (const auto& [width, group] : groups) commonest.emplace_back(-group.count, width);
  std::sort(commonest.begin(), commonest.end());
  for (int j = 0; j < std::min<Index>(StepView::kSharedWidths, commonest.size()); ++j) {
    groups[commonest[j].second].number = j;
  }
  for (const double width : widths) {
    tables->shared.push_back(groups[width].number);
    tables->terms.push_back(groups[width].terms);
  }
  tables->series = std::move(series);
  tables->widths = std::move(widths);
  view_ = {static_cast<Size>(terms.size()), tables->widths.data(), tables->offsets.data(),
           tables->series.data(),           tables->shared.data(), tables->terms.data()};
  tables_ = tables;
}

Steps Steps::part(Side side, Index edge) const {
  if (edge <= 0 || edge >= size()) throw std::invalid_argument("a cut must lie between two steps");
  const Index first = side == Side::kRight ? edge : 0;
  Steps part = *this;
  part.view_ = {side == Side::kRight ? size() - edge : edge,
                view_.widths + first,
                view_.offsets + first,
                view_.series,
                view_.shared + first,
                view_.terms + first};
  return part;
}

void Steps::sweep(const Sweep& sweep) const {
  best_kernels().sweep(view_, sweep);
}

std::vector<Complex> Steps::cross(const std::vector<Complex>& k, Side side,
                                  const std::vector<Complex>& entries) const {
  const std::size_t count = k.size();
  std::vector<Complex> starts(2 * count), ends(3 * count);
  for (std::size_t i = 0; i < count; ++i) starts[2 * i] = 1;
  for (std::size_t i = 0; i < entries.size(); ++i) starts[2 * i + 1] = entries[i];
  sweep({static_cast<Size>(count), reinterpret_cast<const double*>(k.data()), true,
         side == Side::kLeft, false, 1, reinterpret_cast<const double*>(starts.data()),
         reinterpret_cast<double*>(ends.data())});
  return ends;
}

std::vector<Coefficients> Steps::coefficients(const std::vector<Complex>& k, Side side) const {
  const std::vector<Complex> ends = cross(k, side);
  std::vector<Coefficients> found(k.size());
  for (std::size_t i = 0; i < k.size(); ++i) {
    const Complex b = ends[3 * i + 1] / Complex(-2 * k[i].imag(), 2 * k[i].real());
    found[i] = {ends[3 * i] - b, sign(side) * b, std::log(2.0) * ends[3 * i + 2].real()};
  }
  return found;
}

}  // namespace kdvrh::detail
