#include "comm/coordinator/answering.h"

#include "comm/coordinator/profiling.h"

static void learn(Feed *feed, uint64_t searched_arcs) {
  Workload *workload = &feed->stage->workload;
  const Window *window = &feed->stage->window;
  if (!workload->has_profile) workload->searched_arcs += searched_arcs;
  const uint64_t first = feed->stage->query_count - window->queries.count;
  for (size_t i = 0; i < window->queries.count; i++) {
    const Query *query = &window->queries.at[i];
    const Node x = MIN(query->x, query->y);
    workload_note_query(workload, first + i, x);
    workload_note_answer(workload, first + i, x, query->bounds.upper);
  }
  feed->method->learn(feed->state);
}

static void finish(Feed *feed) {
  const Stage *stage = feed->stage;
  if (stage->window.waiting || stage->exchange.is_loose) feed->method->finish(feed->state);
}

static void keep_history(Stage *stage) {
  const Window *awaited = stage_awaited_window(stage), *oldest = awaited ? awaited : &stage->window;
  stage->scales.waiting_since = oldest->waiting ? oldest->starts[TIMELINE_GRAPH] : NEVER;
}

static void deliver_packed(Feed *feed, const Window *window) {
  const Weights *packed = &window->packed;
  for (size_t first = 0; first < packed->count; first += PORTION_ANSWERS) {
    deliver_distances(&feed->delivery, packed->at + first,
                      MIN(PORTION_ANSWERS, packed->count - first));
    dispatch_attend(&feed->stage->exchange.dispatch);
  }
}

/* A window that finish() has settled is no longer the method's, which may have changed since. */
static void deliver_oldest(Feed *feed) {
  Window *earlier = feed->stage->earlier;
  if (earlier->waiting) feed->method->take_back(feed->state, earlier);
  const size_t later = stage_windows_out(feed->stage) - 1;
  deliver_packed(feed, earlier);
  window_clear(earlier, 0);
  const Window empty = *earlier;
  memmove(earlier, earlier + 1, later * sizeof *earlier);
  earlier[later] = empty;
  keep_history(feed->stage);
}

/* The shards need the stream's last windows early, and rank 0 then has time to spare. So answers
 * may wait, if the rest of the stream fits in the windows that are free, each half full. */
static bool may_hold_answers(const Stage *stage) {
  const uint64_t room =
                     (EARLIER_WINDOWS - stage_windows_out(stage)) * stage->window.intake.size / 2,
                 end = stage->expected_count, now = stage->query_count;
  return end && MAX(end, now) - MIN(end, now) < room;
}

static void deliver_what_is_back(Feed *feed) {
  Stage *stage = feed->stage;
  for (Window *sent;
       (sent = stage_awaited_window(stage)) && feed->method->is_back(feed->state, sent);)
    feed->method->take_back(feed->state, sent);
  keep_history(stage);
  while (window_count(stage->earlier) && !stage->earlier->waiting && !may_hold_answers(stage))
    deliver_oldest(feed);
}

/* The paths were too long for the shards to send at once. Now that their lengths are known, they
 * are asked for again, a few at a time. */
static void deliver_in_portions(Feed *feed) {
  Stage *stage = feed->stage;
  stage->exchange.walk_room = SIZE_MAX;
  for (size_t first = 0, end; first < stage->window.queries.count; first = end) {
    end = window_reopen_paths(&stage->window, first);
    feed->method->answer(feed->state);
    finish(feed);
    deliver(&feed->delivery, &stage->window, &feed->names, first, end);
  }
}

static void answer_new_queries(Feed *feed) {
  Stage *stage = feed->stage;
  const uint64_t arcs = stage->searches.arcs;
  stage->exchange.walk_room = SHARD_WALK_NODES;
  stage->exchange.flags.lacks_walks = false;

  feed->method->advance(feed->state);
  feed->method->answer(feed->state);
  if (feed->method->plans) learn(feed, stage->searches.arcs - arcs);
  stage->window.open.count = 0;
  keep_history(stage);
}

