#include "comm/feed/start.h"

#include "engine/core/preparation.h"

#include <stdio.h>

typedef struct {
  uint32_t threads, cpus_allowed, cpus_online;
} Binding;

static void warn_about_binding(Stage *stage) {
  const Binding own = {stage->executor.shard.config.threads, machine_cpus_allowed(),
                       machine_cpus_online()};
  Inbox inbox = {0};
  link_gather(&stage->executor.link, (Payload){&own, sizeof own}, &inbox);
  const Binding *all = (const void *)inbox.at;
  for (Rank rank = 0; stage->options.note && rank < stage->executor.link.ranks; rank++) {
    const Binding b = all[rank];
    if (b.threads <= b.cpus_allowed || b.cpus_allowed >= b.cpus_online) continue;
    char text[MESSAGE_SIZE];
    snprintf(text, sizeof text,
             "rank %u has %u threads but is bound to %u of %u CPUs; give mpirun --bind-to none or "
             "--map-by slot:PE=%u, or srun --cpus-per-task=%u",
             rank, b.threads, b.cpus_allowed, b.cpus_online, b.threads, b.threads);
    stage->options.note(stage->options.note_context, text);
    break;
  }
  inbox_release(&inbox);
}

static PreparedGraph prepare_graph(Feed *feed, const Method *method, GraphFile *file) {
  Executor *executor = &feed->stage.executor;
  const uint32_t threads = executor_threads(executor, feed->stage.options.threads);
  const Communicator communicator = link_communicator(&executor->link, threads);
  graph_file_build(file, communicator);
  network_open(&feed->network, file, feed->stage.options.weighted, threads);
  feed->network.updates.edge_count = file->graph.edge_count;
  if (feed->stage.options.reads_as_0_2)
    feed->network.former = former_order_of(&file->graph, communicator);
  PreparedGraph prepared = graph_prepare(file->graph, method->most_exits, communicator);
  network_follow_order(&feed->network, file, prepared.order.at);
  RELEASE(prepared.order);
  return prepared;
}

static void set_stage(Stage *stage, const Method *method, PreparedGraph prepared,
                      const Names *names) {
  dyndist_options *options = &stage->options;
  if (options->algorithm == DYNDIST_AUTO && options->eager)
    options->algorithm = DYNDIST_DETERMINISTIC;
  options->eager = method->is_eager;
  stage->stretch = stretch_of(stage_is_exact(stage) ? 0 : options->epsilon);
  stage->revision_due = NEVER;
  const ShardConfig config = {.memory = options->memory,
                              .threads = options->threads,
                              .eager = method->is_eager,
                              .vectors = options->portable ? VECTORS_NONE : VECTORS_AVX512};
  executor_start(&stage->executor, config, prepared.graph, method->derived, names);
  stage->executor.shard.core = prepared.core;
  stage->executor.shard.tile_ends = prepared.tile_ends;
  window_init(&stage->window, &stage->executor, method->has_bounds);
  router_init(&stage->router, &stage->executor, &stage->window);
  stage->scales = (Scales){.executor = &stage->executor, .node_count = prepared.graph.node_count};
  stage->scale_round = (ScaleRound){
      .scales = &stage->scales, .router = &stage->router, .scheduler = &stage->scheduler};
}

void feed_start(Feed *feed, const Method *method, const dyndist_options *options, GraphFile file) {
  Stage *stage = &feed->stage;
  Network *network = &feed->network;
  stage->options = *options;
  feed->answering = (Answering){.stage = stage,
                                .method = method,
                                .delivery = {&stage->executor, &stage->window, &network->names,
                                             options->weighted, .decimals = file.decimals}};
  network->updates.answering = &feed->answering;
  set_stage(stage, method, prepare_graph(feed, method, &file), &network->names);
  batch_init(&feed->batch, &stage->executor, &network->names, options, file.decimals);
  feed->first_node_count = network_node_count(network);
  feed->first_edge_count = network_edge_count(network);
  warn_about_binding(stage);
  executor_switch(&stage->executor, ACTIVITY_PLAN);
  feed->answering.state = method->start(stage, (Setting){TIMELINE_GRAPH, NULL});
}
