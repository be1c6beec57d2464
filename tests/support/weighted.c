#include "tests/support/weighted.h"

#include "tests/support/testing.h"

static Arc *arc_between(ArcReference *graph, Node u, Node v) {
  EXTEND(graph->lists, MAX(u, v) + (size_t)1, 0);
  for (size_t i = 0; i < graph->lists.at[u].count; i++)
    if (graph->lists.at[u].at[i].head == v) return &graph->lists.at[u].at[i];
  const size_t added = PUSH(graph->lists.at[u], (Arc){v, NO_WEIGHT, NO_WEIGHT});
  return &graph->lists.at[u].at[added];
}

static void apply_to_arc(Arc *arc, dyndist_op_kind kind, Weight weight) {
  const bool is_present = arc->weight != NO_WEIGHT;
  if (kind == DYNDIST_DELETE) arc->weight = NO_WEIGHT;
  if (kind == DYNDIST_REWEIGH && is_present) arc->weight = weight;
  if (kind == DYNDIST_INSERT)
    arc->weight = weight == DYNDIST_LAST_WEIGHT ? arc->last : MIN(arc->weight, weight);
  if (arc->weight != NO_WEIGHT) arc->last = arc->weight;
}

void arcs_apply(ArcReference *graph, dyndist_op op, Weight weight) {
  if (op.kind == DYNDIST_DISTANCE || op.kind == DYNDIST_PATH) return;
  graph->source = NO_NODE;
  if (op.kind != DYNDIST_ISOLATE) {
    apply_to_arc(arc_between(graph, op.u, op.v), op.kind, weight);
    if (!graph->directed) apply_to_arc(arc_between(graph, op.v, op.u), op.kind, weight);
    return;
  }
  for (Node node = 0; node < graph->lists.count; node++)
    for (size_t i = 0; i < graph->lists.at[node].count; i++)
      if (node == op.u || graph->lists.at[node].at[i].head == op.u)
        graph->lists.at[node].at[i].weight = NO_WEIGHT;
}

ArcReference arcs_of(const Scenario *scenario) {
  ArcReference graph = {.directed = scenario->measure.directed, .source = NO_NODE};
  EXTEND(graph.lists, scenario->recipe.nodes, 0);
  for (size_t i = 0; i < scenario->edges.count; i++)
    arcs_apply(&graph,
               (dyndist_op){DYNDIST_INSERT, scenario->edges.at[i].u, scenario->edges.at[i].v},
               scenario->edge_weights.at[i]);
  return graph;
}

/* The frontier of these graphs is short enough to scan. */
Weight arcs_distance(ArcReference *graph, Node x, Node y) {
  if (graph->source == x && graph->distances.at) return graph->distances.at[y];
  graph->source = x;
  graph->distances.count = 0;
  EXTEND(graph->distances, graph->lists.count, 0xff);
  Weight *distances = graph->distances.at;
  Nodes frontier = {0};
  distances[x] = 0;
  PUSH(frontier, x);
  while (frontier.count) {
    size_t nearest = 0;
    for (size_t i = 1; i < frontier.count; i++)
      if (distances[frontier.at[i]] < distances[frontier.at[nearest]]) nearest = i;
    const Node node = frontier.at[nearest];
    frontier.at[nearest] = frontier.at[--frontier.count];
    for (size_t i = 0; i < graph->lists.at[node].count; i++) {
      const Arc arc = graph->lists.at[node].at[i];
      if (arc.weight == NO_WEIGHT) continue;
      if (distances[arc.head] == NO_WEIGHT) PUSH(frontier, arc.head);
      distances[arc.head] = MIN(distances[arc.head], distances[node] + arc.weight);
    }
  }
  RELEASE(frontier);
  return distances[y];
}

static Weight draw_weight(WeightKind kind, uint64_t *seed) {
  switch (kind) {
  case WEIGHTS_TIES: return draw(seed, 3);
  case WEIGHTS_ZEROS: return draw(seed, 4) ? 0 : draw(seed, 9);
  case WEIGHTS_PLAIN: return 1 + draw(seed, 100);
  case WEIGHTS_LONG: return draw(seed, 3000);
  case WEIGHTS_SKEWED: return (Weight)draw(seed, 16) << draw(seed, 41);
  default: return 1;
  }
}

static void add_edge(Scenario *scenario, dyndist_node u, dyndist_node v, uint64_t *seed) {
  PUSH(scenario->edges, (dyndist_edge){u, v});
  PUSH(scenario->edge_weights, draw_weight(scenario->measure.weights, seed));
}

static void add_op(Scenario *scenario, ArcReference *graph, dyndist_op op, uint64_t *seed) {
  const WeightKind kind = scenario->measure.weights;
  Weight weight = draw_weight(kind, seed);
  if (kind && op.kind == DYNDIST_DELETE && draw(seed, 2)) op.kind = DYNDIST_REWEIGH;
  if (op.kind == DYNDIST_INSERT && arc_between(graph, op.u, op.v)->last != NO_WEIGHT &&
      draw(seed, 2))
    weight = DYNDIST_LAST_WEIGHT;
  arcs_apply(graph, op, weight);
  PUSH(scenario->ops, op);
  PUSH(scenario->op_weights, weight);
}

