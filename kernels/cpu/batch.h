// The CPU kernel's C interface. A `width` must be one that ialns_supports_width() accepts.
#pragma once

#define IALNS_EXPORT extern "C" __attribute__((visibility("default")))

IALNS_EXPORT int ialns_supports_width(int width);

// Advances every team, in place, on up to `threads` threads.
IALNS_EXPORT void ialns_advance(const int* tables, int* batch, int teams, int iterations, int width,
                                int threads);

// The insertion-cost matrix of one team, for tests: see CpuVariant.
IALNS_EXPORT void ialns_insertion_costs(const int* tables, int* team, int width, int* costs);
