#include "tests/support/reading.h"

#include "engine/io/decimal.h"

#include "tests/support/testing.h"

typedef struct {
  const char *path;
  ReadOptions options;
  GraphFile file;
} Call;

static void collect_note(void *notes, const char *text) {
  APPEND(*(Bytes *)notes, text, strlen(text));
}

static void call_reader(void *context) {
  Call *call = context;
  call->file = graph_file_read(call->path, &call->options);
}

static const char *name_text(const Names *names, Node node) {
  Bytes text = {0};
  names_append(names, names_name(names, node), &text);
  PUSH(text, '\0');
  return text.at;
}

static int by_text(const void *a, const void *b) {
  return strcmp(*(char *const *)a, *(char *const *)b);
}

static const char *summarize(const GraphFile *file, bool weighted) {
  VECTOR(char *) edges = {0};
  char text[512];
  for (Node node = 0; node < file->graph.node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(&file->graph, node); slot++) {
      const char *u = name_text(&file->names, node),
                 *v = name_text(&file->names, graph_neighbours(&file->graph, node)[slot]);
      const Weight weight = graph_weight(&file->graph, node, slot);
      snprintf(text, sizeof text, " %s%c%s%s%s", u, file->graph.directed ? '>' : '-', v,
               weighted ? "=" : "", weighted ? decimal_shown(weight, file->decimals).text : "");
      if (file->graph.directed ? weight != NO_WEIGHT : strcmp(u, v) < 0)
        PUSH(edges, copy_text(text));
    }
  SORT(edges, by_text);
  Bytes summary = {0};
  snprintf(text, sizeof text, "%s %u:", file->format, file->graph.node_count);
  APPEND(summary, text, strlen(text));
  for (size_t i = 0; i < edges.count; i++) APPEND(summary, edges.at[i], strlen(edges.at[i]));
  PUSH(summary, '\0');
  return summary.at;
}

ReadResult read_graph(const char *path, ReadOptions options) {
  Bytes notes = {0};
  options.note = collect_note;
  options.note_context = &notes;
  Call call = {.path = path, .options = options};
  ReadResult result = {.summary = ""};
  if (attempt(current_heap(), call_reader, &call, &result.failure))
    result.summary = summarize(&call.file, read_options_want_weights(&options));
  PUSH(notes, '\0');
  result.notes = notes.at;
  return result;
}

void assert_reads_as(ReadResult result, const char *summary, const char *note) {
  if (strcmp(result.summary, summary) != 0 ||
      (note && (*note ? !strstr(result.notes, note) : *result.notes)))
    FAIL("wanted \"%s\" with the note \"%s\"; got \"%s\" with \"%s\" %s", summary,
         note ? note : "(any)", result.summary, result.notes, result.failure.message);
}

ReadResult read_case(const ReadCase *c) {
  write_text(c->name, c->text);
  return read_graph(
      c->name,
      (ReadOptions){.format = c->format,
                    .columns = c->columns,
                    .names = c->names,
                    .weighted = c->weighted,
                    .directed = c->directed,
                    .weight = c->weight,
                    .decimals = c->decimals ? (int32_t)strtol(c->decimals, NULL, 10) : -1});
}

void assert_all_read(const ReadCase *cases, size_t count) {
  for (const ReadCase *c = cases; c < cases + count; c++)
    assert_reads_as(read_case(c), c->expected, c->remark);
}

void assert_all_refused(const ReadCase *cases, size_t count) {
  for (const ReadCase *c = cases; c < cases + count; c++) {
    const ReadResult result = read_case(c);
    const char *message = result.failure.message;
    if (result.failure.status != STATUS_INVALID || strstr(message, c->expected) != message ||
        !strstr(message, c->remark))
      FAIL("for\n%.300s\nwanted %s %s; got %s%s", c->text, c->expected, c->remark, result.summary,
           message);
  }
}
