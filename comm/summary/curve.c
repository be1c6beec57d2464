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
  if (!is_attack(curve)) return curve->story.update_count;
  return removes_nodes(curve) ? curve->story.node_count : curve->story.first_edge_count;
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
                      o->steps, curve->seed, curve->update_count, story_hash(&curve->story)};
  memcpy(words, &o->relative_error, sizeof o->relative_error);
  curve->stamp = XXH3_64bits(words, sizeof words);
  RESERVE(curve->rows, curve->moment_count);
  curve->chapter.error = o->relative_error;
  curve->chapter.order =
      (WorkshopOrder){story_shape(&curve->story), curve->seed, o->with_histograms};
  curve->stage = CURVE_SEALED;
}

/* One round of the loads that an attack by paths needs; false if it has them all. */
static bool gather_loads(Curve *curve, Farm *farm, double seconds) {
  Story *story = &curve->story;
  const bool by_edge = curve->options.removes_edges;
  const uint64_t sources = MIN(story_shape(story).node_count, TRAFFIC_SOURCES);
  if (curve->options.attack != DYNDIST_ATTACK_PATHS || curve->loads_done == sources) return false;
  if (farm->employer != &curve->loads) {
    WorkshopOrder order = curve->chapter.order;
    order.shape.moment_count = 1;
    Stints stints = story_read(story, &(Scene){0}, 1);
    farm_open(farm, &curve->loads, order, &stints);
  }
  farm_begin(farm, SUMMARY_TRAFFIC, seconds);
  PUT_ONE(&farm->common, by_edge);
  farm_deal_strips(farm, &curve->loads_done, sources,
                   TRAFFIC_COST * (double)(story->node_count + story->edges.count));
  farm_finish(farm, sizeof(Strip));
  for (Rank rank = 0; rank < farm->executor->link.ranks; rank++) {
    size_t count;
    const uint64_t *loads = TAKE(&farm->readers[rank], uint64_t, &count);
    EXTEND(curve->loads, count, 0);
    for (size_t i = 0; i < count; i++)
      curve->loads.at[by_edge ? i / story_stints_per_edge(story) : i] += loads[i];
  }
  inbox_release(&farm->replies);
  RELEASE(farm->reply);
  return true;
}

static void write_story(Curve *curve, const Farm *farm) {
  static const AttackOrder orders[] = {[DYNDIST_ATTACK_RANDOM] = ATTACK_BY_SCORE,
                                       [DYNDIST_ATTACK_DEGREE] = ATTACK_BY_DEGREE,
                                       [DYNDIST_ATTACK_ADAPTIVE_DEGREE] = ATTACK_BY_PRESENT_DEGREE,
                                       [DYNDIST_ATTACK_PATHS] = ATTACK_BY_SCORE};
  if (is_attack(curve))
    attack_write(&curve->story, &(Attack){orders[curve->options.attack], !removes_nodes(curve),
                                          curve->update_count, curve->loads.at, curve->lots.at});
  RELEASE(curve->loads);
  RELEASE(curve->lots);
  story_close(&curve->story, farm->executor->shard.config.threads);
  curve->stage = CURVE_WRITTEN;
}

/* A chapter that was restored, or whose farm has done other work since, keeps its frames. */
static void open_chapter(Curve *curve, Farm *farm) {
  Chapter *chapter = &curve->chapter;
  const Moment count = (Moment)MIN(curve->moment_count - curve->first_moment, MOST_MOMENTS);
  Scene scenes[MOST_MOMENTS];
  for (Moment moment = 0; moment < count; moment++)
    scenes[moment].updates =
        updates_in(curve, curve->first_moment + moment, curve->moment_count - 1);
  Stints stints = story_read(&curve->story, scenes, count);
  for (size_t moment = chapter->frames.count; moment < count; moment++)
    PUSH(chapter->frames, (Frame){.scene = scenes[moment]});
  chapter->order.shape.moment_count = count;
  farm_open(farm, chapter, chapter->order, &stints);
  const Workshop *own = farm->executor->shard.summary;
  chapter->runs_backward = history_runs_backward(&own->history);
}

