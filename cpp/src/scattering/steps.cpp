#include "steps.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <unordered_map>
#include <utility>

namespace kdvrh::detail {

Steps::Steps(std::vector<double> series, const std::vector<Index>& terms,
             std::vector<double> widths)
    : series_(std::move(series)), widths_(std::move(widths)), offsets_{0} {
  struct Group {
    Index count = 0;
    int terms = 0, number = -1;
  };
  if (terms.size() != widths_.size()) throw std::invalid_argument("each step needs its terms");
  std::unordered_map<double, Group> groups;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (terms[i] < 0 || terms[i] > StepView::kMostTerms || !(widths_[i] > 0)) {
      throw std::invalid_argument("a step needs a positive width and a short series");
    }
    offsets_.push_back(offsets_.back() + terms[i]);
    Group& group = groups[widths_[i]];
    ++group.count;
    group.terms = std::max(group.terms, static_cast<int>(terms[i]));
  }
  if (static_cast<Size>(series_.size()) != 4 * offsets_.back()) {
    throw std::invalid_argument("the series do not fit the steps");
  }
  std::vector<std::pair<Index, double>> commonest;
  commonest.reserve(groups.size());
  for (const auto& [width, group] : groups) commonest.emplace_back(-group.count, width);
  std::sort(commonest.begin(), commonest.end());
  for (int j = 0; j < std::min<Index>(StepView::kSharedWidths, commonest.size()); ++j) {
    groups[commonest[j].second].number = j;
  }
  for (const double width : widths_) {
    shared_.push_back(groups[width].number);
    terms_.push_back(groups[width].terms);
  }
}

void Steps::sweep(const Sweep& sweep) const {
  best_kernels().sweep(
      {size(), widths_.data(), offsets_.data(), series_.data(), shared_.data(), terms_.data()},
      sweep);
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
