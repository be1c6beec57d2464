#include "comm/summary/chapter.h"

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

static double search_cost(const Chapter *chapter, const Frame *frame, double nodes) {
  const double arcs = (double)frame->scene.edges * (chapter->order.shape.directed ? 1 : 2);
  const double linked = (double)frame->counts.connection.linked_nodes;
  return nodes * (2 + arcs / MAX(linked > 0 ? linked : (double)frame->scene.nodes, 1)) + 1;
}

static double mean_reach(const Stratum *stratum) {
  return (double)stratum->size.reach / (double)stratum->size.members;
}

static uint64_t ms_bfs_count(const Frame *frame) {
  return ms_bfs_runs_for(frame->counts.connection.linked_nodes);
}

static void price_ms_bfs_runs(const Chapter *chapter, Frame *frame) {
  const double linked = (double)frame->counts.connection.linked_nodes;
  const double reach = MIN((double)frame->counts.reach / MAX(linked, 1) + MS_BFS_SOURCES, linked);
  frame->backlog.ms_bfs_cost = MS_BFS_SEARCHES * search_cost(chapter, frame, reach);
  frame->backlog.layout_cost = LAYOUT_SEARCHES * search_cost(chapter, frame, linked);
}

/* Before any sample, a tree is priced as if it were built afresh. */
static double draw_cost(const Chapter *chapter, const Frame *frame, const Stratum *stratum) {
  return stratum->draws.at[0].reading.work ? stratum_mean_work(stratum)
                                           : search_cost(chapter, frame, mean_reach(stratum));
}

/* All pairs are worth somewhat more than a sample. A small sample overrates the size that is
 * needed, so it first grows to an eighth of all trees. */
static bool prefers_all_pairs(const Chapter *chapter, const Frame *frame,
                              const double *draw_costs) {
  double sampled = 0, wanted = 0, toured = 0;
  Weight greatest = 0;
  for (size_t i = 0; i < frame->strata.count; i++) {
    greatest = MAX(greatest, frame->strata.at[i].draws.at[0].reading.greatest);
    sampled += draw_costs[i] * (double)frame->strata.at[i].needed;
    wanted += draw_costs[i] * (double)frame->strata.at[i].wanted;
    toured += draw_costs[i] * (double)frame->strata.at[i].size.members;
  }
  if (toured < 2 * sampled && toured < 8 * wanted) return true;
  if (chapter->order.shape.weighted) return false;
  /* Where paths are long, a multi-source search's sources pass each node over many more levels. */
  const double slowness = MIN(1 + (double)greatest / LONG_PATH, SLOWEST_MS_BFS);
  return (double)ms_bfs_count(frame) * frame->backlog.ms_bfs_cost * slowness +
             frame->backlog.layout_cost <
         sampled;
}

static void take_all_pairs(const Chapter *chapter, Frame *frame) {
  strata_release(&frame->strata);
  RELEASE(frame->tally.bins);
  frame->tally.sums = (Sums){0};
  frame->stage = frame->scene.edges ? FRAME_EXHAUSTIVE : FRAME_DONE;
  if (frame->scene.edges && !chapter->order.shape.weighted)
    PUSH(frame->backlog.left, (MsBfsRange){0, ms_bfs_count(frame)});
}

/* After a census, or a whole round of samples. */
static void judge(const Chapter *chapter, Frame *frame) {
  if (chapter->error <= 0) {
    take_all_pairs(chapter, frame);
    return;
  }
  double *draw_costs = NEW(double, frame->strata.count);
  for (size_t i = 0; i < frame->strata.count; i++)
    draw_costs[i] = draw_cost(chapter, frame, &frame->strata.at[i]);
  Sample sample = frame_sample(chapter, frame);
  const bool goes_on =
      frame->stage == FRAME_NEW ? frame->strata.count > 0 : sample_grow(&sample, chapter->error);
  frame->stage = goes_on ? FRAME_SAMPLED : FRAME_DONE;
  if (goes_on && prefers_all_pairs(chapter, frame, draw_costs)) take_all_pairs(chapter, frame);
  release(draw_costs);
}

/* ---- Censuses ---- */

/* Its `most_drawn` is 0 if the frame's strata have all the draws that they want. */
static CensusTask census_for(const Chapter *chapter, Moment moment) {
  const Frame *frame = &chapter->frames.at[moment];
  const bool is_first = frame->stage == FRAME_NEW && chapter->error > 0;
  CensusTask task = {moment, is_first ? LEAST_DRAWN : 0, is_first};
  for (size_t i = 0; i < frame->strata.count; i++) {
    const Stratum *stratum = &frame->strata.at[i];
    if (stratum->wanted > stratum->draws.count)
      task.most_drawn = MAX(task.most_drawn, SPARE_DRAWS * stratum->needed);
  }
  return task;
}

