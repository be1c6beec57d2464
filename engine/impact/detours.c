/* A changed arc of the tree is a *cut*, and only the nodes below a cut can get farther. This finds
 * their *rises* by Dijkstra's search on reduced costs, from the arcs that enter those subtrees.
 *
 * The tree's own arcs cost 0. So to reach a node settles all that is left of its subtree at the
 * same rise, and only the arcs that leave that part need a look. A node with a changed arc below it
 * is settled alone instead. The search ends with the last trip, mostly after a handful of steps.
 *
 * Invariant: below a node that is not to be settled alone, what is settled is whole subtrees. */
#include "engine/impact/detours.h"

#include "engine/base/word_heap.h"

#include <endian.h>

/* A place's state is 0 once it is settled. The third bit says that a changed side arc leads there,
 * which spares all others a look far away in memory. */
enum { UNSETTLED = 1, ALONE = 2, AFTER_CHANGE = 4 };

Detours detours_of(const ImpactModel *model) {
  return (Detours){.sides = {side_arcs_of(model), side_arcs_of(model)},
                   .states = NEW(uint8_t, model->node_count + sizeof(uint64_t)),
                   .place_bits = bit_width(model->node_count | 1),
                   .heap = NEW(uint64_t, model->arcs.count + WORD_HEAP_SPARE)};
}

typedef struct {
  const Tree *tree;
  const Trial *trial;
  const SideArcs *sides;
  uint8_t *states;
  const uint32_t *changed;
  WordHeap heap; /* of a rise above a place. Each arc is offered at most once */
  uint32_t place_bits;
  Weight greatest_rise; /* that fits, and stands for all greater ones */
  uint32_t targets_left;
  uint64_t arcs_scanned;
} DetourSearch;

ALWAYS_INLINE void push(DetourSearch *s, Weight rise, TreePlace place) {
  word_heap_push(&s->heap, MIN(rise, s->greatest_rise) << s->place_bits | place);
}

/* A changed arc is left to offer_arc(). */
ALWAYS_INLINE bool is_useful(const DetourSearch *s, const SideArc *arc) {
  const uint8_t state = s->states[arc->head];
  return state && !(state & AFTER_CHANGE && s->changed[arc->arc]);
}

/* These two are from a tail with this rise. */
ALWAYS_INLINE void offer_side_arc(DetourSearch *s, const SideArc *arc, Weight rise) {
  if (is_useful(s, arc)) push(s, rise + arc->cost, arc->head);
}

ALWAYS_INLINE void offer_arc(DetourSearch *s, uint32_t number, Weight rise) {
  const Tree *tree = s->tree;
  const Arc arc = tree->model->arcs.at[number];
  const Weight weight = trial_weight(s->trial, number);
  if (weight != NO_WEIGHT && s->states[tree->places[arc.head]] & UNSETTLED)
    push(s, rise + tree->distances[arc.tail] + weight - tree->distances[arc.head],
         tree->places[arc.head]);
}

/* ---- The start ---- */

static size_t list_cuts(const Tree *tree, ArcChanges changes, TreePlace *cuts) {
  enum { FEW_CUTS = 32 };
  size_t count = 0;
  for (; changes.at < changes.end; changes.at++) {
    const Node head = tree->model->arcs.at[changes.at->arc].head;
    cuts[count] = tree->places[head];
    count += tree->parent_arcs[head] == changes.at->arc;
  }
  if (count > FEW_CUTS) qsort(cuts, count, sizeof *cuts, compare_indices);
  for (size_t i = 1; i < count; i++)
    for (size_t k = i; k && cuts[k - 1] > cuts[k]; k--) SWAP(TreePlace, cuts[k - 1], cuts[k]);
  return count;
}

ALWAYS_INLINE void mark_alone(DetourSearch *s, TreePlace place) {
  for (; (s->states[place] & ~AFTER_CHANGE) == UNSETTLED; place = s->tree->parents[place])
    s->states[place] |= ALONE;
}

/* Keeps the cuts that are below no other, and returns how many those are. */
ALWAYS_INLINE size_t unsettle(DetourSearch *s, TreePlace *cuts, size_t count) {
  const Tree *tree = s->tree;
  size_t outer = 0;
  for (const TreePlace *cut = cuts; cut < cuts + count; cut++) {
    if (s->states[*cut]) {
      mark_alone(s, tree->parents[*cut]);
      continue;
    }
    memset(s->states + *cut, UNSETTLED, tree->ends[*cut] - *cut);
    s->targets_left += tree_targets(tree, *cut, tree->ends[*cut]);
    cuts[outer++] = *cut;
  }
  return outer;
}

/* Also offers the arcs that have got heavier. */
ALWAYS_INLINE void mark_changes(DetourSearch *s) {
  for (ArcChanges c = s->trial->changes; c.at < c.end; c.at++) {
    const Node head = s->tree->model->arcs.at[c.at->arc].head;
    uint8_t *state = &s->states[s->tree->places[head]];
    *state |= (uint8_t)((*state & (s->tree->parent_arcs[head] != c.at->arc)) * AFTER_CHANGE);
    if (c.at->weight == NO_WEIGHT) continue;
    const TreePlace tail = s->tree->places[s->tree->model->arcs.at[c.at->arc].tail];
    if (s->states[tail])
      mark_alone(s, tail);
    else if (tail < s->tree->count)
      offer_arc(s, c.at->arc, 0);
  }
}

