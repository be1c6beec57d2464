#include "comm/summary/serve.h"

static void close_summarizer(Shard *shard) {
  summarizer_close(shard->summary);
  shard->summary = NULL;
}

static void open_summarizer(Shard *shard, Reader *common) {
  close_summarizer(shard);
  const SummarizerOrder order = TAKE_ONE(common, SummarizerOrder);
  size_t count;
  const TimedEdge *timed_edges = TAKE(common, TimedEdge, &count);
  shard->summary = summarizer_open(shard, order, timed_edges, count);
}

static void take_censuses(Summarizer *summarizer, Reader *personal, Bytes *reply) {
  size_t count;
  const CensusTask *tasks = TAKE(personal, CensusTask, &count);
  Census *censuses = NEW(Census, count);
  summarizer_take_censuses(summarizer, tasks, count, censuses);
  for (Census *census = censuses; census < censuses + count; census++) {
    PUT_ONE(reply, census->counts);
    PUT_VECTOR(reply, census->strata);
    PUT_VECTOR(reply, census->candidates);
    RELEASE(census->strata);
    RELEASE(census->candidates);
  }
  release(censuses);
}

static void visit(Summarizer *summarizer, Reader *personal, Bytes *reply) {
  size_t count;
  const Visit *visits = TAKE(personal, Visit, &count);
  summarizer_visit(summarizer, visits, count, message_add(reply, count, sizeof(Reading)));
}

static void ms_bfs(Summarizer *summarizer, Reader *common, Reader *personal, Bytes *reply) {
  size_t count;
  MsBfsTask *tasks = TAKE(personal, MsBfsTask, &count);
  summarizer_ms_bfs(summarizer, tasks, count, TAKE_ONE(common, double));
  message_put(reply, tasks, count, sizeof *tasks);
}

static void follow(Summarizer *summarizer, Reader *common, Reader *personal) {
  size_t count, moment_count;
  const Strip *strips = TAKE(personal, Strip, &count);
  const Moment *moments = TAKE(common, Moment, &moment_count);
  summarizer_follow_sources(summarizer, strips, count, moments, moment_count);
}

static void add_loads(Summarizer *summarizer, SummaryKind kind, Reader *common, Reader *personal,
                      Bytes *reply) {
  const History *history = &summarizer->history;
  const bool by_edge = TAKE_ONE(common, bool);
  size_t count;
  const Strip *strips = TAKE(personal, Strip, &count);
  const size_t loaded = !count    ? 0
                        : by_edge ? history->timed_edges.count
                                  : history->shape.node_count;
  Load *loads = memset(message_add(reply, loaded, sizeof(Load)), 0, loaded * sizeof(Load));
  if (count)
    (kind == SUMMARY_TRAFFIC ? summarizer_add_traffic : summarizer_add_betweenness)(
        summarizer, strips, count, by_edge, loads);
}

static void put_tallies(Summarizer *summarizer, Bytes *reply) {
  VECTOR(Tally) all = {0};
  for (uint32_t thread = 0; summarizer && thread < summarizer->threads; thread++) {
    SummaryScratch *scratch = &summarizer->scratches[thread];
    EXTEND(all, scratch->tallies.count, 0);
    for (size_t number = 0; number < scratch->tallies.count; number++) {
      Tally *own = &scratch->tallies.at[number];
      tally_add_sums(&all.at[number], &own->sums);
      tally_add_bins(&all.at[number], own->bins.at, own->bins.count);
      RELEASE(own->bins);
    }
    scratch->tallies.count = 0;
  }
  VECTOR(TallySums) sums = {0};
  for (size_t number = 0; number < all.count; number++)
    if (all.at[number].sums.pairs || all.at[number].bins.count)
      PUSH(sums, (TallySums){number, all.at[number].sums});
  PUT_VECTOR(reply, sums);
  for (size_t i = 0; i < sums.count; i++) {
    PUT_VECTOR(reply, all.at[sums.at[i].number].bins);
    RELEASE(all.at[sums.at[i].number].bins);
  }
  RELEASE(sums);
  RELEASE(all);
}

void summary_serve(Shard *shard, Reader *common, Reader *personal, Bytes *reply) {
  const SummaryKind kind = TAKE_ONE(common, SummaryKind);
  switch (kind) {
  case SUMMARY_OPEN: open_summarizer(shard, common); break;
  case SUMMARY_CLOSE: close_summarizer(shard); break;
  case SUMMARY_CENSUS: take_censuses(shard->summary, personal, reply); break;
  case SUMMARY_VISIT: visit(shard->summary, personal, reply); break;
  case SUMMARY_MS_BFS: ms_bfs(shard->summary, common, personal, reply); break;
  case SUMMARY_FOLLOW: follow(shard->summary, common, personal); break;
  case SUMMARY_TRAFFIC:
  case SUMMARY_BETWEENNESS: add_loads(shard->summary, kind, common, personal, reply); break;
  }
  put_tallies(shard->summary, reply);
}
