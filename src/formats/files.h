// Whole files in and out.
#pragma once

#include <string>
#include <string_view>

#include "support/deadline.h"

namespace infimum::formats {

/// The path "-" is standard input. Throws `Error`, or `Stopped` if the deadline passes, as it may while a
/// pipe stays silent.
std::string read_file(const std::string& path, const Deadline& deadline);

/// A file's bytes, without a copy. They are aligned for any type. Throws `Error`.
class MappedFile {
 public:
  explicit MappedFile(const std::string& path);
  MappedFile(const MappedFile&) = delete;
  ~MappedFile();

  std::string_view bytes() const { return {static_cast<const char*>(start_), size_}; }

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

/// Writes the file whole or not at all: what it held is kept until the new content is complete. Throws
/// `Error`.
void write_file(const std::string& path, std::string_view content);

/// Throws the `Error` that `write_file` would for this path, and changes nothing.
void require_writable(const std::string& path);

bool file_exists(const std::string& path);
bool is_same_file(const std::string& a, const std::string& b);

/// Throws `Stopped` if the deadline has passed.
void stop_if_passed(const Deadline& deadline);

}  // namespace infimum::formats
