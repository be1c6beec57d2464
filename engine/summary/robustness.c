#include "engine/summary/robustness.h"

#include "engine/base/parallel.h"
#include "engine/graph/components.h"

/* An edge that is there after the counts of updates in `life`. One of a zone has that as its u. */
typedef struct {
  Node u, v;
  Span life;
  bool enters_zone;
} LivingEdge;

/* What is left of the graph for a span of updates, as spans of the solver's stacks. */
typedef struct {
  Span updates;
  Span sizes, edges, zone_edges; /* the last are grouped by zone, with those that leave it first */
  uint64_t least;                /* that the largest component has throughout */
} Part;

typedef struct {
  StrongComponents found;
  Words sizes; /* by component, in the temporal graph's nodes and without the part's zones */
  Words with_zones;
} Grouping;

typedef struct {
  const TemporalGraph *temporal;
  Words sizes; /* of contracted nodes */
  VECTOR(LivingEdge) edges, zone_edges;
  Edges picked;
  Grouping lasting, ever; /* by the edges that are there throughout, and at any time */
  Nodes marks;            /* by component */
  double sum;
} Solver;

static bool lasts(const LivingEdge *edge, Span span) {
  return edge->life.first <= span.first && edge->life.end >= span.end;
}

static bool meets(const LivingEdge *edge, Span span) {
  return edge->life.first < span.end && edge->life.end > span.first;
}

/* Returns the largest size. */
static inline uint64_t group(Solver *s, Part part, bool (*counts)(const LivingEdge *, Span),
                             Grouping *g) {
  s->picked.count = 0;
  for (size_t i = part.edges.first; i < part.edges.end; i++)
    if (counts(&s->edges.at[i], part.updates))
      PUSH(s->picked, (Edge){s->edges.at[i].u, s->edges.at[i].v});
  const Node node_count = (Node)span_length(part.sizes);
  const Edges picked = s->picked;
  strong_components_find(&g->found, node_count, &picked, s->temporal->directed);
  const Node *component_of = g->found.component_of.at;
  const size_t count = g->found.sizes.count;
  g->sizes.count = g->with_zones.count = s->marks.count = 0;
  EXTEND(g->sizes, count, 0);
  EXTEND(s->marks, count, 0xff);
  for (Node node = 0; node < node_count; node++)
    g->sizes.at[component_of[node]] += s->sizes.at[part.sizes.first + node];
  APPEND(g->with_zones, g->sizes.at, count);
  for (size_t i = part.zone_edges.first; i < part.zone_edges.end; i++) {
    const LivingEdge *edge = &s->zone_edges.at[i];
    if (!counts(edge, part.updates)) continue;
    Node *mark = &s->marks.at[component_of[edge->v]];
    g->with_zones.at[component_of[edge->v]] += edge->enters_zone && *mark == edge->u;
    *mark = edge->enters_zone ? NO_NODE : edge->u;
  }
  uint64_t largest = 0;
  for (size_t i = 0; i < count; i++) largest = MAX(largest, g->with_zones.at[i]);
  return largest;
}

/* The node's number in the contracted part, or NO_NODE if it is dropped. */
static Node contracted(const Solver *s, Node node) {
  return s->marks.at[s->lasting.found.component_of.at[node]];
}

static void contract_nodes(Solver *s, Part part, Part *rest) {
  s->marks.count = 0;
  EXTEND(s->marks, s->lasting.sizes.count, 0xff);
  rest->sizes.first = s->sizes.count;
  for (Node node = 0; node < span_length(part.sizes); node++) {
    const Node component = s->lasting.found.component_of.at[node];
    if (s->marks.at[component] == NO_NODE &&
        s->ever.with_zones.at[s->ever.found.component_of.at[node]] > rest->least)
      s->marks.at[component] =
          (Node)(PUSH(s->sizes, s->lasting.sizes.at[component]) - rest->sizes.first);
  }
  rest->sizes.end = s->sizes.count;
}

static void contract_edges(Solver *s, Part part, Part *rest) {
  const Node *ever = s->ever.found.component_of.at;
  rest->edges.first = s->edges.count;
  for (size_t i = part.edges.first; i < part.edges.end; i++) {
    const LivingEdge edge = s->edges.at[i];
    const Node u = contracted(s, edge.u), v = contracted(s, edge.v);
    if (u != v && ever[edge.u] == ever[edge.v] && meets(&edge, part.updates))
      PUSH(s->edges, (LivingEdge){u, v, edge.life, false});
  }
  rest->edges.end = s->edges.count;
}

