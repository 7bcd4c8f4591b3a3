// Numbers that start on a cache line. A load that straddles two lines costs twice as much.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>

namespace kdvrh::detail {

template <class Number>
class Buffer {
 public:
  Number* data() { return data_.get(); }
  const Number* data() const { return data_.get(); }
  Number& operator[](std::ptrdiff_t i) { return data()[i]; }
  const Number& operator[](std::ptrdiff_t i) const { return data()[i]; }
  std::size_t bytes() const { return sizeof(Number) * capacity_; }

  /// Makes room for `count` numbers. It keeps those that it has, and does not set the others.
  Number* hold(std::ptrdiff_t count) {
    if (count > capacity_) {
      count = std::max(count, 2 * capacity_);
      Storage larger(static_cast<Number*>(::operator new(sizeof(Number) * count, kLine)));
      std::copy_n(data(), capacity_, larger.get());
      data_ = std::move(larger);
      capacity_ = count;
    }
    return data();
  }
  Number* zeros(std::ptrdiff_t count) {
    std::fill_n(hold(count), count, Number{});
    return data();
  }

 private:
  static constexpr std::align_val_t kLine{64};
  struct Release {
    void operator()(Number* data) const { ::operator delete(data, kLine); }
  };
  using Storage = std::unique_ptr<Number, Release>;

  Storage data_;
  std::ptrdiff_t capacity_ = 0;
};

}  // namespace kdvrh::detail
