#include "comm/summary/recording.h"

#include "engine/base/random.h"

enum { LOTS_STREAM = 2 };

static Weight present_weight(const Feed *feed, Node u, Node v) {
  if (fringe_has_edge(&feed->fringe, u, v)) return fringe_weight(&feed->fringe, u, v);
  return timeline_weight(stage_timeline(feed->stage, TIMELINE_GRAPH), u, v);
}

static void add_if_present(Story *story, Node u, Node v, Weight weight) {
  if (weight != NO_WEIGHT) story_add_first_edge(story, u, v, weight);
}

Story recording_begin(const Feed *feed) {
  const Graph *graph = timeline_present(stage_timeline(feed->stage, TIMELINE_GRAPH));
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
    add_if_present(&story, node, parent, present_weight(feed, node, parent));
    if (story.directed) add_if_present(&story, parent, node, present_weight(feed, parent, node));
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

static void check_query(const Feed *feed, const dyndist_op *op, Failure *refusal) {
  const dyndist_node name = names_find(&feed->names, op->u) == NO_NODE ? op->u : op->v;
  if (feed->stage->options.lenient || names_find(&feed->names, name) != NO_NODE) return;
  refusal->status = STATUS_INVALID;
  names_describe_unknown(&feed->names, name, refusal->message, sizeof refusal->message);
}

static void take_down(Story *story, const Feed *feed, const dyndist_op *op, bool is_idle) {
  story_grow(story, names_count(&feed->names));
  const Node u = names_find(&feed->names, op->u);
  if (op->kind == DYNDIST_ISOLATE) {
    if (u != NO_NODE) story_isolate(story, u);
  } else if (!is_idle) {
    const Node v = names_find(&feed->names, op->v);
    story_set(story, story_edge(story, u, v), present_weight(feed, u, v));
  }
  story->update_count++;
}

void recording_add(Story *story, Feed *feed, const dyndist_op *ops, const Weight *weights,
                   size_t count, dyndist_results *results, Failure *refusal) {
  for (*results = (dyndist_results){0}; results->done < count; results->done++) {
    const dyndist_op *op = &ops[results->done];
    const bool is_query = op->kind == DYNDIST_DISTANCE || op->kind == DYNDIST_PATH;
    dyndist_results own = {0};
    if (is_query)
      check_query(feed, op, refusal);
    else
      feed_ops(feed, op, weights ? weights + results->done : NULL, 1, false, &own, refusal);
    if (refusal->status) return;
    if (!is_query) take_down(story, feed, op, own.idle_count);
    if (own.idle_count && !results->idle_count++) results->first_idle = results->done;
  }
}
