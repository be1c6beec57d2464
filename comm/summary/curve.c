#include "comm/summary/curve.h"

#include "engine/summary/attack.h"
#include "engine/summary/robustness.h"

#include <math.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { TRAFFIC_SOURCES = 256, TRAFFIC_COST = 8 /* for each node and edge */ };

static bool is_attack(const Curve *curve) { return curve->options.attack != DYNDIST_ATTACK_NONE; }

static bool removes_nodes(const Curve *curve) {
  return is_attack(curve) && !curve->options.removes_edges;
}

/* What an attack aims at, or else the updates. */
static uint64_t population_of(const Curve *curve) {
  if (!is_attack(curve)) return curve->temporal.update_count;
  return removes_nodes(curve) ? curve->temporal.node_count : curve->temporal.first_edge_count;
}

/* The first `part` of `parts` equal parts of the updates. */
static uint64_t updates_in(const Curve *curve, uint64_t part, uint64_t parts) {
  return part ? curve->update_count / parts * part + curve->update_count % parts * part / parts : 0;
}

void curve_seal(Curve *curve) {
  if (curve->stage != CURVE_OPEN) return;
  const dyndist_curve_options *o = &curve->options;
  /* A decimal share such as 0.29 lies a hair below its value. */
  const double share = is_attack(curve) ? MIN(o->until * (1 + 0x1p-48), 1) : 1;
  curve->update_count = (uint64_t)(share * (double)population_of(curve));
  curve->moment_count = MIN(o->steps, curve->update_count) + 1;
  uint64_t words[] = {0,        o->attack,   o->removes_edges,    o->with_histograms,
                      o->steps, curve->seed, curve->update_count, temporal_hash(&curve->temporal)};
  memcpy(words, &o->relative_error, sizeof o->relative_error);
  curve->stamp = XXH3_64bits(words, sizeof words);
  RESERVE(curve->rows, curve->moment_count);
  curve->group.error = o->relative_error;
  curve->group.order =
      (SummarizerOrder){temporal_shape(&curve->temporal), curve->seed, o->with_histograms};
  curve->stage = CURVE_SEALED;
}

/* One round of the loads that an attack by paths needs; false if it has them all. */
static bool gather_loads(Curve *curve, Farm *farm, double seconds) {
  TemporalGraph *temporal = &curve->temporal;
  const bool by_edge = curve->options.removes_edges;
  const uint64_t sources = MIN(temporal_shape(temporal).node_count, TRAFFIC_SOURCES);
  if (curve->options.attack != DYNDIST_ATTACK_PATHS || curve->loads_done == sources) return false;
  if (farm->owner != &curve->loads) {
    SummarizerOrder order = curve->group.order;
    order.shape.moment_count = 1;
    TimedEdges timed_edges = temporal_read(temporal, &(Totals){0}, 1);
    farm_open(farm, &curve->loads, order, &timed_edges);
  }
  farm_begin(farm, SUMMARY_TRAFFIC, seconds);
  PUT_ONE(&farm->common, by_edge);
  farm_deal_strips(farm, &curve->loads_done, sources,
                   TRAFFIC_COST * (double)(temporal->node_count + temporal->edges.count));
  farm_finish(farm, sizeof(Strip));
  for (Rank rank = 0; rank < farm->executor->link.ranks; rank++) {
    size_t count;
    const uint64_t *loads = TAKE(&farm->readers[rank], uint64_t, &count);
    EXTEND(curve->loads, count, 0);
    for (size_t i = 0; i < count; i++)
      curve->loads.at[by_edge ? i / temporal_timed_edges_per_edge(temporal) : i] += loads[i];
  }
  inbox_release(&farm->replies);
  RELEASE(farm->reply);
  return true;
}

static void write_temporal(Curve *curve, const Farm *farm) {
  static const AttackOrder orders[] = {[DYNDIST_ATTACK_RANDOM] = ATTACK_BY_SCORE,
                                       [DYNDIST_ATTACK_DEGREE] = ATTACK_BY_DEGREE,
                                       [DYNDIST_ATTACK_ADAPTIVE_DEGREE] = ATTACK_BY_PRESENT_DEGREE,
                                       [DYNDIST_ATTACK_PATHS] = ATTACK_BY_SCORE};
  if (is_attack(curve))
    attack_write(&curve->temporal,
                 &(Attack){orders[curve->options.attack], !removes_nodes(curve),
                           curve->update_count, curve->loads.at, curve->tie_breakers.at});
  RELEASE(curve->loads);
  RELEASE(curve->tie_breakers);
  temporal_close(&curve->temporal, farm->executor->shard.config.threads);
  curve->stage = CURVE_WRITTEN;
}

/* A group that was restored, or whose farm has done other work since, keeps its snapshots. */
static void open_group(Curve *curve, Farm *farm) {
  MomentGroup *group = &curve->group;
  const Moment count = (Moment)MIN(curve->moment_count - curve->first_moment, MOST_MOMENTS);
  Totals all_totals[MOST_MOMENTS];
  for (Moment moment = 0; moment < count; moment++)
    all_totals[moment].updates =
        updates_in(curve, curve->first_moment + moment, curve->moment_count - 1);
  TimedEdges timed_edges = temporal_read(&curve->temporal, all_totals, count);
  for (size_t moment = group->snapshots.count; moment < count; moment++)
    PUSH(group->snapshots, (Snapshot){.totals = all_totals[moment]});
  group->order.shape.moment_count = count;
  farm_open(farm, group, group->order, &timed_edges);
  const Summarizer *own = farm->executor->shard.summary;
  group->runs_backward = history_runs_backward(&own->history);
}

