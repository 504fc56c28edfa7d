// The files of one model, the places in them, and the clock that reading them runs against.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

#include <infimum/options.h>

#include "support/deadline.h"

namespace infimum::formats {

/// A byte of the input, counted through all of its files.
using Place = std::uint32_t;

/// What a reader throws. `Input::describe` turns it into the message of an `Error`.
struct Mistake {
  Place place;
  std::string cause;
  std::string mend;
};

[[noreturn]] void fail(Place place, std::string cause, std::string mend = {});

struct Source {
  std::string name;
  std::string text;  ///< Decoded, unless it is a binary .nl file.
  Place start = 0;
  bool binary = false;
  bool on_disk = false;
};

class Input {
 public:
  explicit Input(const Options& options);

  /// The source lives as long as the input.
  const Source& add(std::string name, std::string bytes);
  const Source& open(const std::string& path);

  /// `file:line:column`.
  std::string locate(Place place) const;
  /// The place and the cause, the line with a mark under the place, and the mend.
  std::string describe(const Mistake& mistake) const;
  void note(Place place, std::string_view text) const;

  /// Call it for each small piece of work. Throws `Stopped` soon after the time limit or an interrupt.
  void tick() {
    if (++ticks_ % kTicksPerLook == 0) look_at_clock();
  }

 private:
  /// Under a millisecond of work, and enough that reading the clock costs nothing.
  static constexpr std::uint32_t kTicksPerLook = 2048;

  void look_at_clock() const;
  const Source& source_at(Place place) const;

  const Options& options_;
  Deadline deadline_;
  std::deque<Source> sources_;
  std::uint32_t ticks_ = 0;
};

/// True if the text starts as an .nl file does, which no .mod file can.
bool is_nl(std::string_view text);

}  // namespace infimum::formats
