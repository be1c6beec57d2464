#include "engine/impact/model.h"

Lists lists_by_key(const uint32_t *keys, size_t count, size_t key_count) {
  const Lists lists = {NEW(uint32_t, key_count + 2), NEW(uint32_t, count)};
  for (size_t i = 0; i < count; i++) lists.starts[keys[i] + (size_t)2]++;
  for (size_t key = 0; key < key_count; key++) lists.starts[key + 2] += lists.starts[key + 1];
  for (uint32_t i = 0; i < count; i++) lists.items[lists.starts[keys[i] + 1]++] = i;
  return lists;
}

static void sort_arcs(ImpactModel *model) {
  const size_t count = model->arcs.count;
  uint32_t *keys = NEW(uint32_t, count);
  for (size_t arc = 0; arc < count; arc++) keys[arc] = model->arcs.at[arc].tail;
  const Lists by_tail = lists_by_key(keys, count, model->node_count);
  Arc *sorted = NEW(Arc, count);
  for (uint32_t arc = 0; arc < count; arc++) {
    sorted[arc] = model->arcs.at[by_tail.items[arc]];
    keys[by_tail.items[arc]] = arc;
  }
  for (size_t i = 0; i < model->changes.count; i++)
    model->changes.at[i].arc = keys[model->changes.at[i].arc];
  release(model->arcs.at);
  release(by_tail.items);
  model->arcs.at = sorted;
  model->arcs.room = count;
  model->first_arcs = by_tail.starts;
  for (size_t arc = 0; arc < count; arc++) keys[arc] = sorted[arc].head;
  model->arcs_in = lists_by_key(keys, count, model->node_count);
  release(keys);
}

static void index_closures(ImpactModel *model) {
  const size_t count = model->changes.count;
  uint32_t *keys = NEW(uint32_t, count);
  for (size_t i = 0; i < count; i++) keys[i] = model->changes.at[i].arc;
  model->closures = lists_by_key(keys, count, model->arcs.count);
  for (uint32_t closure = 0; closure < model_closure_count(model); closure++) {
    bool lowers = false;
    for (ArcChanges c = model_changes(model, closure); c.at < c.end; c.at++) {
      keys[c.at - model->changes.at] = closure;
      lowers |= c.at->weight < model->arcs.at[c.at->arc].weight;
    }
    if (lowers) PUSH(model->lowering, closure);
  }
  for (size_t i = 0; i < count; i++) model->closures.items[i] = keys[model->closures.items[i]];
  release(keys);
}

void model_complete(ImpactModel *model) {
  sort_arcs(model);
  index_closures(model);
}
