#pragma once

#include <functional>

#include <infimum/options.h>

#include "mpi/post.h"

namespace infimum::app {

/// What every rank but 0 does: it passes tasks to its threads and their reports back, until it is dismissed.
/// It reads no file and prints nothing. The options are asked for only once rank 0 has found them valid.
void serve(Post& post, const std::function<Options()>& options);

}  // namespace infimum::app
