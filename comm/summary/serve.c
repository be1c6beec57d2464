#include "comm/summary/serve.h"

static void close_workshop(Shard *shard) {
  workshop_close(shard->summary);
  shard->summary = NULL;
}

static void open_workshop(Shard *shard, Reader *common) {
  close_workshop(shard);
  const WorkshopOrder order = TAKE_ONE(common, WorkshopOrder);
  size_t count;
  const Stint *stints = TAKE(common, Stint, &count);
  shard->summary = workshop_open(shard, order, stints, count);
}

static void take_censuses(Workshop *workshop, Reader *personal, Bytes *reply) {
  size_t count;
  const CensusTask *tasks = TAKE(personal, CensusTask, &count);
  Census *censuses = NEW(Census, count);
  workshop_take_censuses(workshop, tasks, count, censuses);
  for (Census *census = censuses; census < censuses + count; census++) {
    PUT_ONE(reply, census->counts);
    PUT_VECTOR(reply, census->strata);
    PUT_VECTOR(reply, census->candidates);
    RELEASE(census->strata);
    RELEASE(census->candidates);
  }
  release(censuses);
}

static void visit(Workshop *workshop, Reader *personal, Bytes *reply) {
  size_t count;
  const Visit *visits = TAKE(personal, Visit, &count);
  workshop_visit(workshop, visits, count, message_add(reply, count, sizeof(Reading)));
}

static void ms_bfs(Workshop *workshop, Reader *common, Reader *personal, Bytes *reply) {
  size_t count;
  MsBfsTask *tasks = TAKE(personal, MsBfsTask, &count);
  workshop_ms_bfs(workshop, tasks, count, TAKE_ONE(common, double));
  message_put(reply, tasks, count, sizeof *tasks);
}

static void tour(Workshop *workshop, Reader *common, Reader *personal) {
  size_t count, moment_count;
  const Strip *strips = TAKE(personal, Strip, &count);
  const Moment *moments = TAKE(common, Moment, &moment_count);
  workshop_tour(workshop, strips, count, moments, moment_count);
}

static void add_traffic(Workshop *workshop, Reader *common, Reader *personal, Bytes *reply) {
  const History *history = &workshop->history;
  const bool by_edge = TAKE_ONE(common, bool);
  size_t count;
  const Strip *strips = TAKE(personal, Strip, &count);
  const size_t loaded = !count ? 0 : by_edge ? history->stints.count : history->shape.node_count;
  Load *loads = memset(message_add(reply, loaded, sizeof(Load)), 0, loaded * sizeof(Load));
  if (count) workshop_add_traffic(workshop, strips, count, by_edge, loads);
}

static void put_tallies(Workshop *workshop, Bytes *reply) {
  VECTOR(Tally) all = {0};
  for (uint32_t thread = 0; workshop && thread < workshop->threads; thread++) {
    Bench *bench = &workshop->benches[thread];
    EXTEND(all, bench->tallies.count, 0);
    for (size_t number = 0; number < bench->tallies.count; number++) {
      Tally *own = &bench->tallies.at[number];
      tally_add_sums(&all.at[number], &own->sums);
      tally_add_bins(&all.at[number], own->bins.at, own->bins.count);
      RELEASE(own->bins);
    }
    bench->tallies.count = 0;
  }
  VECTOR(TallyNews) news = {0};
  for (size_t number = 0; number < all.count; number++)
    if (all.at[number].sums.pairs || all.at[number].bins.count)
      PUSH(news, (TallyNews){number, all.at[number].sums});
  PUT_VECTOR(reply, news);
  for (size_t i = 0; i < news.count; i++) {
    PUT_VECTOR(reply, all.at[news.at[i].number].bins);
    RELEASE(all.at[news.at[i].number].bins);
  }
  RELEASE(news);
  RELEASE(all);
}

void summary_serve(Shard *shard, Reader *common, Reader *personal, Bytes *reply) {

  switch (TAKE_ONE(common, SummaryKind)) {
  case SUMMARY_OPEN: open_workshop(shard, common); break;
  case SUMMARY_CLOSE: close_workshop(shard); break;
  case SUMMARY_CENSUS: take_censuses(shard->summary, personal, reply); break;
  case SUMMARY_VISIT: visit(shard->summary, personal, reply); break;
  case SUMMARY_MS_BFS: ms_bfs(shard->summary, common, personal, reply); break;
  case SUMMARY_TOUR: tour(shard->summary, common, personal); break;
  case SUMMARY_TRAFFIC: add_traffic(shard->summary, common, personal, reply); break;
  }
  put_tallies(shard->summary, reply);
}