static void take_census(const Chapter *chapter, Frame *frame, Reader *reply) {
  frame->counts = TAKE_ONE(reply, CensusCounts);
  price_ms_bfs_runs(chapter, frame);
  size_t count;
  const StratumSize *sizes = TAKE(reply, StratumSize, &count);
  const Node *candidates = TAKE(reply, Node, NULL);
  for (size_t i = 0; i < count; candidates += sizes[i++].drawn) {
    const uint64_t wanted = first_draws(sizes[i]);
    const double needed = MIN(MAX(1 / chapter->error, (double)wanted), (double)sizes[i].members);
    if (i == frame->strata.count)
      PUSH(frame->strata, (Stratum){sizes[i], wanted, .needed = (uint64_t)needed});
    Stratum *stratum = &frame->strata.at[i];
    for (size_t draw = stratum->draws.count; draw < sizes[i].drawn; draw++)
      PUSH(stratum->draws, (Draw){.source = candidates[draw]});
  }
}

static void take_frame_tallies(const Chapter *chapter, Farm *farm) {
  Tally *tallies[MOST_MOMENTS];
  for (size_t moment = 0; moment < chapter->frames.count; moment++)
    tallies[moment] = &chapter->frames.at[moment].tally;
  farm_take_tallies(farm, tallies);
}

/* Like the other kinds of round, it returns false if it has nothing to do. */
static bool take_censuses(Chapter *chapter, Farm *farm, double seconds) {
  Frame *frames[MOST_MOMENTS];
  Rank owners[MOST_MOMENTS];
  size_t count = 0;
  farm_begin(farm, SUMMARY_CENSUS, seconds);
  for (Moment moment = 0; moment < chapter->frames.count && farm_has_room(farm, count); moment++) {
    Frame *frame = &chapter->frames.at[moment];
    const CensusTask task = census_for(chapter, moment);
    if (frame->stage != FRAME_NEW && !task.most_drawn) continue;
    frames[count] = frame;
    owners[count++] = farm_deal(farm, &task, sizeof task,
                                CENSUS_SEARCHES * search_cost(chapter, &chapter->frames.at[0],
                                                              chapter->order.shape.node_count));
  }
  if (!count) return false;
  farm_finish(farm, sizeof(CensusTask));
  for (size_t i = 0; i < count; i++) take_census(chapter, frames[i], &farm->readers[owners[i]]);
  take_frame_tallies(chapter, farm);
  for (size_t i = 0; i < count; i++)
    if (frames[i]->stage == FRAME_NEW) judge(chapter, frames[i]);
  return true;
}

/* ---- Samples ---- */

typedef struct {
  Visit visit;
  uint32_t turn; /* of its moment, in the order that trees take */
  Rank owner;
  float search_cost;
  Reading *reading;
} Commission;
typedef VECTOR(Commission) Commissions;
typedef VECTOR(Tally *) TallyList;

static Moment moment_in_turn(const Chapter *chapter, size_t turn) {
  return (Moment)(chapter->runs_backward ? chapter->frames.count - 1 - turn : turn);
}

static int by_source_and_turn(const void *a, const void *b) {
  const Commission *x = a, *y = b;
  return ORDER(pair_key(x->visit.source, x->turn), pair_key(y->visit.source, y->turn));
}

static Commissions list_commissions(const Chapter *chapter, TallyList *tallies) {
  Commissions commissions = {0};
  for (uint32_t turn = 0; turn < chapter->frames.count; turn++) {
    const Moment moment = moment_in_turn(chapter, turn);
    const Frame *frame = &chapter->frames.at[moment];
    for (size_t i = 0; frame->stage == FRAME_SAMPLED && i < frame->strata.count; i++) {
      Stratum *stratum = &frame->strata.at[i];
      const uint32_t tally = (uint32_t)PUSH(*tallies, &stratum->tally);
      const float cost = (float)search_cost(chapter, frame, mean_reach(stratum));
      for (Draw *draw = stratum->draws.at; draw < stratum->draws.at + stratum->wanted; draw++)
        if (!draw->reading.work)
          PUSH(commissions,
               (Commission){{(Node)draw->source, moment, tally}, turn, 0, cost, &draw->reading});
    }
  }
  SORT(commissions, by_source_and_turn);
  return commissions;
}

