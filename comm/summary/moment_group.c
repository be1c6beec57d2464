#include "comm/summary/moment_group.h"

#include <math.h>

/* What a multi-source search, a layout and a census cost, in plain searches of the same nodes; and
 * what a tree's move is taken to cost before one has been seen. */
#define MS_BFS_SEARCHES 5.0
#define LAYOUT_SEARCHES 6.0
#define CENSUS_SEARCHES 1.0
#define MOVE_SEARCHES 0.125
#define LONG_PATH 100.0
#define SLOWEST_MS_BFS 8.0

/* A census draws this many times what a sample is thought to need, so few are taken again. */
enum { LEAST_DRAWN = 256, SPARE_DRAWS = 2 };

static double search_cost(const MomentGroup *group, const Snapshot *snapshot, double nodes) {
  const double arcs = (double)snapshot->totals.edges * (group->order.shape.directed ? 1 : 2);
  const double linked = (double)snapshot->counts.connection.linked_nodes;
  return nodes * (2 + arcs / MAX(linked > 0 ? linked : (double)snapshot->totals.nodes, 1)) + 1;
}

static double mean_reach(const Stratum *stratum) {
  return (double)stratum->size.reach / (double)stratum->size.members;
}

static uint64_t ms_bfs_count(const Snapshot *snapshot) {
  return ms_bfs_runs_for(snapshot->counts.connection.linked_nodes);
}

static void price_ms_bfs_runs(const MomentGroup *group, Snapshot *snapshot) {
  const double linked = (double)snapshot->counts.connection.linked_nodes;
  /* Without directions, neighbouring sources reach the same nodes. With them, each may reach
   * others. */
  const double each = (double)snapshot->counts.reach / MAX(linked, 1),
               reach = MIN((group->order.shape.directed ? MS_BFS_SOURCES * each : each) +
                               MS_BFS_SOURCES,
                           linked);
  snapshot->backlog.ms_bfs_cost = MS_BFS_SEARCHES * search_cost(group, snapshot, reach);
  snapshot->backlog.layout_cost = LAYOUT_SEARCHES * search_cost(group, snapshot, linked);
}

/* Before any sample, a tree is priced as if it were built afresh. */
static double draw_cost(const MomentGroup *group, const Snapshot *snapshot,
                        const Stratum *stratum) {
  return stratum->draws.at[0].reading.work ? stratum_mean_work(stratum)
                                           : search_cost(group, snapshot, mean_reach(stratum));
}

/* All pairs are worth somewhat more than a sample. A small sample overrates the size that is
 * needed, so it first grows to an eighth of all trees. */
static bool prefers_all_pairs(const MomentGroup *group, const Snapshot *snapshot,
                              const double *draw_costs) {
  double sampled = 0, wanted = 0, every = 0;
  Weight greatest = 0;
  for (size_t i = 0; i < snapshot->strata.count; i++) {
    greatest = MAX(greatest, snapshot->strata.at[i].draws.at[0].reading.greatest);
    sampled += draw_costs[i] * (double)snapshot->strata.at[i].needed;
    wanted += draw_costs[i] * (double)snapshot->strata.at[i].wanted;
    every += draw_costs[i] * (double)snapshot->strata.at[i].size.members;
  }
  if (every < 2 * sampled && every < 8 * wanted) return true;
  if (group->order.shape.weighted) return false;
  /* Where paths are long, a multi-source search's sources pass each node over many more levels. */
  const double slowness = MIN(1 + (double)greatest / LONG_PATH, SLOWEST_MS_BFS);
  return (double)ms_bfs_count(snapshot) * snapshot->backlog.ms_bfs_cost * slowness +
             snapshot->backlog.layout_cost <
         sampled;
}

static void take_all_pairs(const MomentGroup *group, Snapshot *snapshot) {
  strata_release(&snapshot->strata);
  RELEASE(snapshot->tally.bins);
  snapshot->tally.sums = (Sums){0};
  snapshot->stage = snapshot->totals.edges ? SNAPSHOT_EXHAUSTIVE : SNAPSHOT_DONE;
  if (snapshot->totals.edges && !group->order.shape.weighted)
    PUSH(snapshot->backlog.left, (MsBfsRange){0, ms_bfs_count(snapshot)});
}

