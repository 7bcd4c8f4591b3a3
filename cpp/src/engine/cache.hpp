// Keeps what was most recently used, up to a number of bytes, for any number of threads.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <list>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

namespace kdvrh::detail {

/// Names a tile, and what is kept of it.
using Key = std::array<double, 6>;

struct KeyHash {
  std::size_t operator()(const Key& key) const {
    std::uint64_t hash = 0;
    for (double part : key) {
      part += 0.0;  // -0 equals 0
      std::uint64_t bits = 0;
      std::memcpy(&bits, &part, sizeof bits);
      hash = (hash ^ bits) * 0x9E3779B97F4A7C15U;
      hash ^= hash >> 32;
    }
    return static_cast<std::size_t>(hash);
  }
};

class Cache {
 public:
  explicit Cache(std::size_t capacity) : capacity_(capacity) {}

  std::size_t capacity() const { return capacity_; }
  /// Null if it is not there. A key always stands for the same type.
  template <class Value>
  std::shared_ptr<const Value> find(const Key& key) {
    return std::static_pointer_cast<const Value>(lookup(key));
  }
  /// The latest entry stays even if it alone is too large, unless the capacity is zero.
  void insert(const Key& key, std::shared_ptr<const void> value, std::size_t bytes);
  std::vector<std::pair<Key, std::shared_ptr<const void>>> contents();

 private:
  struct Entry {
    Key key;
    std::shared_ptr<const void> value;
    std::size_t bytes;
  };

  std::shared_ptr<const void> lookup(const Key& key);

  std::size_t capacity_, held_ = 0;
  std::list<Entry> recent_;
  std::unordered_map<Key, std::list<Entry>::iterator, KeyHash> places_;
};

}  // namespace kdvrh::detail
