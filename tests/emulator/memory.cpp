#include "memory.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "cuda.h"
#include "fault.h"

int4 shared_workspaces[(256 << 10) / sizeof(int4)];

namespace emulator::memory {
namespace {

// An epoch is the time between two syncs of a warp. They count up through a launch, from 1.
using Epoch = std::uint32_t;

// Who last touched a 32-bit word. Lanes are bit masks.
struct History {
  Epoch written = 0;
  Epoch read = 0;
  Epoch read_by_other = 0;  // a warp that nothing orders before the last reader
  Epoch updated = 0;        // atomically
  std::uint32_t writer = 0;
  std::uint32_t readers = 0;
};

struct Region {
  const char* name;
  std::uintptr_t start;
  std::size_t bytes;
  bool* filled;
  std::vector<History> words;
};

bool shared_filled[sizeof shared_workspaces / 4];
std::vector<Region> regions;  // shared memory is the first
Epoch epoch, warp_began, block_began, last_barrier;
std::uint32_t this_lane;
std::uintptr_t stack_start;
std::size_t stack_size;

Region make_region(const char* name, void* start, std::size_t bytes, bool* filled) {
  return {name, reinterpret_cast<std::uintptr_t>(start), bytes, filled,
          std::vector<History>(filled ? bytes / 4 : 0)};
}

enum Access { kRead, kWrite, kAtomic };

// Whether another warp made an access then, with no barrier since.
bool is_unordered(Epoch then) {
  return then && then < warp_began && (then < block_began || then > last_barrier);
}

// Returns what is wrong with this access, if anything.
[[gnu::always_inline]] inline const char* record(History& word, bool& filled, Access access) {
  if (access == kRead && word.read == epoch && word.written != epoch && word.updated != epoch) {
    word.readers |= this_lane;  // The first reader has checked the rest.
    return nullptr;
  }
  if (is_unordered(word.written)) return "a race between warps";
  if (word.written == epoch && word.writer != this_lane) return "a race with another lane's write";
  if (access != kAtomic && (is_unordered(word.updated) || word.updated == epoch)) {
    return "a race with an atomic update";
  }
  if (access != kWrite && !filled) return "a read of poisoned memory";
  if (access == kRead) {
    if (is_unordered(word.read)) word.read_by_other = word.read;
    word.readers = (word.read == epoch ? word.readers : 0) | this_lane;
    word.read = epoch;
    return nullptr;
  }
  if (is_unordered(word.read) || is_unordered(word.read_by_other)) return "a race between warps";
  if (word.read == epoch && word.readers != this_lane) return "a race with another lane's read";
  filled = true;
  if (access == kAtomic) {
    word.updated = epoch;
  } else {
    word.written = epoch;
    word.writer = this_lane;
  }
  return nullptr;
}

// Most of the emulator's time is spent here, so each hook gets a copy for its own size and access.
[[gnu::always_inline]] inline void check(const void* pointer, std::size_t bytes,
                                         std::size_t alignment, Access access) {
  const auto address = reinterpret_cast<std::uintptr_t>(pointer);
  if (address - stack_start < stack_size) return;
  for (Region& region : regions) {
    const std::size_t offset = address - region.start;
    if (offset >= region.bytes || bytes > region.bytes - offset) continue;
    if (address & (alignment - 1)) fault("a misaligned access", region.name, offset);
    if (!region.filled) {
      if (access != kRead) fault("a write to read-only memory", region.name, offset);
      return;
    }
    for (std::size_t word = offset / 4; 4 * word < offset + bytes; ++word) {
      const char* wrong = record(region.words[word], region.filled[word], access);
      if (wrong) fault(wrong, region.name, 4 * word);
    }
    return;
  }
  for (const Index* index : {&threadIdx, &blockIdx, &blockDim}) {
    if (access == kRead && pointer == index) return;
  }
  fault("an access out of bounds");
}

}  // namespace

void begin_launch() {
  regions.assign(1, {});
  epoch = 0;
}

void add_global(const char* name, void* start, std::size_t bytes, bool* filled) {
  regions.push_back(make_region(name, start, bytes, filled));
}

void begin_block(std::size_t shared_bytes) {
  shared_bytes = std::min(shared_bytes, sizeof shared_workspaces);
  std::fill_n(shared_filled, shared_bytes / 4, false);
  regions[0] = make_region("shared memory", shared_workspaces, shared_bytes, shared_filled);
  block_began = last_barrier = ++epoch;
}

void begin_warp() { warp_began = ++epoch; }

void synchronise() { ++epoch; }

void pass_barrier() { last_barrier = epoch; }

void check_atomic(const void* pointer, std::size_t bytes) { check(pointer, bytes, bytes, kAtomic); }

void enter_lane(int lane, const char* stack, std::size_t stack_bytes) {
  this_lane = 1u << lane;
  stack_start = reinterpret_cast<std::uintptr_t>(stack);
  stack_size = stack_bytes;
}

#define HOOKS(bytes, alignment)                                             \
  void __tsan_read##bytes(void* at) { check(at, bytes, alignment, kRead); } \
  void __tsan_write##bytes(void* at) { check(at, bytes, alignment, kWrite); }

extern "C" {
HOOKS(1, 1)
HOOKS(2, 2)
HOOKS(4, 4)
HOOKS(8, 8)
HOOKS(16, 4)  // only whole structs are this wide
void __tsan_read_range(void* at, std::size_t bytes) { check(at, bytes, 1, kRead); }
void __tsan_write_range(void* at, std::size_t bytes) { check(at, bytes, 1, kWrite); }
void __tsan_init() {}
}

}  // namespace emulator::memory
