// The words and strings of a model, each under one number, so that everything after the lexer compares and
// looks up integers.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace infimum::formats::mod {

using NameId = std::uint32_t;
inline constexpr NameId kNoName = -1;

class Names {
 public:
  /// Numbers count from 0. The text must outlive the table.
  NameId intern(std::string_view text);
  NameId intern_copy(std::string text);

  std::string_view operator[](NameId id) const { return texts_[id]; }
  std::size_t size() const { return texts_.size(); }

 private:
  /// The key of a name of up to eight bytes is the name, so that finding it touches one line of cache.
  struct Slot {
    std::uint64_t key = 0;
    std::uint32_t length = 0;
    NameId id = kNoName;
  };

  std::size_t home_of(std::uint64_t key) const;
  void grow();

  std::vector<Slot> slots_;  ///< Open addressing, at most half full.
  std::vector<std::string_view> texts_;
  std::deque<std::string> copies_;
};

/// Spreads the bits of a word over the low ones.
inline std::uint64_t scramble(std::uint64_t word) {
  word = (word ^ (word >> 32U)) * 0x9e3779b97f4a7c15ULL;
  word = (word ^ (word >> 32U)) * 0xd6e8feb86659fd93ULL;
  return word ^ (word >> 32U);
}

}  // namespace infimum::formats::mod
