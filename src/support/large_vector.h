// Vectors that may grow to many megabytes. Touching such memory for the first time costs a fault for every
// 4 KB, which takes longer than filling it, so the system is asked for huge pages.
#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <memory>
#include <vector>

#include <sys/mman.h>

namespace infimum {

/// Only a hint, and none for a small block.
inline void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = 2 << 20;
  if (bytes >= 2 * kHugePage && std::align(kHugePage, kHugePage, block, bytes) != nullptr) {
    ::madvise(block, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
}

/// For an ordinary vector: lets it take so many more items, growing geometrically and on huge pages.
template <class T>
void make_room(std::vector<T>& items, std::size_t more) {
  if (items.size() + more <= items.capacity()) return;
  std::vector<T> larger;
  larger.reserve(std::max(items.size() + more, 2 * items.size()));
  prefer_huge_pages(larger.data(), larger.capacity() * sizeof(T));
  larger.assign(std::make_move_iterator(items.begin()), std::make_move_iterator(items.end()));
  items.swap(larger);
}

template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    T* block = std::allocator<T>().allocate(count);
    prefer_huge_pages(block, count * sizeof(T));
    return block;
  }
  void deallocate(T* block, std::size_t count) { std::allocator<T>().deallocate(block, count); }

  friend bool operator==(LargeAllocator, LargeAllocator) = default;
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

}  // namespace infimum
