// A chain edits its own copy of the plan, and the current plan has a workspace too. Keeping an
// edit copies it one way, and undoing it the other, with all lanes at once.
#pragma once

#include "chain.h"
#include "plan/routes.h"

namespace ialns {

constexpr int kFewGapsToCopy = 192;  // copying them all is quicker than finding the edited ones
constexpr int kPiece = kWidth > kBlock ? kWidth : kBlock;  // gaps that are copied together

// Of every column but the scratch one.
inline void copy_span(const Chain& from, const Chain& to, Span span) {
  const int* source = from.columns;
  int* target = to.columns;
  const i64 gaps = from.gaps;
  for (int column = from.column_count - 1; column > 0; --column) {
    store(target += gaps, span, load(source += gaps, span));
  }
}

// Lists the pieces that hold an edited gap, and returns their number.
inline int list_edited_pieces(const Chain& chain) {
  int *pieces = chain.edited, *is_listed = pieces + chain.gaps / kBlock + 1;
  once([&] {
    int count = 0;
    for_edited_links(chain, [&](unsigned gap, int) {
      pieces[count] = gap / kPiece * kPiece;
      count += 1 - is_listed[gap / kPiece];
      is_listed[gap / kPiece] = 1;
    });
    for (int i = 0; i < count; ++i) is_listed[pieces[i] / kPiece] = 0;
    chain.tally->edited = count;
  });
  return chain.tally->edited;
}

// Copies all that `chain` has edited in this iteration.
inline void copy_edits(const Chain& chain, const Chain& from, const Chain& to) {
  if (const int end = chain.start(chain.tally->slots); end <= kFewGapsToCopy) {
    sync();
    for (int first = 0; first < end; first += kWidth) copy_span(from, to, span_at(first));
  } else {
    for (int i = 0, gaps = kPiece * list_edited_pieces(chain); i < gaps; i += kWidth) {
      copy_span(from, to, span_in(chain.edited, kPiece, i));
    }
  }
  each(chain.tally->touched,
       [&](int i) { to.routes[chain.touched[i]] = from.routes[chain.touched[i]]; });
  each(chain.tables->types, [&](int type) { to.in_use[type] = from.in_use[type]; });
}

inline void keep(const Chain& chain, const Chain& plan) {
  copy_edits(chain, chain, plan);
  once([&] {
    int* current = chain.current();
    for_edited_links(chain, [=](int gap, int next) { current[gap] = next; });
    chain.tally->current = chain.tally->candidate;
  });
}

inline void undo(const Chain& chain, const Chain& plan) {
  copy_edits(chain, plan, chain);
  once([&] { chain.tally->candidate = chain.tally->current; });
}

inline void copy_plan(const Chain& from, const Chain& to) {
  const int* source = from.columns;
  int* target = to.columns;
  each(workspace_words(from.tables), [=](int i) { target[i] = source[i]; });
}

}  // namespace ialns