/* Returns how many commissions it dealt; all of a source's go together. */
static size_t deal_commissions(const Commissions *commissions, Farm *farm) {
  size_t first = 0;
  for (size_t sources = 0; first < commissions->count && farm_has_room(farm, sources); sources++) {
    Visit visits[MOST_MOMENTS];
    Commission *own = commissions->at + first;
    size_t count = 0;
    double build = 0, moves = 0;
    for (; first + count < commissions->count && own[count].visit.source == own->visit.source;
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

static void run_commissions(const Commissions *commissions, const TallyList *tallies, Farm *farm,
                            double seconds) {
  farm_begin(farm, SUMMARY_VISIT, seconds);
  const size_t count = deal_commissions(commissions, farm);
  farm_finish(farm, sizeof(Visit));
  const Reading **readings = NEW(const Reading *, farm->executor->link.ranks);
  for (Rank rank = 0; rank < farm->executor->link.ranks; rank++)
    readings[rank] = TAKE(&farm->readers[rank], Reading, NULL);
  for (size_t i = 0; i < count; i++)
    *commissions->at[i].reading = *readings[commissions->at[i].owner]++;
  release(readings);
  farm_take_tallies(farm, tallies->at);
}

static bool take_samples(Chapter *chapter, Farm *farm, double seconds) {
  TallyList tallies = {0};
  Commissions commissions = list_commissions(chapter, &tallies);
  const bool is_sampling = tallies.count > 0;
  if (commissions.count) run_commissions(&commissions, &tallies, farm, seconds);
  for (size_t moment = 0; !commissions.count && moment < chapter->frames.count; moment++)
    if (chapter->frames.at[moment].stage == FRAME_SAMPLED)
      judge(chapter, &chapter->frames.at[moment]);
  RELEASE(commissions);
  RELEASE(tallies);
  return is_sampling;
}

/* ---- All pairs ---- */

static void take_ms_bfs_runs(Chapter *chapter, Farm *farm, double seconds) {
  Frame *frames = chapter->frames.at;
  Backlog *backlogs[MOST_MOMENTS];
  bool has_work = false;
  for (size_t moment = 0; moment < chapter->frames.count; moment++) {
    backlogs[moment] = &frames[moment].backlog;
    has_work |= frames[moment].stage == FRAME_EXHAUSTIVE;
  }
  if (!has_work) return;
  backlogs_work(backlogs, chapter->frames.count, farm, seconds);
  take_frame_tallies(chapter, farm);
  for (size_t moment = 0; moment < chapter->frames.count; moment++)
    if (!frames[moment].backlog.left.count) frames[moment].stage = FRAME_DONE;
}

static void take_tours(Chapter *chapter, Farm *farm, double seconds) {
  const Node sources = chapter->order.shape.node_count;
  Moment moments[MOST_MOMENTS];
  size_t count = 0;
  double cost = 0;
  for (size_t turn = 0; turn < chapter->frames.count; turn++) {
    const Moment moment = moment_in_turn(chapter, turn);
    const Frame *frame = &chapter->frames.at[moment];
    if (frame->stage != FRAME_EXHAUSTIVE) continue;
    moments[count++] = moment;
    cost += search_cost(chapter, frame, (double)frame->counts.reach / sources);
  }
  if (!count) return;
  farm_begin(farm, SUMMARY_TOUR, seconds);
  message_put(&farm->common, moments, count, sizeof *moments);
  farm_deal_strips(farm, &chapter->tours_done, sources, cost);
  farm_finish(farm, sizeof(Strip));
  take_frame_tallies(chapter, farm);
  for (size_t i = 0; chapter->tours_done == sources && i < count; i++)
    chapter->frames.at[moments[i]].stage = FRAME_DONE;
}

void chapter_advance(Chapter *chapter, Farm *farm, double seconds) {
  if (!take_censuses(chapter, farm, seconds) && !take_samples(chapter, farm, seconds))
    (chapter->order.shape.weighted ? take_tours : take_ms_bfs_runs)(chapter, farm, seconds);
}

double chapter_share_done(const Chapter *chapter) {
  double done = 0, all = 0;
  for (size_t moment = 0; moment < chapter->frames.count; moment++) {
    const Frame *frame = &chapter->frames.at[moment];
    if (frame->stage == FRAME_NEW) return 0;
    for (size_t i = 0; i < frame->strata.count; i++) {
      const Stratum *stratum = &frame->strata.at[i];
      const double cost = MOVE_SEARCHES * search_cost(chapter, frame, mean_reach(stratum));
      all += cost * (double)stratum->needed;
      for (size_t draw = 0; draw < stratum->draws.count; draw++)
        done += stratum->draws.at[draw].reading.work ? cost : 0;
    }
    if (frame->strata.count || !frame->scene.edges) continue;
    const double ms_bfs_runs = (double)ms_bfs_count(frame),
                 cost = ms_bfs_runs * frame->backlog.ms_bfs_cost;
    all += cost;
    done += cost * (chapter->order.shape.weighted && frame->stage != FRAME_DONE
                        ? (double)chapter->tours_done / chapter->order.shape.node_count
                        : 1 - (double)backlog_count(&frame->backlog) / ms_bfs_runs);
  }
  return all > 0 ? MIN(done / all, 1) : 0;
}

void chapter_clear(Chapter *chapter) {
  for (size_t moment = 0; moment < chapter->frames.count; moment++) {
    RELEASE(chapter->frames.at[moment].tally.bins);
    RELEASE(chapter->frames.at[moment].backlog.left);
    strata_release(&chapter->frames.at[moment].strata);
  }
  RELEASE(chapter->frames);
  chapter->tours_done = 0;
}