Scenario scenario_weighed(const Scenario *plain, Measure measure) {
  Scenario scenario = {.recipe = plain->recipe, .measure = measure};
  uint64_t seed = plain->recipe.seed + measure.weights;
  /* One-way edges soon break a narrow graph apart. */
  const uint32_t one_way_in = plain->recipe.family == FAMILY_GRID    ? 4
                              : plain->recipe.family == FAMILY_ROADS ? 10
                                                                     : 200;
  for (size_t i = 0; i < plain->edges.count; i++) {
    const dyndist_edge edge = plain->edges.at[i];
    const bool turns = draw(&seed, 2);
    add_edge(&scenario, turns ? edge.v : edge.u, turns ? edge.u : edge.v, &seed);
    if (measure.directed ? draw(&seed, one_way_in) : !draw(&seed, 8))
      add_edge(&scenario, turns ? edge.u : edge.v, turns ? edge.v : edge.u, &seed);
  }
  ArcReference graph = arcs_of(&scenario);
  for (size_t i = 0; i < plain->ops.count; i++) {
    dyndist_op op = plain->ops.at[i];
    const bool asks = op.kind == DYNDIST_DISTANCE || op.kind == DYNDIST_PATH;
    /* Queries share their sources, for the reference's sake. */
    if (asks && i % 4) op.u = scenario.ops.at[scenario.ops.count - 1].u;
    add_op(&scenario, &graph, op, &seed);
    if (!asks && op.kind != DYNDIST_ISOLATE && draw(&seed, 2))
      add_op(&scenario, &graph, (dyndist_op){op.kind, op.v, op.u}, &seed);
  }
  return scenario;
}

static bool is_tight(const ArcReference *graph, Node tail, Arc arc) {
  return arc.weight != NO_WEIGHT && graph->distances.at[tail] != NO_WEIGHT &&
         graph->distances.at[tail] + arc.weight == graph->distances.at[arc.head];
}

/* Each step goes to the least node from which the fewest tight arcs lead to the end. The reference
 * has the distances from the start. */
static void check_first_path(const ArcReference *graph, const int64_t *nodes, size_t last) {
  const size_t size = graph->lists.count;
  Levels hops = {0};
  EXTEND(hops, size, 0x3f);
  hops.at[nodes[last]] = 0;
  for (int pass = 0, quiet = 0; !quiet++; pass++)
    for (size_t i = 0; i < size; i++) {
      const Node tail = pass % 2 ? i : size - 1 - i;
      for (size_t slot = 0; slot < graph->lists.at[tail].count; slot++) {
        const Arc arc = graph->lists.at[tail].at[slot];
        if (hops.at[arc.head] + 1 >= hops.at[tail] || !is_tight(graph, tail, arc)) continue;
        hops.at[tail] = hops.at[arc.head] + 1;
        quiet = 0;
      }
    }
  assert_int_equal(hops.at[nodes[0]], last);
  for (size_t i = 0; i < last; i++)
    for (size_t slot = 0; slot < graph->lists.at[nodes[i]].count; slot++) {
      const Arc arc = graph->lists.at[nodes[i]].at[slot];
      assert_true(!is_tight(graph, nodes[i], arc) || hops.at[arc.head] >= last - i ||
                  arc.head >= nodes[i + 1]);
    }
  RELEASE(hops);
}

/* Returns how many nodes it has. */
static size_t check_path(ArcReference *graph, dyndist_op op, const int64_t *nodes,
                         Weight distance) {
  bool *seen = NEW(bool, graph->lists.count);
  Weight length = 0;
  size_t last = 0;
  assert_int_equal(nodes[0], op.u);
  for (; nodes[last] != (int64_t)op.v; last++) {
    assert_in_range(nodes[last + 1], 0, graph->lists.count - 1);
    assert_false(seen[nodes[last]]);
    seen[nodes[last]] = true;
    length = weight_sum(length, arc_between(graph, nodes[last], nodes[last + 1])->weight);
  }
  assert_int_equal(length, distance);
  check_first_path(graph, nodes, last);
  release(seen);
  return last + 1;
}

void scenario_check_weighted(const Scenario *scenario, Transcript transcript, Findings *findings) {
  ArcReference graph = arcs_of(scenario);
  const int64_t *next = transcript.at;
  for (size_t i = 0; i < scenario->ops.count; i++) {
    const dyndist_op op = scenario->ops.at[i];
    arcs_apply(&graph, op, scenario->op_weights.at[i]);
    if (op.kind != DYNDIST_DISTANCE && op.kind != DYNDIST_PATH) continue;
    const Weight distance = arcs_distance(&graph, op.u, op.v);
    if ((Weight)*next != distance)
      FAIL("family %d, seed %d, weights %d, directed %d, operation %zu: %lld for distance %lld",
           scenario->recipe.family, (int)scenario->recipe.seed, scenario->measure.weights,
           scenario->measure.directed, i, (long long)*next, (long long)distance);
    next++;
    findings->unreachable += distance == NO_WEIGHT;
    if (op.kind != DYNDIST_PATH || distance == NO_WEIGHT) continue;
    next += check_path(&graph, op, next, distance);
    if (scenario->measure.weights) assert_int_equal(*next++, -1);
    findings->paths++;
  }
  assert_int_equal(next - transcript.at, transcript.count);
}
