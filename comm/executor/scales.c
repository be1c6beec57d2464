#include "comm/executor/scales.h"

#include "comm/transport/message.h"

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
  scales->has_had_scales = true;
  directory->spec = spec;
  directory->state = (CoverState){0};
  directory->home_events.count = directory->next_home_event = 0;
  if (spec.roots != ROOTS_NONE && slot < MAX_RUNGS)
    directory->record = scales_record(scales, spec.cover.radius, spec.depth);
  PUSH(scales->orders, (ScaleOrder){spec, slot});
}

static void put_cover(Bytes *message, uint32_t slot, Scale *scale) {
  Bundling *bundling = &scale->bundling;
  const CoverState state = {slot, scale->cover.centers.count, scale->cover.moves,
                            bundling->treeless, bundling->lanes_used.count};
  PUT_ONE(message, state);
  message_put(message, bundling->homes.at, scale->homes_sent ? 0 : bundling->homes.count,
              sizeof(BundleId));
  PUT_VECTOR(message, bundling->home_events);
  PUT_VECTOR(message, bundling->root_events);
  bundling->home_events.count = bundling->root_events.count = 0;
  scale->homes_sent = true;
}

static void put_events(Bytes *message, Shard *shard) {
  uint32_t covers = 0;
  for (uint32_t slot = 0; slot < SCALE_SLOTS; slot++) covers += shard->scales[slot].owns_cover;
  message->count = 0;
  PUT_ONE(message, covers);
  for (uint32_t slot = 0; slot < SCALE_SLOTS; slot++)
    if (shard->scales[slot].owns_cover) put_cover(message, slot, &shard->scales[slot]);
  const ForestEvents *events = forest_take_events(shard);
  PUT_VECTOR(message, events->levels);
  PUT_VECTOR(message, events->coverage);
}

static void read_cover(Scales *scales, Reader *reader) {
  const CoverState state = TAKE_ONE(reader, CoverState);
  Directory *directory = &scales->directories[state.slot];
  ScaleRecord *record = &scales->records.at[directory->record];
  record->centers = state.centers;
  record->opens += state.centers - directory->state.centers;
  record->moves += state.moves - directory->state.moves;
  directory->state = state;
  directory_seek(directory, UINT64_MAX);
  directory->home_events.count = directory->next_home_event = 0;
  TAKE_VECTOR(reader, directory->homes);
  TAKE_VECTOR(reader, directory->home_events);
  TAKE_VECTOR(reader, scales->root_events);
  EXTEND(directory->homes, scales->node_count, 0xff);
}

void scales_gather_events(Scales *scales) {
  Link *link = &scales->executor->link;
  put_events(&scales->own_events, &scales->executor->shard);
  link_gather(link, PAYLOAD_OF(scales->own_events), &scales->gathered);
  scales->all_events.count = 0;
  APPEND(scales->all_events, scales->gathered.at, inbox_bytes(&scales->gathered));
  BROADCAST_VECTOR(link, scales->all_events);
  for (Reader reader = reader_of(PAYLOAD_OF(scales->all_events)); reader_has_more(reader);) {
    for (uint32_t covers = TAKE_ONE(&reader, uint32_t); covers > 0; covers--)
      read_cover(scales, &reader);
    TAKE_VECTOR(&reader, scales->level_events);
    TAKE_VECTOR(&reader, scales->coverage_events);
  }
}

/* Returns whether anything has changed. */
static bool follow_timelines(Scales *scales, Time oldest_asked) {
  Timeline *timelines = scales->executor->shard.timelines;
  bool has_changed = scales->orders.count || scales->node_count != timeline_node_count(timelines);
  scales->node_count = timeline_node_count(timelines);
  for (size_t id = 0; id < TIMELINES; id++) {
    const Time from = scales->reached[id];
    if (from == timeline_now(&timelines[id])) continue;
    timeline_forget(&timelines[id], id == TIMELINE_GRAPH ? MIN(from, oldest_asked) : from);
    scales->reached[id] = timeline_now(&timelines[id]);
    has_changed = true;
  }
  return has_changed;
}

static void start_scales(Scales *scales) {
  const Link *link = &scales->executor->link;
  for (size_t i = 0; i < scales->orders.count; i++) {
    const ScaleOrder order = scales->orders.at[i];
    shard_set_scale(&scales->executor->shard, order.slot, order.spec,
                    partition_deal(order.slot, link->ranks) == link->rank);
  }
  scales->orders.count = 0;
}

static void set_roots(Scales *scales) {
  Scale *all = scales->executor->shard.scales;
  if (!scales->root_events.count) return;
  for (size_t i = 0; i < scales->root_events.count; i++)
    scale_add_event(&all[scales->root_events.at[i].scale], scales->root_events.at[i]);
  for (uint32_t slot = 0; slot < SCALE_SLOTS; slot++) scale_sort_events(&all[slot]);
  scales->root_events.count = 0;
}

void scales_advance(Scales *scales, Time oldest_asked) {
  Executor *executor = scales->executor;
  Shard *shard = &executor->shard;
  if (!follow_timelines(scales, oldest_asked) || !(scales->has_had_scales || shard->forest)) return;
  const Activity before = executor_switch(executor, ACTIVITY_COVERS);
  start_scales(scales);
  for (uint32_t slot = 0; slot < SCALE_SLOTS; slot++) scale_commit_events(&shard->scales[slot]);
  shard_advance_covers(shard);
  if (shard->forest) {
    executor_switch(executor, ACTIVITY_TREES);
    forest_advance(shard);
  }
  executor_switch(executor, before);
  scales_gather_events(scales);
  set_roots(scales);
}
