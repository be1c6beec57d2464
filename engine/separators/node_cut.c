/* A step leads from a node's exit to a neighbour's entrance, or its own, and on to the exit that is
 * matched with that entrance. */
#include "engine/separators/node_cut.h"

enum { NODES_AHEAD = 8 };

static size_t list_start(const NodeCut *cut, Node node) {
  return node ? cut->ends.at[node - 1] : 0;
}

static void label_from_sinks(NodeCut *cut) {
  Level *to_sink = memset(cut->to_sink.at, 0xff, cut->to_sink.count * sizeof(Level));
  const Node *heads = cut->heads.at;
  Node *queue = cut->queue.at;
  size_t end = 0;
  for (size_t i = 0; i < cut->sinks.count; i++) to_sink[queue[end++] = cut->sinks.at[i]] = 0;
  for (size_t next = 0; next < end; next++) {
    __builtin_prefetch(heads + list_start(cut, queue[MIN(next + NODES_AHEAD, end - 1)]));
    const Node entrance = cut->after.at[queue[next]];
    if (entrance == cut->count) continue;
    const Level below = to_sink[queue[next]] + 1;
    for (size_t slot = list_start(cut, entrance), stop = cut->ends.at[entrance]; slot < stop;
         slot++) {
      const Node head = heads[slot];
      const Level before = to_sink[head];
      queue[end] = head;
      end += before == NO_LEVEL;
      to_sink[head] = MIN(before, below);
    }
  }
  memset(cut->tried.at, 0, cut->count * sizeof *cut->tried.at);
}

/* Each entrance of the trail takes the exit from which the trail came to it. */
static void rematch(NodeCut *cut, size_t length) {
  Node exit = cut->count;
  for (size_t i = 0; i < length; i++) {
    const Node entrance = cut->trail.at[i], next = cut->before.at[entrance];
    cut->before.at[entrance] = exit;
    cut->after.at[exit] = entrance;
    exit = next;
  }
  cut->after.at[exit] = cut->count;
}

/* A source may start at any distance from the sinks, which saves most of the phases. */
static bool add_path_from(NodeCut *cut, Node source) {
  const Node *before = cut->before.at;
  Level *to_sink = cut->to_sink.at;
  Node *trail = cut->trail.at;
  size_t length = to_sink[before[source]] != NO_LEVEL;
  trail[0] = source;
  while (length) {
    const Node exit = before[trail[length - 1]];
    if (!to_sink[exit]) {
      rematch(cut, length);
      return true;
    }
    const Node *first = cut->heads.at + list_start(cut, exit),
               *stop = cut->heads.at + cut->ends.at[exit], *head = first + cut->tried.at[exit];
    while (head < stop && to_sink[before[*head]] >= to_sink[exit]) head++;
    cut->tried.at[exit] = (uint32_t)(head - first);
    if (head < stop) {
      trail[length++] = *head;
    } else {
      to_sink[exit] = NO_LEVEL;
      length--;
    }
  }
  return false;
}

uint64_t node_cut_find(NodeCut *cut, uint64_t limit) {
  const size_t room = cut->ends.count + 1;
  cut->count = (Node)cut->ends.count;
  RESIZE(cut->before, room);
  RESIZE(cut->after, room);
  RESIZE(cut->to_sink, room);
  RESIZE(cut->queue, room);
  RESIZE(cut->trail, room);
  RESIZE(cut->tried, room);
  for (Node node = 0; node < room; node++) cut->before.at[node] = cut->after.at[node] = node;
  for (uint64_t paths = 0;;) {
    const uint64_t known = paths;
    label_from_sinks(cut);
    for (size_t i = 0; i < cut->sources.count && paths <= limit; i++)
      paths += add_path_from(cut, cut->sources.at[i]);
    if (paths == known || paths > limit) return paths;
  }
}

void node_cut_release(NodeCut *cut) {
  RELEASE(cut->ends);
  RELEASE(cut->heads);
  RELEASE(cut->sources);
  RELEASE(cut->sinks);
  RELEASE(cut->before);
  RELEASE(cut->after);
  RELEASE(cut->to_sink);
  RELEASE(cut->queue);
  RELEASE(cut->trail);
  RELEASE(cut->tried);
}
