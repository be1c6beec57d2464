#include "comm/coordinator/scales.h"

uint32_t scales_record(Scales *scales, Level radius, Level depth) {
  uint32_t index = 0;
  while (index < scales->records.count && scales->records.at[index].radius != radius) index++;
  if (index == scales->records.count) PUSH(scales->records, (ScaleRecord){.radius = radius});
  scales->records.at[index].depth = depth;
  return index;
}

void scales_set(Scales *scales, uint32_t slot, ScaleSpec spec) {
  Directory *directory = &scales->directories[slot];
  RELEASE(directory->homes);
  directory->spec = spec;
  directory->news = (CoverNews){0};
  directory->home_events.count = directory->next_home_event = 0;
  if (spec.roots != ROOTS_NONE && slot < MAX_RUNGS)
    directory->record = scales_record(scales, spec.cover.radius, spec.depth);
  PUSH(scales->orders, (ScaleOrder){spec, slot, partition_deal(slot, scales->exchange->ranks)});
}

static void read_cover(Scales *scales, Reader *reader, CoverNews news) {
  Directory *directory = &scales->directories[news.slot];
  ScaleRecord *record = &scales->records.at[directory->record];
  record->centers = news.centers;
  record->opens += news.centers - directory->news.centers;
  record->moves += news.moves - directory->news.moves;
  directory->news = news;
  directory_seek(directory, UINT64_MAX);
  directory->home_events.count = directory->next_home_event = 0;
  TAKE_VECTOR(reader, directory->homes);
  TAKE_VECTOR(reader, directory->home_events);
  TAKE_VECTOR(reader, scales->root_events);
  EXTEND(directory->homes, scales->sent_node_count, 0xff);
}

void scales_read_news(Scales *scales) {
  const Exchange *exchange = scales->exchange;
  for (Reader *reader = exchange->readers; reader < exchange->readers + exchange->ranks; reader++) {
    size_t count;
    const CoverNews *news = TAKE(reader, CoverNews, &count);
    for (size_t i = 0; i < count; i++) read_cover(scales, reader, news[i]);
    TAKE_VECTOR(reader, scales->level_events);
    TAKE_VECTOR(reader, scales->coverage_events);
  }
}

static bool has_news(const Scales *scales, const Timeline *timelines) {
  bool any = scales->orders.count || scales->sent_node_count != timeline_node_count(timelines);
  for (size_t id = 0; id < TIMELINES; id++) any |= scales->sent[id] != timeline_now(&timelines[id]);
  return any;
}

void scales_advance_during(Scales *scales, Action work, void *context) {
  Exchange *exchange = scales->exchange;
  const Timeline *timelines = exchange->shard->timelines;
  if (!has_news(scales, timelines)) {
    if (work) work(context);
    return;
  }
  exchange_begin(exchange, REQUEST_ADVANCE);
  scales->sent_node_count = timeline_node_count(timelines);
  for (size_t id = 0; id < TIMELINES; id++) {
    const Timeline *timeline = &timelines[id];
    if (!timeline->threads) continue;
    const Time from = scales->sent[id];
    const Advance step = {id == TIMELINE_GRAPH ? MIN(from, scales->waiting_since) : from,
                          scales->sent_node_count};
    scales->sent[id] = timeline_now(timeline);
    PUT_ONE(&exchange->common, step);
    message_put(&exchange->common, timeline_change(timeline, from), scales->sent[id] - from,
                sizeof(Change));
  }
  PUT_VECTOR(&exchange->common, scales->orders);
  scales->orders.count = 0;
  exchange_finish_during(exchange, work, context);
  scales_read_news(scales);

  if (!scales->root_events.count) return;
  exchange_begin(exchange, REQUEST_ROOTS);
  PUT_VECTOR(&exchange->common, scales->root_events);
  scales->root_events.count = 0;
  exchange_finish(exchange);
}
