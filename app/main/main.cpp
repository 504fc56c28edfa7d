// The `infimum` command.
#include <vector>

#include <infimum/solve.h>

#include "command.h"

int main(int count, char** words) {
  const std::vector<std::string_view> given(words + (count > 0 ? 1 : 0), words + count);
  return infimum::app::run_command(given, infimum::solve);
}
