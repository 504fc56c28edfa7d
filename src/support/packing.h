// Values as sequences of 64-bit words, to be stored, sent or hashed.
//
// A number takes one word. A list is its length, then its items; text is its length, then eight bytes a word.
// A struct names its parts, in order, in a static member `fields(self)`.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

namespace infimum {

static_assert(std::endian::native == std::endian::little, "words are stored as they lie in memory");

using Word = std::uint64_t;
using Words = std::vector<Word>;

/// Calls `put(word)` for each word of the value. A pointer stands for what it points to.
template <class Put, class T>
void pack_into(Put& put, const T& value) {
  if constexpr (std::is_same_v<T, double>) {
    put(std::bit_cast<Word>(value));
  } else if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
    put(static_cast<Word>(value));  // NOLINT(bugprone-signed-char-misuse)
  } else if constexpr (std::is_pointer_v<T>) {
    pack_into(put, *value);
  } else if constexpr (std::is_same_v<T, std::string>) {
    put(value.size());
    for (std::size_t k = 0; k < value.size(); k += sizeof(Word)) {
      Word word = 0;
      std::memcpy(&word, &value[k], std::min(sizeof(Word), value.size() - k));
      put(word);
    }
  } else if constexpr (requires { value.has_value(); }) {
    put(value ? 1 : 0);
    if (value) pack_into(put, *value);
  } else if constexpr (requires { value.begin(); }) {
    put(value.size());
    for (const auto& item : value) pack_into(put, item);
  } else {
    std::apply([&put](const auto&... part) { (pack_into(put, part), ...); }, T::fields(value));
  }
}

/// Replaces what the words held, and reuses their memory.
template <class... T>
void repack(Words& words, const T&... values) {
  std::size_t size = 0;
  const auto count = [&size](Word /*word*/) { ++size; };
  (pack_into(count, values), ...);
  words.resize(size);
  auto put = [next = words.data()](Word word) mutable { *next++ = word; };
  (pack_into(put, values), ...);
}

template <class... T>
Words pack(const T&... values) {
  Words words;
  repack(words, values...);
  return words;
}

/// Not proof against forgery, but a change in one word always shows. Checkpoints hold these, so the function
/// must stay as it is.
class Digest {
 public:
  void operator()(Word word) {
    state_ = (state_ ^ word) * 0x9e3779b97f4a7c15ULL;
    state_ ^= state_ >> 29U;
  }
  template <class... T>
  Digest& add(const T&... values) {
    (pack_into(*this, values), ...);
    return *this;
  }
  Word value() const { return state_; }

 private:
  Word state_ = 0x243f6a8885a308d3ULL;
};

template <class... T>
Word digest(const T&... values) {
  return Digest().add(values...).value();
}

/// The words do not hold what they were taken for.
class Malformed : public std::runtime_error {
 public:
  Malformed() : std::runtime_error("packed values are malformed") {}
};

/// Reads values in the order that they were packed. Throws `Malformed`.
class Unpacker {
 public:
  explicit Unpacker(std::span<const Word> words) : words_(words) {}

  template <class... T>
  void read(T&... values) {
    (read_one(values), ...);
  }
  bool is_done() const { return words_.empty(); }

 private:
  std::span<const Word> take(std::size_t count) {
    if (count > words_.size()) throw Malformed();
    const std::span<const Word> taken = words_.first(count);
    words_ = words_.subspan(count);
    return taken;
  }

  template <class T>
  void read_one(T& value) {
    if constexpr (std::is_same_v<T, double>) {
      value = std::bit_cast<double>(take(1)[0]);
    } else if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      const Word word = take(1)[0];
      value = static_cast<T>(word);
      if (static_cast<Word>(value) != word) throw Malformed();  // NOLINT(bugprone-signed-char-misuse)
    } else if constexpr (std::is_same_v<T, std::string>) {
      const Word size = take(1)[0];
      const auto bytes = take(size / sizeof(Word) + (size % sizeof(Word) != 0 ? 1 : 0));
      value.assign(reinterpret_cast<const char*>(bytes.data()), size);
    } else if constexpr (requires { value.has_value(); }) {
      value.reset();
      if (take(1)[0] != 0) read_one(value.emplace());
    } else if constexpr (requires { value.resize(0); }) {
      const Word size = take(1)[0];
      if (size > words_.size()) throw Malformed();
      value.resize(size);
      for (auto& item : value) read_one(item);
    } else if constexpr (requires { value.begin(); }) {
      if (take(1)[0] != value.size()) throw Malformed();
      for (auto& item : value) read_one(item);
    } else {
      std::apply([this](auto&... part) { this->read(part...); }, T::fields(value));
    }
  }

  std::span<const Word> words_;
};

template <class T>
T unpack(std::span<const Word> words) {
  T value{};
  Unpacker(words).read(value);
  return value;
}

}  // namespace infimum
