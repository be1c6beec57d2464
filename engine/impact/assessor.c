#include "engine/impact/assessor.h"

size_t assessor_bytes(const ImpactModel *model) {
  enum { NODE_BYTES = 112, ARC_BYTES = 68 };
  return (size_t)NODE_BYTES * model->node_count + ARC_BYTES * model->arcs.count +
         (sizeof(Harm) + sizeof(uint32_t)) * model_closure_count(model);
}

void assessor_init(Assessor *a, const ImpactModel *model, uint32_t places) {
  *a = (Assessor){.trial = trial_of(model),
                  .tree = tree_of(model),
                  .detours = detours_of(model),
                  .places = places,
                  .turns = NEW(uint32_t, model_closure_count(model)),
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
  a->turns[closure] = a->turn;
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

/* Any other closure matters only if it changes an arc of the tree that has trips below it. */
void assessor_run(Assessor *a, Root root, Targets targets, Span closures, bool adds_totals) {
  const ImpactModel *model = a->tree.model;
  Tree *tree = &a->tree;
  set_targets(a, targets);
  tree_grow(tree, root.node, root.itself);
  if (adds_totals) tree_add_totals(tree, &a->totals);
  if (++a->turn == 0) { /* it has wrapped around */
    memset(a->turns, 0, model_closure_count(model) * sizeof *a->turns);
    a->turn = 1;
  }
  for (size_t i = 0; i < model->lowering.count; i++) {
    const uint32_t closure = model->lowering.at[i];
    if (span_holds(closures, closure) && shortens_any_path(tree, closure))
      try_closure(a, closure, true);
  }
  detours_prepare(&a->detours, tree);
  for (TreePlace place = 1; place < tree->count; place++) {
    while (place < tree->count && !tree_targets(tree, place, tree->ends[place]))
      place = tree->ends[place];
    if (place == tree->count) break;
    for (Span s = lists_span(model->closures, tree_arc_into(tree, place)); s.first < s.end;
         s.first++) {
      const uint32_t closure = model->closures.items[s.first];
      if (a->turns[closure] != a->turn && span_holds(closures, closure))
        try_closure(a, closure, false);
    }
  }
}
