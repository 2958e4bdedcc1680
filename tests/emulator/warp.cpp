// Runs a launch, one block after another. A block's warps take turns, from barrier to barrier. A
// warp is 32 fibers. Each runs alone from one warp intrinsic to the next. Both orders are shuffled
// every time, so nothing is in lockstep.
#undef _FORTIFY_SOURCE  // its longjmp refuses to change stacks

#include <setjmp.h>
#include <ucontext.h>

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>
#include <utility>

#include "cuda.h"
#include "fault.h"
#include "memory.h"

Index threadIdx, blockIdx, blockDim;

namespace emulator {
namespace {

constexpr int kLanes = 32;
constexpr int kMostThreads = 1024;

enum Stop { kSync, kVote, kShuffle, kReduce, kBarrier, kExit };

struct Lane {
  jmp_buf resume;  // swapcontext would make a system call at every switch
  Stop stop;
  int offered;
  alignas(64) char stack[(128 << 10) + 64];
};

Lane lanes[kMostThreads];
int offers[kLanes];  // at the last intrinsic
int running;         // thread of the block
jmp_buf scheduler;
char report[200];
void (*kernel)(void* const*);
void* arguments[16];

struct Constant {
  int word;
  int value;
};
const Constant* constants;
int constant_count;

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

void resume(int thread) {
  threadIdx.x = running = thread;
  memory::enter_lane(thread % kLanes, lanes[thread].stack, sizeof lanes[thread].stack);
  if (!_setjmp(scheduler)) _longjmp(lanes[thread].resume, 1);
}

bool diverged(const char* who) {
  std::snprintf(report, sizeof report, "%s diverged in block %u", who, blockIdx.x);
  return false;
}

// Runs a warp to its next barrier, or to its end. Returns false after a fault.
bool run_warp(int first, int count, std::minstd_rand& random) {
  int order[kLanes];
  std::iota(order, order + count, first);
  const Lane* warp = lanes + first;
  memory::begin_warp();
  do {
    std::shuffle(order, order + count, random);
    for (int i = 0; i < count; ++i) {
      resume(order[i]);
      if (*report) return false;
    }
    for (int lane = 0; lane < count; ++lane) {
      offers[lane] = warp[lane].offered;
      if (warp[lane].stop != warp->stop || (count < kLanes && warp->stop != kExit)) {
        return diverged("lanes");
      }
    }
    if (warp->stop == kSync) memory::synchronise();
  } while (warp->stop < kBarrier);
  return true;
}

// Returns false after a fault.
bool run_block(int threads, std::minstd_rand& random) {
  int order[kMostThreads / kLanes];
  const int warps = (threads + kLanes - 1) / kLanes;
  std::iota(order, order + warps, 0);
  do {
    std::shuffle(order, order + warps, random);
    for (int i = 0; i < warps; ++i) {
      const int first = order[i] * kLanes;
      if (!run_warp(first, std::min(kLanes, threads - first), random)) return false;
      if (lanes[first].stop != lanes[order[0] * kLanes].stop) return diverged("warps");
    }
    memory::pass_barrier();
  } while (lanes[0].stop != kExit);
  return true;
}

template <class T, class Change>
T atomically(T* at, Change change) {
  memory::check_atomic(at, sizeof *at);
  return std::exchange(*at, change(*at));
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
                              std::size_t shared_bytes, const Argument* given, int count,
                              const Constant* given_constants, int given_constant_count) {
  constants = given_constants;
  constant_count = given_constant_count;
  memory::begin_launch();
  for (int i = 0; i < count; ++i) {
    arguments[i] = given[i].value;
    if (given[i].bytes)
      memory::add_global(given[i].name, arguments[i], given[i].bytes, given[i].filled);
  }
  kernel = entry;
  *report = 0;
  for (unsigned thread = 0; thread < threads; ++thread) create(thread);
  std::minstd_rand random;
  blockDim.x = threads;
  for (blockIdx.x = 0; blockIdx.x < blocks; ++blockIdx.x) {
    memory::begin_block(shared_bytes);
    if (!run_block(threads, random)) break;
  }
  return report;
}

}  // namespace emulator

using namespace emulator;

void assign_constants(void* scalars) {
  for (int i = 0; i < constant_count; ++i) {
    static_cast<int*>(scalars)[constants[i].word] = constants[i].value;
  }
}

void __syncwarp(unsigned mask) { meet(kSync, mask); }

void __syncthreads() { meet(kBarrier, ~0u); }

unsigned __ballot_sync(unsigned mask, int predicate) {
  meet(kVote, mask, predicate);
  unsigned bits = 0;
  for (int lane = 0; lane < kLanes; ++lane) bits |= unsigned{offers[lane] != 0} << lane;
  return bits;
}

int __shfl_sync(unsigned mask, int value, int lane) {
  meet(kShuffle, mask, value);
  return offers[lane & (kLanes - 1)];
}

int __shfl_xor_sync(unsigned mask, int value, int lane_mask) {
  meet(kShuffle, mask, value);
  return offers[(running ^ lane_mask) % kLanes];
}

int __reduce_min_sync(unsigned mask, int value) {
  meet(kReduce, mask, value);
  return *std::min_element(offers, offers + kLanes);
}

int atomicAdd(int* at, int value) {
  return atomically(at, [=](int old) { return old + value; });
}

unsigned long long atomicAdd(unsigned long long* at, unsigned long long value) {
  return atomically(at, [=](unsigned long long old) { return old + value; });
}

// A GPU saturates where x86 gives INT_MIN, so the kernel must never get there.
int __float2int_rz(float value) {
  if (!(value >= -0x1p31f && value < 0x1p31f)) fault("a float too large for an int");
  return static_cast<int>(value);
}
