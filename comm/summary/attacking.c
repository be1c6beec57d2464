#include "comm/summary/attacking.h"

#include "engine/base/random.h"
#include "engine/summary/attack.h"

enum { TIES_STREAM = 2, TRAFFIC_SOURCES = 256 };
enum { TRAFFIC_COST = 8, BETWEENNESS_COST = 3 }; /* for each node and edge */

static uint64_t source_count(AttackPlan plan) {
  const Node nodes = plan.temporal->node_count;
  if (attack_is_by_betweenness(plan.options->attack)) return nodes;
  return plan.options->attack == DYNDIST_ATTACK_PATHS
             ? MIN(nodes + plan.temporal->zone_count, TRAFFIC_SOURCES)
             : 0;
}

/* The timed edges are those of the edges that are left, in order. */
static void add_loads(Attacking *a, AttackPlan plan, Reader *reply) {
  const TemporalGraph *temporal = plan.temporal;
  const bool by_edge = plan.options->removes_edges;
  size_t count;
  const uint64_t *loads = TAKE(reply, uint64_t, &count);
  for (size_t item = 0; count && item < a->scores.count; item++) {
    if (by_edge && temporal->weights.at[item] == NO_WEIGHT) continue;
    for (size_t way = 0; way < (by_edge ? temporal_timed_edges_per_edge(temporal) : 1); way++)
      a->scores.at[item] += *loads++;
  }
}

static void gather_scores(Attacking *a, AttackPlan plan, Farm *farm, double seconds) {
  TemporalGraph *temporal = plan.temporal;
  const bool by_edge = plan.options->removes_edges,
             is_exact = attack_is_by_betweenness(plan.options->attack);
  if (farm->owner != a || !a->sources_done) {
    TimedEdges timed_edges =
        temporal_read(temporal, &(Totals){.updates = temporal->update_count}, 1);
    farm_open(farm, a, (SummarizerOrder){temporal_shape(temporal), plan.seed, false}, &timed_edges);
  }
  farm_begin(farm, is_exact ? SUMMARY_BETWEENNESS : SUMMARY_TRAFFIC, seconds);
  PUT_ONE(&farm->common, by_edge);
  farm_deal_strips(farm, &a->sources_done, source_count(plan),
                   (is_exact ? BETWEENNESS_COST : TRAFFIC_COST) *
                       (double)(temporal->node_count + temporal->edges.count));
  farm_finish(farm, sizeof(Strip));
  EXTEND(a->scores, by_edge ? temporal->edges.count : temporal->node_count, 0);
  for (Rank rank = 0; rank < farm->executor->link.ranks; rank++)
    add_loads(a, plan, &farm->readers[rank]);
  inbox_release(&farm->replies);
  RELEASE(farm->reply);
}

/* Returns true once it has had them all, with no more work. */
static bool find_scores(Attacking *a, AttackPlan plan, Farm *farm, double seconds) {
  const bool is_exact = attack_is_by_betweenness(plan.options->attack),
             may_be_known = is_exact && !a->removed.count;
  const uint64_t key =
      may_be_known ? temporal_hash(plan.temporal) + plan.options->removes_edges : 0;
  if (may_be_known && a->known->scores.count && a->known->key == key) {
    a->scores.count = 0;
    APPEND(a->scores, a->known->scores.at, a->known->scores.count);
    return true;
  }
  if (a->sources_done < source_count(plan)) {
    gather_scores(a, plan, farm, seconds);
    return false;
  }
  for (size_t i = 0; is_exact && i < a->scores.count; i++)
    a->scores.at[i] = betweenness_rounded(a->scores.at[i], a->sources_done);
  if (may_be_known) {
    a->known->key = key;
    a->known->scores.count = 0;
    APPEND(a->known->scores, a->scores.at, a->scores.count);
  }
  return true;
}

/* An adaptive attack by betweenness keeps its scores to the end of a step. */
static uint64_t removals_by_these_scores(const Attacking *a, AttackPlan plan) {
  if (plan.options->attack != DYNDIST_ATTACK_ADAPTIVE_BETWEENNESS) return plan.count;
  const uint64_t steps = MIN(plan.options->steps, plan.count);
  uint64_t step = a->removed.count * steps / plan.count;
  while (updates_in(plan.count, step, steps) <= a->removed.count) step++;
  return updates_in(plan.count, step, steps);
}

/* A node's tie breaker follows from its name, and not from its number. */
static void remove_by_scores(Attacking *a, AttackPlan plan) {
  const dyndist_attack attack = plan.options->attack;
  for (size_t node = a->tie_breakers.count; node < a->names.count; node++)
    PUSH(a->tie_breakers, random_word(plan.seed, TIES_STREAM, a->names.at[node]));
  const AttackOrder order = attack == DYNDIST_ATTACK_DEGREE            ? ATTACK_BY_DEGREE
                            : attack == DYNDIST_ATTACK_ADAPTIVE_DEGREE ? ATTACK_BY_PRESENT_DEGREE
                                                                       : ATTACK_BY_SCORE;
  attack_write(plan.temporal,
               &(Attack){order, plan.options->removes_edges, removals_by_these_scores(a, plan),
                         a->scores.at, a->tie_breakers.at, &a->removed});
  RELEASE(a->scores);
  a->sources_done = 0;
}

static void write_order(Attacking *a, AttackPlan plan) {
  const bool by_edge = plan.options->removes_edges;
  for (const uint64_t *item = a->removed.at; item < a->removed.at + a->removed.count; item++) {
    const Edge ends = by_edge ? plan.temporal->edges.at[*item] : (Edge){(Node)*item, (Node)*item};
    PUSH(a->order, (dyndist_op){by_edge ? DYNDIST_DELETE : DYNDIST_ISOLATE, a->names.at[ends.u],
                                a->names.at[ends.v]});
  }
}

bool attacking_advance(Attacking *a, AttackPlan plan, Farm *farm, double seconds) {
  /* A restored attack has its removals before its temporal graph has them. */
  while (plan.temporal->update_count < a->removed.count)
    attack_remove(plan.temporal, plan.options->removes_edges,
                  a->removed.at[plan.temporal->update_count]);
  if (a->removed.count < plan.count && find_scores(a, plan, farm, seconds))
    remove_by_scores(a, plan);
  if (a->removed.count < plan.count) return false;
  if (plan.options->with_order) write_order(a, plan);
  RELEASE(a->names);
  RELEASE(a->tie_breakers);
  if (!attack_is_by_betweenness(plan.options->attack)) RELEASE(a->removed); /* it is not saved */
  return true;
}

double attacking_share_done(const Attacking *a, AttackPlan plan) {
  if (a->removed.count == plan.count) return 1;
  const double next = (double)(removals_by_these_scores(a, plan) - a->removed.count);
  return ((double)a->removed.count + next * (double)a->sources_done / (double)source_count(plan)) /
         (double)plan.count;
}

void attacking_release(Attacking *a) {
  RELEASE(a->names);
  RELEASE(a->removed);
  RELEASE(a->scores);
  RELEASE(a->tie_breakers);
  RELEASE(a->order);
}
