#include "engine/impact/assessor.h"

size_t assessor_bytes(const ImpactModel *model) {
  enum { NODE_BYTES = 112, ARC_BYTES = 68 };
  return (size_t)NODE_BYTES * model->node_count + ARC_BYTES * model->arcs.count +
         (sizeof(Harm) + 2 * sizeof(uint32_t)) * model_closure_count(model);
}

void assessor_init(Assessor *a, const ImpactModel *model, uint32_t places) {
  *a = (Assessor){.trial = trial_of(model),
                  .tree = tree_of(model),
                  .detours = detours_of(model),
                  .places = places,
                  .listed = NEW(uint32_t, model_closure_count(model) + 1),
                  .taken_for = NEW(uint32_t, model_closure_count(model)),
                  .harms = NEW(Harm, model_closure_count(model))};
}

static void set_targets(Assessor *a, Targets targets) {
  tree_clear_targets(&a->tree);
  Amount amount = 0;
  for (size_t i = 0; i < targets.count; i++) {
    if (!i || targets.trips[i] != targets.trips[i - 1])
      amount = amount_of(targets.trips[i], a->places);
    tree_add_target(&a->tree, targets.nodes[i], amount);
  }
}

static void try_closure(Assessor *a, uint32_t closure, bool shortens) {
  trial_begin(&a->trial, closure);
  if (shortens || !detours_add_harm(&a->detours, &a->tree, &a->trial, &a->harms[closure]))
    rerouting_add_harm(&a->rerouting, &a->tree, &a->trial, &a->harms[closure]);
  trial_end(&a->trial);
}

static bool shortens_any_path(const Tree *tree, uint32_t closure) {
  for (ArcChanges c = model_changes(tree->model, closure); c.at < c.end; c.at++) {
    const Arc arc = tree->model->arcs.at[c.at->arc];
    if (weight_sum(tree->distances[arc.tail], c.at->weight) < tree->distances[arc.head])
      return true;
  }
  return false;
}

/* Returns false if it has been taken for this tree already. */
static bool take(Assessor *a, uint32_t closure) {
  const bool is_new = a->taken_for[closure] != a->tree_number;
  a->taken_for[closure] = a->tree_number;
  return is_new;
}

/* Those that change an arc of the tree with trips below it, in preorder. Returns their count. */
static size_t list_closures(Assessor *a, Span closures) {
  const Tree *tree = &a->tree;
  const Lists by_arc = tree->model->closures;
  size_t count = 0;
  for (TreePlace place = 1; place < tree->count; place++) {
    const bool has_trips = tree_targets(tree, place, tree->ends[place]) > 0;
    for (Span s = lists_span(by_arc, tree_arc_into(tree, place)); s.first < s.end; s.first++) {
      const uint32_t closure = a->listed[count] = by_arc.items[s.first];
      count += has_trips && span_holds(closures, closure) && take(a, closure);
    }
  }
  return count;
}

/* The closures come in no order that the processor could foresee. */
ALWAYS_INLINE void fetch_ahead(const Assessor *a, size_t next, size_t count) {
  enum { STEP = 2 };
  const ImpactModel *model = a->tree.model;
  const uint32_t near = a->listed[MIN(next + STEP, count - 1)],
                 far = a->listed[MIN(next + STEP + STEP, count - 1)];
  __builtin_prefetch(model_changes(model, far).at);
  __builtin_prefetch(&model->arcs.at[model_changes(model, near).at->arc]);
  __builtin_prefetch(&a->trial.changed[model_changes(model, near).at->arc]);
}

void assessor_run(Assessor *a, Root root, Targets targets, Span closures, bool adds_totals) {
  const ImpactModel *model = a->tree.model;
  Tree *tree = &a->tree;
  set_targets(a, targets);
  tree_grow(tree, root.node, root.itself);
  if (adds_totals) tree_add_totals(tree, &a->totals);
  if (++a->tree_number == 0) { /* it has wrapped around */
    memset(a->taken_for, 0, model_closure_count(model) * sizeof *a->taken_for);
    a->tree_number = 1;
  }
  for (size_t i = 0; i < model->lowering.count; i++) {
    const uint32_t closure = model->lowering.at[i];
    if (span_holds(closures, closure) && shortens_any_path(tree, closure) && take(a, closure))
      try_closure(a, closure, true);
  }
  detours_prepare(&a->detours, tree);
  const size_t count = list_closures(a, closures);
  for (size_t i = 0; i < count; i++) {
    fetch_ahead(a, i, count);
    try_closure(a, a->listed[i], false);
  }
}
