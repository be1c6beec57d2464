#include "comm/summary/recording.h"

#include "comm/coordinator/updates.h"
#include "engine/base/random.h"

enum { LOTS_STREAM = 2 };

static void add_if_present(Story *story, Node u, Node v, Weight weight) {
  if (weight != NO_WEIGHT) story_add_first_edge(story, u, v, weight);
}

Story recording_begin(Feed *feed) {
  const Graph *graph = stage_graph(feed->stage);
  Story story = {.weighted = feed->stage->options.weighted,
                 .directed = graph->directed,
                 .node_count = graph->node_count};
  for (Node node = 0; node < graph->node_count; node++) {
    const Neighbours list = graph_list(graph, node);
    for (uint32_t slot = 0; slot < list.degree; slot++)
      if (story.directed || node < list.heads[slot])
        add_if_present(&story, node, list.heads[slot], graph_weight(graph, node, slot));
    const Node parent = fringe_parent(&feed->fringe, node);
    if (parent == NO_NODE) continue;
    add_if_present(&story, node, parent, updates_weight(feed, node, parent));
    if (story.directed) add_if_present(&story, parent, node, updates_weight(feed, parent, node));
  }
  return story;
}

Words recording_lots(const Feed *feed) {
  Words lots = {0};
  RESIZE(lots, names_count(&feed->names));
  for (Node node = 0; node < lots.count; node++)
    lots.at[node] =
        random_word(feed->stage->options.seed, LOTS_STREAM, names_name(&feed->names, node));
  return lots;
}

static void take_down(Story *story, Feed *feed, const dyndist_op *op, bool is_idle) {
  story_grow(story, names_count(&feed->names));
  const Node u = names_find(&feed->names, op->u);
  if (op->kind == DYNDIST_ISOLATE) {
    if (u != NO_NODE) story_isolate(story, u);
  } else if (!is_idle) {
    const Node v = names_find(&feed->names, op->v);
    story_set(story, story_edge(story, u, v), updates_weight(feed, u, v));
  }
  story->update_count++;
}

void recording_add(Story *story, Feed *feed, const dyndist_op *ops, const Weight *weights,
                   size_t count, dyndist_results *results, Failure *refusal) {
  for (*results = (dyndist_results){0}; results->done < count; results->done++) {
    const dyndist_op *op = &ops[results->done];
    if (op->kind == DYNDIST_DISTANCE || op->kind == DYNDIST_PATH) continue;
    dyndist_results own;
    feed_ops(feed, op, weights ? weights + results->done : NULL, 1, false, &own, refusal);
    if (refusal->status) return;
    take_down(story, feed, op, own.idle_count);
    if (own.idle_count && !results->idle_count++) results->first_idle = results->done;
  }
}
