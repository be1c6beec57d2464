#include "comm/server/server.h"

#include "comm/server/resources.h"
#include "comm/server/serve_cells.h"
#include "comm/server/serve_graph.h"
#include "comm/summary/serve.h"
#include "comm/transport/message.h"
#include "engine/shard/sampling.h"

static void report(Request *request) {
  Server *server = request->server;
  const Shard *shard = request->shard;
  RankReport report = {.tree_memory = shard->config.memory,
                       .peak_tree_bytes = shard->peak_tree_bytes,
                       .peak_memory = machine_peak_memory(),
                       .messages_sent = server->link.messages_sent,
                       .bytes_sent = server->link.bytes_sent,
                       .arcs_scanned = shard_arcs_scanned(shard),
                       .threads = shard->config.threads,
                       .cpus_allowed = machine_cpus_allowed(),
                       .cpus_online = machine_cpus_online(),
                       .local_ranks = server->link.local_ranks,
                       .vectors = shard->config.vectors};
  memcpy(report.seconds, server->watch.seconds, sizeof report.seconds);
  PUT_ONE(request->reply, report);
}

static void load(Request *request) {
  Server *server = request->server;
  LoadOrder order = TAKE_ONE(&request->common, LoadOrder);
  ShardConfig *config = &order.config;
  config->threads = server_threads(server, config->threads);
  if (!config->memory) config->memory = server_share(server).bytes / 2;
  config->vectors = MIN(config->vectors, bundle_cpu_vectors());
  Graph graph = server->loaded;
  graph.node_count = order.node_count;
  graph.edge_count = order.edge_count;
  graph.weighted = order.weighted;
  graph.directed = order.directed;
  shard_init(request->shard, *config, graph, order.derived);
  TAKE_VECTOR(&request->common, request->shard->tile_ends);
  report(request);
}

static void put_cover_news(Shard *shard, Bytes *reply) {
  CoverNews news[SCALE_SLOTS];
  size_t count = 0;
  for (uint32_t slot = 0; slot < SCALE_SLOTS; slot++) {
    const Scale *scale = &shard->scales[slot];
    if (!scale->owns_cover) continue;
    news[count++] = (CoverNews){slot, scale->cover.centers.count, scale->cover.moves,
                                scale->seating.guests, scale->seating.lanes_used.count};
  }
  message_put(reply, news, count, sizeof *news);
  for (size_t i = 0; i < count; i++) {
    Scale *scale = &shard->scales[news[i].slot];
    Seating *seating = &scale->seating;
    message_put(reply, seating->homes.at, scale->homes_sent ? 0 : seating->homes.count,
                sizeof(BundleId));
    PUT_VECTOR(reply, seating->home_events);
    PUT_VECTOR(reply, seating->root_events);
    seating->home_events.count = seating->root_events.count = 0;
    scale->homes_sent = true;
  }
}

static void put_news(Shard *shard, Bytes *reply) {
  put_cover_news(shard, reply);
  const ForestNews *news = forest_take_news(shard);
  PUT_VECTOR(reply, news->levels);
  PUT_VECTOR(reply, news->coverage);
}

static void advance(Request *request) {
  Shard *shard = request->shard;
  for (Timeline *timeline = shard->timelines; timeline < shard->timelines + TIMELINES; timeline++) {
    if (!timeline->threads) continue;
    const Advance step = TAKE_ONE(&request->common, Advance);
    timeline_forget(timeline, step.oldest_asked);
    timeline_grow(timeline, (Node)step.node_count);
    size_t count;
    const Change *changes = TAKE(&request->common, Change, &count);
    /* Rank 0's update log is the original. */
    if (request->server->link.rank != 0) APPEND(timeline->update_log, changes, count);
  }
  size_t count;
  const ScaleOrder *orders = TAKE(&request->common, ScaleOrder, &count);
  for (size_t i = 0; i < count; i++) {
    const bool is_owner = orders[i].cover_owner == request->server->link.rank;
    shard_set_scale(shard, orders[i].slot, orders[i].spec, is_owner);
    /* Rank 0 has its own work while a cover starts. */
    if (orders[i].spec.roots == ROOTS_COVER && orders[i].spec.depth == NO_LEVEL &&
        request->server->link.rank != 0)
      shard_expect_trees(shard, (Prospect){.lanes = LANES});
  }
  for (uint32_t slot = 0; slot < SCALE_SLOTS; slot++) scale_commit_events(&shard->scales[slot]);
  shard_advance_covers(shard);
  if (shard->forest) {
    stopwatch_switch(&request->server->watch, ACTIVITY_TREES);
    forest_advance(shard);
  }
  put_news(shard, request->reply);
}

