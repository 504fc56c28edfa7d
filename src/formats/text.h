// Text as editors save it, brought to UTF-8 with line feeds.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace infimum::formats {

/// Drops a byte-order mark, converts UTF-16 and UTF-32, and ends every line with a line feed alone. Bytes of
/// a legacy code page stay as they are: which page it is cannot be known, and a comment may hold anything.
std::string decode(std::string bytes);

struct CodePoint {
  char32_t value = 0;
  int length = 0;  ///< In bytes; 0 if the text does not start with valid UTF-8.
};

CodePoint first_code_point(std::string_view text);
bool is_utf8(std::string_view text);

/// Valid UTF-8 that is safe on a terminal: a stray byte or a control character but the tab becomes '?'.
std::string printable(std::string_view text);

/// The characters that must be inserted, deleted, replaced or swapped to turn one word into the other.
/// Case is ignored.
std::size_t edit_distance(std::string_view a, std::string_view b);

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

/// Reads the decimal number at the start of `text`, correctly rounded and whatever the locale. Returns its
/// length, or 0 if there is none. A number too large for a double becomes infinite.
std::size_t read_number(std::string_view text, double& value);

}  // namespace infimum::formats