static void close_window(Feed *feed) {
  Stage *stage = feed->stage;
  const uint64_t path_nodes = feed->delivery.path_nodes;
  while (stage_windows_out(stage)) deliver_oldest(feed);
  finish(feed);
  keep_history(stage);
  deliver_packed(feed, &stage->window);
  feed->window_count++;
  if (stage->exchange.flags.lacks_walks)
    deliver_in_portions(feed);
  else
    deliver(&feed->delivery, &stage->window, &feed->names, 0, stage->window.queries.count);
  window_clear(&stage->window, feed->delivery.path_nodes - path_nodes);
}

static bool may_send_off(const Stage *stage) {
  return stage->window.waiting && stage_deals_window(stage);
}

static void send_off(Feed *feed, bool more_follows) {
  Stage *stage = feed->stage;
  window_pack(&stage->window);
  feed->method->send_off(feed->state, more_follows);
  feed->window_count++;
  if (stage_windows_out(stage) == EARLIER_WINDOWS) deliver_oldest(feed);
  deliver_what_is_back(feed);
  Window *sent = &stage->earlier[stage_windows_out(stage)];
  stage_swap_windows(stage, sent);
  window_take_room(&stage->window, sent);
  keep_history(stage);
}

void feed_run_window(Feed *feed) {
  answer_new_queries(feed);
  if (may_send_off(feed->stage) && stage_windows_out(feed->stage)) send_off(feed, false);
  close_window(feed);
}

void feed_pass_window(Feed *feed) {
  answer_new_queries(feed);
  if (may_send_off(feed->stage))
    send_off(feed, true);
  else
    close_window(feed);
}

/* A window goes off before it is full if ranks run out of work; or if the stream will soon end,
 * since the last long lots decide when all is done. But the feed must not have to wait, and the
 * rest of the stream must be worth its builds. */
static bool is_called_for(const Stage *stage) {
  const double shortest_rest = 0.25, short_rest = 4, rest = stage_windows_to_come(stage);
  const Window *window = &stage->window;
  if (stage_windows_out(stage) == EARLIER_WINDOWS || rest <= shortest_rest) return false;
  return (stage->expected_count && rest < short_rest && window_count(window) >= LATE_WINDOW) ||
         (dispatch_lacks_work(&stage->exchange.dispatch) &&
          window->waiting >= MIN(window->intake.size / 2, DEALT_WINDOW));
}

void feed_show_window(Feed *feed) {
  Stage *stage = feed->stage;
  answer_new_queries(feed);
  deliver_what_is_back(feed);
  if (!(stage->window.waiting || stage_awaited_window(stage)) || stage->window.walks.count)
    close_window(feed);
  else if (may_send_off(stage) && is_called_for(stage))
    send_off(feed, true);
  else
    window_pack(&stage->window);
}

void feed_end_epoch(Feed *feed) {
  Stage *stage = feed->stage;
  Workload *workload = &stage->workload;
  if (workload_needs_profile(workload, stage->query_count, !stage_is_exact(stage))) {
    /* The radii of covers depend on what the longest searches cost; separators hardly do. */
    const bool is_thorough = !stage_is_exact(stage);
    if (feed->method->before_sampling) feed->method->before_sampling(feed->state);
    sample_graph(&stage->exchange, workload->sources, is_thorough, &workload->profile,
                 &stage->scouting);
    if (stage->window.gauge && !workload->has_profile)
      workload_gauge_early_answers(workload, stage->query_count);
    workload->has_profile = true;
    workload->updates_since_profile = 0;
  }
  workload_close_epoch(workload, stage->query_count, feed_timeline(feed));
  stage->dearest_search = workload_dearest_search(workload);
  if (workload->has_profile) feed->method->revise(feed->state);
  RELEASE(stage->scouting.edits);
  stage->scouting = (Scouting){0};
  workload_open_epoch(workload, stage->dearest_search);
  stage->revision_due = workload_epoch_end(workload);
}
