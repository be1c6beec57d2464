#include "engine/impact/demand.h"

static size_t count_distinct(const Nodes *nodes, Node node_count) {
  bool *is_seen = NEW(bool, node_count);
  size_t count = 0;
  for (size_t i = 0; i < nodes->count; i++) {
    count += !is_seen[nodes->at[i]];
    is_seen[nodes->at[i]] = true;
  }
  release(is_seen);
  return count;
}

/* Replaces each key by its root's number. Each root's span then ends at the count of its trips. */
static void number_roots(Demand *demand, Nodes *keys, Node node_count, bool may_fold) {
  uint32_t *numbers = memset(NEW(uint32_t, node_count), 0xff, node_count * sizeof *numbers);
  for (const Node *key = keys->at; key < keys->at + keys->count; key++)
    if (numbers[*key] == UINT32_MAX)
      numbers[*key] = (uint32_t)PUSH(demand->roots, (Root){*key, *key, {0, 0}});
  for (size_t i = 0; i < keys->count; i++) {
    if (may_fold && numbers[demand->targets.at[i]] < numbers[keys->at[i]])
      SWAP(Node, keys->at[i], demand->targets.at[i]);
    demand->roots.at[keys->at[i] = numbers[keys->at[i]]].targets.end++;
  }
  release(numbers);
}

void demand_group(Demand *demand, Nodes *origins, Node node_count, bool may_fold) {
  demand->is_reversed =
      count_distinct(&demand->targets, node_count) < count_distinct(origins, node_count);
  if (demand->is_reversed) SWAP(Nodes, *origins, demand->targets);
  number_roots(demand, origins, node_count, may_fold);
  Node *keys = origins->at;
  Root *roots = demand->roots.at;
  size_t *next = NEW(size_t, demand->roots.count);
  for (size_t root = 1; root < demand->roots.count; root++)
    roots[root].targets.end += next[root] = roots[root].targets.first = roots[root - 1].targets.end;
  for (size_t root = 0; root < demand->roots.count; root++)
    while (next[root] < roots[root].targets.end) {
      const size_t here = next[root], there = next[keys[here]]++;
      SWAP(Node, keys[here], keys[there]);
      SWAP(Node, demand->targets.at[here], demand->targets.at[there]);
      SWAP(double, demand->trips.at[here], demand->trips.at[there]);
    }
  release(next);
  RELEASE(*origins);
}

Demand demand_between(Nodes from, Nodes to, bool may_fold) {
  const bool folds = may_fold && from.count && from.count == to.count &&
                     memcmp(from.at, to.at, from.count * sizeof(Node)) == 0;
  Demand demand = {.shares_targets = true,
                   .is_reversed = to.count < from.count,
                   .within_zones = folds ? (double)from.count : 0};
  if (demand.is_reversed) SWAP(Nodes, from, to);
  for (size_t i = 0; i < from.count; i++)
    PUSH(demand.roots, (Root){from.at[i], from.at[i], {folds ? i + 1 : 0, to.count}});
  for (size_t i = 0; i < to.count; i++) PUSH(demand.trips, folds ? 2 : 1);
  demand.targets = to;
  RELEASE(from);
  return demand;
}

double demand_total(const Demand *demand) {
  double total = 0;
  for (size_t i = 0; i < demand->trips.count; i++) total += demand->trips.at[i];
  return demand->shares_targets ? total * (double)demand->roots.count : total;
}
