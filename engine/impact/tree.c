#include "engine/impact/tree.h"

Tree tree_of(const ImpactModel *model) {
  const size_t count = (size_t)model->node_count + 1;
  return (Tree){model,
                .target_numbers = NEW(uint32_t, count),
                .distances = NEW(Weight, count),
                .parent_arcs = NEW(uint32_t, count),
                .places = NEW(TreePlace, count),
                .nodes = NEW(Node, count),
                .parents = NEW(TreePlace, count),
                .ends = NEW(TreePlace, count),
                .targets_before = NEW(uint32_t, count),
                .order = NEW(Node, count),
                .parent_nodes = NEW(Node, count),
                .sizes = NEW(uint32_t, count)};
}

void tree_clear_targets(Tree *tree) {
  while (tree->targets.count)
    tree->target_numbers[tree->targets.at[--tree->targets.count].node] = 0;
}

void tree_add_target(Tree *tree, Node node, Amount trips) {
  uint32_t *number = &tree->target_numbers[node];
  if (!*number) *number = 1 + (uint32_t)PUSH(tree->targets, (Target){node, 0});
  tree->targets.at[*number - 1].trips += trips;
}

/* Dijkstra's. */
static void search(Tree *tree, Node root) {
  const ImpactModel *model = tree->model;
  Weight *distances = memset(tree->distances, 0xff, model->node_count * sizeof(Weight));
  memset(tree->parent_arcs, 0xff, model->node_count * sizeof(uint32_t));
  tree->count = 0;
  label_queue_push(&tree->queue, (Labelled){distances[root] = 0, root});
  for (Labelled next; label_queue_pop(&tree->queue, &next);) {
    if (next.label != distances[next.node]) continue;
    const Labelled tail = next;
    tree->order[tree->count++] = tail.node;
    for (uint32_t i = model->first_arcs[tail.node], end = model->first_arcs[tail.node + 1]; i < end;
         i++) {
      const Arc arc = model->arcs.at[i];
      const Weight distance = weight_sum(tail.label, arc.weight);
      if (distance >= distances[arc.head]) continue;
      tree->parent_arcs[arc.head] = i;
      tree->parent_nodes[arc.head] = tail.node;
      __builtin_prefetch(&model->arcs.at[model->first_arcs[arc.head]]);
      label_queue_push(&tree->queue, (Labelled){distances[arc.head] = distance, arc.head});
    }
  }
  tree->arcs_scanned += model->arcs.count;
}

/* The search's order has each parent before its children. Once a node has its place, its size gives
 * way to the place of its next child. */
static void number_places(Tree *tree) {
  const Node *order = tree->order, *parents = tree->parent_nodes;
  const TreePlace count = tree->count;
  TreePlace *places = tree->places;
  uint32_t *sizes = tree->sizes;
  for (Node node = 0, end = tree->model->node_count; node < end; node++) {
    sizes[node] = 1;
    places[node] = count;
  }
  for (size_t i = count - 1; i; i--) sizes[parents[order[i]]] += sizes[order[i]];
  places[tree->nodes[0] = order[0]] = 0;
  tree->ends[0] = count;
  sizes[order[0]] = 1;
  for (size_t i = 1; i < count; i++) {
    const Node node = order[i], parent = parents[node];
    const TreePlace place = places[node] = sizes[parent];
    tree->nodes[place] = node;
    tree->parents[place] = places[parent];
    sizes[parent] = tree->ends[place] = place + sizes[node];
    sizes[node] = place + 1;
  }
}

static void sum_trips(Tree *tree) {
  RESIZE(tree->trips_before, tree->targets.count + 1);
  Amount *sums = tree->trips_before.at;
  uint32_t count = 0;
  sums[0] = 0;
  for (TreePlace place = 0; place < tree->count; place++) {
    const Node node = tree->nodes[place];
    tree->targets_before[place] = count;
    if (!tree->target_numbers[node] || node == tree->own_target) continue;
    sums[count + 1] = sums[count] + tree->targets.at[tree->target_numbers[node] - 1].trips;
    count++;
  }
  tree->targets_before[tree->count] = count;
}

void tree_grow(Tree *tree, Node root, Node own_target) {
  tree->own_target = own_target;
  search(tree, root);
  number_places(tree);
  sum_trips(tree);
}

void tree_add_totals(const Tree *tree, TripTotals *totals) {
  for (const Target *t = tree->targets.at; t < tree->targets.at + tree->targets.count; t++) {
    if (t->node == tree->own_target) {
      totals->within_zones += t->trips;
    } else if (tree->distances[t->node] == NO_WEIGHT) {
      totals->without_path += t->trips;
    } else {
      totals->trips += t->trips;
      totals->distance += t->trips * tree->distances[t->node];
    }
  }
}
