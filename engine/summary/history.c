#include "engine/summary/history.h"

#include "engine/graph/weighing.h"

static void add_arc(ArcLists *lists, Node tail, Node head, const Stint *stint) {
  const size_t slot = lists->starts[tail + 1]++;
  lists->arcs[slot] = (Arc){head, stint->life};
  if (lists->weights) lists->weights[slot] = stint->weight;
}

static ArcLists list_arcs(const History *history, Direction direction) {
  const HistoryShape shape = history->shape;
  const bool along = !shape.directed || direction == OUTWARD,
             against = !shape.directed || direction == INWARD;
  const Stint *stints = history->stints.at, *end = stints + history->stints.count;
  const size_t count = history->stints.count * (size_t)(along + against);
  ArcLists lists = {NEW(size_t, (size_t)shape.node_count + 2), NEW(Arc, count),
                    shape.weighted ? NEW(Weight, count) : NULL};
  for (const Stint *stint = stints; stint < end; stint++) {
    lists.starts[stint->u + 2] += along;
    lists.starts[stint->v + 2] += against;
  }
  for (Node node = 0; node < shape.node_count; node++)
    lists.starts[node + 2] += lists.starts[node + 1];
  for (const Stint *stint = stints; stint < end; stint++) {
    if (along) add_arc(&lists, stint->u, stint->v, stint);
    if (against) add_arc(&lists, stint->v, stint->u, stint);
  }
  return lists;
}

static ShortLists copy_short_lists(const ArcLists *lists, Node node_count) {
  const ShortLists copy = {allocate(node_count, sizeof *copy.heads),
                           allocate(node_count, sizeof *copy.lives)};
  for (Node node = 0; node < node_count; node++) {
    const size_t first = lists->starts[node], degree = lists->starts[node + 1] - first;
    for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
      const Arc arc = slot < degree ? lists->arcs[first + slot] : (Arc){.head = node};
      copy.heads[node][slot] = degree > BLOCK_SLOTS ? NO_NODE : arc.head;
      copy.lives[node][slot] = arc.life;
    }
  }
  return copy;
}

/* The first moment with the stint, or the first without it. */
static Moment turn_of(const Stint *stint, bool ends) {
  return stint->life.first + (ends ? (Moment)stint->life.count : 0);
}

static void list_turnover(const History *history, bool ends, Turnover *turnover) {
  const Moment moments = history->shape.moment_count;
  size_t next[MOST_MOMENTS + 1] = {0}, count = 0;
  for (size_t i = 0; i < history->stints.count; i++) next[turn_of(&history->stints.at[i], ends)]++;
  for (Moment moment = 1; moment < moments; moment++) {
    turnover->before[moment] = count + next[moment];
    next[moment] = count;
    count = turnover->before[moment];
  }
  turnover->stints = NEW(Stint, count);
  for (size_t i = 0; i < history->stints.count; i++) {
    const Moment turn = turn_of(&history->stints.at[i], ends);
    if (turn && turn < moments) turnover->stints[next[turn]++] = history->stints.at[i];
  }
}

History history_create(HistoryShape shape, const Stint *stints, size_t count) {
  History history = {.shape = shape};
  APPEND(history.stints, stints, count);
  history.lists[OUTWARD] = list_arcs(&history, OUTWARD);
  history.lists[INWARD] = shape.directed ? list_arcs(&history, INWARD) : history.lists[OUTWARD];
  if (!shape.weighted)
    history.short_lists = copy_short_lists(&history.lists[OUTWARD], shape.node_count);
  list_turnover(&history, false, &history.beginnings);
  list_turnover(&history, true, &history.endings);
  return history;
}

void history_release(History *history) {
  for (size_t direction = 0; direction <= history->shape.directed; direction++) {
    release(history->lists[direction].starts);
    release(history->lists[direction].arcs);
    release(history->lists[direction].weights);
  }
  release(history->short_lists.heads);
  release(history->short_lists.lives);
  RELEASE(history->stints);
  release(history->beginnings.stints);
  release(history->endings.stints);
  *history = (History){0};
}

Graph history_graph(const History *history, Moment moment) {
  Edge *edges = NEW(Edge, history->stints.count);
  Weight *weights = NEW(Weight, history->stints.count);
  size_t count = 0;
  for (size_t i = 0; i < history->stints.count; i++) {
    const Stint *stint = &history->stints.at[i];
    edges[count] = (Edge){stint->u, stint->v};
    weights[count] = stint->weight;
    count += lives_at(stint->life, moment);
  }
  const Graph graph =
      graph_from_arcs(history->shape.node_count, edges, weights, count, history->shape.directed, 1);
  release(edges);
  release(weights);
  return graph;
}