/* After a census, or a whole round of samples. */
static void judge(const MomentGroup *group, Snapshot *snapshot) {
  if (group->error <= 0) {
    take_all_pairs(group, snapshot);
    return;
  }
  double *draw_costs = NEW(double, snapshot->strata.count);
  for (size_t i = 0; i < snapshot->strata.count; i++)
    draw_costs[i] = draw_cost(group, snapshot, &snapshot->strata.at[i]);
  Sample sample = snapshot_sample(group, snapshot);
  const bool goes_on = snapshot->stage == SNAPSHOT_NEW ? snapshot->strata.count > 0
                                                       : sample_grow(&sample, group->error);
  snapshot->stage = goes_on ? SNAPSHOT_SAMPLED : SNAPSHOT_DONE;
  if (goes_on && prefers_all_pairs(group, snapshot, draw_costs)) take_all_pairs(group, snapshot);
  release(draw_costs);
}

/* ---- Censuses ---- */

/* Its `most_drawn` is 0 if the snapshot's strata have all the draws that they want. */
static CensusTask census_for(const MomentGroup *group, Moment moment) {
  const Snapshot *snapshot = &group->snapshots.at[moment];
  const bool is_first = snapshot->stage == SNAPSHOT_NEW && group->error > 0;
  CensusTask task = {moment, is_first ? LEAST_DRAWN : 0, is_first};
  for (size_t i = 0; i < snapshot->strata.count; i++) {
    const Stratum *stratum = &snapshot->strata.at[i];
    if (stratum->wanted > stratum->draws.count)
      task.most_drawn = MAX(task.most_drawn, SPARE_DRAWS * stratum->needed);
  }
  return task;
}

static void take_census(const MomentGroup *group, Snapshot *snapshot, Reader *reply) {
  snapshot->counts = TAKE_ONE(reply, CensusCounts);
  price_ms_bfs_runs(group, snapshot);
  size_t count;
  const StratumSize *sizes = TAKE(reply, StratumSize, &count);
  const Node *candidates = TAKE(reply, Node, NULL);
  for (size_t i = 0; i < count; candidates += sizes[i++].drawn) {
    const uint64_t wanted = first_draws(sizes[i]);
    const double needed = MIN(MAX(1 / group->error, (double)wanted), (double)sizes[i].members);
    if (i == snapshot->strata.count)
      PUSH(snapshot->strata, (Stratum){sizes[i], wanted, .needed = (uint64_t)needed});
    Stratum *stratum = &snapshot->strata.at[i];
    for (size_t draw = stratum->draws.count; draw < sizes[i].drawn; draw++)
      PUSH(stratum->draws, (Draw){.source = candidates[draw]});
  }
}

static void take_snapshot_tallies(const MomentGroup *group, Farm *farm) {
  Tally *tallies[MOST_MOMENTS];
  for (size_t moment = 0; moment < group->snapshots.count; moment++)
    tallies[moment] = &group->snapshots.at[moment].tally;
  farm_take_tallies(farm, tallies);
}

/* Like the other kinds of round, it returns false if it has nothing to do. */
static bool take_censuses(MomentGroup *group, Farm *farm, double seconds) {
  Snapshot *snapshots[MOST_MOMENTS];
  Rank owners[MOST_MOMENTS];
  size_t count = 0;
  farm_begin(farm, SUMMARY_CENSUS, seconds);
  for (Moment moment = 0; moment < group->snapshots.count && farm_has_room(farm, count); moment++) {
    Snapshot *snapshot = &group->snapshots.at[moment];
    const CensusTask task = census_for(group, moment);
    if (snapshot->stage != SNAPSHOT_NEW && !task.most_drawn) continue;
    snapshots[count] = snapshot;
    owners[count++] = farm_deal(farm, &task, sizeof task,
                                CENSUS_SEARCHES * search_cost(group, &group->snapshots.at[0],
                                                              group->order.shape.node_count));
  }
  if (!count) return false;
  farm_finish(farm, sizeof(CensusTask));
  for (size_t i = 0; i < count; i++) take_census(group, snapshots[i], &farm->readers[owners[i]]);
  take_snapshot_tallies(group, farm);
  for (size_t i = 0; i < count; i++)
    if (snapshots[i]->stage == SNAPSHOT_NEW) judge(group, snapshots[i]);
  return true;
}

