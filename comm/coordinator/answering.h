/* Has the method answer the window that the feed has gathered, and revise its plan. */
#ifndef DYNDIST_ANSWERING_H
#define DYNDIST_ANSWERING_H

#include "comm/coordinator/feed.h"

void feed_run_window(Feed *feed);

/* The same, but the shards may go on with the window while the next one fills. */
void feed_pass_window(Feed *feed);

/* The same, but the window stays if the method has put queries off and none wants a path. */
void feed_show_window(Feed *feed);

/* For a method that plans, once it has seen the window. */
void feed_end_epoch(Feed *feed);

static inline void feed_add_query(Feed *feed, Node u, Node v, bool wants_path) {
  Stage *stage = feed->stage;
  if (stage->query_count >= stage->revision_due) {
    feed_show_window(feed);
    if (feed->method->plans && !stage->replaying)
      feed_end_epoch(feed);
    else
      feed->method->revise(feed->state);
  }
  if (wants_path && stage->window.waiting && stage_deals_window(stage)) feed_pass_window(feed);
  stage->query_count++;
  if (stage->replaying) return;
  window_add(&stage->window, &feed->pendants, stage->exchange.shard->timelines, (Edge){u, v},
             wants_path);
  if (window_is_full(&stage->window))
    feed_pass_window(feed);
  else if (window_has_stride(&stage->window))
    feed_show_window(feed);
}

/* The same for the first of these, which want no paths, as long as nothing comes due. Returns how
 * many it has added. */
static inline size_t feed_add_distances(Feed *feed, const Edge *ends, size_t count) {
  Stage *stage = feed->stage;
  if (stage->replaying || stage->query_count >= stage->revision_due) return 0;
  count = MIN(MIN(count, window_room(&stage->window)), stage->revision_due - stage->query_count);
  window_add_distances(&stage->window, &feed->pendants, stage->exchange.shard->timelines, ends,
                       count);
  stage->query_count += count;
  return count;
}

#endif
