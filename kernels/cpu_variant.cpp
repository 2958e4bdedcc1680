// The kernel for one lane width. The build renames the namespace for each width, so that the
// linker never swaps an inline function for its twin from a wider instruction set.
#include "cpu_variant.h"

#include "lanes_cpu.h"

#include "anneal.h"

namespace ialns {

static void insertion_costs(const int* tables, int* record, int* workspace, int* costs) {
  const Chain chain(Tables{tables}, record, workspace);
  load_chain(chain);
  for (int c = 0; c < chain.tables->customers; ++c) {
    each(chain.tables->gaps, [&](int gap) { chain[kRow][gap] = kNone; });
    if (!chain.is_served(c)) sweep(chain, c);
    each(chain.tables->gaps, [&](int gap) { *costs++ = chain[kRow][gap]; });
  }
}

extern const CpuVariant variant = {
    kWidth,
    [](const int* tables) { return workspace_words(Tables{tables}); },
    [](const int* tables, int* record, int* workspace, int iterations) {
      advance_chain(Tables{tables}, record, workspace, iterations);
    },
    insertion_costs,
};

}  // namespace ialns
