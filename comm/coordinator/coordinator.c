#include "comm/coordinator/coordinator.h"

#include "engine/graph/ordering.h"

#include <stdio.h>

void request_begin(Coordinator *c, RequestKind kind) {
  c->common.count = 0;
  for (Rank rank = 0; rank < coordinator_ranks(c); rank++) c->personal[rank].count = 0;
  PUT_ONE(&c->common, kind);
}

static void handle_own_share(void *context) {
  Coordinator *c = context;
  server_handle(c->server, &c->common, &c->personal[0], &c->replies[0]);
}

void request_finish(Coordinator *c) {
  Link *link = &c->server->link;
  if (link->ranks == 1) {
    handle_own_share(c);
  } else {
    Failure failure = {.status = STATUS_OK};
    const Activity before = stopwatch_switch(&c->server->watch, ACTIVITY_WAIT);
    link->calls->send_requests(link, &c->common, c->personal);
    attempt(link->heap, handle_own_share, c, &failure);
    link->calls->receive_replies(link, c->replies, &failure);
    stopwatch_switch(&c->server->watch, before);
    if (failure.status) fail_again(&failure);
  }
  for (Rank rank = 0; rank < link->ranks; rank++) {
    c->readers[rank] = (Reader){c->replies[rank].at};
    c->stop_requested |= TAKE_ONE(&c->readers[rank], bool);
  }
}

static void read_reports(Coordinator *c) {
  for (Rank rank = 0; rank < coordinator_ranks(c); rank++)
    c->reports[rank] = TAKE_ONE(&c->readers[rank], RankReport);
}

void coordinator_collect_reports(Coordinator *c) {
  request_begin(c, REQUEST_REPORT);
  request_finish(c);
  read_reports(c);
}

void coordinator_require_memory(const Coordinator *c, double bytes, const char *what,
                                const char *instead) {
  const Rank ranks = coordinator_ranks(c);
  for (Rank rank = 0; rank < ranks; rank++)
    if (bytes / ranks > (double)c->reports[rank].tree_memory)
      fail(STATUS_RESOURCES,
           "%s would need about %s per rank, but --memory is %s; raise it, add ranks, or try %s",
           what, size_text(bytes / ranks).text,
           size_text((double)c->reports[rank].tree_memory).text, instead);
}

static void warn_about_binding(const Coordinator *c) {
  for (Rank rank = 0; c->options.note && rank < coordinator_ranks(c); rank++) {
    const RankReport *report = &c->reports[rank];
    if (report->threads <= report->cpus_allowed || report->cpus_allowed >= report->cpus_online)
      continue;
    char text[MESSAGE_SIZE];
    snprintf(text, sizeof text,
             "rank %u has %u threads but is bound to %u of %u CPUs; give mpirun --bind-to none or "
             "--map-by slot:PE=%u, or srun --cpus-per-task=%u",
             rank, report->threads, report->cpus_allowed, report->cpus_online, report->threads,
             report->threads);
    c->options.note(c->options.note_context, text);
    return;
  }
}

/* The paper's own regimes keep the whole graph, so that their work is the paper's. */
static void prepare_graph(Coordinator *c, Graph *graph) {
  const bool peels = c->regime == &lazy_regime && c->scale_timeline == TIMELINE_GRAPH;
  Nodes parents = peels ? fringe_peel(graph) : (Nodes){0}, order = order_for_locality(graph);
  Graph original = *graph;
  *graph = graph_renumbered(&original, order.at);
  graph_release(&original);
  names_renumber(&c->names, order.at);
  c->fringe = fringe_create(&parents, order.at);
  RELEASE(parents);
  RELEASE(order);
}

static void distribute(Coordinator *c, Graph graph, DerivedGraph derived) {
  const LoadOrder order = {.config = {.memory = c->options.memory,
                                      .threads = c->options.threads,
                                      .eager = c->options.eager,
                                      .vectorized = !c->options.portable},
                           .derived = derived,
                           .node_count = graph.node_count,
                           .edge_count = graph.edge_count};
  request_begin(c, REQUEST_LOAD);
  PUT_ONE(&c->common, order);
  if (coordinator_ranks(c) > 1) {
    PUT_VECTOR(&c->common, graph.adjacency);
    PUT_VECTOR(&c->common, graph.block_counts);
    PUT_VECTOR(&c->common, graph.heads);
  }
  c->server->loaded = graph;
  request_finish(c);
  read_reports(c);
  RELEASE(c->common);
}

void coordinator_start(Coordinator *c, Server *server, const dyndist_options *options, Graph graph,
                       Names names) {
  const Rank ranks = server->link.ranks;
  const dyndist_algorithm algorithm = options->algorithm;
  const bool emulated = algorithm == DYNDIST_EMULATOR || algorithm == DYNDIST_EMULATOR_2X;
  const bool phased = algorithm == DYNDIST_PHASED;
  c->server = server;
  c->shard = &server->shard;
  c->options = *options;
  c->options.eager |= emulated;
  c->stretch = stretch_of(algorithm == DYNDIST_EXACT ? 0 : options->epsilon);
  c->regime = emulated ? &emulator_regime : options->eager ? &eager_regime : &lazy_regime;
  c->scale_timeline = phased ? TIMELINE_DERIVED : TIMELINE_GRAPH;
  c->names = names;
  c->first_node_count = c->sent_node_count = graph.node_count;
  c->first_edge_count = graph.edge_count;
  c->personal = NEW(Bytes, ranks);
  c->replies = NEW(Bytes, ranks);
  c->readers = NEW(Reader, ranks);
  c->reports = NEW(RankReport, ranks);
  c->router.queries_sent = NEW(Indices, ranks);
  c->router.loads = NEW(double, ranks);
  c->window_size = SMALL_WINDOW;
  plan_init(&c->plan);
  prepare_graph(c, &graph);
  distribute(c, graph, emulated ? DERIVED_EMULATOR : phased ? DERIVED_COPY : DERIVED_NONE);
  warn_about_binding(c);
  stopwatch_switch(&server->watch, ACTIVITY_PLAN);
  if (phased) phases_start(c);
  c->regime->start(c);
}
