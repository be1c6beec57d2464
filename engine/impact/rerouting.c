#include "engine/impact/rerouting.h"

static Weight distance_now(const Rerouting *r, const Tree *tree, Node node) {
  return r->is_touched.at[node] ? r->distances.at[node] : tree->distances[node];
}

static void set_distance(Rerouting *r, Node node, Weight distance) {
  if (!r->is_touched.at[node]) PUSH(r->touched, node);
  r->is_touched.at[node] = true;
  r->distances.at[node] = distance;
}

static void relax(Rerouting *r, Tree *tree, const Trial *trial, uint32_t number) {
  const Arc arc = tree->model->arcs.at[number];
  const Weight distance = weight_sum(distance_now(r, tree, arc.tail), trial_weight(trial, number));
  tree->arcs_scanned++;
  if (distance >= distance_now(r, tree, arc.head)) return;
  set_distance(r, arc.head, distance);
  label_queue_push(&tree->queue, (Labelled){distance, arc.head});
}

static void forget_lengthened_subtrees(Rerouting *r, const Tree *tree, const Trial *trial) {
  for (ArcChanges c = trial->changes; c.at < c.end; c.at++) {
    const Arc arc = tree->model->arcs.at[c.at->arc];
    if (tree->parent_arcs[arc.head] != c.at->arc || c.at->weight <= arc.weight) continue;
    for (TreePlace place = tree->places[arc.head], end = tree->ends[place]; place < end;) {
      const Node node = tree->nodes[place];
      place = r->is_touched.at[node] ? tree->ends[place] : place + 1;
      set_distance(r, node, NO_WEIGHT);
    }
  }
}

static void add_up(Rerouting *r, const Tree *tree, Harm *harm) {
  while (r->touched.count) {
    const Node node = r->touched.at[--r->touched.count];
    const Weight before = tree->distances[node], after = r->distances.at[node];
    r->is_touched.at[node] = false;
    if (before == NO_WEIGHT) continue;
    const Amount trips = tree_trips(tree, tree->places[node], tree->places[node] + 1);
    if (after == NO_WEIGHT) {
      harm->lost += trips;
    } else {
      harm->extra += trips * ((Amount)after - before);
      harm->longer += after > before ? trips : 0;
    }
  }
}

void rerouting_add_harm(Rerouting *r, Tree *tree, const Trial *trial, Harm *harm) {
  const ImpactModel *model = tree->model;
  FIT_SPARSE(r->distances, model->node_count);
  FIT_SPARSE(r->is_touched, model->node_count);
  forget_lengthened_subtrees(r, tree, trial);
  for (size_t i = 0, forgotten = r->touched.count; i < forgotten; i++)
    for (Span s = lists_span(model->arcs_in, r->touched.at[i]); s.first < s.end; s.first++)
      relax(r, tree, trial, model->arcs_in.items[s.first]);
  for (ArcChanges c = trial->changes; c.at < c.end; c.at++) relax(r, tree, trial, c.at->arc);
  for (Labelled next; label_queue_pop(&tree->queue, &next);) {
    if (next.label != r->distances.at[next.node]) continue;
    for (uint32_t arc = model->first_arcs[next.node]; arc < model->first_arcs[next.node + 1]; arc++)
      relax(r, tree, trial, arc);
  }
  add_up(r, tree, harm);
}
