#pragma once

#include "mpi/post.h"

namespace infimum::app {

/// What every rank but 0 does: it passes tasks to its threads and their reports back, until it is dismissed.
/// It reads no file and prints nothing.
void serve(Post& post);

}  // namespace infimum::app
