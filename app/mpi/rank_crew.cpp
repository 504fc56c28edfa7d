#include "mpi/rank_crew.h"

#include <thread>

#include <fmt/core.h>
#include <infimum/error.h>

#include "methods/solve.h"
#include "model/options.h"

namespace infimum::app {

RankCrew::RankCrew(Post& post, const Problem& problem, const Options& options)
    : post_(post), problem_(problem), options_(options), own_(problem, options, make_kit) {}

void RankCrew::begin(Briefing briefing, const Deadline& deadline) {
  if (searches_++ == 0) {
    Words words = pack(problem_, pack_options(options_));
    if (words.size() > Post::kMostWords)
      throw Error("the model is too large to send to other ranks; use threads");
    post_.broadcast(Letter::Kind::problem, std::move(words));
  }
  post_.broadcast(Letter::Kind::begin, pack(briefing));
  inboxes_.assign(size(), {});
  own_.begin(std::move(briefing), deadline);
}

void RankCrew::send(int helper, Task task) {
  const int rank = helper / own_.size();
  if (rank == 0) return own_.send(helper, std::move(task));
  post_.send(rank, Letter::Kind::task, pack(helper % own_.size(), task));
}

std::optional<Report> RankCrew::receive(int helper, Patience patience) {
  for (const auto end = Deadline::Clock::now() + patience; Deadline::Clock::now() < end;) {
    sort_post();
    std::optional<Report> report;
    if (helper < own_.size()) {
      report = own_.receive(helper, backoff_.next());
    } else if (inboxes_[helper].empty()) {
      std::this_thread::sleep_for(backoff_.next());
    } else {
      report = std::move(inboxes_[helper].front());
      inboxes_[helper].pop_front();
    }
    if (!report) continue;
    backoff_.reset();
    return report;
  }
  return std::nullopt;
}

void RankCrew::sort_post() {
  while (const std::optional<Letter> letter = post_.take()) {
    if (letter->kind != Letter::Kind::report) {
      const std::string message =
          fmt::format("rank {}: {}", letter->from, unpack<std::string>(letter->words));
      if (letter->kind == Letter::Kind::refusal) throw Error(message);
      throw std::runtime_error(message);
    }
    int search = 0;
    int helper = 0;
    Report report;
    Unpacker(letter->words).read(search, helper, report);
    if (search == searches_) inboxes_[letter->from * own_.size() + helper].push_back(std::move(report));
  }
}

void RankCrew::end() noexcept {
  post_.broadcast(Letter::Kind::end);
  own_.end();
}

void dismiss_ranks(Post& post) {
  post.broadcast(Letter::Kind::quit);
  Backoff backoff;
  for (int left = post.ranks() - 1; left > 0;) {
    const std::optional<Letter> letter = post.take();
    if (!letter) std::this_thread::sleep_for(backoff.next());
    if (letter && letter->kind == Letter::Kind::goodbye) --left;
  }
}

}  // namespace infimum::app
