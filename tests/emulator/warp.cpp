// Runs a launch, one warp after another. A warp is 32 fibers. Each runs alone from one warp
// intrinsic to the next, and their order is shuffled every time, so nothing is in lockstep.
#undef _FORTIFY_SOURCE  // its longjmp refuses to change stacks

#include <setjmp.h>
#include <ucontext.h>

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>

#include "cuda.h"
#include "fault.h"
#include "memory.h"

Index threadIdx, blockIdx, blockDim;

namespace emulator {
namespace {

constexpr int kLanes = 32;

enum Stop { kSync, kAny, kShuffle, kReduce, kExit };

struct Lane {
  jmp_buf resume;  // swapcontext would make a system call at every switch
  Stop stop;
  int offered;
  alignas(64) char stack[(128 << 10) + 64];
};

Lane lanes[kLanes];
int offers[kLanes];  // at the last intrinsic
int running;
jmp_buf scheduler;
char report[200];
void (*kernel)(void* const*);
void* arguments[16];

void meet(Stop stop, unsigned mask, int value = 0) {
  if (mask != ~0u) fault("an intrinsic for part of a warp");
  Lane& lane = lanes[running];
  lane.stop = stop;
  lane.offered = value;
  if (!_setjmp(lane.resume)) _longjmp(scheduler, 1);
}

void live() {
  for (;;) {
    meet(kExit, ~0u);
    kernel(arguments);
  }
}

// Leaves the lane waiting for a kernel.
void create(int lane) {
  ucontext_t context;
  getcontext(&context);
  context.uc_stack.ss_sp = lanes[lane].stack;
  context.uc_stack.ss_size = sizeof lanes[lane].stack;
  makecontext(&context, live, 0);
  running = lane;
  if (!_setjmp(scheduler)) setcontext(&context);
}

void resume(int lane, unsigned first_thread) {
  running = lane;
  threadIdx.x = first_thread + lane;
  memory::enter_lane(lane, lanes[lane].stack, sizeof lanes[lane].stack);
  if (!_setjmp(scheduler)) _longjmp(lanes[lane].resume, 1);
}

// Returns false after a fault.
bool run_warp(unsigned first_thread, int count, std::minstd_rand& random) {
  int order[kLanes];
  std::iota(order, order + count, 0);
  memory::begin_warp();
  do {
    std::shuffle(order, order + count, random);
    for (int i = 0; i < count; ++i) {
      resume(order[i], first_thread);
      if (*report) return false;
    }
    for (int lane = 0; lane < count; ++lane) {
      offers[lane] = lanes[lane].offered;
      if (lanes[lane].stop != lanes[0].stop || (count < kLanes && lanes[0].stop != kExit)) {
        std::snprintf(report, sizeof report, "lanes diverged in block %u", blockIdx.x);
        return false;
      }
    }
    if (lanes[0].stop == kSync) memory::synchronise();
  } while (lanes[0].stop != kExit);
  return true;
}

}  // namespace

void fault(const char* what, const char* where, long offset) {
  const int length = std::snprintf(report, sizeof report, "%s, by thread %u of block %u", what,
                                   threadIdx.x, blockIdx.x);
  if (*where) std::snprintf(report + length, sizeof report - length, ": %s + %ld", where, offset);
  _longjmp(scheduler, 1);
}

// One argument of a kernel. Its `value` is an int, or the address of an array of `bytes` bytes.
struct Argument {
  void* value;
  std::size_t bytes;
  const char* name;
  bool* filled;
};

// Returns the first fault, or "".
extern "C" const char* launch(void (*entry)(void* const*), unsigned blocks, unsigned threads,
                              std::size_t shared_bytes, const Argument* given, int count) {
  memory::begin_launch();
  for (int i = 0; i < count; ++i) {
    arguments[i] = given[i].value;
    if (given[i].bytes)
      memory::add_global(given[i].name, arguments[i], given[i].bytes, given[i].filled);
  }
  kernel = entry;
  *report = 0;
  for (int lane = 0; lane < kLanes; ++lane) create(lane);
  std::minstd_rand random;
  blockDim.x = threads;
  for (blockIdx.x = 0; blockIdx.x < blocks; ++blockIdx.x) {
    memory::begin_block(shared_bytes);
    for (unsigned first = 0; first < threads; first += kLanes) {
      if (!run_warp(first, std::min<int>(kLanes, threads - first), random)) return report;
    }
  }
  return report;
}

}  // namespace emulator

using namespace emulator;

void __syncwarp(unsigned mask) { meet(kSync, mask); }

int __any_sync(unsigned mask, int predicate) {
  meet(kAny, mask, predicate);
  return std::any_of(offers, offers + kLanes, [](int offer) { return offer != 0; });
}

int __shfl_xor_sync(unsigned mask, int value, int lane_mask) {
  meet(kShuffle, mask, value);
  return offers[(running ^ lane_mask) % kLanes];
}

int __reduce_min_sync(unsigned mask, int value) {
  meet(kReduce, mask, value);
  return *std::min_element(offers, offers + kLanes);
}

// A GPU saturates where x86 gives INT_MIN, so the kernel must never get there.
int __float2int_rz(float value) {
  if (!(value >= -0x1p31f && value < 0x1p31f)) fault("a float too large for an int");
  return static_cast<int>(value);
}