static void set_roots(Request *request) {
  Scale *scales = request->shard->scales;
  size_t count;
  const RootEvent *events = TAKE(&request->common, RootEvent, &count);
  for (size_t i = 0; i < count; i++) scale_add_event(&scales[events[i].scale], events[i]);
  for (uint32_t slot = 0; slot < SCALE_SLOTS; slot++) scale_sort_events(&scales[slot]);
}

static void plant(Request *request) {
  size_t count;
  const TreeOrder *orders = TAKE(&request->personal, TreeOrder, &count);
  const bool sources = TAKE_ONE(&request->common, bool);
  (sources ? forest_add_sources : forest_add_trees)(request->shard, orders, count);
  put_news(request->shard, request->reply);
}

static void probe_shared(Request *request, Round *round, uint32_t planes) {
  round->probes = TAKE(&request->common, Probe, &round->probe_count);
  const Task *lots = TAKE(&request->common, Task, NULL);
  const size_t count = planes * round->probe_count;
  RESIZE(request->server->least, count * sizeof(Bounds));
  round->bounds = (void *)request->server->least.at;
  for (size_t i = 0; i < count; i++) round->bounds[i] = (Bounds){0, NO_LEVEL};
  round->reports = message_add(request->reply, round->task_count, sizeof(TaskReport));
  shard_serve(request->shard, round);
  for (uint32_t lot; request_take_lot(request, &lot);) {
    round->is_sequel |= round->task_count > 0;
    round->tasks = &lots[lot];
    round->task_count = 1;
    round->reports = message_add(request->reply, 1, sizeof(TaskReport));
    shard_serve(request->shard, round);
  }
  for (size_t i = 0; i < count; i++) round->bounds[i] = bounds_flip(round->bounds[i]);
}

static void probe_own(Request *request, Round *round) {
  round->probes = TAKE(&request->personal, Probe, &round->probe_count);
  const size_t start = request->reply->count;
  message_add(request->reply, round->task_count, sizeof(TaskReport));
  round->bounds = message_add(request->reply, round->probe_count, sizeof(Bounds));
  round->reports = TAKE(&(Reader){request->reply->at + start}, TaskReport, NULL);
  shard_serve(request->shard, round);
}

static void probe(Request *request) {
  const uint32_t planes = TAKE_ONE(&request->common, uint32_t);
  Round round = {.is_shared = planes > 0};
  round.tasks = TAKE(&request->personal, Task, &round.task_count);
  if (planes)
    probe_shared(request, &round, planes);
  else
    probe_own(request, &round);
  request_put_walks(request);
}

static void search(Request *request, ExactOrder order, const Probe *probes, size_t count) {
  const uint64_t arcs =
      shard_is_weighted(request->shard)
          ? shard_serve_weighted(request->shard, probes, count,
                                 message_add(request->reply, count, sizeof(Weight)))
          : shard_serve_exact(request->shard, order.timeline, order.price, probes, count,
                              message_add(request->reply, count, sizeof(Bounds)));
  request_put_walks(request);
  PUT_ONE(request->reply, arcs);
}

static void probe_exactly(Request *request) {
  const ExactOrder order = TAKE_ONE(&request->common, ExactOrder);
  size_t count;
  const Probe *probes = TAKE(order.lot_size ? &request->common : &request->personal, Probe, &count);
  if (!order.lot_size) {
    search(request, order, probes, count);
    return;
  }
  for (uint32_t lot; request_take_lot(request, &lot);) {
    const size_t first = (size_t)lot * order.lot_size;
    search(request, order, probes + first, MIN(order.lot_size, count - first));
  }
}