static Row row_of(const MomentGroup *group, const Snapshot *snapshot) {
  const Sample sample = snapshot_sample(group, snapshot);
  Row row = {.findings = {snapshot->totals, snapshot->counts.connection, sample_estimate(&sample)}};
  Words bins = {0};
  sample_histogram(&sample, &bins);
  for (size_t bin = 0; bin < bins.count; bin++)
    if (bins.at[bin])
      PUSH(row.bins, (dyndist_bin){group->order.shape.weighted ? weighted_bin_start(bin) : bin,
                                   bins.at[bin]});
  RELEASE(bins);
  return row;
}

static double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }

static dyndist_summary summary_of(const Curve *curve, const Row *row) {
  const Totals totals = row->findings.totals;
  const Connection connection = row->findings.connection;
  const Estimate estimate = row->findings.estimate;
  const double nodes = (double)totals.nodes, pairs = nodes * (nodes - 1);
  const TemporalGraph *temporal = &curve->temporal;
  /* A restored attack has its rows before it has its temporal graph. */
  const uint64_t removed =
      removes_nodes(curve) ? totals.updates : temporal_removed_after(temporal, totals.updates);
  const bool is_of_nodes = is_attack(curve) ? removes_nodes(curve)
                                            : temporal->node_update_count == temporal->update_count;
  return (dyndist_summary){
      .updates = totals.updates,
      .removed_share = is_of_nodes
                           ? ratio((double)removed, nodes)
                           : ratio((double)totals.lost_edges, (double)temporal->first_edge_count),
      .nodes = totals.nodes,
      .edges = totals.edges,
      .components = connection.components - (temporal->node_count - totals.nodes) - removed,
      .largest_component = MIN(connection.largest, totals.nodes - removed),
      .is_exact = estimate.is_exact,
      .reachable_pairs = estimate.pairs,
      .mean_distance = estimate.mean_distance.value,
      .mean_distance_error = estimate.mean_distance.error,
      .efficiency = ratio(estimate.inverses.value, pairs),
      .efficiency_error = ratio(estimate.inverses.error, pairs),
      .diameter_at_least = estimate.greatest,
      .bin_count = row->bins.count,
      .bins = row->bins.at,
      .removed_nodes = removed};
}

void curve_add_row(Curve *curve, Row row) {
  row.summary = summary_of(curve, &row);
  PUSH(curve->rows, row);
  dyndist_curve_progress *progress = &curve->progress;
  while (curve_row(curve, progress->row_count)) progress->row_count++;
}

static void take_rows(Curve *curve, Farm *farm) {
  MomentGroup *group = &curve->group;
  size_t moment = curve->rows.count - curve->first_moment;
  for (; moment < group->snapshots.count && group->snapshots.at[moment].stage == SNAPSHOT_DONE;
       moment++)
    curve_add_row(curve, row_of(group, &group->snapshots.at[moment]));
  if (moment < group->snapshots.count) return;
  group_clear(group);
  farm_close(farm);
  curve->first_moment = curve->rows.count;
}

static void finish(Curve *curve) {
  curve->progress.robustness =
      ratio(temporal_sum_largest_shares(&curve->temporal), (double)population_of(curve));
  curve->progress.is_finished = true;
  temporal_release(&curve->temporal);
}

void curve_advance(Curve *curve, Farm *farm, double seconds) {
  curve_seal(curve);
  if (curve->stage == CURVE_SEALED && gather_loads(curve, farm, seconds)) return;
  if (curve->stage == CURVE_SEALED) write_temporal(curve, farm);
  if (curve->rows.count < curve->moment_count) {
    if (farm->owner != &curve->group) open_group(curve, farm);
    group_advance(&curve->group, farm, seconds);
    take_rows(curve, farm);
  }
  if (curve->rows.count == curve->moment_count && !curve->progress.is_finished) finish(curve);
  const double begun = group_share_done(&curve->group) * (double)curve->group.snapshots.count;
  curve->progress.share_done = ((double)curve->first_moment + begun) / (double)curve->moment_count;
}

const dyndist_summary *curve_row(const Curve *curve, uint64_t step) {
  const uint64_t steps = curve->options.steps;
  const uint64_t moment = steps <= curve->update_count ? step : updates_in(curve, step, steps);
  return step <= steps && moment < curve->rows.count ? &curve->rows.at[moment].summary : NULL;
}

void curve_destroy(Curve *curve) {
  if (!curve) return;
  temporal_release(&curve->temporal);
  RELEASE(curve->recording.numbers);
  RELEASE(curve->tie_breakers);
  RELEASE(curve->loads);
  group_clear(&curve->group);
  for (size_t moment = 0; moment < curve->rows.count; moment++)
    RELEASE(curve->rows.at[moment].bins);
  RELEASE(curve->rows);
  release(curve);
}
