#include "comm/impact/closures.h"

#include "engine/io/real_weights.h"

#include <math.h>

typedef struct {
  Closures *closures;
  const Network *network;
  Lists ends_at;       /* by node: twice the edge's number, and one more for its second end */
  uint32_t *positions; /* by edge: one more than that of its last change */
} Finder;

/* ---- The edges ---- */

typedef struct {
  Name u, v;
  PairWeight edge;
} NamedEdge;

typedef struct {
  const Network *network;
  VECTOR(NamedEdge) edges;
} Unlisted;

/* With zones, an undirected network's edge is an arc each way. */
static void add_unlisted(void *context, Edge arc, Weight weight) {
  Unlisted *unlisted = context;
  const Network *network = unlisted->network;
  Edge ends = {arc.u, network_node_of(network, arc.v)};
  if (ends.u == ends.v || book_has_pair(&network->book, ends)) return;
  if (!network->book.directed && names_precede(&network->names, ends.v, ends.u)) {
    if (network_zone_count(network)) return;
    ends = (Edge){ends.v, ends.u};
  }
  PUSH(unlisted->edges, (NamedEdge){names_name(&network->names, ends.u),
                                    names_name(&network->names, ends.v),
                                    {ends, weight}});
}

static int by_names(const void *a, const void *b) {
  const NamedEdge *x = a, *y = b;
  return x->u != y->u ? ORDER(x->u, y->u) : ORDER(x->v, y->v);
}

/* The book's come first, and keep their numbers. */
static void list_edges(Closures *c) {
  const EdgeBook *book = &c->network->book;
  for (const BookEdge *edge = book->edges.at; edge < book->edges.at + book->kept; edge++)
    PUSH(c->edges, (PairWeight){edge->ends, edge->absence ? NO_WEIGHT : edge->weight});
  Unlisted unlisted = {.network = c->network};
  updates_visit_arcs(&c->network->updates, add_unlisted, &unlisted);
  SORT(unlisted.edges, by_names);
  for (size_t i = 0; i < unlisted.edges.count; i++) PUSH(c->edges, unlisted.edges.at[i].edge);
  RELEASE(unlisted.edges);
  if (c->edges.count >= UINT32_MAX / 2) fail(STATUS_INVALID, "a study takes fewer than 2^31 edges");
}

static Lists index_ends(const Closures *c) {
  uint32_t *ends = NEW(uint32_t, 2 * c->edges.count);
  for (size_t edge = 0; edge < c->edges.count; edge++) {
    ends[2 * edge] = c->edges.at[edge].ends.u;
    ends[2 * edge + 1] = c->edges.at[edge].ends.v;
  }
  const Lists lists = lists_by_key(ends, 2 * c->edges.count, names_count(&c->network->names));
  release(ends);
  return lists;
}

/* ---- One closure. Each of these adds to the last that has been begun. ---- */

static void begin_closure(Closures *c, Title title) {
  PUSH(c->starts, (uint32_t)c->changes.count);
  PUSH(c->titles, title);
}

static void change_edge(Finder *f, uint32_t edge, Weight weight) {
  Closures *c = f->closures;
  if (c->changes.count >= UINT32_MAX / 2)
    fail(STATUS_INVALID, "the closures together must change fewer than 2^31 edges");
  if (f->positions[edge] <= c->starts.at[c->starts.count - 1])
    f->positions[edge] = 1 + (uint32_t)PUSH(c->changes, (ChangedEdge){edge, weight});
  Weight *given = &c->changes.at[f->positions[edge] - 1].weight;
  *given = MAX(*given, weight);
}

/* Returns the ends that the id was first listed with. */
static Edge change_id(Finder *f, dyndist_id id, Weight weight) {
  const EdgeBook *book = &f->network->book;
  Edge ends = {0};
  for (uint32_t i = table_get(&book->by_id, id); i != TABLE_ABSENT;
       i = book->id_entries.at[i].next) {
    const IdEntry entry = book->id_entries.at[i];
    ends = (Edge){entry.first_end, entry.first_end};
    if (entry.edge == NO_EDGE) continue;
    const Edge edge = book->edges.at[entry.edge].ends;
    ends.v = edge.u == ends.u ? edge.v : edge.u;
    change_edge(f, entry.edge, weight);
  }
  return ends;
}

static void change_node(Finder *f, Node node, Weight weight) {
  for (Span s = lists_span(f->ends_at, node); s.first < s.end; s.first++)
    change_edge(f, f->ends_at.items[s.first] / 2, weight);
}