/* ---- Samples ---- */

typedef struct {
  Visit visit;
  uint32_t turn; /* of its moment, in the order that trees take */
  Rank owner;
  float search_cost;
  Reading *reading;
} PlannedVisit;
typedef VECTOR(PlannedVisit) PlannedVisits;
typedef VECTOR(Tally *) TallyList;

static Moment moment_in_turn(const MomentGroup *group, size_t turn) {
  return (Moment)(group->runs_backward ? group->snapshots.count - 1 - turn : turn);
}

static int by_source_and_turn(const void *a, const void *b) {
  const PlannedVisit *x = a, *y = b;
  return ORDER(pair_key(x->visit.source, x->turn), pair_key(y->visit.source, y->turn));
}

static PlannedVisits list_planned(const MomentGroup *group, TallyList *tallies) {
  PlannedVisits planned = {0};
  for (uint32_t turn = 0; turn < group->snapshots.count; turn++) {
    const Moment moment = moment_in_turn(group, turn);
    const Snapshot *snapshot = &group->snapshots.at[moment];
    for (size_t i = 0; snapshot->stage == SNAPSHOT_SAMPLED && i < snapshot->strata.count; i++) {
      Stratum *stratum = &snapshot->strata.at[i];
      const uint32_t tally = (uint32_t)PUSH(*tallies, &stratum->tally);
      const float cost = (float)search_cost(group, snapshot, mean_reach(stratum));
      for (Draw *draw = stratum->draws.at; draw < stratum->draws.at + stratum->wanted; draw++)
        if (!draw->reading.work)
          PUSH(planned,
               (PlannedVisit){{(Node)draw->source, moment, tally}, turn, 0, cost, &draw->reading});
    }
  }
  SORT(planned, by_source_and_turn);
  return planned;
}

/* Returns how many visits it dealt; all of a source's go together. */
static size_t deal_planned(const PlannedVisits *planned, Farm *farm) {
  size_t first = 0;
  for (size_t sources = 0; first < planned->count && farm_has_room(farm, sources); sources++) {
    Visit visits[MOST_MOMENTS];
    PlannedVisit *own = planned->at + first;
    size_t count = 0;
    double build = 0, moves = 0;
    for (; first + count < planned->count && own[count].visit.source == own->visit.source;
         count++) {
      visits[count] = own[count].visit;
      build = MAX(build, own[count].search_cost);
      moves += MOVE_SEARCHES * own[count].search_cost;
    }
    const Rank owner = farm_deal(farm, visits, count * sizeof *visits, build + moves);
    for (size_t i = 0; i < count; i++) own[i].owner = owner;
    first += count;
  }
  return first;
}

static void run_planned(const PlannedVisits *planned, const TallyList *tallies, Farm *farm,
                        double seconds) {
  farm_begin(farm, SUMMARY_VISIT, seconds);
  const size_t count = deal_planned(planned, farm);
  farm_finish(farm, sizeof(Visit));
  const Reading **readings = NEW(const Reading *, farm->executor->link.ranks);
  for (Rank rank = 0; rank < farm->executor->link.ranks; rank++)
    readings[rank] = TAKE(&farm->readers[rank], Reading, NULL);
  for (size_t i = 0; i < count; i++) *planned->at[i].reading = *readings[planned->at[i].owner]++;
  release(readings);
  farm_take_tallies(farm, tallies->at);
}

static bool take_samples(MomentGroup *group, Farm *farm, double seconds) {
  TallyList tallies = {0};
  PlannedVisits planned = list_planned(group, &tallies);
  const bool is_sampling = tallies.count > 0;
  if (planned.count) run_planned(&planned, &tallies, farm, seconds);
  for (size_t moment = 0; !planned.count && moment < group->snapshots.count; moment++)
    if (group->snapshots.at[moment].stage == SNAPSHOT_SAMPLED)
      judge(group, &group->snapshots.at[moment]);
  RELEASE(planned);
  RELEASE(tallies);
  return is_sampling;
}

