#include "comm/feed/batch.h"

enum { LINE_BYTES = 16, BYTES_WORTH_A_THREAD = 1 << 12 };

/* NOLINTNEXTLINE(misc-redundant-expression): they are defined apart */
_Static_assert(NO_WEIGHT == DYNDIST_LAST_WEIGHT, "a line with no weight asks for the last one");
/* NOLINTNEXTLINE(misc-redundant-expression) */
_Static_assert(CLOSING_WEIGHT == DYNDIST_CLOSED, "and one with inf closes its edge");

void batch_init(Batch *b, Executor *executor, Names *names, const dyndist_options *options,
                uint32_t decimals) {
  *b = (Batch){.executor = executor,
               .names = names,
               .shared_label_bytes = names->label_text.count,
               .file = {.lines = &b->lines,
                        .namer = namer_of(names),
                        .lenient = options->lenient,
                        .ignores_header = options->reads_as_0_2,
                        .weighted = options->weighted,
                        .weight_name = options->weight ? copy_text(options->weight) : NULL},
               .unit = unit_open(decimals, options->decimals >= 0 || options->reads_as_0_2,
                                 (Listener){options->note, options->note_context}),
               .chunks = NEW(Chunk, executor->shard.config.threads),
               .parts = NEW(Payload, executor->link.ranks)};
}

static Text text_of_payload(Payload payload) {
  return (Text){payload.at, (const char *)payload.at + payload.bytes};
}

/* One of `parts` that are about equal, and hold whole operations. */
static Payload part_of(Payload whole, InputForm form, size_t part, size_t parts) {
  const size_t unit = form == INPUT_OPS ? sizeof(dyndist_op) : 1;
  const Span span = span_part((Span){0, whole.bytes / unit}, part, parts);
  const Text all = text_of_payload(whole);
  Text text = {all.at + span.first * unit, all.at + span.end * unit};
  if (form != INPUT_OPS)
    text = (Text){text_line_start(all, text.at), text_line_start(all, text.end)};
  return (Payload){text.at, text_length(text)};
}

/* Until it is known whether the stream has a header, lines come one by one. */
static Payload first_part(const Batch *b, const Input *input, size_t wanted) {
  if (input->form == INPUT_OPS)
    return (Payload){input->ops, MIN(input->count, wanted) * sizeof(dyndist_op)};
  Text rest = input->text;
  if (input->form == INPUT_PLAIN_LINES || b->file.has_begun)
    rest.at = text_line_start(rest, rest.at + MIN(text_length(rest), wanted * LINE_BYTES));
  text_next_line(&rest);
  return (Payload){input->text.at, (size_t)(rest.at - input->text.at)};
}

/* ---- On every rank ---- */

typedef struct {
  Batch *batch;
  InputForm form;
  Payload own;
} Parsing;

static void look_up(Chunk *chunk, const Names *names, const dyndist_op *ops, size_t count) {
  for (size_t first = 0; first < count; first += CHUNK_PORTION) {
    NamedOp named[CHUNK_PORTION];
    const size_t taken = MIN(count - first, CHUNK_PORTION);
    for (size_t i = 0; i < taken; i++) {
      const dyndist_op *op = &ops[first + i];
      names_prefetch(names, op->u);
      names_prefetch(names, op->v);
      named[i] = (NamedOp){op->u, op->v, (uint32_t)op->kind, 0};
    }
    chunk_add(chunk, names, named, taken, 0);
  }
}

static void parse_chunk(void *context, size_t index, uint32_t thread) {
  (void)thread;
  const Parsing *p = context;
  Batch *b = p->batch;
  Chunk *chunk = &b->chunks[index];
  const Payload part = part_of(p->own, p->form, index, b->chunk_count);
  chunk_clear(chunk);
  if (p->form == INPUT_OPS)
    look_up(chunk, b->names, part.at, part.bytes / sizeof(dyndist_op));
  else if (part.bytes)
    chunk_read(chunk, b->names, p->form == INPUT_LINES ? &b->file : NULL, p->own.at,
               text_of_payload(part));
}

static Payload parse_own_part(Batch *b, InputForm form) {
  const Payload own = inbox_from(&b->own_part, 0);
  const uint32_t threads = b->executor->shard.config.threads;
  b->chunk_count = MIN(own.bytes / BYTES_WORTH_A_THREAD + 1, threads);
  b->next_chunk = b->next_end = b->entries.count = 0;
  parallel_for(threads, b->chunk_count, parse_chunk, &(Parsing){b, form, own});
  if (b->chunk_count == 1) return PAYLOAD_OF(b->chunks->entries);
  for (const Chunk *chunk = b->chunks; chunk < b->chunks + b->chunk_count; chunk++)
    APPEND(b->entries, chunk->entries.at, chunk->entries.count);
  return PAYLOAD_OF(b->entries);
}

Edge *batch_take_ends(Batch *b, size_t count) {
  for (; b->next_end == b->chunks[b->next_chunk].ends.count; b->next_end = 0) b->next_chunk++;
  b->next_end += count;
  return b->chunks[b->next_chunk].ends.at + b->next_end - count;
}

/* ---- On the coordinator ---- */

typedef struct {
  Batch *batch;
  const Input *input;
  size_t done;   /* operations or lines */
  bool is_whole; /* all that was scattered is done */
} Settling;

