#include "engine/io/chunk.h"

static void add_queries(Chunk *chunk, char kind, size_t count) {
  const size_t last = chunk->entries.count - 1;
  Entry *entries = RESERVE(chunk->entries, 0);
  if (chunk->entries.count && entries[last].kind == ENTRY_QUERIES && entries[last].op.kind == kind)
    entries[last].count += (uint32_t)count;
  else if (count)
    PUSH(chunk->entries, (Entry){ENTRY_QUERIES, (uint32_t)count, .op.kind = kind});
}

static void add_operation(Chunk *chunk, const Names *names, Operation op, size_t offset) {
  const bool asks = op.kind == 'Q' || op.kind == 'P';
  const Edge ends = asks ? (Edge){names_find(names, op.u), names_find(names, op.v)} : (Edge){0};
  if (asks && MAX(ends.u, ends.v) != NO_NODE) {
    PUSH(chunk->ends, ends);
    add_queries(chunk, op.kind, 1);
  } else {
    PUSH(chunk->entries, (Entry){ENTRY_OPERATION, 0, offset, op});
  }
}

void chunk_add(Chunk *chunk, const Names *names, const NamedOp *ops, size_t count, size_t offset) {
  const Names known = *names; /* a copy, which no store can change */
  for (const NamedOp *op = ops; op < ops + count; op++) {
    Edge *first = RESERVE(chunk->ends, chunk->ends.count + count) + chunk->ends.count,
         *next = first;
    for (; op < ops + count && op->kind == 'Q'; op++, next++) {
      *next = (Edge){names_find(&known, op->u), names_find(&known, op->v)};
      if (MAX(next->u, next->v) == NO_NODE) break;
    }
    chunk->ends.count += (size_t)(next - first);
    add_queries(chunk, 'Q', (size_t)(next - first));
    if (op == ops + count) return;
    const char kind = (char)(op->kind <= 'Z' ? op->kind : 0);
    add_operation(chunk, names, (Operation){kind, op->u, op->v, .has_weight = false},
                  offset + op->offset);
  }
}

typedef struct {
  Chunk *chunk;
  Names names; /* a copy with the chunk's own scratch */
  const OpsFile *rules;
  OpsFile file;
  Lines lines;
  Text text;     /* that is left; what follows it can be read */
  size_t offset; /* of that */
} ChunkReader;

static Name parse_known(void *names, Text text, bool create) {
  (void)create;
  return names_parse(names, text, false);
}

static void skip_to(ChunkReader *r, const char *next) {
  r->offset += (size_t)(next - r->text.at);
  r->text.at = next;
}

static void read_plain_lines(ChunkReader *r) {
  const bool takes_paths = r->rules;
  for (size_t count = CHUNK_PORTION; count == CHUNK_PORTION;) {
    NamedOp ops[CHUNK_PORTION];
    const char *first = r->text.at, *line = first, *end = r->text.end;
    for (count = 0; count < CHUNK_PORTION && line < end; count++) {
      Name u, v;
      const char *next = ops_scan_plain(line, &u, &v);
      if (!next || (*line == 'P' && !takes_paths)) break;
      names_prefetch(&r->names, u);
      names_prefetch(&r->names, v);
      ops[count] = (NamedOp){u, v, (uint32_t)*line, (uint32_t)(line - first)};
      line = next;
    }
    if (count) chunk_add(r->chunk, &r->names, ops, count, r->offset);
    skip_to(r, line);
  }
}

/* Returns false, having added nothing, if the line changes how later ones are read. */
static bool read_other_line(ChunkReader *r) {
  Text rest = r->text;
  const Text line = text_next_line(&rest);
  Operation op;
  if (!r->file.has_begun || memchr(line.at, '\0', text_length(line))) return false;
  const bool is_operation = ops_parse(&r->file, line, &op);
  if (r->file.marks != r->rules->marks) return false;
  if (is_operation && op.u != NO_NAME && op.v != NO_NAME)
    add_operation(r->chunk, &r->names, op, r->offset);
  else
    PUSH(r->chunk->entries,
         (Entry){is_operation ? ENTRY_UNREAD : ENTRY_NOTHING, .offset = r->offset});
  skip_to(r, rest.at);
  return true;
}

static void read_lines(void *context) {
  ChunkReader *r = context;
  const bool may_be_plain = !r->rules || (r->file.has_begun && ops_may_be_plain(&r->file));
  do
    if (may_be_plain) read_plain_lines(r);
  while (!text_is_empty(r->text) && r->rules && read_other_line(r));
}

/* Returns whether it has read all. A line that fails here is read again by the coordinator, which
 * knows its number. */
static bool read_part(ChunkReader *r, Text text) {
  Failure failure = {.status = STATUS_OK};
  r->text = text;
  attempt(current_heap(), read_lines, r, &failure);
  r->chunk->fields = r->file.fields;
  r->chunk->scratch = r->names.scratch;
  if (failure.status == STATUS_RESOURCES) fail_again(&failure);
  if (text_is_empty(r->text)) return true;
  if (r->rules) PUSH(r->chunk->entries, (Entry){ENTRY_UNREAD, .offset = r->offset});
  PUSH(r->chunk->entries, (Entry){.kind = ENTRY_STOP});
  return false;
}

/* The last lines are read from a padded copy. */
void chunk_read(Chunk *chunk, const Names *names, const OpsFile *file, const char *base,
                Text text) {
  ChunkReader r = {chunk, *names, file, .lines.path = "", .offset = (size_t)(text.at - base)};
  r.names.scratch = chunk->scratch;
  if (file) r.file = *file;
  r.file.lines = &r.lines;
  r.file.namer = (Namer){.parse = parse_known, .keeper = &r.names};
  r.file.fields = chunk->fields;
  r.file.lenient = true;
  r.lines.at.number = 2; /* only a first line may be Excel's */
  const char *tail = text_line_start(text, text.end - MIN(text_length(text), PLAIN_OVERREAD));
  if (!read_part(&r, (Text){text.at, tail})) return;
  chunk->tail.count = 0;
  APPEND(chunk->tail, tail, (size_t)(text.end - tail));
  EXTEND(chunk->tail, (size_t)(text.end - tail) + PLAIN_OVERREAD, 0);
  read_part(&r, (Text){chunk->tail.at, chunk->tail.at + (text.end - tail)});
}
