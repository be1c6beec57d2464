#include "engine/core/elimination.h"

enum {
  LONGEST_LIST = 16,  /* of a node that may go */
  BUSY_DEGREE = 64,   /* a piece has at most one exit with more, so two have few pieces in common */
  MOST_NEW_EDGES = 2, /* that a step may add to the core, beyond those that it takes away */
  MOST_STEPS = END_POSITIONS / MOST_EXITS / 4, /* their versions need positions too */
};

/* Queries pay for having several exits, so pieces with those must take this share of the nodes.
 * A square grid would lose half, and none of its edges. */
#define LEAST_SHARED 0.55

typedef struct {
  const Graph *graph;
  Elimination found;
  uint8_t *degrees; /* by node: at most its degree in the core; 0 once it has gone or waits */
  Nodes waiting;
  uint32_t most_degree; /* of those that go now */
} Eliminator;

static EliminationStep *last_step(const Elimination *e, uint32_t number) {
  EliminationStep *steps = e->steps.at;
  while (steps[number].joined != number)
    number = steps[number].joined = steps[steps[number].joined].joined;
  return &steps[number];
}

/* What eliminating a node would make. */
typedef struct {
  uint32_t node_count, exit_count, piece_count;
  Node exits[LONGEST_LIST * MOST_EXITS];
  EliminationStep *pieces[LONGEST_LIST];
} Union;

static inline void add_exit(Union *u, Node exit) {
  bool is_new = true;
  for (uint32_t i = 0; i < u->exit_count; i++) is_new &= u->exits[i] != exit;
  u->exits[u->exit_count] = exit;
  u->exit_count += is_new;
}

static void add_piece(Union *u, EliminationStep *piece, Node node) {
  for (uint32_t i = 0; i < u->piece_count; i++)
    if (u->pieces[i] == piece) return;
  u->pieces[u->piece_count++] = piece;
  u->node_count += piece->node_count;
  for (uint32_t i = 0; i < piece->exit_count; i++)
    if (piece->exits[i] != node) add_exit(u, piece->exits[i]);
}

static void unite(const Eliminator *e, Node node, Union *u) {
  const Neighbours list = graph_list(e->graph, node);
  u->node_count = 1;
  u->exit_count = u->piece_count = 0;
  for (const Node *head = list.heads; head < list.heads + list.degree; head++)
    if (e->found.step_of.at[*head] == NOT_ELIMINATED)
      add_exit(u, *head);
    else
      add_piece(u, last_step(&e->found, e->found.step_of.at[*head]), node);
}

/* In the core so far. */
static bool are_joined(const Eliminator *e, Node a, Node b) {
  if (graph_degree(e->graph, a) > graph_degree(e->graph, b)) SWAP(Node, a, b);
  const Neighbours list = graph_list(e->graph, a);
  for (const Node *head = list.heads; head < list.heads + list.degree; head++) {
    if (*head == b) return true;
    if (e->found.step_of.at[*head] == NOT_ELIMINATED) continue;
    const EliminationStep *piece = last_step(&e->found, e->found.step_of.at[*head]);
    for (uint32_t i = 0; i < piece->exit_count; i++)
      if (piece->exits[i] == b) return true;
  }
  return false;
}

/* Trees cost by the edges that they scan, so a mesh is better left as it is. */
static bool keeps_core_sparse(const Eliminator *e, const Union *u) {
  uint32_t busy = 0, pairs = u->exit_count * (u->exit_count - 1) / 2;
  for (uint32_t i = 0; pairs && i < u->exit_count; i++)
    busy += graph_degree(e->graph, u->exits[i]) > BUSY_DEGREE;
  if (busy > 1) return false;
  const uint32_t most = u->exit_count + MOST_NEW_EDGES;
  for (uint32_t i = 1; i < u->exit_count; i++)
    for (uint32_t k = 0; k < i && pairs > most; k++)
      pairs -= are_joined(e, u->exits[i], u->exits[k]);
  return pairs <= most;
}

static void take_step(Eliminator *e, Node node, const Union *u) {
  const uint32_t number = e->found.step_of.at[node] = (uint32_t)e->found.steps.count;
  for (uint32_t i = 0; i < u->piece_count; i++) u->pieces[i]->joined = number;
  EliminationStep step = {node, number, (uint8_t)u->node_count, (uint8_t)u->exit_count, {0}};
  for (uint32_t i = 0; i < u->exit_count; i++) {
    const Node exit = step.exits[i] = u->exits[i];
    uint8_t *degree = &e->degrees[exit];
    const bool is_due = *degree - 1U <= e->most_degree;
    RESERVE(e->waiting, e->waiting.count + 1)[e->waiting.count] = exit;
    e->waiting.count += is_due;
    *degree = is_due || !*degree ? 0 : (uint8_t)(*degree - 1);
  }
  PUSH(e->found.steps, step);
}

static void eliminate_up_to(Eliminator *e, uint32_t degree) {
  RESERVE(e->waiting, (size_t)e->graph->node_count + 1);
  e->waiting.count = 0;
  e->most_degree = degree;
  for (Node node = 0; node < e->graph->node_count; node++) {
    const bool is_due = e->degrees[node] - 1U < degree;
    e->waiting.at[e->waiting.count] = node;
    e->waiting.count += is_due;
    e->degrees[node] = is_due ? 0 : e->degrees[node];
  }
  for (size_t next = 0; next < e->waiting.count && e->found.steps.count < MOST_STEPS; next++) {
    lists_fetch_ahead(graph_lists(e->graph), e->waiting.at, e->waiting.count, next);
    const Node node = e->waiting.at[next];
    Union u;
    unite(e, node, &u);
    if (u.node_count > MOST_PIECE_NODES || !u.exit_count) continue;
    if (u.exit_count <= degree && keeps_core_sparse(e, &u))
      take_step(e, node, &u);
    else
      e->degrees[node] = (uint8_t)u.exit_count;
  }
}

Elimination eliminate(const Graph *graph, uint32_t most_exits) {
  Eliminator e = {.graph = graph, .degrees = NEW(uint8_t, graph->node_count)};
  RESERVE(e.found.steps, 0);
  EXTEND(e.found.step_of, graph->node_count, 0xff);
  for (Node node = 0; node < graph->node_count; node++) {
    const uint32_t degree = graph_degree(graph, node);
    e.degrees[node] = (uint8_t)(degree <= LONGEST_LIST ? degree : 0);
  }
  if (most_exits) eliminate_up_to(&e, 1);
  const size_t pendant = e.found.steps.count;
  for (uint32_t degree = 2; degree <= most_exits; degree++) eliminate_up_to(&e, degree);
  const size_t shared = e.found.steps.count - pendant;
  EliminationStep *steps = e.found.steps.at;
  for (size_t i = e.found.steps.count; i-- > 0;) steps[i].joined = steps[steps[i].joined].joined;
  release(e.degrees);
  RELEASE(e.waiting);
  if (!shared || (double)shared >= LEAST_SHARED * (double)(graph->node_count - pendant))
    return e.found;
  elimination_release(&e.found);
  return eliminate(graph, 1);
}

void elimination_release(Elimination *elimination) {
  RELEASE(elimination->steps);
  RELEASE(elimination->step_of);
}