static void take_samples(Request *request) {
  const SamplingOrder order = TAKE_ONE(&request->common, SamplingOrder);
  const uint64_t *sources = TAKE(&request->common, uint64_t, NULL);
  size_t count;
  const uint32_t *own = TAKE(&request->personal, uint32_t, &count);
  ProfileSample *samples = message_add(request->reply, count, sizeof *samples);
  for (size_t i = 0; i < count; i++)
    samples[i] = (ProfileSample){
        .index = own[i], .is_thorough = order.is_thorough, .source = (Node)sources[own[i]]};
  Scouting scouting = {.most_centers = TAKE_ONE(&request->personal, uint32_t)};
  shard_sample(request->shard, order.deepest, samples, count, &scouting);
  if (!scouting.most_centers) return;
  PUT_ONE(request->reply, scouting.report);
  PUT_VECTOR(request->reply, scouting.edits);
  RELEASE(scouting.edits);
}

static void set_goals(Request *request) {
  size_t count;
  const Node *goals = TAKE(&request->common, Node, &count);
  one_to_many_set_goals(request->shard, goals, count);
}

static void search_one_to_many(Request *request) {
  const OneToManyOrder order = TAKE_ONE(&request->common, OneToManyOrder);
  size_t count;
  const OriginTask *tasks = TAKE(&request->personal, OriginTask, &count);
  const size_t start = request->reply->count;
  const size_t hit_count =
      one_to_many_run(request->shard, order, tasks, count,
                      message_add(request->reply, count, sizeof(OriginReport)));
  Hit *hits = message_add(request->reply, hit_count, sizeof *hits);
  one_to_many_take_hits(
      request->shard, TAKE(&(Reader){request->reply->at + start}, OriginReport, NULL), count, hits);
}

static void take_names(Names *names, Reader *message) {
  names_release(names);
  TAKE_VECTOR(message, names->by_small_number);
  size_t room;
  const TableEntry *entries = TAKE(message, TableEntry, &room);
  names->by_number = table_copy_of(entries, room);
}

static void read_chunk(Request *request) {
  Server *server = request->server;
  const char *text = request->cargo.at;
  if (TAKE_ONE(&request->common, bool)) take_names(&server->names, &request->common);
  chunk_read(&server->chunk, &server->names,
             (Text){text, text + request->cargo.bytes - CHUNK_PADDING});
  PUT_VECTOR(request->reply, server->chunk.ends);
  PUT_VECTOR(request->reply, server->chunk.detours);
  PUT_ONE(request->reply, server->chunk.bytes);
}

static void summarize(Request *request) {
  summary_serve(request->shard, &request->common, &request->personal, request->reply);
}

static void handle_parts(Request *request) {
  static const struct {
    void (*handle)(Request *request);
    Activity activity;
  } handlers[] = {[REQUEST_ARRAY] = {serve_array, ACTIVITY_LOAD},
                  [REQUEST_PREPARE] = {serve_preparation, ACTIVITY_LOAD},
                  [REQUEST_LOAD] = {load, ACTIVITY_LOAD},
                  [REQUEST_ADVANCE] = {advance, ACTIVITY_COVERS},
                  [REQUEST_ROOTS] = {set_roots, ACTIVITY_COVERS},
                  [REQUEST_PLANT] = {plant, ACTIVITY_TREES},
                  [REQUEST_PROBE] = {probe, ACTIVITY_TREES},
                  [REQUEST_EXACT] = {probe_exactly, ACTIVITY_SEARCH},
                  [REQUEST_EDIT] = {serve_edits, ACTIVITY_SPLIT},
                  [REQUEST_SPLIT] = {serve_splits, ACTIVITY_SPLIT},
                  [REQUEST_SCOUT] = {serve_scouting, ACTIVITY_SPLIT},
                  [REQUEST_CELLS] = {serve_joint_round, ACTIVITY_TREES},
                  [REQUEST_LOT] = {serve_lot, ACTIVITY_TREES},
                  [REQUEST_STORE] = {serve_store, ACTIVITY_PLAN},
                  [REQUEST_GIVE_BACK] = {serve_giving_back, ACTIVITY_PLAN},
                  [REQUEST_FETCH] = {serve_fetch, ACTIVITY_PLAN},
                  [REQUEST_LOWER] = {serve_lower, ACTIVITY_PLAN},
                  [REQUEST_WITHDRAW] = {serve_withdrawal, ACTIVITY_PLAN},
                  [REQUEST_SAMPLES] = {take_samples, ACTIVITY_PLAN},
                  [REQUEST_GOALS] = {set_goals, ACTIVITY_SEARCH},
                  [REQUEST_ONE_TO_MANY] = {search_one_to_many, ACTIVITY_SEARCH},
                  [REQUEST_SUMMARY] = {summarize, ACTIVITY_TREES},
                  [REQUEST_READ] = {read_chunk, ACTIVITY_CALLER},
                  [REQUEST_REPORT] = {report, ACTIVITY_WAIT}};
  while ((uintptr_t)request->common.next < request->end) {
    const RequestKind kind = TAKE_ONE(&request->common, RequestKind);
    stopwatch_switch(&request->server->watch, handlers[kind].activity);
    handlers[kind].handle(request);
  }
}

