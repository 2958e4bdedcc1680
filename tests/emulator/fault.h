#pragma once

namespace emulator {

// Ends the launch, which then reports this. Call it only from a lane.
[[noreturn]] void fault(const char* what, const char* where = "", long offset = 0);

}  // namespace emulator
