#include "engine/io/listing.h"

void listing_add(Listing *listing, ListedEdge edge, Name id) {
  if (listing->edges.count >= MAX_EDGES) fail(STATUS_RESOURCES, "the graph has too many edges");
  const uint32_t index =
      edge.ends.u == edge.ends.v ? NO_EDGE : (uint32_t)PUSH(listing->edges, edge);
  if (id != NO_NAME) PUSH(listing->names, (EdgeName){id, index, edge.ends.u});
}

/* An edge that has no opposite yet. Two may merge if they agree in their ends and their key. */
typedef struct {
  uint64_t ends, key;
  uint32_t is_downward, edge;
} Candidate;
typedef VECTOR(Candidate) Candidates;

static int by_group_then_direction(const void *a, const void *b) {
  const Candidate *x = a, *y = b;
  if (x->ends != y->ends) return ORDER(x->ends, y->ends);
  if (x->key != y->key) return ORDER(x->key, y->key);
  return ORDER(pair_key(x->is_downward, x->edge), pair_key(y->is_downward, y->edge));
}

static uint64_t pair_of(Edge ends) { return pair_key(MIN(ends.u, ends.v), MAX(ends.u, ends.v)); }

/* The edges between nodes that have some from each end. */
static Candidates find_candidates(const Listing *listing) {
  Table downward = {0};
  for (uint32_t edge = 0; edge < listing->edges.count; edge++) {
    const Edge ends = listing->edges.at[edge].ends;
    if (ends.u > ends.v) table_put(&downward, pair_of(ends), false);
  }
  Candidates candidates = {0};
  for (uint32_t is_downward = 0; is_downward < 2; is_downward++)
    for (uint32_t edge = 0; edge < listing->edges.count; edge++) {
      const Edge ends = listing->edges.at[edge].ends;
      if ((ends.u > ends.v) != is_downward) continue;
      const uint32_t has_upward = table_get(&downward, pair_of(ends));
      if (has_upward == TABLE_ABSENT || (is_downward && !has_upward)) continue;
      table_put(&downward, pair_of(ends), true);
      PUSH(candidates, (Candidate){pair_of(ends), 0, is_downward, edge});
    }
  table_release(&downward);
  return candidates;
}

/* Pairs the edges of each group off in their order, and keeps the rest as candidates. */
static void pair_off(Candidates *candidates, uint32_t *merged_into) {
  SORT(*candidates, by_group_then_direction);
  Candidate *all = candidates->at;
  size_t kept = 0;
  for (size_t first = 0, end; first < candidates->count; first = end) {
    size_t upward = 0;
    for (end = first; end < candidates->count && all[end].ends == all[first].ends &&
                      all[end].key == all[first].key;
         end++)
      upward += !all[end].is_downward;
    const size_t pairs = MIN(upward, end - first - upward);
    for (size_t i = first; i < first + pairs; i++)
      merged_into[MAX(all[i].edge, all[i + upward].edge)] = MIN(all[i].edge, all[i + upward].edge);
    for (size_t i = first; i < end; i++)
      if (i - first - (all[i].is_downward ? upward : 0) >= pairs) all[kept++] = all[i];
  }
  candidates->count = kept;
}

/* An edge merges into an earlier one. Afterwards `merged_into` has each edge's new number. */
static void drop_merged(Listing *listing, uint32_t *merged_into) {
  ListedEdge *edges = listing->edges.at;
  uint32_t kept = 0;
  for (uint32_t edge = 0; edge < listing->edges.count; edge++) {
    const bool stays = merged_into[edge] == NO_EDGE;
    const uint32_t place = merged_into[edge] = stays ? kept++ : merged_into[merged_into[edge]];
    if (stays || edges[edge].weight < edges[place].weight) edges[place] = edges[edge];
  }
  listing->edges.count = kept;
  for (size_t i = 0; i < listing->names.count; i++) {
    EdgeName *name = &listing->names.at[i];
    if (name->edge != NO_EDGE) name->edge = merged_into[name->edge];
  }
}

void listing_merge_opposites(Listing *listing, bool takes_any) {
  enum { BY_ID, BY_WEIGHT, BY_ORDER };
  const size_t count = listing->edges.count;
  uint32_t *merged_into = memset(NEW(uint32_t, count), 0xff, count * sizeof *merged_into);
  Name *ids = memset(NEW(Name, count), 0xff, count * sizeof *ids);
  for (size_t i = 0; i < listing->names.count; i++)
    if (listing->names.at[i].edge != NO_EDGE)
      ids[listing->names.at[i].edge] = listing->names.at[i].id;
  Candidates candidates = find_candidates(listing);
  for (int pass = BY_ID; pass <= (takes_any ? BY_ORDER : BY_WEIGHT); pass++) {
    for (size_t i = 0; i < candidates.count; i++) {
      const uint32_t edge = candidates.at[i].edge;
      candidates.at[i].key = pass == BY_ID       ? ids[edge]
                             : pass == BY_WEIGHT ? listing->edges.at[edge].weight
                                                 : 0;
    }
    pair_off(&candidates, merged_into);
  }
  drop_merged(listing, merged_into);
  RELEASE(candidates);
  release(ids);
  release(merged_into);
}

void listing_release(Listing *listing) {
  RELEASE(listing->edges);
  RELEASE(listing->names);
}
