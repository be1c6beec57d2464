#include "engine/summary/history.h"

#include "engine/graph/weighing.h"

static void add_arc(ArcLists *lists, Node tail, Node head, const TimedEdge *timed_edge) {
  const size_t slot = lists->starts[tail + 1]++;
  lists->arcs[slot] = (Arc){head, timed_edge->life};
  if (lists->weights) lists->weights[slot] = timed_edge->weight;
}

static ArcLists list_arcs(const History *history, Direction direction) {
  const HistoryShape shape = history->shape;
  const bool along = !shape.directed || direction == OUTWARD,
             against = !shape.directed || direction == INWARD;
  const TimedEdge *timed_edges = history->timed_edges.at,
                  *end = timed_edges + history->timed_edges.count;
  const size_t count = history->timed_edges.count * (size_t)(along + against);
  ArcLists lists = {NEW(size_t, (size_t)shape.node_count + 2), NEW(Arc, count),
                    shape.weighted ? NEW(Weight, count) : NULL};
  for (const TimedEdge *timed_edge = timed_edges; timed_edge < end; timed_edge++) {
    lists.starts[timed_edge->u + 2] += along;
    lists.starts[timed_edge->v + 2] += against;
  }
  for (Node node = 0; node < shape.node_count; node++)
    lists.starts[node + 2] += lists.starts[node + 1];
  for (const TimedEdge *timed_edge = timed_edges; timed_edge < end; timed_edge++) {
    if (along) add_arc(&lists, timed_edge->u, timed_edge->v, timed_edge);
    if (against) add_arc(&lists, timed_edge->v, timed_edge->u, timed_edge);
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

/* The first moment with the timed edge, or the first without it. */
static Moment turn_of(const TimedEdge *timed_edge, bool ends) {
  return timed_edge->life.first + (ends ? (Moment)timed_edge->life.count : 0);
}

static void list_turnover(const History *history, bool ends, Turnover *turnover) {
  const Moment moments = history->shape.moment_count;
  size_t next[MOST_MOMENTS + 1] = {0}, count = 0;
  for (size_t i = 0; i < history->timed_edges.count; i++)
    next[turn_of(&history->timed_edges.at[i], ends)]++;
  for (Moment moment = 1; moment < moments; moment++) {
    turnover->before[moment] = count + next[moment];
    next[moment] = count;
    count = turnover->before[moment];
  }
  turnover->timed_edges = NEW(TimedEdge, count);
  for (size_t i = 0; i < history->timed_edges.count; i++) {
    const Moment turn = turn_of(&history->timed_edges.at[i], ends);
    if (turn && turn < moments) turnover->timed_edges[next[turn]++] = history->timed_edges.at[i];
  }
}

History history_create(HistoryShape shape, const TimedEdge *timed_edges, size_t count) {
  History history = {.shape = shape};
  APPEND(history.timed_edges, timed_edges, count);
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
  RELEASE(history->timed_edges);
  release(history->beginnings.timed_edges);
  release(history->endings.timed_edges);
  *history = (History){0};
}

Graph history_graph(const History *history, Moment moment) {
  Edge *edges = NEW(Edge, history->timed_edges.count);
  Weight *weights = NEW(Weight, history->timed_edges.count);
  size_t count = 0;
  for (size_t i = 0; i < history->timed_edges.count; i++) {
    const TimedEdge *timed_edge = &history->timed_edges.at[i];
    edges[count] = (Edge){timed_edge->u, timed_edge->v};
    weights[count] = timed_edge->weight;
    count += lives_at(timed_edge->life, moment);
  }
  const Graph graph =
      graph_from_arcs(history->shape.node_count, edges, weights, count, history->shape.directed, 1);
  release(edges);
  release(weights);
  return graph;
}
