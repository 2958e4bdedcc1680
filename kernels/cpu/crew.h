// The threads that run one team together.
//
// Each holds its own copy of the team's plan, runs some chains' proposals on it, and then makes the
// whole commit for itself. So they meet only once a step, and only patches pass between cores.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>
#include <thread>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "cpu/variant.h"
#include "layout.h"

namespace ialns_cpu {

constexpr int kLineBytes = 4 * ialns::kPadding;

// A large workspace is new in every segment, and small pages would fault in one by one. A refusal
// costs only speed.
inline void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = 2 << 20;
  if (std::align(kHugePage, kHugePage, memory, bytes)) {
    madvise(memory, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
}

// Aligned, so that no vector straddles two cache lines and no two threads share one. Not cleared.
class Words {
 public:
  explicit Words(long long count) : lines_(new Line[(4 * count + kLineBytes - 1) / kLineBytes]) {
    ask_for_huge_pages(lines_.get(), 4 * count);
  }
  int* get() const { return reinterpret_cast<int*>(lines_.get()); }

 private:
  struct alignas(kLineBytes) Line {
    unsigned char bytes[kLineBytes];
  };
  std::unique_ptr<Line[]> lines_;
};

// A step is over far sooner than a sleeping thread could wake.
template <class Done>
void spin_until(Done done) {
  constexpr int kSpinsBeforeYielding = 2000;
  for (int spins = 0; !done(); spins = std::min(spins + 1, kSpinsBeforeYielding)) {
    if (spins == kSpinsBeforeYielding) std::this_thread::yield();
  }
}

class Crew {
 public:
  Crew(const CpuVariant& variant, const int* tables, int team_size, int threads)
      : variant_(variant),
        tables_(tables),
        plan_words_(reinterpret_cast<const ialns::Header*>(tables)->plan_words),
        size_(team_size),
        threads_(threads),
        proposals_{Words(variant.proposal_words(size_)), Words(variant.proposal_words(size_))},
        queues_(2 * threads) {
    for (int worker = 0; worker < threads; ++worker) {
      workers_.push_back({Words(plan_words_), Words(variant.workspace_words(tables)),
                          Words(variant.workspace_words(tables)),
                          Words(variant.commit_words(tables, size_))});
    }
  }

  // Each of the crew's threads calls this for the same team, as a `worker` of its own.
  void advance(int worker, int* team, int iterations) {
    const Worker& own = workers_[worker];
    const TeamView view{tables_, size_ == 1 ? team : own.team.get(), own.workspace.get(),
                        own.plan.get(), own.state.get()};
    if (size_ == 1) return variant_.advance_alone(view, iterations);
    std::copy_n(team, plan_words_, view.team);
    variant_.load(view);
    queue(worker, 0) = first_member(worker);
    meet();
    for (int step = 0; step < iterations; ++step) {
      // Steps take turns with two sets of proposals and queues, since a worker may be a step ahead.
      int* proposals = proposals_[step % 2].get();
      queue(worker, step + 1) = first_member(worker);
      // First its own chains, whose records are in its cache, then any that the others have left.
      for (int i = 0; i < threads_; ++i) {
        const int owner = (worker + i) % threads_, end = first_member(owner + 1);
        for (int member; (member = queue(owner, step)++) < end;) {
          variant_.propose(view, team + plan_words_, member, proposals);
        }
      }
      meet();
      variant_.commit(view, proposals);
    }
    if (worker == 0) std::copy_n(view.team, plan_words_, team);
  }

 private:
  struct Worker {
    Words team, workspace, plan, state;
  };
  struct alignas(kLineBytes) Queue {
    std::atomic<int> next;  // member
  };

  int first_member(int worker) const {
    return static_cast<int>(ialns::i64{size_} * worker / threads_);
  }
  std::atomic<int>& queue(int worker, int step) { return queues_[2 * worker + step % 2].next; }

  void meet() {
    const ialns::u64 everyone = (arrivals_++ / threads_ + 1) * threads_;
    spin_until([&] { return arrivals_ >= everyone; });
  }

  const CpuVariant& variant_;
  const int* tables_;
  int plan_words_, size_, threads_;
  Words proposals_[2];
  std::vector<Worker> workers_;
  std::vector<Queue> queues_;
  alignas(kLineBytes) std::atomic<ialns::u64> arrivals_{0};
};

}  // namespace ialns_cpu
