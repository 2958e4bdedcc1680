// Checks every load and store of device code. That code is compiled with -fsanitize=thread, which
// makes it call a hook before each access; the hooks are ours, and the sanitizer is not linked.
#pragma once

#include <cstddef>

namespace emulator::memory {

void begin_launch();
// `filled` says of each word whether it was ever written, and outlives the launch. Without it the
// array is read-only.
void add_global(const char* name, void* start, std::size_t bytes, bool* filled);
void begin_block(std::size_t shared_bytes);  // poisons shared memory
void begin_warp();
void synchronise();   // the warp's accesses before this cannot race with those after it
void pass_barrier();  // nor, after this, can the block's
void check_atomic(const void* pointer, std::size_t bytes);
void enter_lane(int lane, const char* stack, std::size_t stack_bytes);

}  // namespace emulator::memory