/* Returns whether there is any such edge. */
static bool change_pair(Finder *f, Edge ends, bool both_ways, Weight weight) {
  const Span at_u = lists_span(f->ends_at, ends.u), at_v = lists_span(f->ends_at, ends.v);
  bool has_any = ends.u == ends.v; /* a loop has been dropped, and its closure does nothing */
  for (Span s = span_length(at_u) < span_length(at_v) ? at_u : at_v; s.first < s.end; s.first++) {
    const uint32_t edge = f->ends_at.items[s.first] / 2;
    const Edge own = f->closures->edges.at[edge].ends;
    if (!(own.u == ends.u && own.v == ends.v) && !(both_ways && own.u == ends.v && own.v == ends.u))
      continue;
    change_edge(f, edge, weight);
    has_any = true;
  }
  return has_any;
}

/* ---- All of one kind ---- */

static void close_each_id(Finder *f) {
  Closures *c = f->closures;
  const EdgeBook *book = &f->network->book;
  const size_t count = book->id_entries.count;
  Name *ids = memset(NEW(Name, count), 0xff, count * sizeof *ids); /* by each one's first entry */
  for (const TableEntry *e = book->by_id.entries; e < book->by_id.entries + book->by_id.room; e++) {
    uint32_t first = e->value;
    if (first == TABLE_ABSENT) continue;
    while (book->id_entries.at[first].next != TABLE_ABSENT) first = book->id_entries.at[first].next;
    ids[first] = e->key;
  }
  for (size_t entry = 0; entry < count; entry++) {
    if (ids[entry] == NO_NAME) continue;
    begin_closure(c, (Title){.id = ids[entry]});
    c->titles.at[c->titles.count - 1].ends = change_id(f, ids[entry], NO_WEIGHT);
  }
  release(ids);
  for (uint32_t edge = 0; edge < c->edges.count; edge++) {
    if (f->positions[edge]) continue;
    begin_closure(c, (Title){DYNDIST_NO_ID, c->edges.at[edge].ends});
    change_edge(f, edge, NO_WEIGHT);
  }
}

static void close_each_road(Finder *f) {
  Closures *c = f->closures;
  for (uint32_t edge = 0; edge < c->edges.count; edge++) {
    if (f->positions[edge]) continue;
    begin_closure(c, (Title){DYNDIST_NO_ID, c->edges.at[edge].ends});
    change_pair(f, c->edges.at[edge].ends, true, NO_WEIGHT);
  }
}

static void close_each_node(Finder *f) {
  const size_t count = network_node_count(f->network);
  Name *names = NEW(Name, count);
  network_list_nodes(f->network, names);
  for (size_t i = 0; i < count; i++) {
    const Node node = names_find(&f->network->names, names[i]);
    begin_closure(f->closures, (Title){DYNDIST_NO_ID, {node, node}});
    change_node(f, node, NO_WEIGHT);
  }
  release(names);
}

/* ---- The caller's changes ---- */

static void check_change(const Closures *c, const dyndist_change *change, size_t count) {
  if (change->closure >= count || (unsigned)change->subject > DYNDIST_SUBJECT_PAIR)
    fail(STATUS_INVALID, "a change has an unknown subject, or too high a number for its closure");
  if (isfinite(change->weight) && !c->network->book.weighted)
    fail(STATUS_INVALID, "the edge cannot get a weight, since the graph is measured in hops; give "
                         "--weighted or --weight NAME");
}

static void refine_unit(Closures *c, const dyndist_change *changes, size_t count) {
  uint32_t decimals = c->decimals;
  for (size_t i = 0; i < count && !c->has_fixed_decimals; i++)
    decimals = MAX(decimals, real_weights_decimals(&changes[i].weight, 1, c->decimals, c->longest));
  const Weight factor = power_of_ten(decimals - c->decimals);
  c->decimals = decimals;
  c->longest *= factor;
  for (size_t edge = 0; edge < c->edges.count; edge++)
    if (c->edges.at[edge].weight != NO_WEIGHT) c->edges.at[edge].weight *= factor;
}

