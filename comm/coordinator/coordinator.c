#include "comm/coordinator/coordinator.h"

#include "comm/coordinator/loading.h"
#include "comm/coordinator/network.h"
#include "engine/base/parallel.h"

#include <stdio.h>

static void warn_about_binding(const Stage *stage) {
  for (Rank rank = 0; stage->options.note && rank < stage->exchange.ranks; rank++) {
    const RankReport *report = &stage->exchange.reports[rank];
    if (report->threads <= report->cpus_allowed || report->cpus_allowed >= report->cpus_online)
      continue;
    char text[MESSAGE_SIZE];
    snprintf(text, sizeof text,
             "rank %u has %u threads but is bound to %u of %u CPUs; give mpirun --bind-to none or "
             "--map-by slot:PE=%u, or srun --cpus-per-task=%u",
             rank, report->threads, report->cpus_allowed, report->cpus_online, report->threads,
             report->threads);
    stage->options.note(stage->options.note_context, text);
    return;
  }
}

typedef struct {
  Feed *feed;
  GraphFile *file;
  const Node *order;
} Renumbering;

static void follow_order(void *context, size_t index, uint32_t thread) {
  (void)thread;
  const Renumbering *r = context;
  if (index)
    network_follow_order(r->feed, r->file, r->order);
  else
    pendants_renumber(&r->feed->pendants, r->order);
}

static void set_stage(Stage *stage, const Method *method, const dyndist_options *options,
                      Graph graph, Nodes tile_ends) {
  stage->options = *options;
  stage->options.eager = method->is_eager;
  if (options->algorithm == DYNDIST_AUTO && options->eager)
    stage->options.algorithm = DYNDIST_DETERMINISTIC;
  stage->stretch = stretch_of(stage_is_exact(stage) ? 0 : options->epsilon);
  stage->revision_due = NEVER;
  window_init(&stage->window, graph.weighted ? &stage->workload.profile : NULL);
  for (size_t i = 0; i < EARLIER_WINDOWS; i++) stage->earlier[i] = stage->window;
  stage->scales.exchange = &stage->exchange;
  stage->scales.waiting_since = NEVER;
  stage->scales.sent_node_count = graph.node_count;
  const ShardConfig config = {.memory = options->memory,
                              .threads = options->threads,
                              .eager = method->is_eager,
                              .vectors = options->portable ? VECTORS_NONE : VECTORS_AVX512};
  exchange_start(&stage->exchange, config, method->derived, graph, tile_ends);
  router_init(&stage->router, &stage->scales, &stage->window);
  searches_init(&stage->searches, &stage->exchange, &stage->window);
  workload_init(&stage->workload, 0, stage_timeline(stage, TIMELINE_GRAPH));
  if (method->plans) stage->revision_due = workload_epoch_end(&stage->workload);
}

void coordinator_start(Coordinator *c, Server *server, const Method *method,
                       const dyndist_options *options, GraphFile file, uint32_t loading_threads) {
  c->feed = (Feed){.stage = &c->stage, .method = method, .delivery.watch = &server->watch};
  network_open(&c->feed, &file, options->weighted, loading_threads);
  c->feed.delivery.ends_paths = options->weighted;
  exchange_init(&c->stage.exchange, server);
  PreparedGraph prepared = loading_run(
      &c->stage.exchange, (Loading){loading_threads, options->threads, method->peels}, &file);
  c->feed.pendants = prepared.pendants;
  parallel_for(loading_threads, 2, follow_order,
               &(Renumbering){&c->feed, &file, prepared.order.at});
  RELEASE(prepared.order);
  set_stage(&c->stage, method, options, prepared.graph, prepared.tile_ends);
  RELEASE(prepared.tile_ends);
  c->first_node_count = network_node_count(&c->feed, feed_timeline(&c->feed));
  c->first_edge_count = network_edge_count(&c->feed, feed_timeline(&c->feed));
  warn_about_binding(&c->stage);
  stopwatch_switch(&server->watch, ACTIVITY_PLAN);
  c->feed.state = method->start(&c->stage, (Setting){TIMELINE_GRAPH, NULL});
}