/* ---- All pairs ---- */

static void take_ms_bfs_runs(MomentGroup *group, Farm *farm, double seconds) {
  Snapshot *snapshots = group->snapshots.at;
  Backlog *backlogs[MOST_MOMENTS];
  bool has_work = false;
  for (size_t moment = 0; moment < group->snapshots.count; moment++) {
    backlogs[moment] = &snapshots[moment].backlog;
    has_work |= snapshots[moment].stage == SNAPSHOT_EXHAUSTIVE;
  }
  if (!has_work) return;
  backlogs_work(backlogs, group->snapshots.count, farm, seconds);
  take_snapshot_tallies(group, farm);
  for (size_t moment = 0; moment < group->snapshots.count; moment++)
    if (!snapshots[moment].backlog.left.count) snapshots[moment].stage = SNAPSHOT_DONE;
}

static void follow_sources(MomentGroup *group, Farm *farm, double seconds) {
  const Node sources = group->order.shape.node_count;
  Moment moments[MOST_MOMENTS];
  size_t count = 0;
  double cost = 0;
  for (size_t turn = 0; turn < group->snapshots.count; turn++) {
    const Moment moment = moment_in_turn(group, turn);
    const Snapshot *snapshot = &group->snapshots.at[moment];
    if (snapshot->stage != SNAPSHOT_EXHAUSTIVE) continue;
    moments[count++] = moment;
    cost += search_cost(group, snapshot, (double)snapshot->counts.reach / sources);
  }
  if (!count) return;
  farm_begin(farm, SUMMARY_FOLLOW, seconds);
  message_put(&farm->common, moments, count, sizeof *moments);
  farm_deal_strips(farm, &group->sources_done, sources, cost);
  farm_finish(farm, sizeof(Strip));
  take_snapshot_tallies(group, farm);
  for (size_t i = 0; group->sources_done == sources && i < count; i++)
    group->snapshots.at[moments[i]].stage = SNAPSHOT_DONE;
}

void group_advance(MomentGroup *group, Farm *farm, double seconds) {
  if (!take_censuses(group, farm, seconds) && !take_samples(group, farm, seconds))
    (group->order.shape.weighted ? follow_sources : take_ms_bfs_runs)(group, farm, seconds);
}

double group_share_done(const MomentGroup *group) {
  double done = 0, all = 0;
  for (size_t moment = 0; moment < group->snapshots.count; moment++) {
    const Snapshot *snapshot = &group->snapshots.at[moment];
    if (snapshot->stage == SNAPSHOT_NEW) return 0;
    for (size_t i = 0; i < snapshot->strata.count; i++) {
      const Stratum *stratum = &snapshot->strata.at[i];
      const double cost = MOVE_SEARCHES * search_cost(group, snapshot, mean_reach(stratum));
      all += cost * (double)stratum->needed;
      for (size_t draw = 0; draw < stratum->draws.count; draw++)
        done += stratum->draws.at[draw].reading.work ? cost : 0;
    }
    if (snapshot->strata.count || !snapshot->totals.edges) continue;
    const double ms_bfs_runs = (double)ms_bfs_count(snapshot),
                 cost = ms_bfs_runs * snapshot->backlog.ms_bfs_cost;
    all += cost;
    done += cost * (group->order.shape.weighted && snapshot->stage != SNAPSHOT_DONE
                        ? (double)group->sources_done / group->order.shape.node_count
                        : 1 - (double)backlog_count(&snapshot->backlog) / ms_bfs_runs);
  }
  return all > 0 ? MIN(done / all, 1) : 0;
}

void group_clear(MomentGroup *group) {
  for (size_t moment = 0; moment < group->snapshots.count; moment++) {
    RELEASE(group->snapshots.at[moment].tally.bins);
    RELEASE(group->snapshots.at[moment].backlog.left);
    strata_release(&group->snapshots.at[moment].strata);
  }
  RELEASE(group->snapshots);
  group->sources_done = 0;
}
