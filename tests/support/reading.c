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

static const char *id_text(const GraphFile *file, size_t entry, bool weighted) {
  Bytes text = {0};
  APPEND(text, " #", 2);
  names_append(&file->names, file->listing.names.at[entry].id, &text);
  char edge_text[256] = "";
  const uint32_t number = file->listing.names.at[entry].edge;
  if (number != TABLE_ABSENT) {
    const Edge ends = file->listing.edges.at[number].ends;
    const Weight weight = file->listing.edges.at[number].weight;
    snprintf(edge_text, sizeof edge_text, ":%s%c%s%s%s", name_text(&file->names, ends.u),
             file->graph.directed ? '>' : '-', name_text(&file->names, ends.v), weighted ? "=" : "",
             !weighted             ? ""
             : weight == NO_WEIGHT ? "inf"
                                   : decimal_shown(weight, file->decimals).text);
  }
  APPEND(text, edge_text, strlen(edge_text) + 1);
  return text.at;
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
  for (size_t i = 0; i < file->zones.count; i++) {
    snprintf(text, sizeof text, " zone:%s", name_text(&file->names, file->zones.at[i]));
    PUSH(edges, copy_text(text));
  }
  for (size_t i = 0; i < file->listing.names.count; i++)
    PUSH(edges, copy_text(id_text(file, i, weighted)));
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

static bool reads_as(ReadResult result, const char *summary, const char *note) {
  if (strcmp(result.summary, summary) == 0 &&
      (!note || (*note ? strstr(result.notes, note) != NULL : !*result.notes)))
    return true;
  print_error("wanted \"%s\" with the note \"%s\"; got \"%s\" with \"%s\" %s\n", summary,
              note ? note : "(any)", result.summary, result.notes, result.failure.message);
  return false;
}

void assert_reads_as(ReadResult result, const char *summary, const char *note) {
  assert_true(reads_as(result, summary, note));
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
                    .undirected = c->undirected,
                    .delimiter = c->delimiter,
                    .zones = c->zones,
                    .ids = c->ids,
                    .weight = c->weight,
                    .decimals = c->decimals ? (int32_t)strtol(c->decimals, NULL, 10) : -1});
}

void assert_all_read(const ReadCase *cases, size_t count) {
  size_t wrong = 0;
  for (const ReadCase *c = cases; c < cases + count; c++)
    wrong += !reads_as(read_case(c), c->expected, c->remark);
  assert_int_equal(wrong, 0);
}

void assert_all_refused(const ReadCase *cases, size_t count) {
  size_t wrong = 0;
  for (const ReadCase *c = cases; c < cases + count; c++) {
    const ReadResult result = read_case(c);
    const char *message = result.failure.message;
    if (result.failure.status == STATUS_INVALID && strstr(message, c->expected) == message &&
        strstr(message, c->remark))
      continue;
    print_error("for\n%.300s\nwanted %s %s; got %s%s\n", c->text, c->expected, c->remark,
                result.summary, message);
    wrong++;
  }
  assert_int_equal(wrong, 0);
}
