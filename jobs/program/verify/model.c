#include "jobs/program/verify/model.h"

#include "engine/io/weight_text.h"

static uint64_t key_of(const Model *model, Edge ends) {
  return model->directed || ends.u < ends.v ? pair_key(ends.u, ends.v) : pair_key(ends.v, ends.u);
}

static uint32_t first_between(const Model *model, Edge ends) {
  return table_get(&model->first_by_ends, key_of(model, ends));
}

static bool is_open(const ModelEdge *edge) {
  return !edge->is_closed && !edge->is_cut_at[0] && !edge->is_cut_at[1];
}

static Length length_of_weight(Model *model, Decimal weight, uint32_t decimals_kept) {
  if (model->decimals < 0) {
    model->may_differ |= !decimal_fits(weight, decimals_kept);
    return length_of(weight);
  }
  const uint64_t units = decimal_units(weight, (uint32_t)model->decimals);
  return length_of((Decimal){.digits = units, .exponent = (int16_t)-model->decimals});
}

static void add_edge(Model *model, Edge ends, Length length) {
  if (model->edges.count == MAX_EDGES) fail(STATUS_RESOURCES, "too many edges to verify");
  uint32_t *first = model->first_at.at;
  const ModelEdge edge = {.length = length,
                          .ends = ends,
                          .next_parallel = first_between(model, ends),
                          .next_at = {first[ends.u], first[ends.v]},
                          .is_closed = length == NO_LENGTH};
  first[ends.u] = first[ends.v] = (uint32_t)PUSH(model->edges, edge);
  table_put(&model->first_by_ends, key_of(model, ends), first[ends.u]);
}

Length model_length(const Model *model, Edge ends) {
  Length least = NO_LENGTH;
  for (uint32_t i = first_between(model, ends); i != NO_EDGE; i = model->edges.at[i].next_parallel)
    if (is_open(&model->edges.at[i])) least = MIN(least, model->edges.at[i].length);
  return least;
}

static void tell_witness(Model *model, Edge ends) {
  model->witness->set(model->witness, ends, model_length(model, ends));
}

void model_grow(Model *model, Node node_count) {
  EXTEND(model->first_at, node_count, 0xff);
  model->witness->grow(model->witness, node_count);
}

/* Without ids, no line can tell parallel edges apart. */
static void add_listed(Model *model, const ListedEdge *listed, uint32_t decimals) {
  const Length length =
      listed->weight == NO_WEIGHT ? NO_LENGTH : length_of_weight(model, listed->written, decimals);
  const uint32_t twin = model->has_ids ? NO_EDGE : first_between(model, listed->ends);
  if (twin == NO_EDGE) {
    add_edge(model, listed->ends, length);
  } else if (length < model->edges.at[twin].length) {
    model->edges.at[twin].length = length;
    model->edges.at[twin].is_closed = false;
  }
}

static int by_id(const void *a, const void *b) {
  return ORDER(((const EdgeName *)a)->id, ((const EdgeName *)b)->id);
}

void model_open(Model *model, GraphFile *file, const ReadOptions *options, uint32_t threads) {
  *model = (Model){.directed = file->graph.directed,
                   .weighted = read_options_want_weights(options),
                   .has_ids = file->has_ids,
                   .decimals = options->decimals,
                   .listing = file->listing};
  for (size_t i = 0; i < file->zones.count; i++) {
    EXTEND(model->is_zone, (size_t)file->zones.at[i] + 1, 0);
    model->is_zone.at[file->zones.at[i]] = true;
  }
  const bool is_plain = !file->graph.weighted && !file->zones.count;
  model->witness = is_plain ? witness_by_hops(file->graph, threads)
                            : witness_by_dijkstra(model->directed, &model->is_zone, threads);
  if (!is_plain) graph_release(&file->graph);
  model_grow(model, names_count(&file->names));
  for (size_t i = 0; i < model->listing.edges.count; i++)
    add_listed(model, &model->listing.edges.at[i], file->decimals);
  RELEASE(model->listing.edges);
  SORT(model->listing.names, by_id);
  for (size_t i = 0; i < model->edges.count; i++) {
    const ModelEdge *edge = &model->edges.at[i];
    if (is_open(edge)) model->total += edge->length;
    if (!is_plain && edge->next_parallel == NO_EDGE) tell_witness(model, edge->ends);
  }
  model->witness->answer(model->witness, NULL, 0);
}

