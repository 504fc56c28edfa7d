#include "mpi/post.h"

#include <deque>
#include <vector>

#include <mpi.h>

namespace infimum::app {
namespace {

bool is_complete(MPI_Request& request) {
  int complete = 0;
  MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
  return complete != 0;
}

}  // namespace

/// Letters on their way, whose words must stay where they are. A long one moves only while both ranks call
/// MPI.
struct Post::Transit {
  struct Parcel {
    MPI_Request request;
    std::shared_ptr<const Words> words;
  };

  struct Arrival {
    MPI_Request request;
    Letter letter;
  };

  std::vector<Parcel> parcels;
  std::deque<Arrival> arrivals;
};

Post::Post() : transit_(std::make_unique<Transit>()) {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
}

Post::~Post() {
  for (Transit::Parcel& parcel : transit_->parcels) MPI_Wait(&parcel.request, MPI_STATUS_IGNORE);
  MPI_Finalize();
}

void Post::send(int to, Letter::Kind kind, Words words) {
  send_shared(to, kind, std::make_shared<const Words>(std::move(words)));
}

void Post::broadcast(Letter::Kind kind, Words words) {
  const auto shared = std::make_shared<const Words>(std::move(words));
  for (int to = 0; to < ranks_; ++to) {
    if (to != rank_) send_shared(to, kind, shared);
  }
}

void Post::send_shared(int to, Letter::Kind kind, std::shared_ptr<const Words> words) {
  Transit::Parcel& parcel = transit_->parcels.emplace_back(Transit::Parcel{{}, std::move(words)});
  MPI_Isend(parcel.words->data(), static_cast<int>(parcel.words->size()), MPI_UINT64_T, to,
            static_cast<int>(kind), MPI_COMM_WORLD, &parcel.request);
}

void Post::accept_arrivals() {
  while (true) {
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
    if (found == 0) return;
    int count = 0;
    MPI_Get_count(&status, MPI_UINT64_T, &count);
    auto& [request, letter] = transit_->arrivals.emplace_back(
        Transit::Arrival{{}, {status.MPI_SOURCE, static_cast<Letter::Kind>(status.MPI_TAG), Words(count)}});
    MPI_Irecv(letter.words.data(), count, MPI_UINT64_T, letter.from, status.MPI_TAG, MPI_COMM_WORLD,
              &request);
  }
}

std::optional<Letter> Post::take() {
  auto& [parcels, arrivals] = *transit_;
  accept_arrivals();
  if (arrivals.empty() || !is_complete(arrivals.front().request)) {
    std::erase_if(parcels, [](Transit::Parcel& parcel) { return is_complete(parcel.request); });
    return std::nullopt;
  }
  Letter letter = std::move(arrivals.front().letter);
  arrivals.pop_front();
  return letter;
}

}  // namespace infimum::app