/* A zone that counts in one contracted node throughout, and has edges to no other, joins it. */
static void contract_zones(Solver *s, Part part, Part *rest) {
  rest->zone_edges.first = s->zone_edges.count;
  for (size_t i = part.zone_edges.first; i < part.zone_edges.end;) {
    const Node zone = s->zone_edges.at[i].u;
    const size_t first = s->zone_edges.count;
    bool has_lasting[2] = {false, false}, has_one_end = true;
    for (; i < part.zone_edges.end && s->zone_edges.at[i].u == zone; i++) {
      LivingEdge edge = s->zone_edges.at[i];
      edge.v = contracted(s, edge.v);
      if (edge.v == NO_NODE || !meets(&edge, part.updates)) continue;
      PUSH(s->zone_edges, edge);
      has_lasting[edge.enters_zone] |= lasts(&edge, part.updates);
      has_one_end &= edge.v == s->zone_edges.at[first].v;
    }
    if (!has_lasting[false] || !has_lasting[true] || !has_one_end) continue;
    s->sizes.at[rest->sizes.first + s->zone_edges.at[first].v]++;
    s->zone_edges.count = first;
  }
  rest->zone_edges.end = s->zone_edges.count;
}

static void add_shares(Solver *s, Span updates, uint64_t largest) {
  for (uint64_t count = updates.first; count < updates.end; count++) {
    const uint64_t nodes = temporal_nodes_after(s->temporal, count);
    const bool has_any = largest > 1 || temporal_removed_after(s->temporal, count) < nodes;
    s->sum += has_any ? (double)largest / (double)nodes : 0;
  }
}

static void solve(Solver *s, Part part) {
  const uint64_t lasting = group(s, part, lasts, &s->lasting);
  Part rest = {.least = MAX(part.least, lasting)};
  if (span_length(part.updates) == 1 || group(s, part, meets, &s->ever) <= rest.least) {
    add_shares(s, part.updates, rest.least);
    return;
  }
  contract_nodes(s, part, &rest);
  contract_edges(s, part, &rest);
  contract_zones(s, part, &rest);
  for (size_t half = 0; half < 2; half++) {
    rest.updates = span_part(part.updates, half, 2);
    solve(s, rest);
  }
  s->sizes.count = rest.sizes.first;
  s->edges.count = rest.edges.first;
  s->zone_edges.count = rest.zone_edges.first;
}

/* An edge between two zones joins nothing. */
static void add_life(Solver *s, size_t edge, Span life) {
  const Edge ends = s->temporal->edges.at[edge];
  const Node low = MIN(ends.u, ends.v), high = MAX(ends.u, ends.v);
  if (low >= s->temporal->zone_count) {
    PUSH(s->edges, (LivingEdge){ends.u, ends.v, life, false});
  } else if (high >= s->temporal->zone_count) {
    PUSH(s->zone_edges, (LivingEdge){low, high, life, low == ends.v});
    if (!s->temporal->directed) PUSH(s->zone_edges, (LivingEdge){low, high, life, low != ends.v});
  }
}

static void list_lives(Solver *s) {
  const TemporalGraph *temporal = s->temporal;
  uint64_t *since = NEW(uint64_t, temporal->edges.count); /* 0 while it is absent */
  for (size_t edge = 0; edge < temporal->edges.count; edge++)
    since[edge] = temporal->first_weights.at[edge] != NO_WEIGHT;
  for (size_t i = 0; i < temporal->events.count; i++) {
    const Event event = temporal->events.at[i];
    uint64_t *first = &since[event.edge];
    if (event.weight == NO_WEIGHT) add_life(s, event.edge, (Span){*first, event.update + 1});
    *first = event.weight == NO_WEIGHT ? 0 : *first ? *first : event.update + 1;
  }
  for (size_t edge = 0; edge < temporal->edges.count; edge++)
    if (since[edge]) add_life(s, edge, (Span){since[edge], SIZE_MAX});
  release(since);
}

static int by_zone(const void *a, const void *b) {
  const LivingEdge *x = a, *y = b;
  return ORDER(pair_key(x->u, x->enters_zone), pair_key(y->u, y->enters_zone));
}

static void release_grouping(Grouping *g) {
  strong_components_release(&g->found);
  RELEASE(g->sizes);
  RELEASE(g->with_zones);
}

double temporal_sum_largest_shares(const TemporalGraph *temporal) {
  if (!temporal->update_count) return 0;
  Solver s = {.temporal = temporal};
  for (Node node = 0; node < temporal->node_count; node++) PUSH(s.sizes, 1);
  list_lives(&s);
  SORT(s.zone_edges, by_zone);
  solve(&s, (Part){.updates = {1, temporal->update_count + 1},
                   .sizes = {0, s.sizes.count},
                   .edges = {0, s.edges.count},
                   .zone_edges = {0, s.zone_edges.count}});
  RELEASE(s.sizes);
  RELEASE(s.edges);
  RELEASE(s.zone_edges);
  RELEASE(s.picked);
  RELEASE(s.marks);
  release_grouping(&s.lasting);
  release_grouping(&s.ever);
  return s.sum;
}