static size_t first_with_id(const Model *model, Name id) {
  size_t low = 0;
  for (size_t high = model->listing.names.count; low < high;) {
    const size_t middle = (low + high) / 2;
    if (model->listing.names.at[middle].id < id)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

bool model_has_id(const Model *model, Name id) {
  const size_t first = first_with_id(model, id);
  return first < model->listing.names.count && model->listing.names.at[first].id == id;
}

typedef struct {
  char kind;
  Length length; /* NO_LENGTH if the line has none */
  Node node;
  bool opens_any;
} Update;

static void update_edge(Model *model, ModelEdge *edge, Update *update) {
  const bool was_open = is_open(edge), has_length = update->length != NO_LENGTH;
  const char kind = update->kind;
  if (was_open) model->total -= edge->length;
  if (kind == 'X' || kind == 'R') {
    edge->is_cut_at[edge->ends.v == update->node] = kind == 'X' && !edge->is_closed;
  } else if (kind == 'W') {
    if (was_open) edge->length = update->length;
  } else {
    if (has_length && !(kind == 'A' && was_open && edge->length < update->length))
      edge->length = update->length;
    edge->is_closed = kind == 'D' || edge->length == NO_LENGTH;
    edge->is_cut_at[0] = edge->is_cut_at[1] = false;
  }
  if (is_open(edge)) model->total = MIN(model->total + edge->length, 2 * MAX_TOTAL_LENGTH);
  update->opens_any |= is_open(edge);
}

/* The three return whether there was an edge. */
static bool update_pair(Model *model, Edge ends, Update *update) {
  if (ends.u == ends.v) return false;
  if (update->kind == 'A' && first_between(model, ends) == NO_EDGE)
    add_edge(model, ends, NO_LENGTH);
  const uint32_t first = first_between(model, ends);
  for (uint32_t i = first; i != NO_EDGE; i = model->edges.at[i].next_parallel)
    update_edge(model, &model->edges.at[i], update);
  if (first != NO_EDGE) tell_witness(model, ends);
  return first != NO_EDGE;
}

static bool update_id(Model *model, Name id, Update *update) {
  const Listing *listing = &model->listing;
  bool has_any = false;
  for (size_t i = first_with_id(model, id);
       i < listing->names.count && listing->names.at[i].id == id; i++) {
    if (listing->names.at[i].edge == NO_EDGE) continue;
    ModelEdge *edge = &model->edges.at[listing->names.at[i].edge];
    update_edge(model, edge, update);
    tell_witness(model, edge->ends);
    has_any = true;
  }
  return has_any;
}

/* A node's list and a pair's both run from the latest edge back. */
static bool update_node(Model *model, Update *update) {
  for (uint32_t i = model->first_at.at[update->node]; i != NO_EDGE;) {
    ModelEdge *edge = &model->edges.at[i];
    update_edge(model, edge, update);
    if (edge->next_parallel == NO_EDGE) tell_witness(model, edge->ends);
    i = edge->next_at[edge->ends.v == update->node];
  }
  return model->first_at.at[update->node] != NO_EDGE;
}

const char *model_update(Model *model, const Operation *op, Edge ends) {
  if (op->closes && op->kind == 'A') return NULL;
  Update update = {(char)(op->closes || op->kind == 'C' ? 'D' : op->kind), NO_LENGTH, ends.u,
                   false};
  if (!model->weighted) update.length = ONE_LENGTH;
  if (op->has_weight && !op->closes)
    update.length = length_of_weight(model, op->weight, EXACT_DECIMALS);
  const bool has_any = op->kind == 'C' || op->kind == 'O'   ? update_id(model, op->u, &update)
                       : op->kind == 'X' || op->kind == 'R' ? update_node(model, &update)
                                                            : update_pair(model, ends, &update);
  if (has_any && !update.opens_any && (update.kind == 'A' || update.kind == 'O'))
    return "the edge never had a weight to be put back with; write A u v w, or O id w";
  return model->total > MAX_TOTAL_LENGTH ? "the weights now add up " PAST_TOTAL_WEIGHT : NULL;
}