static Row row_of(const Chapter *chapter, const Frame *frame) {
  const Sample sample = frame_sample(chapter, frame);
  Row row = {.findings = {frame->scene, frame->counts.connection, sample_estimate(&sample)}};
  Words bins = {0};
  sample_histogram(&sample, &bins);
  for (size_t bin = 0; bin < bins.count; bin++)
    if (bins.at[bin])
      PUSH(row.bins, (dyndist_bin){chapter->order.shape.weighted ? weighted_bin_start(bin) : bin,
                                   bins.at[bin]});
  RELEASE(bins);
  return row;
}

static double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }

static dyndist_summary summary_of(const Curve *curve, const Row *row) {
  const Scene scene = row->findings.scene;
  const Connection connection = row->findings.connection;
  const Estimate estimate = row->findings.estimate;
  const double nodes = (double)scene.nodes, pairs = nodes * (nodes - 1);
  const Story *story = &curve->story;
  /* A restored attack has its rows before it has its story. */
  const uint64_t removed =
      removes_nodes(curve) ? scene.updates : story_removed_after(story, scene.updates);
  const bool is_of_nodes =
      is_attack(curve) ? removes_nodes(curve) : story->node_update_count == story->update_count;
  return (dyndist_summary){
      .updates = scene.updates,
      .removed_share = is_of_nodes
                           ? ratio((double)removed, nodes)
                           : ratio((double)scene.lost_edges, (double)story->first_edge_count),
      .nodes = scene.nodes,
      .edges = scene.edges,
      .components = connection.components - (story->node_count - scene.nodes) - removed,
      .largest_component = MIN(connection.largest, scene.nodes - removed),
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
  Chapter *chapter = &curve->chapter;
  size_t moment = curve->rows.count - curve->first_moment;
  for (; moment < chapter->frames.count && chapter->frames.at[moment].stage == FRAME_DONE; moment++)
    curve_add_row(curve, row_of(chapter, &chapter->frames.at[moment]));
  if (moment < chapter->frames.count) return;
  chapter_clear(chapter);
  farm_close(farm);
  curve->first_moment = curve->rows.count;
}

static void finish(Curve *curve) {
  curve->progress.robustness =
      ratio(story_sum_largest_shares(&curve->story), (double)population_of(curve));
  curve->progress.is_finished = true;
  story_release(&curve->story);
}

void curve_advance(Curve *curve, Farm *farm, double seconds) {
  curve_seal(curve);
  if (curve->stage == CURVE_SEALED && gather_loads(curve, farm, seconds)) return;
  if (curve->stage == CURVE_SEALED) write_story(curve, farm);
  if (curve->rows.count < curve->moment_count) {
    if (farm->employer != &curve->chapter) open_chapter(curve, farm);
    chapter_advance(&curve->chapter, farm, seconds);
    take_rows(curve, farm);
  }
  if (curve->rows.count == curve->moment_count && !curve->progress.is_finished) finish(curve);
  const double begun = chapter_share_done(&curve->chapter) * (double)curve->chapter.frames.count;
  curve->progress.share_done = ((double)curve->first_moment + begun) / (double)curve->moment_count;
}

const dyndist_summary *curve_row(const Curve *curve, uint64_t step) {
  const uint64_t steps = curve->options.steps;
  const uint64_t moment = steps <= curve->update_count ? step : updates_in(curve, step, steps);
  return step <= steps && moment < curve->rows.count ? &curve->rows.at[moment].summary : NULL;
}

void curve_destroy(Curve *curve) {
  if (!curve) return;
  story_release(&curve->story);
  RELEASE(curve->recording.numbers);
  RELEASE(curve->lots);
  RELEASE(curve->loads);
  chapter_clear(&curve->chapter);
  for (size_t moment = 0; moment < curve->rows.count; moment++)
    RELEASE(curve->rows.at[moment].bins);
  RELEASE(curve->rows);
  release(curve);
}
