#include "comm/methods/separators/sampler.h"

#include "engine/base/random.h"
#include "engine/shard/searching.h"

#include <math.h>

enum { MOST_SAMPLES = 1 << 12 };

typedef struct {
  Sampler *sampler;
  Stage *stage;
  const SplitPlan *plan;
  SampleOrder order;
  uint32_t threads;
} Sampling;

/* A thread takes every so many of the draws. One that it leaves out has no arcs. */
static void take_samples(void *context, size_t first, uint32_t thread) {
  const Sampling *s = context;
  Shard *shard = &s->stage->executor.shard;
  const Indices *queries = s->order.queries;
  double spent = 0;
  for (size_t i = first; i < s->sampler->own.count && spent <= s->order.budget; i += s->threads) {
    Random random = {.seed = s->sampler->draws + i};
    const Probe *query =
        &s->stage->window.queries.at[queries->at[random_below(&random, queries->count)]];
    const CellId cell = dissection_cell(shard->dissection, query->place);
    const bool is_split = dissection_is_split(shard->dissection, cell);
    if (s->order.of_split_cells ? !is_split || query->place == NOWHERE
                                : is_split || !s->plan->accounts.at[cell].wants_samples)
      continue;
    const uint64_t arcs =
        1 + shard_measure_search(shard, thread, s->order.graph, query->x, query->y);
    s->sampler->own.at[i] = (SearchSample){arcs, cell, end_near_node(shard_exits(shard), query->x)};
    spent += price_searched_arc(s->plan->is_weighted) * (double)arcs;
  }
}

static void take_own(Sampler *sampler, Stage *stage, const SplitPlan *plan, SampleOrder order) {
  const size_t draws = (size_t)MIN(ceil(order.share * (double)order.queries->count), MOST_SAMPLES);
  const uint32_t threads = (uint32_t)MIN(shard_search_threads(&stage->executor.shard), draws);
  sampler->own.count = 0;
  EXTEND(sampler->own, order.budget < 0 ? 0 : draws, 0);
  parallel_for(shard_search_threads(&stage->executor.shard), threads, take_samples,
               &(Sampling){sampler, stage, plan, order, threads});
  sampler->draws += draws;
  sampler->own_price = 0;
  size_t kept = 0;
  for (size_t i = 0; i < sampler->own.count; i++) {
    sampler->own.at[kept] = sampler->own.at[i];
    sampler->own_price += price_searched_arc(plan->is_weighted) * (double)sampler->own.at[i].arcs;
    kept += sampler->own.at[i].arcs > 0;
  }
  sampler->own.count = kept;
}

void sampler_run(Sampler *sampler, Stage *stage, SplitPlan *plan, SampleOrder order) {
  const Activity before = executor_switch(&stage->executor, ACTIVITY_SEARCH);
  take_own(sampler, stage, plan, order);
  executor_switch(&stage->executor, before);
  link_all_gather(&stage->executor.link, PAYLOAD_OF(sampler->own), &sampler->all);
  const SearchSample *samples = (const void *)sampler->all.at;
  const size_t count = inbox_bytes(&sampler->all) / sizeof *samples;
  sampler->dearest = (SearchSample){0};
  for (size_t i = 0; i < count; i++) split_plan_age_samples(plan, samples[i].cell);
  for (size_t i = 0; i < count; i++) {
    split_plan_add_sample(plan, samples[i].cell, samples[i].arcs);
    if (samples[i].arcs > sampler->dearest.arcs) sampler->dearest = samples[i];
  }
}
