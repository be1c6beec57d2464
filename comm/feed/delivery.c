#include "comm/feed/delivery.h"

#include "engine/io/decimal.h"

/* A piece stays in cache. A path counts as several answers. */
enum { PIECE_ANSWERS = 1 << 14, PATH_ANSWERS = 64 };

_Static_assert(NO_WEIGHT == (Weight)DYNDIST_NO_PATH, "a distance has the bits of its answer");

/* Leaves the query's path in the writer, if it has one. That of an approximate answer may be
 * shorter than its bound. */
static Weight take_answer(const Delivery *d, PieceWriter *w, size_t query) {
  const Weight distance = window_distance(d->window, query);
  w->path.count = 0;
  if (distance == NO_WEIGHT || !window_segment(d->window, query)->wants_paths) return distance;
  window_append_path(d->window, query, &w->path);
  w->path_nodes += w->path.count;
  return d->is_weighted ? distance : w->path.count - 1;
}

/* With weights, an answer does not tell how long its path is, so each has an end. */
static void write_values(const Delivery *d, PieceWriter *w) {
  Weight *answers = message_add(&w->message, span_length(w->queries), sizeof *answers);
  w->paths.count = 0;
  for (size_t query = w->queries.first; query < w->queries.end; query++) {
    *answers++ =
        d->window->path_count ? take_answer(d, w, query) : window_distance(d->window, query);
    for (size_t i = 0; i < w->path.count; i++) PUSH(w->paths, names_name(d->names, w->path.at[i]));
    if (w->path.count && d->is_weighted) PUSH(w->paths, DYNDIST_NO_NODE);
  }
  PUT_VECTOR(&w->message, w->paths);
}

/* Plain distances are the common case, so they are written with no check for room. */
static void write_distance_lines(const Delivery *d, PieceWriter *w, Bytes *text) {
  const Window window = *d->window;
  const uint32_t decimals = d->decimals;
  char *out =
      RESERVE(*text, text->count + span_length(w->queries) * (DECIMAL_BYTES + 1)) + text->count;
  for (size_t query = w->queries.first, end = w->queries.end; query < end; query++) {
    out = put_distance(out, window_distance(&window, query), decimals);
    *out++ = '\n';
  }
  text->count = (size_t)(out - text->at);
}

static void write_path_lines(const Delivery *d, PieceWriter *w, Bytes *text) {
  for (size_t query = w->queries.first; query < w->queries.end; query++) {
    const Weight answer = take_answer(d, w, query);
    RESERVE(*text, text->count + DECIMAL_BYTES);
    text->count = (size_t)(put_distance(text->at + text->count, answer, d->decimals) - text->at);
    for (size_t i = 0; i < w->path.count; i++) {
      PUSH(*text, ' ');
      names_append(d->names, names_name(d->names, w->path.at[i]), text);
    }
    PUSH(*text, '\n');
  }
}

static void write_piece(void *context, size_t piece, uint32_t thread) {
  (void)thread;
  const Delivery *d = context;
  PieceWriter *w = &d->writers.at[piece];
  uint64_t unproven = 0;
  for (size_t query = w->queries.first; d->window->has_bounds && query < w->queries.end; query++) {
    const Bounds bounds = d->window->bounds.at[query];
    unproven += bounds.upper != NO_LEVEL && bounds.lower < bounds.upper;
  }
  w->message.count = w->path.count = w->path_nodes = 0;
  PUT_ONE(&w->message, unproven);
  if (!d->recipient.writer) {
    write_values(d, w);
    return;
  }
  const size_t start = message_open_text(&w->message);
  (d->window->path_count ? write_path_lines : write_distance_lines)(d, w, &w->message);
  message_close_text(&w->message, start);
}

/* Returns false if the recipient refuses it. */
static bool hand_over(Delivery *d, Reader *piece) {
  const Recipient to = d->recipient;
  size_t count, path_nodes;
  d->unproven += TAKE_ONE(piece, uint64_t);
  if (to.writer) {
    const char *text = TAKE(piece, char, &count);
    return to.writer(to.context, text, count);
  }
  const int64_t *answers = TAKE(piece, int64_t, &count);
  const dyndist_node *paths = TAKE(piece, dyndist_node, &path_nodes);
  if (to.receiver) return to.receiver(to.context, answers, count, paths);
  APPEND(d->answers, answers, count);
  APPEND(d->paths, paths, path_nodes);
  return true;
}

static void hand_over_pieces(Delivery *d) {
  Link *link = &d->executor->link;
  if (!d->readers) d->readers = NEW(Reader, link->ranks);
  for (Rank rank = 0; rank < link->ranks; rank++)
    d->readers[rank] = reader_of(inbox_from(&d->inbox, rank));
  const Activity before = executor_switch(d->executor, ACTIVITY_CALLER);
  for (size_t i = 0; i < d->homes.count; i++)
    if (!hand_over(d, &d->readers[d->homes.at[i]]))
      fail(STATUS_RESOURCES, "the receiver could not take the answers");
  executor_switch(d->executor, before);
}

/* Returns the nodes of this rank's paths. */
static uint64_t deliver_pieces(Delivery *d) {
  uint64_t path_nodes = 0;
  parallel_for(d->executor->shard.config.threads, d->own_pieces, write_piece, d);
  d->message.count = 0;
  for (PieceWriter *w = d->writers.at; w < d->writers.at + d->own_pieces; w++) {
    if (d->own_pieces == 1)
      SWAP(Bytes, d->message, w->message);
    else
      APPEND(d->message, w->message.at, w->message.count);
    path_nodes += w->path_nodes;
  }
  link_gather(&d->executor->link, PAYLOAD_OF(d->message), &d->inbox);
  if (link_is_coordinator(&d->executor->link)) hand_over_pieces(d);
  d->homes.count = d->own_pieces = 0;
  return path_nodes;
}

/* Takes queries from `*number` on, as far as they have one home. Returns how many answers they
 * count as. */
static size_t add_piece(Delivery *d, size_t *number, size_t *segment) {
  const Window *window = d->window;
  const Rank home = window->segments.at[*segment].home;
  const size_t first = *number;
  size_t answers = 0;
  while (*number < window->asked.end && answers < PIECE_ANSWERS &&
         window->segments.at[*segment].home == home) {
    const size_t each = window->segments.at[*segment].wants_paths ? PATH_ANSWERS : 1,
                 end = MIN(window_segment_end(window, *segment), window->asked.end);
    const size_t count = MIN(end - *number, (PIECE_ANSWERS - answers - 1) / each + 1);
    answers += count * each;
    *number += count;
    *segment += *number == end;
  }
  PUSH(d->homes, home);
  if (home != window->rank) return answers;
  EXTEND(d->writers, d->own_pieces + 1, 0);
  d->writers.at[d->own_pieces++].queries = window_own(window, (Span){first, *number});
  return answers;
}

uint64_t deliver(Delivery *d) {
  const Span asked = d->window->asked;
  uint64_t path_nodes = 0;
  size_t number = asked.first, segment = window_segment_of(d->window, number);
  while (number < asked.end) {
    for (size_t answers = 0;
         number < asked.end && answers < PIECE_ANSWERS * executor_workers(d->executor);)
      answers += add_piece(d, &number, &segment);
    path_nodes += deliver_pieces(d);
  }
  return path_nodes;
}
