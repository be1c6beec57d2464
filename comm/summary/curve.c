#include "comm/summary/curve.h"

#include "engine/summary/robustness.h"

#include <math.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

static bool is_attack(const Curve *curve) { return curve->options.attack != DYNDIST_ATTACK_NONE; }

static bool removes_nodes(const Curve *curve) {
  return is_attack(curve) && !curve->options.removes_edges;
}

/* What an attack aims at, or else the updates. */
static uint64_t population_of(const Curve *curve) {
  if (!is_attack(curve)) return curve->temporal.update_count;
  return removes_nodes(curve) ? curve->temporal.node_count : curve->temporal.first_edge_count;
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

static AttackPlan plan_of(Curve *curve) {
  return (AttackPlan){&curve->options, curve->seed, curve->update_count, &curve->temporal};
}

/* A group that was restored, or whose farm has done other work since, keeps its snapshots. */
static void open_group(Curve *curve, Farm *farm) {
  MomentGroup *group = &curve->group;
  const Moment count = (Moment)MIN(curve->moment_count - curve->first_moment, MOST_MOMENTS);
  Totals all_totals[MOST_MOMENTS];
  for (Moment moment = 0; moment < count; moment++)
    all_totals[moment].updates =
        updates_in(curve->update_count, curve->first_moment + moment, curve->moment_count - 1);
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

/* Betweenness takes most of its curve's time. */
static void guess_share_done(Curve *curve) {
  const double begun = group_share_done(&curve->group) * (double)curve->group.snapshots.count,
               rows = ((double)curve->first_moment + begun) / (double)curve->moment_count;
  curve->progress.share_done =
      attack_is_by_betweenness(curve->options.attack)
          ? (7 * attacking_share_done(&curve->attacking, plan_of(curve)) + rows) / 8
          : rows;
}

void curve_advance(Curve *curve, Farm *farm, double seconds) {
  curve_seal(curve);
  if (curve->stage == CURVE_SEALED) {
    if (is_attack(curve) && !attacking_advance(&curve->attacking, plan_of(curve), farm, seconds)) {
      guess_share_done(curve);
      return;
    }
    temporal_close(&curve->temporal, farm->executor->shard.config.threads);
    curve->stage = CURVE_WRITTEN;
  }
  if (curve->rows.count < curve->moment_count) {
    if (farm->owner != &curve->group) open_group(curve, farm);
    group_advance(&curve->group, farm, seconds);
    take_rows(curve, farm);
  }
  if (curve->rows.count == curve->moment_count && !curve->progress.is_finished) finish(curve);
  guess_share_done(curve);
}

const dyndist_summary *curve_row(const Curve *curve, uint64_t step) {
  const uint64_t steps = curve->options.steps;
  const uint64_t moment =
      steps <= curve->update_count ? step : updates_in(curve->update_count, step, steps);
  return step <= steps && moment < curve->rows.count ? &curve->rows.at[moment].summary : NULL;
}

void curve_destroy(Curve *curve) {
  if (!curve) return;
  temporal_release(&curve->temporal);
  RELEASE(curve->recording.numbers);
  attacking_release(&curve->attacking);
  group_clear(&curve->group);
  for (size_t moment = 0; moment < curve->rows.count; moment++)
    RELEASE(curve->rows.at[moment].bins);
  RELEASE(curve->rows);
  release(curve);
}
