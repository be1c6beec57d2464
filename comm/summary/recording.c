#include "comm/summary/recording.h"

#include "comm/coordinator/network.h"
#include "comm/coordinator/updates.h"
#include "engine/base/random.h"

enum { LOTS_STREAM = 2 };

/* An arrival has its zone's number. */
static Node number_of(const Recording *recording, Node node) {
  return node < recording->numbers.count ? recording->numbers.at[node]
                                         : node - recording->zone_count;
}

static void number_nodes(Recording *recording, const Feed *feed) {
  *recording = (Recording){.zone_count = network_zone_count(feed)};
  Nodes *numbers = &recording->numbers;
  RESIZE(*numbers, feed->arrivals.count);
  Node next[] = {recording->zone_count, 0};
  for (Node node = 0; node < numbers->count; node++) {
    const Node arrival = feed_arrival(feed, node);
    if (network_node_of(feed, node) == node)
      numbers->at[node] = numbers->at[arrival] = next[arrival != node]++;
  }
}

/* `is_one_of_two` says that the graph lists the edge from its other end too. */
static void add_arc(const Recording *recording, Story *story, Edge arc, Weight weight,
                    bool is_one_of_two) {
  const Node u = number_of(recording, arc.u), v = number_of(recording, arc.v);
  if (weight != NO_WEIGHT && u != v && (!is_one_of_two || u < v))
    story_add_first_edge(story, u, v, weight);
}

Story recording_begin(Recording *recording, Feed *feed) {
  const Graph *graph = stage_graph(feed->stage);
  number_nodes(recording, feed);
  Story story = {.weighted = feed->book.weighted,
                 .directed = feed->book.directed,
                 .node_count = graph->node_count - recording->zone_count,
                 .zone_count = recording->zone_count};
  for (Node node = 0; node < graph->node_count; node++) {
    const Neighbours list = graph_list(graph, node);
    for (uint32_t slot = 0; slot < list.degree; slot++)
      add_arc(recording, &story, (Edge){node, list.heads[slot]}, graph_weight(graph, node, slot),
              !story.directed);
    const Node parent = pendants_parent(&feed->pendants, node);
    for (size_t way = 0; parent != NO_NODE && way <= graph->directed; way++) {
      const Edge arc = way ? (Edge){parent, node} : (Edge){node, parent};
      add_arc(recording, &story, arc, updates_weight(feed, arc.u, arc.v),
              graph->directed && !story.directed);
    }
  }
  return story;
}

Words recording_lots(const Recording *recording, const Feed *feed) {
  Words lots = {0};
  RESIZE(lots, names_count(&feed->names) - recording->zone_count);
  for (Node node = 0; node < names_count(&feed->names); node++)
    lots.at[number_of(recording, node)] =
        random_word(feed->stage->options.seed, LOTS_STREAM, names_name(&feed->names, node));
  return lots;
}

static void take_down_pair(const Recording *recording, Story *story, Feed *feed, Edge ends) {
  const EdgeId edge = story_edge(story, number_of(recording, ends.u), number_of(recording, ends.v));
  story_set(story, edge, network_weight(feed, ends));
}

static void take_down(const Recording *recording, Story *story, Feed *feed, const dyndist_op *op,
                      bool is_idle) {
  const dyndist_op_kind kind = op->kind;
  story_grow(story, names_count(&feed->names) - recording->zone_count);
  const Node u = names_find(&feed->names, op->u);
  const bool is_of_node = kind == DYNDIST_ISOLATE || kind == DYNDIST_RESTORE;
  if (is_of_node && u != NO_NODE)
    story_mark_removed(story, number_of(recording, u), kind == DYNDIST_ISOLATE);
  if (kind == DYNDIST_ISOLATE) {
    if (u != NO_NODE) story_isolate(story, number_of(recording, u));
  } else if (kind == DYNDIST_RESTORE || kind == DYNDIST_CLOSE || kind == DYNDIST_OPEN) {
    for (size_t i = 0; !is_idle && i < feed->book.changed.count; i++)
      take_down_pair(recording, story, feed, feed->book.changed.at[i].ends);
  } else if (!is_idle) {
    take_down_pair(recording, story, feed, (Edge){u, names_find(&feed->names, op->v)});
  }
  story->node_update_count += is_of_node;
  story->update_count++;
}

void recording_add(const Recording *recording, Story *story, Feed *feed, const dyndist_op *ops,
                   const Weight *weights, size_t count, dyndist_results *results,
                   Failure *refusal) {
  for (*results = (dyndist_results){0}; results->done < count; results->done++) {
    const dyndist_op *op = &ops[results->done];
    if (op->kind == DYNDIST_DISTANCE || op->kind == DYNDIST_PATH) continue;
    dyndist_results own;
    feed_ops(feed, op, weights ? weights + results->done : NULL, 1, false, &own, refusal);
    if (refusal->status) return;
    take_down(recording, story, feed, op, own.idle_count);
    if (own.idle_count && !results->idle_count++) results->first_idle = results->done;
  }
}
