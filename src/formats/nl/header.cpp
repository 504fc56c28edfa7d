#include "formats/nl/header.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include <fmt/core.h>

#include "formats/limits.h"

namespace infimum::formats::nl {
namespace {

constexpr int kMaxOptions = 9;
/// The value of the second option that announces a tolerance after them.
constexpr int kToleranceFollows = 3;
constexpr int kLittleEndian = 1, kBigEndian = 2;

/// The counts of one line. Writers leave out trailing zeros.
struct Line {
  Place place;
  std::array<std::int64_t, 6> counts{};

  std::int64_t operator[](int k) const { return counts[k]; }
};

Line read_line(Cursor& cursor, int required) {
  cursor.at_end();
  Line line{cursor.place()};
  for (int k = 0; k < required || (k < line.counts.size() && !cursor.at_line_end()); ++k) {
    line.counts[k] = cursor.index(INT32_MAX, "a count of the header");
  }
  cursor.skip_line();
  return line;
}

void read_options(Cursor& cursor, Header& header) {
  const int count = cursor.at_line_end() ? 0 : cursor.index(kMaxOptions + 1, "the number of options");
  while (header.options.size() < count && !cursor.at_line_end()) header.options.push_back(cursor.integer());
  if (header.options.size() > 1 && header.options[1] == kToleranceFollows) {
    header.bound_tolerance = cursor.at_line_end() ? 0 : cursor.real();
  }
  cursor.skip_line();
}

int plausible(std::int64_t count, std::string_view what, Place place, const Cursor& cursor) {
  if (count > cursor.remaining()) {
    fail(place,
         fmt::format("the header announces {} {}, but only {} bytes follow it", count, what,
                     cursor.remaining()),
         "The file is damaged or cut short: write it again.");
  }
  if (count > kMaxMembers) fail(place, fmt::format("{} {} pass the limit of {}", count, what, kMaxMembers));
  return static_cast<int>(count);
}

/// Nonlinear variables come first: those in both constraints and objectives, those in constraints only, and
/// those in objectives only. Each block ends with its integers, and so do the linear variables.
void place_integers(const Line& nonlinear, const Line& discrete, Header& header) {
  const std::array ends{nonlinear[2], nonlinear[0], std::max(nonlinear[0], nonlinear[1]),
                        std::int64_t{header.variables}};
  const std::array counts{discrete[2], discrete[3], discrete[4], discrete[0] + discrete[1]};
  for (int k = 0; k < ends.size(); ++k) {
    if (counts[k] == 0) continue;
    if (ends[k] > header.variables || counts[k] > ends[k] - (k == 0 ? 0 : ends[k - 1]) ||
        counts[k] > ends[k]) {
      fail(discrete.place, "the header's counts of integer and nonlinear variables contradict one another");
    }
    header.integers.push_back({static_cast<int>(ends[k]), static_cast<int>(counts[k])});
  }
}

}  // namespace

Header read_header(Cursor& cursor) {
  Header header;
  const Place start = cursor.place();
  const char form = cursor.key();
  if (form != 'g' && form != 'b') {
    fail(start, "this is no .nl file: one starts with 'g' or 'b'", "If it is an AMPL model, name it .mod.");
  }
  read_options(cursor, header);
  const Line sizes = read_line(cursor, 3);
  const Line nonlinear_rows = read_line(cursor, 2);
  read_line(cursor, 2);  // Network constraints, which are read as any other.
  const Line nonlinear = read_line(cursor, 3);
  const Line machine = read_line(cursor, 2);
  const Line discrete = read_line(cursor, 5);
  const Line nonzeros = read_line(cursor, 2);
  read_line(cursor, 2);  // The lengths of names.
  const Line defined = read_line(cursor, 5);

  if (sizes[5] > 0)
    fail(sizes.place, "logical constraints are not supported", "Model them with binary variables.");
  if (nonlinear_rows[2] + nonlinear_rows[3] > 0) {
    fail(nonlinear_rows.place, "complementarity constraints are not supported",
         "Write a product that equals 0.");
  }
  header.variables = plausible(sizes[0], "variables", sizes.place, cursor);
  header.constraints = plausible(sizes[1], "constraints", sizes.place, cursor);
  header.objectives = plausible(sizes[2], "objectives", sizes.place, cursor);
  header.defined_variables = plausible(std::reduce(defined.counts.begin(), defined.counts.end()),
                                       "defined variables", defined.place, cursor);
  header.linear_terms = nonzeros[0] + nonzeros[1];
  header.wants_suffixes = machine[3] % 2 == 1;
  place_integers(nonlinear, discrete, header);

  if (form == 'b') {
    if (machine[2] > kBigEndian)
      fail(machine.place, "the numbers are not IEEE doubles", "Write the file as text.");
    cursor.switch_to_binary(machine[2] ==
                            (std::endian::native == std::endian::little ? kBigEndian : kLittleEndian));
  }
  return header;
}

}  // namespace infimum::formats::nl
