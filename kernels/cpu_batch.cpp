// Picks the lane width, and shares a batch of chains among threads.
#include "cpu_batch.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <system_error>
#include <thread>
#include <vector>

#include "cpu_variant.h"
#include "layout.h"

#define IALNS_DECLARE(name)        \
  namespace name {                 \
  extern const CpuVariant variant; \
  }
IALNS_DECLARE(ialns1)
IALNS_DECLARE(ialns4)
IALNS_DECLARE(ialns8)
IALNS_DECLARE(ialns16)

namespace {

const CpuVariant* find_variant(int width) {
#ifdef __x86_64__
  if (width == 16 && __builtin_cpu_supports("avx512f")) return &ialns16::variant;
  if (width == 8 && __builtin_cpu_supports("avx2")) return &ialns8::variant;
#endif
  if (width == 4) return &ialns4::variant;
  return width == 1 ? &ialns1::variant : nullptr;
}

// Aligned, so that no vector straddles two cache lines and no two threads share one.
class Workspace {
 public:
  explicit Workspace(int words) : lines_(words / ialns::kPadding) {}
  int* words() { return reinterpret_cast<int*>(lines_.data()); }

 private:
  struct alignas(4 * ialns::kPadding) Lines {
    unsigned char bytes[4 * ialns::kPadding];
  };
  std::vector<Lines> lines_;
};

}  // namespace

int ialns_supports_width(int width) { return find_variant(width) != nullptr; }

void ialns_advance(const int* tables, int* records, int chains, int iterations, int width,
                   int threads) {
  const CpuVariant& variant = *find_variant(width);
  const std::size_t record_words = reinterpret_cast<const ialns::Header*>(tables)->record_words;
  std::vector<Workspace> workspaces(std::min(threads, chains),
                                    Workspace(variant.workspace_words(tables)));
  std::atomic<int> next{0};
  auto work = [&](int* workspace) {
    for (int chain; (chain = next++) < chains;) {
      variant.advance(tables, records + chain * record_words, workspace, iterations);
    }
  };
  std::vector<std::thread> others;
  others.reserve(workspaces.size());
  try {
    for (std::size_t i = 1; i < workspaces.size(); ++i) {
      others.emplace_back(work, workspaces[i].words());
    }
  } catch (const std::system_error&) {
    // The threads that did start take all the chains.
  }
  work(workspaces[0].words());
  for (std::thread& other : others) other.join();
}

void ialns_insertion_costs(const int* tables, int* record, int width, int* costs) {
  const CpuVariant& variant = *find_variant(width);
  variant.insertion_costs(tables, record, Workspace(variant.workspace_words(tables)).words(),
                          costs);
}
