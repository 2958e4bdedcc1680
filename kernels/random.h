// Random numbers as a pure function of chain, iteration, purpose and index. No draw depends on
// how many came before it, so every engine gets the same ones in any order.
#pragma once

#include "layout.h"

namespace ialns {

enum Purpose {
  kPickDestroy,
  kPickRepair,
  kPickThreshold,
  kPickScore,
  kPickSeed,
  kPickRemoved,
  kPickRank,
  kPickSlot,
  kPickScope,
  kPickString,
  kPickOrder,
  kPickOpening,
  kPickPartner,
  kPickRecall,
  kPickExchange,
  kPickMend,
  kPickReload,
  kPickDeferral,
  kPickRival,
  kPickBundle,
};

// Chris Wellons's "lowbias32" integer hash.
inline u32 mix(u32 x) {
  x = (x ^ (x >> 16)) * 0x7feb352du;
  x = (x ^ (x >> 15)) * 0x846ca68bu;
  return x ^ (x >> 16);
}

struct Random {
  u32 key;

  static Random at(u32 chain_key, i64 iteration) {
    return {mix(chain_key ^ mix(static_cast<u32>(iteration)))};
  }
  u32 bits(Purpose purpose, int index = 0) const {
    return mix(key + static_cast<u32>(purpose << 20 | index) * 0x9e3779b9u);
  }
  // Uniform in [0, bound).
  int below(int bound, Purpose purpose, int index = 0) const {
    return static_cast<int>(u64{bits(purpose, index)} * static_cast<u32>(bound) >> 32);
  }
  bool percent(int chance, Purpose purpose, int index = 0) const {
    return below(100, purpose, index) < chance;
  }
};

}  // namespace ialns
