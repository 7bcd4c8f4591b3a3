#include "pole_columns.hpp"

#include <algorithm>
#include <array>

namespace kdvrh::detail {
namespace {

// The four entries between the rows of z and a pole's columns, row by row. The two lanes hold the
// terms at z and at its mirror image.
inline std::array<double, 4> far_entries(const Point& z, double side, const Point& place,
                                         Complex mass) {
  const Eigen::Array2d signs(side, -side);
  const Eigen::Array2d along =
      ((signs * z.anchor - place.anchor) + signs * z.offset.real()) - place.offset.real();
  const double across = side * z.offset.imag() - place.offset.imag();
  const Eigen::Array2d scale = (along.square() + across * across).inverse();
  const Eigen::Array2d re = (mass.real() * along + mass.imag() * across) * scale;
  const Eigen::Array2d im = (mass.imag() * along - mass.real() * across) * scale;
  return {re[0] + re[1], -(im[0] + im[1]), im[0] - im[1], re[0] - re[1]};
}

}  // namespace

PoleColumns::PoleColumns(const Plan& plan, const std::vector<std::unique_ptr<Basis>>& bases,
                         Index slots) {
  for (std::size_t j = 0; 2 * static_cast<Index>(poles_.size()) < slots; ++j) {
    const Index first = 2 * static_cast<Index>(poles_.size()), size = plan.pieces[j].size();
    parts_.push_back({bases[j].get(), side(plan.pieces[j].kind), {first, first + 2 * size}});
    for (Index i = 0; i < size; ++i) poles_.push_back({bases[j]->node(i), bases[j]->mass(i), j});
  }
}

void PoleColumns::add_rows(const Point& z, bool plain, const double* first, const double* second) {
  for (Part& part : parts_) {
    const Point seen = part.side > 0 ? z : negated(z);
    if (plain && part.basis->is_far(seen) && part.basis->is_far(mirrored(seen))) continue;
    part.near.push_back(static_cast<Index>(targets_.size()));
    for (const double* row : {first, second}) {
      part.entries.insert(part.entries.end(), row + part.columns.first, row + part.columns.end);
    }
  }
  targets_.push_back(z);
}

void PoleColumns::row(Index slot, Range columns, double* entries) const {
  const Index node = slot / 2, which = slot % 2;
  for (Index first = columns.first; first < columns.end;) {
    const Part& part = parts_[poles_[first / 2].piece];
    const Index end = std::min(part.columns.end, columns.end);
    const auto stored = std::lower_bound(part.near.begin(), part.near.end(), node);
    if (stored != part.near.end() && *stored == node) {
      const Index start = (2 * (stored - part.near.begin()) + which) * part.columns.size();
      entries =
          std::copy_n(&part.entries[start + first - part.columns.first], end - first, entries);
      first = end;
    }
    for (; first < end; first += 2) {
      const Pole& pole = poles_[first / 2];
      const auto found = far_entries(targets_[node], part.side, pole.place, pole.mass);
      *entries++ = found[2 * which];
      *entries++ = found[2 * which + 1];
    }
  }
}

void PoleColumns::column(Index slot, Range rows, double* entries) const {
  const Pole& pole = poles_[slot / 2];
  const Part& part = parts_[pole.piece];
  auto stored = std::lower_bound(part.near.begin(), part.near.end(), rows.first / 2);
  for (Index node = rows.first / 2; node < rows.end / 2; ++node, entries += 2) {
    if (stored != part.near.end() && *stored == node) {
      const Index start = 2 * (stored++ - part.near.begin()) * part.columns.size();
      entries[0] = part.entries[start + slot - part.columns.first];
      entries[1] = part.entries[start + slot - part.columns.first + part.columns.size()];
    } else {
      const auto found = far_entries(targets_[node], part.side, pole.place, pole.mass);
      entries[0] = found[slot % 2];
      entries[1] = found[2 + slot % 2];
    }
  }
}

std::size_t PoleColumns::bytes() const {
  std::size_t total = sizeof(Pole) * poles_.size() + sizeof(Point) * targets_.size();
  for (const Part& part : parts_) total += sizeof(double) * part.entries.capacity();
  return total;
}

}  // namespace kdvrh::detail