static Title apply_change(Finder *f, const dyndist_change *change) {
  const Names *names = &f->network->names;
  const Weight weight =
      real_weight_units(change->weight, f->closures->decimals, f->closures->has_fixed_decimals);
  if (change->subject == DYNDIST_SUBJECT_ID) {
    char message[MESSAGE_SIZE];
    if (book_has_id(&f->network->book, change->u))
      return (Title){change->u, change_id(f, change->u, weight)};
    names_describe_unknown_id(names, change->u, message, sizeof message);
    fail(STATUS_INVALID, "%s", message);
  }
  const bool is_node = change->subject == DYNDIST_SUBJECT_NODE,
             both_ways = change->subject == DYNDIST_SUBJECT_ROAD || !f->network->book.directed;
  const Node u = names_require(names, change->u), v = is_node ? u : names_require(names, change->v);
  if (is_node)
    change_node(f, u, weight);
  else if (!change_pair(f, (Edge){u, v}, both_ways, weight))
    fail(STATUS_INVALID, "the graph has no edge %s %s %s %s", both_ways ? "between" : "from",
         names_shown(names, u).text, both_ways ? "and" : "to", names_shown(names, v).text);
  return (Title){DYNDIST_NO_ID, {u, v}};
}

/* Of the last closure. */
static Weight added_weight(const Closures *c) {
  Weight added = 0;
  for (size_t i = c->starts.at[c->starts.count - 1]; i < c->changes.count; i++)
    if (c->changes.at[i].weight != NO_WEIGHT) added = weight_sum(added, c->changes.at[i].weight);
  return added;
}

static void apply_changes(Finder *f, const dyndist_change *changes, size_t count, size_t *refused) {
  Closures *c = f->closures;
  if (count >= UINT32_MAX) fail(STATUS_INVALID, "there are too many changes");
  uint32_t *numbers = NEW(uint32_t, count), closure_count = 0;
  for (*refused = 0; *refused < count; ++*refused) {
    check_change(c, &changes[*refused], count);
    numbers[*refused] = (uint32_t)changes[*refused].closure;
    closure_count = MAX(closure_count, numbers[*refused] + 1);
  }
  refine_unit(c, changes, count);
  const Weight total = c->longest;
  const Lists by_closure = lists_by_key(numbers, count, closure_count);
  for (size_t closure = 0; closure < closure_count; closure++) {
    const Span own = lists_span(by_closure, closure);
    begin_closure(c, (Title){DYNDIST_NO_ID, {NO_NODE, NO_NODE}});
    for (size_t i = own.first; i < own.end; i++) {
      const Title title = apply_change(f, &changes[ *refused = by_closure.items[i]]);
      if (i == own.first) c->titles.at[closure] = title;
    }
    c->longest = MAX(c->longest, weight_sum(total, added_weight(c)));
    if (c->longest > MAX_TOTAL_WEIGHT) fail(STATUS_INVALID, TOTAL_WEIGHT_REFUSAL);
  }
  *refused = SIZE_MAX;
  release(numbers);
  lists_release(by_closure);
}

void closures_find(Closures *c, const dyndist_impact_options *options, size_t *refused) {
  static void (*const closers[])(Finder *) = {[DYNDIST_SUBJECT_ID] = close_each_id,
                                              [DYNDIST_SUBJECT_ROAD] = close_each_road,
                                              [DYNDIST_SUBJECT_NODE] = close_each_node};
  list_edges(c);
  for (size_t edge = 0; edge < c->edges.count; edge++)
    if (c->edges.at[edge].weight != NO_WEIGHT) c->longest += c->edges.at[edge].weight;
  Finder finder = {c, c->network, index_ends(c), NEW(uint32_t, c->edges.count)};
  if (options->changes)
    apply_changes(&finder, options->changes, options->change_count, refused);
  else
    closers[options->close](&finder);
  PUSH(c->starts, (uint32_t)c->changes.count);
  lists_release(finder.ends_at);
  release(finder.positions);
}

void closures_fill_model(const Closures *c, bool is_reversed, ImpactModel *model) {
  const uint32_t ways = c->network->book.directed ? 1 : 2;
  model->node_count = names_count(&c->network->names);
  for (const PairWeight *edge = c->edges.at; edge < c->edges.at + c->edges.count; edge++)
    for (uint32_t way = 0; way < ways; way++) {
      const Node from = way ? edge->ends.v : edge->ends.u,
                 to = network_arrival(c->network, way ? edge->ends.u : edge->ends.v);
      PUSH(model->arcs,
           is_reversed ? (Arc){to, from, edge->weight} : (Arc){from, to, edge->weight});
    }
  for (const ChangedEdge *change = c->changes.at; change < c->changes.at + c->changes.count;
       change++)
    for (uint32_t way = 0; way < ways; way++)
      PUSH(model->changes, (ArcChange){change->edge * ways + way, change->weight});
  for (size_t i = 0; i < c->starts.count; i++) PUSH(model->closure_starts, c->starts.at[i] * ways);
}
