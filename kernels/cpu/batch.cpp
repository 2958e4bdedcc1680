// Picks the lane width, and shares a batch of teams among threads.
#include "cpu/batch.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <deque>
#include <new>
#include <numeric>
#include <system_error>
#include <thread>
#include <vector>

#ifdef __linux__
#include <pthread.h>
#include <sched.h>
#endif

#include "cpu/crew.h"
#include "cpu/variant.h"
#include "layout.h"

#define IALNS_DECLARE(width)         \
  namespace plain##width {           \
    extern const CpuVariant variant; \
  }                                  \
  namespace ruled##width {           \
    extern const CpuVariant variant; \
  }
#define IALNS_VARIANT(width) (rules ? &ruled##width::variant : &plain##width::variant)
IALNS_DECLARE(1)
IALNS_DECLARE(4)
IALNS_DECLARE(8)
IALNS_DECLARE(16)

namespace {

const CpuVariant* find_variant(int width, bool rules) {
#ifdef __x86_64__
  if (width == 16 && __builtin_cpu_supports("avx512f")) return IALNS_VARIANT(16);
  if (width == 8 && __builtin_cpu_supports("avx2")) return IALNS_VARIANT(8);
#endif
  if (width == 4) return IALNS_VARIANT(4);
  return width == 1 ? IALNS_VARIANT(1) : nullptr;
}

const ialns::Header& header_of(const int* tables) {
  return *reinterpret_cast<const ialns::Header*>(tables);
}

// Every processor has four lanes.
const CpuVariant& variant_for(const int* tables, int width = 4) {
  return *find_variant(width, header_of(tables).rules);
}

template <class Ask>
void with_workspace(const CpuVariant& variant, const int* tables, int* team, Ask ask) {
  const ialns_cpu::Words workspace(variant.workspace_words(tables));
  ask(variant, TeamView{tables, team, workspace.get(), nullptr, nullptr});
}

constexpr int kTeamsToBalance = 4;  // for each thread; with fewer, threads would end far apart
constexpr int kFewestChains = 4;    // for each thread of a crew, or it would mostly wait

// Returns how many threads work on one team at a time.
int crew_size(int teams, int team_size, int threads) {
  if (teams >= kTeamsToBalance * threads) return 1;
  return std::clamp(team_size / kFewestChains, 1, threads / std::gcd(teams, threads));
}

// Linux may start a thread on its parent's core, and leave both there for much of a short call.
// The thread is free again once it has moved, and a refusal costs only speed.
void move_off_this_core([[maybe_unused]] std::thread& thread) {
#ifdef __linux__
  cpu_set_t allowed;
  const int here = sched_getcpu();
  if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t elsewhere = allowed;
  CPU_CLR(here, &elsewhere);
  pthread_setaffinity_np(thread.native_handle(), sizeof elsewhere, &elsewhere);
  pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
#endif
}

// Calls work(0) ... work(count - 1) side by side. If the system refuses a thread, calls none.
template <class Work>
bool side_by_side(int count, Work work) {
  enum { kWait, kGo, kGiveUp };
  std::atomic<int> signal{kWait};
  auto when_told = [&](int thread) {
    ialns_cpu::spin_until([&] { return signal != kWait; });
    if (signal == kGo) work(thread);
  };
  std::vector<std::thread> others;
  others.reserve(count);
  try {
    for (int thread = 1; thread < count; ++thread) {
      move_off_this_core(others.emplace_back(when_told, thread));
    }
    signal = kGo;
  } catch (const std::system_error&) {
    signal = kGiveUp;
  }
  when_told(0);
  for (std::thread& other : others) other.join();
  return signal == kGo;
}

void advance(const int* tables, int* batch, int teams, int iterations, int width, int threads) {
  const int size = reinterpret_cast<const ialns::Team*>(batch)->size;
  const ialns::i64 words = ialns::team_words(header_of(tables), size);
  const int workers = crew_size(teams, size, threads), count = std::min(teams, threads / workers);
  std::deque<ialns_cpu::Crew> crews;
  for (int i = 0; i < count; ++i)
    crews.emplace_back(variant_for(tables, width), tables, size, workers);

  // A thread on its own takes whichever team is next. A crew's threads must agree without asking.
  std::atomic<int> next{count};
  const bool ran = side_by_side(count * workers, [&](int thread) {
    const int crew = thread / workers;
    for (int team = crew; team < teams; team = workers == 1 ? next++ : team + count) {
      crews[crew].advance(thread % workers, batch + team * words, iterations);
    }
  });
  if (!ran) advance(tables, batch, teams, iterations, width, threads / 2);
}

void advance(IalnsProblems& problems, int width, int threads) {
  auto tables_of = [&](ialns::i64 problem) {
    return problems.tables + problem * problems.tables_room;
  };
  int words = 0;
  for (int problem = 0; problem < problems.count; ++problem) {
    words = std::max(words, variant_for(tables_of(problem)).workspace_words(tables_of(problem)));
  }
  const int teams = problems.count * problems.chains, count = std::min(teams, threads);
  const ialns_cpu::Words workspaces(2LL * count * words);

  auto take = [&] { return __atomic_fetch_add(&problems.taken, 1, __ATOMIC_RELAXED); };
  const bool ran = side_by_side(count, [&](int thread) {
    int* own = workspaces.get() + 2LL * thread * words;
    for (ialns::i64 team = take(); team < teams; team = take()) {
      const auto began = std::chrono::steady_clock::now();
      const ialns::i64 problem = team / problems.chains;
      const TeamView view{tables_of(problem), problems.batch + team * problems.team_room, own,
                          own + words, nullptr};
      variant_for(view.tables, width).advance_alone(view, problems.iterations[problem]);
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
      problems.seconds[team] = taken.count();
    }
  });
  if (!ran) advance(problems, width, threads / 2);
}

template <class Work>
bool has_memory_for(Work work) {
  try {
    work();
  } catch (const std::bad_alloc&) {
    return false;
  }
  return true;
}

}  // namespace

int ialns_supports_width(int width) { return find_variant(width, false) != nullptr; }

int ialns_advance(const int* tables, int* batch, int teams, int iterations, int width,
                  int threads) {
  return has_memory_for([&] { advance(tables, batch, teams, iterations, width, threads); });
}

int ialns_advance_problems(IalnsProblems* problems, int width, int threads) {
  return has_memory_for([&] { advance(*problems, width, threads); });
}

void ialns_fill_alone(const int* tables, int* team, int* costs) {
  with_workspace(variant_for(tables), tables, team,
                 [&](auto& variant, auto view) { variant.fill_alone(view, costs); });
}

void ialns_insert_in_turn(const int* tables, int* team, const int* customers, int count) {
  with_workspace(variant_for(tables), tables, team,
                 [&](auto& variant, auto view) { variant.insert_in_turn(view, customers, count); });
}

void ialns_route_costs(const int* tables, int* batch, int teams, long long* costs) {
  with_workspace(variant_for(tables), tables, batch, [&](auto& variant, auto view) {
    for (int team = 0; team < teams; ++team) {
      variant.route_costs(view, costs);
      view.team += ialns::team_words(header_of(tables), 1), costs += header_of(tables).routes;
    }
  });
}

void ialns_insertion_costs(const int* tables, int* team, int width, int* costs) {
  with_workspace(variant_for(tables, width), tables, team,
                 [&](auto& variant, auto view) { variant.insertion_costs(view, costs); });
}