static void answer_claims(void *link) { ((Link *)link)->calls->attend(link); }

void server_handle(Server *server, const Bytes *common, const Bytes *personal, Cargo cargo,
                   Bytes *reply) {
  Request request = {server,
                     &server->shard,
                     {common->at},
                     {personal->at},
                     cargo,
                     reply,
                     (uintptr_t)(common->at + common->count)};
  Shard *shard = &server->shard;
  const Activity before = server->watch.activity;
  shard->walk_room = TAKE_ONE(&request.common, size_t);
  shard->walk_nodes = 0;
  if (shard->stocking == STOCKS_NOW) shard->stocking = STOCKS_NOT;
  shard->attend = server->link.rank == 0 && server->may_claim ? answer_claims : NULL;
  shard->attend_context = &server->link;
  reply->count = server->reply_cargo.count = 0;
  message_add(reply, 1, sizeof(ReplyHeader));
  handle_parts(&request);
  shard->attend = NULL;
  TAKE_ONE(&(Reader){reply->at}, ReplyHeader) =
      (ReplyHeader){server->stop_flag && *server->stop_flag, shard->walk_nodes > shard->walk_room};
  stopwatch_switch(&server->watch, before);
}

/* Rank 0 has had its own replies to these parts, and wants no others. */
static void hear_news(Server *server) {
  const Bytes *news = &server->inbox.news;
  handle_parts(&(Request){server,
                          &server->shard,
                          {news->at},
                          .reply = &server->reply,
                          .end = (uintptr_t)(news->at + news->count)});
  stopwatch_switch(&server->watch, ACTIVITY_WAIT);
}

static void handle_received(void *context) {
  Server *server = context;
  hear_news(server);
  const Inbox *inbox = &server->inbox;
  server_handle(server, &inbox->common, &inbox->personal,
                (Cargo){inbox->cargo.at, inbox->cargo.count}, &server->reply);
}

static void stock_once(void *context) {
  Idleness *idleness = context;
  idleness->goes_on = shard_stock(&idleness->server->shard);
}

bool server_pass_time(void *context) {
  enum { STEPS_WAITED = 3, NAPS_IN_A_STEP = 16 };
  Idleness *idleness = context;
  const double start = machine_seconds();
  if (idleness->server->shard.stocking == STOCKS_ALWAYS &&
      start < idleness->since + STEPS_WAITED * idleness->step_seconds) {
    machine_nap(idleness->step_seconds / NAPS_IN_A_STEP);
    return true;
  }
  const bool goes_on =
      !idleness->failure->status &&
      attempt(idleness->server->link.heap, stock_once, idleness, idleness->failure) &&
      idleness->goes_on;
  idleness->step_seconds = goes_on ? machine_seconds() - start : 0;
  return goes_on;
}

Failure server_run(Server *server) {
  Link *link = &server->link;
  Failure failure = {.status = STATUS_OK};
  Idleness idleness = {.server = server, .failure = &failure};
  stopwatch_switch(&server->watch, ACTIVITY_WAIT);
  while (link->calls->receive_request(link, &server->inbox, (Pastime){server_pass_time, &idleness},
                                      &failure)) {
    server->may_claim = server->inbox.has_lots;
    if (!failure.status) attempt(link->heap, handle_received, server, &failure);
    /* A rank that has failed takes lots only to end the request. */
    while (server->may_claim) server_claim_lot(server);
    link->calls->send_reply(link, server->least.at, &server->reply, &server->reply_cargo, &failure);
    idleness.since = machine_seconds();
  }
  return failure;
}