/* Returns false if the weight needs a finer unit first. */
static bool add_parsed(Batch *b, const Operation *op) {
  Step step = {op->kind == 'F' ? STEP_FLUSH : STEP_OPERATION,
               (dyndist_op_kind)op->kind,
               {{op->u, op->v, NO_WEIGHT}}};
  if (op->has_weight && !unit_weigh(&b->unit, &b->lines, op, &step.weight)) return false;
  PUSH(b->steps, step);
  return true;
}

static bool add_unread(Batch *b, Text rest) {
  const Text line = text_next_line(&rest);
  Operation op;
  if (memchr(line.at, '\0', text_length(line)))
    lines_fail(&b->lines, "this is binary data, not text: it has a NUL byte");
  if (ops_parse(&b->file, line, &op)) return add_parsed(b, &op);
  PUSH(b->steps, (Step){.kind = STEP_NOTHING});
  return true;
}

/* Returns false if the batch ends before the entry. */
static bool add_entry(Settling *s, Rank home, const Entry *entry) {
  Batch *b = s->batch;
  const Input *input = s->input;
  b->lines.at.number = input->line + s->done;
  if (entry->kind == ENTRY_QUERIES) {
    PUSH(b->steps, (Step){STEP_QUERIES, (dyndist_op_kind)entry->op.kind, .home = home,
                          .count = entry->count});
  } else if (input->form == INPUT_OPS) {
    const dyndist_op op = input->ops[s->done];
    const Weight weight = input->weights ? input->weights[s->done] : NO_WEIGHT;
    PUSH(b->steps, (Step){STEP_OPERATION, op.kind, {{op.u, op.v, weight}}});
  } else if (entry->kind == ENTRY_NOTHING) {
    PUSH(b->steps, (Step){.kind = STEP_NOTHING});
  } else if (entry->kind == ENTRY_UNREAD) {
    return add_unread(b, (Text){(const char *)b->parts[home].at + entry->offset, input->text.end});
  } else {
    return entry->kind == ENTRY_OPERATION && add_parsed(b, &entry->op);
  }
  return true;
}

static void settle(void *context) {
  Settling *s = context;
  for (Rank home = 0; home < s->batch->executor->link.ranks; home++) {
    const Payload part = inbox_from(&s->batch->gathered, home);
    const Entry *entries = part.at;
    for (const Entry *entry = entries; entry < entries + part.bytes / sizeof *entry; entry++) {
      if (!add_entry(s, home, entry)) return;
      s->done += entry->kind == ENTRY_QUERIES ? entry->count : 1;
    }
  }
  s->is_whole = true;
}

static void skip(Input *input, size_t done, size_t whole_bytes) {
  input->line += done;
  input->text.at += input->form == INPUT_OPS ? 0 : whole_bytes;
  for (size_t i = 0; input->form != INPUT_OPS && !whole_bytes && i < done; i++)
    text_next_line(&input->text);
  if (input->form != INPUT_OPS || !done) return;
  input->ops += done;
  input->count -= done;
  if (input->weights) input->weights += done;
}

static void coordinate(Batch *b, Input *input, size_t bytes) {
  Settling settling = {.batch = b, .input = input};
  b->lines.path = input->name;
  b->steps.count = 0;
  b->refusal.status = STATUS_OK;
  attempt(current_heap(), settle, &settling, &b->refusal);
  if (b->refusal.status == STATUS_RESOURCES) fail_again(&b->refusal);
  skip(input, settling.done, settling.is_whole ? bytes : 0);
  const bool is_refused = b->refusal.status != STATUS_OK;
  b->end = (BatchEnd){.step_count = b->steps.count,
                      .label_bytes = b->names->label_text.count - b->shared_label_bytes,
                      .is_last = is_refused || (!input->count && text_is_empty(input->text)) ||
                                 (input->form == INPUT_PLAIN_LINES && !settling.is_whole),
                      .is_refused = is_refused,
                      .decimals = b->unit.wanted,
                      .has_begun = b->file.has_begun,
                      .marks = b->file.marks,
                      .table = b->file.table};
}

/* ---- On every rank again ---- */

static void broadcast_steps(Batch *b) {
  Link *link = &b->executor->link;
  link_broadcast(link, &b->end, sizeof b->end);
  RESIZE(b->steps, b->end.step_count);
  if (b->steps.count) link_broadcast(link, b->steps.at, b->steps.count * sizeof(Step));
  b->file.has_begun = b->end.has_begun;
  b->file.marks = b->end.marks;
  b->file.table = b->end.table;
  if (!b->end.label_bytes) return;
  if (link_is_coordinator(link)) {
    link_broadcast(link, b->names->label_text.at + b->shared_label_bytes, b->end.label_bytes);
  } else {
    RESIZE(b->labels, b->end.label_bytes);
    link_broadcast(link, b->labels.at, b->labels.count);
    names_add_labels(b->names, text_in(&b->labels));
  }
  b->shared_label_bytes += b->end.label_bytes;
}

void batch_read(Batch *b, Input *input, size_t wanted) {
  Link *link = &b->executor->link;
  const Payload whole = link_is_coordinator(link) ? first_part(b, input, wanted) : (Payload){0};
  for (Rank rank = 0; rank < link->ranks; rank++)
    b->parts[rank] = whole.bytes ? part_of(whole, input->form, rank, link->ranks) : whole;
  link_all_to_all(link, b->parts, &b->own_part);
  link_gather(link, parse_own_part(b, input->form), &b->gathered);
  if (link_is_coordinator(link)) coordinate(b, input, whole.bytes);
  broadcast_steps(b);
}
