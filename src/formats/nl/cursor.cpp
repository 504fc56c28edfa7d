#include "formats/nl/cursor.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include "formats/text.h"

namespace infimum::formats::nl {

void Cursor::switch_to_binary(bool swap_bytes) {
  binary_ = true;
  swap_bytes_ = swap_bytes;
}

void Cursor::fail_expecting(std::string_view what) const {
  if (binary_ || remaining() == 0) {
    fail(place(), fmt::format("the file ends where {} should follow", what),
         "It was cut short: write it again.");
  }
  const bool comma = text_[at_] == ',' && at_ > 0 && is_digit(text_[at_ - 1]);
  fail(place(), fmt::format("expected {}", what), comma ? "Write decimals with a point, not a comma." : "");
}

template <class Value>
Value Cursor::raw() {
  std::array<char, sizeof(Value)> bytes{};
  if (remaining() < bytes.size()) fail_expecting("a number");
  at_ += text_.copy(bytes.data(), bytes.size(), at_);
  if (swap_bytes_) std::ranges::reverse(bytes);
  return std::bit_cast<Value>(bytes);
}

void Cursor::skip_blanks() {
  while (at_ < text_.size() && (text_[at_] == ' ' || text_[at_] == '\t' || text_[at_] == '\r')) ++at_;
}

bool Cursor::at_line_end() {
  skip_blanks();
  return remaining() == 0 || text_[at_] == '\n' || text_[at_] == '#';
}

void Cursor::skip_line() { at_ = std::min(text_.find('\n', at_), text_.size() - 1) + 1; }

void Cursor::end_line() {
  if (binary_) return;
  if (remaining() > 0 && text_[at_] == '\n') {
    ++at_;
    return;
  }
  if (!at_line_end()) fail_expecting("the end of the line");
  skip_line();
}

bool Cursor::at_end() {
  while (!binary_ && at_line_end() && remaining() > 0) skip_line();
  return remaining() == 0;
}

char Cursor::key() {
  if (at_end()) fail_expecting("more");
  return text_[at_++];
}

std::int64_t Cursor::integer() {
  if (binary_) return raw<std::int32_t>();
  skip_blanks();
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
  if (error != std::errc()) fail_expecting("a whole number");
  at_ = end - text_.data();
  if (remaining() > 0 && text_[at_] == '.') fail_expecting("a whole number");
  return value;
}

std::int64_t Cursor::short_integer() { return binary_ ? raw<std::int16_t>() : integer(); }

int Cursor::index(std::int64_t end, std::string_view what) {
  const Place where = place();
  const std::int64_t value = integer();
  if (value < 0 || value >= end) {
    fail(where, fmt::format("{} is {}, but must be at least 0 and below {}", what, value, end));
  }
  return static_cast<int>(value);
}

double Cursor::real() {
  const Place where = place();
  double value = 0;
  if (binary_) {
    value = raw<double>();
  } else {
    skip_blanks();
    if (remaining() > 0 && text_[at_] == '+') ++at_;
    const std::size_t length = read_number(text_.substr(at_), value);
    if (length == 0) fail_expecting("a number");
    at_ += length;
  }
  if (std::isnan(value))
    fail(where, "a number is NaN", "Look for missing data in the model that wrote this file.");
  return value;
}

double Cursor::finite_real() {
  const Place where = place();
  const double value = real();
  if (std::isinf(value)) fail(where, "a number is infinite", "Only a bound may be infinite.");
  return value;
}

std::string_view Cursor::name() {
  std::size_t length = 0;
  if (binary_) {
    length = raw<std::uint32_t>();
  } else {
    skip_blanks();
    length = std::min(text_.find_first_of(" \t\n", at_), text_.size()) - at_;
  }
  if (length == 0 || length > remaining()) fail_expecting("a name");
  at_ += length;
  return text_.substr(at_ - length, length);
}

}  // namespace infimum::formats::nl
