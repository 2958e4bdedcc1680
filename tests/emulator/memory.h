// Checks every load and store of device code. That code is compiled with -fsanitize=thread, which
// makes it call a hook before each access; the hooks are ours, and the sanitizer is not linked.
#pragma once

#include <cstddef>

namespace emulator::memory {

enum Kind { kReadOnly, kWritten, kUnwritten };

void begin_launch();
void add_global(const char* name, void* start, std::size_t bytes, Kind kind);
void begin_block(std::size_t shared_bytes);  // poisons shared memory
void begin_warp();
void synchronise();  // accesses before this cannot race with those after it
void enter_lane(int lane, const char* stack, std::size_t stack_bytes);

}  // namespace emulator::memory
