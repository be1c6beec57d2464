#include "comm/coordinator/coordinator.h"

uint32_t scales_record(Coordinator *c, Level radius, Level depth) {
  uint32_t index = 0;
  while (index < c->records.count && c->records.at[index].radius != radius) index++;
  if (index == c->records.count) PUSH(c->records, (ScaleRecord){.radius = radius});
  c->records.at[index].depth = depth;
  return index;
}

ScaleSpec scales_cover_spec(const Coordinator *c, Level radius, Level depth, double sample_rate) {
  const bool sampled = c->options.algorithm == DYNDIST_RANDOMIZED;
  return (ScaleSpec){.roots = radius ? ROOTS_COVER : ROOTS_EVERY_NODE,
                     .timeline = c->scale_timeline,
                     .depth = depth,
                     .cover = {radius, sampled ? sample_rate : 0, c->options.seed}};
}

void scales_set(Coordinator *c, uint32_t slot, ScaleSpec spec) {
  Directory *directory = &c->directories[slot];
  const Rank ranks = coordinator_ranks(c);
  RELEASE(directory->homes);
  directory->spec = spec;
  directory->news = (CoverNews){0};
  directory->placements.count = directory->home_events.count = directory->next_home_event = 0;
  if (!directory->loads) directory->loads = NEW(double, ranks);
  memset(directory->loads, 0, ranks * sizeof(double));
  if (spec.roots != ROOTS_NONE && slot != SCALE_INSERTIONS)
    directory->record = scales_record(c, spec.cover.radius, spec.depth);
  PUSH(c->scale_orders, (ScaleOrder){spec, slot, partition_deal(slot, ranks)});
}

static void read_cover(Coordinator *c, Reader *reader, CoverNews news) {
  Directory *directory = &c->directories[news.slot];
  ScaleRecord *record = &c->records.at[directory->record];
  record->centers = news.centers;
  record->opens += news.centers - directory->news.centers;
  record->moves += news.moves - directory->news.moves;
  directory->news = news;
  directory_seek(directory, UINT64_MAX);
  directory->home_events.count = directory->next_home_event = 0;
  TAKE_VECTOR(reader, directory->homes);
  TAKE_VECTOR(reader, directory->home_events);
  TAKE_VECTOR(reader, c->root_events);
  EXTEND(directory->homes, c->sent_node_count, 0xff);
}

void scales_read_news(Coordinator *c) {
  for (Reader *reader = c->readers; reader < c->readers + coordinator_ranks(c); reader++) {
    size_t count;
    const CoverNews *news = TAKE(reader, CoverNews, &count);
    for (size_t i = 0; i < count; i++) read_cover(c, reader, news[i]);
    TAKE_VECTOR(reader, c->level_events);
    TAKE_VECTOR(reader, c->coverage_events);
  }
}

static bool has_news(const Coordinator *c) {
  bool any =
      c->scale_orders.count || c->sent_node_count != timeline_node_count(coordinator_graph(c));
  for (size_t id = 0; id < TIMELINES; id++)
    any |= c->sent[id] != timeline_now(&c->shard->timelines[id]);
  return any;
}

void scales_advance(Coordinator *c) {
  if (!has_news(c)) return;
  request_begin(c, REQUEST_ADVANCE);
  c->sent_node_count = timeline_node_count(coordinator_graph(c));
  for (size_t id = 0; id < TIMELINES; id++) {
    const Timeline *timeline = &c->shard->timelines[id];
    if (!timeline->views) continue;
    const Advance step = {c->sent[id], c->sent_node_count};
    c->sent[id] = timeline_now(timeline);
    PUT_ONE(&c->common, step);
    message_put(&c->common, timeline_change(timeline, step.from), c->sent[id] - step.from,
                sizeof(Change));
  }
  PUT_VECTOR(&c->common, c->scale_orders);
  c->scale_orders.count = 0;
  request_finish(c);
  scales_read_news(c);

  if (!c->root_events.count) return;
  request_begin(c, REQUEST_ROOTS);
  PUT_VECTOR(&c->common, c->root_events);
  c->root_events.count = 0;
  request_finish(c);
}
