#include "formats/files.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <memory>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <infimum/error.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats/limits.h"
#include "support/large_vector.h"

namespace infimum::formats {
namespace {

constexpr std::size_t kSmallestRead = 1 << 12, kLargestRead = 1 << 22;
/// How long to wait for a pipe between looks at the deadline.
constexpr int kPatienceMilliseconds = 20;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  operator int() const { return number_; }

 private:
  int number_;
};

[[noreturn]] void fail_on_file(const std::string& path, std::string_view action, int error = errno) {
  throw Error(
      fmt::format("{}: cannot {} the file: {}", path, action, std::generic_category().message(error)));
}

bool write_all(int file, std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = ::write(file, content.data(), content.size());
    if (written < 0 && errno != EINTR) return false;
    content.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return true;
}

/// Follows links, so that a link's target is replaced and not the link.
std::string resolved(const std::string& path) {
  const std::unique_ptr<char, decltype(&std::free)> real(::realpath(path.c_str(), nullptr), &std::free);
  return real ? real.get() : path;
}

std::string draft_of(const std::string& target) { return fmt::format("{}.{}.part", target, ::gettid()); }

}  // namespace

void stop_if_passed(const Deadline& deadline) {
  if (!deadline.passed()) return;
  throw Stopped(deadline.interrupted() ? "interrupted while reading the model"
                                       : "the time limit came while reading the model");
}

bool file_exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

std::string read_file(const std::string& path, const Deadline& deadline) {
  const Descriptor file(path == "-" ? ::dup(STDIN_FILENO)
                                    : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (file < 0 || ::fstat(file, &status) != 0) fail_on_file(path, "read");
  if (status.st_size > kMaxInputBytes) fail_on_file(path, "read", EFBIG);
  std::string bytes;
  bytes.reserve(status.st_size + kSmallestRead);
  prefer_huge_pages(bytes.data(), bytes.capacity());
  while (true) {
    pollfd waiting{file, POLLIN, 0};
    if (S_ISREG(status.st_mode) || ::poll(&waiting, 1, kPatienceMilliseconds) > 0) {
      const std::size_t size = bytes.size();
      const std::size_t expected = std::max<ssize_t>(status.st_size - static_cast<ssize_t>(size), 0);
      bytes.resize(size + std::clamp(expected, kSmallestRead, kLargestRead));
      const ssize_t count = ::read(file, bytes.data() + size, bytes.size() - size);
      if (count < 0 && errno != EINTR && errno != EAGAIN) fail_on_file(path, "read");
      bytes.resize(size + std::max<ssize_t>(count, 0));
      if (count == 0) return bytes;
      if (bytes.size() > kMaxInputBytes) fail_on_file(path, "read", EFBIG);
      if (bytes.size() < kLargestRead) continue;  // A small model is read whatever the limit.
    }
    stop_if_passed(deadline);
  }
}

void require_writable(const std::string& path) {
  struct stat old {};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  if (path.empty() || (exists && S_ISDIR(old.st_mode))) fail_on_file(path, "write", exists ? EISDIR : ENOENT);
  if (exists && ::access(path.c_str(), W_OK) != 0) fail_on_file(path, "write");
  if (exists && !S_ISREG(old.st_mode)) return;
  const std::string draft = draft_of(resolved(path));
  const Descriptor file(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (file < 0) fail_on_file(path, "write");
  ::unlink(draft.c_str());
}

void write_file(const std::string& path, std::string_view content) {
  struct stat old {};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  if (exists && ::access(path.c_str(), W_OK) != 0) fail_on_file(path, "write");
  if (exists && !S_ISREG(old.st_mode)) {  // A pipe or a terminal cannot be replaced.
    const Descriptor file(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (file < 0 || !write_all(file, content)) fail_on_file(path, "write");
    return;
  }
  const std::string target = resolved(path);
  const std::string draft = draft_of(target);
  const Descriptor file(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (file < 0) fail_on_file(path, "write");
  if (exists) ::fchmod(file, old.st_mode & 0777);
  if (write_all(file, content) && ::fsync(file) == 0 && ::rename(draft.c_str(), target.c_str()) == 0) return;
  const int error = errno;
  ::unlink(draft.c_str());
  fail_on_file(path, "write", error);
}

}  // namespace infimum::formats