/* They come in preorder, so the last offer often settles the next head too, and for no more. */
ALWAYS_INLINE void offer_entering_arcs(DetourSearch *s, TreePlace cut) {
  const SideArcs *in = &s->sides[INWARD];
  const Span below = {cut, s->tree->ends[cut]};
  const size_t count = side_arcs_pick(in, side_arcs_at(in, cut, s->tree->ends[cut]), below);
  Weight last_cost = 0;
  TreePlace last_end = 0;
  for (const uint32_t *slot = in->levels->picks, *end = slot + count; slot < end; slot++) {
    const SideArc *arc = &in->arcs[*slot];
    const bool is_beaten = (arc->head < last_end) & (arc->cost >= last_cost);
    if (is_beaten || s->states[in->levels->least[*slot]] || !is_useful(s, arc)) continue;
    push(s, arc->cost, arc->head);
    last_cost = arc->cost;
    last_end = s->states[arc->head] & ALONE ? arc->head + 1 : s->tree->ends[arc->head];
  }
  s->arcs_scanned += count;
}

/* ---- A step ---- */

/* Settles the places from `first` on, up to one that is settled or to `limit`, and returns that. It
 * takes eight states at a time. */
ALWAYS_INLINE TreePlace settle_run(uint8_t *states, TreePlace first, TreePlace limit) {
  const uint64_t all_unsettled = UNSETTLED * UINT64_C(0x0101010101010101);
  for (;; first += 8) {
    uint64_t word;
    memcpy(&word, states + first, sizeof word);
    const uint64_t settled = ~le64toh(word) & all_unsettled;
    const uint32_t length =
        MIN(settled ? (uint32_t)__builtin_ctzll(settled) / 8 : 8, limit - first);
    word &= ~htole64(length ? UINT64_MAX >> (64 - 8 * length) : 0);
    memcpy(states + first, &word, sizeof word);
    if (length < 8) return first + length;
  }
}

ALWAYS_INLINE void offer_leaving_arcs(DetourSearch *s, Span slots, Span subtree, Weight rise) {
  const SideArcs *out = &s->sides[OUTWARD];
  const SideArc *arcs = out->arcs;
  if (span_length(slots) <= FEW_SLOTS) {
    for (size_t slot = slots.first; slot < slots.end; slot++) offer_side_arc(s, &arcs[slot], rise);
    s->arcs_scanned += span_length(slots);
    return;
  }
  const size_t count = side_arcs_pick(out, slots, subtree);
  for (const uint32_t *slot = out->levels->picks, *end = slot + count; slot < end; slot++)
    offer_side_arc(s, &arcs[*slot], rise);
  s->arcs_scanned += count;
}

/* These return the trips that they have settled. */
ALWAYS_INLINE Amount settle_subtree(DetourSearch *s, TreePlace root, Weight rise) {
  const Tree *tree = s->tree;
  const TreePlace end = tree->ends[root];
  Amount trips = 0;
  for (TreePlace first = root; first < end;) {
    const TreePlace last = settle_run(s->states, first, end);
    trips += tree_trips(tree, first, last);
    s->targets_left -= tree_targets(tree, first, last);
    if (!s->targets_left) break;
    offer_leaving_arcs(s, side_arcs_at(&s->sides[OUTWARD], first, last), (Span){root, end}, rise);
    for (first = last; first < end && !s->states[first];) first = tree->ends[first];
  }
  return trips;
}

ALWAYS_INLINE Amount settle_alone(DetourSearch *s, TreePlace place, Weight rise) {
  const uint32_t *arcs = s->tree->model->first_arcs + s->tree->nodes[place];
  s->states[place] = 0;
  s->targets_left -= tree_targets(s->tree, place, place + 1);
  for (uint32_t arc = arcs[0]; arc < arcs[1]; arc++) offer_arc(s, arc, rise);
  s->arcs_scanned += arcs[1] - arcs[0];
  return tree_trips(s->tree, place, place + 1);
}

/* All trips begin as lost ones. */
ALWAYS_INLINE bool settle_trips(DetourSearch *s, Harm *harm) {
  while (s->heap.count && s->targets_left) {
    const uint64_t word = word_heap_pop(&s->heap);
    const Weight rise = word >> s->place_bits;
    const TreePlace place = (TreePlace)(word - (rise << s->place_bits));
    if (!s->states[place]) continue;
    if (rise == s->greatest_rise) return false;
    const Amount trips =
        s->states[place] & ALONE ? settle_alone(s, place, rise) : settle_subtree(s, place, rise);
    harm->extra += trips * rise;
    harm->longer += rise ? trips : 0;
    harm->lost -= trips;
  }
  return true;
}

bool detours_add_harm(Detours *d, Tree *tree, const Trial *trial, Harm *harm) {
  __builtin_prefetch(harm);
  __builtin_prefetch(&harm->lost);
  DetourSearch s = {
      tree,           trial,        d->sides,      d->states,
      trial->changed, {d->heap, 0}, d->place_bits, .greatest_rise = UINT64_MAX >> d->place_bits};
  TreePlace *cuts = RESERVE(d->cuts, (size_t)(trial->changes.end - trial->changes.at));
  const size_t outer = unsettle(&s, cuts, list_cuts(tree, trial->changes, cuts));
  Harm own = {0};
  mark_changes(&s);
  for (size_t i = 0; i < outer; i++) {
    offer_entering_arcs(&s, cuts[i]);
    own.lost += tree_trips(tree, cuts[i], tree->ends[cuts[i]]);
  }
  const bool fits = settle_trips(&s, &own);
  if (fits)
    *harm = (Harm){harm->extra + own.extra, harm->longer + own.longer, harm->lost + own.lost};
  for (size_t i = 0; i < outer; i++) memset(s.states + cuts[i], 0, tree->ends[cuts[i]] - cuts[i]);
  tree->arcs_scanned += s.arcs_scanned;
  return fits;
}
