/* GML: lists in brackets of keys and values. The graph's lists `node` and `edge` are read, and the
 * lists within those, which draw them, are skipped. */
#include "engine/io/formats/gml_tokens.h"
#include "engine/io/formats/readers.h"
#include "engine/io/formats/roster.h"

typedef struct {
  GmlTokens tokens;
  Roster roster;
  Bytes key;
  Bytes held; /* a node's keys and values, each ending with a NUL, until its id is known */
  bool is_directed;
  Words own_ways; /* the edges that say for themselves whether they are */
} Gml;

/* Reads a key, and the first token of its value. False at the end of the list, or at depth 0 of the
 * file. */
static bool next_pair(Gml *gml, Attribute *pair, bool *opens_list) {
  GmlTokens *tokens = &gml->tokens;
  const GmlToken key = gml_next_token(tokens);
  if (key.kind == GML_CLOSE || key.kind == GML_END) return false;
  if (key.kind != GML_WORD || text_looks_numeric(key.text))
    lines_fail(tokens->lines, "expected a GML key, found \"%.*s\"", TEXT_ARGS(key.text));
  const Text name = text_keep(&gml->key, key.text);
  const GmlToken value = gml_next_token(tokens);
  if (value.kind == GML_CLOSE || value.kind == GML_END)
    lines_fail(tokens->lines, "the GML key \"%.*s\" has no value", TEXT_ARGS(name));
  *pair = (Attribute){name, value.text};
  /* Without quotes, +7 and 007 are the number 7. */
  Text *word = &pair->value;
  while (value.kind == GML_WORD && (*word->at == '+' || *word->at == '0') &&
         word->at + 1 < word->end && is_digit(word->at[1]) && !text_is(name, "label"))
    word->at++;
  *opens_list = value.kind == GML_OPEN;
  return true;
}

static void skip_list(Gml *gml) {
  for (const uint32_t depth = gml->tokens.depth; gml->tokens.depth >= depth;)
    gml_next_token(&gml->tokens);
}

static void hold(Gml *gml, Text text) {
  APPEND(gml->held, text.at, text_length(text));
  PUSH(gml->held, '\0');
}

static void refuse_nested_graph(const Gml *gml, Text name) {
  if (text_is(name, "graph") || text_is(name, "node") || text_is(name, "edge"))
    lines_fail(gml->tokens.lines, "a GML \"%.*s\" here is a nested graph, which is not read",
               TEXT_ARGS(name));
}

static void read_node(Gml *gml) {
  Node node = NO_NODE;
  Attribute pair;
  gml->held.count = 0;
  for (bool is_list; next_pair(gml, &pair, &is_list);) {
    if (is_list) {
      refuse_nested_graph(gml, pair.name);
      skip_list(gml);
    } else if (text_equals(pair.name, text_of("id"))) {
      if (node != NO_NODE) lines_fail(gml->tokens.lines, "the node has two ids");
      node = roster_declare(&gml->roster, pair.value);
    } else {
      hold(gml, pair.name);
      hold(gml, pair.value);
    }
  }
  if (node == NO_NODE) lines_fail(gml->tokens.lines, "the node has no id");
  for (size_t at = 0; at < gml->held.count;) {
    const Text name = text_of(gml->held.at + at), value = text_of(name.end + 1);
    roster_node_attribute(&gml->roster, node, (Attribute){name, value});
    at = (size_t)(value.end + 1 - gml->held.at);
  }
}

static bool is_true(Text value) { return text_is(value, "1") || text_is(value, "true"); }

static void read_edge(Gml *gml) {
  Edge edge = {NO_NODE, NO_NODE};
  Way way = WAY_UNSAID;
  Attribute pair;
  picker_open(&gml->roster.weights);
  for (bool is_list; next_pair(gml, &pair, &is_list);) {
    const bool is_source = text_equals(pair.name, text_of("source"));
    if (is_list) {
      refuse_nested_graph(gml, pair.name);
      skip_list(gml);
    } else if (is_source || text_equals(pair.name, text_of("target"))) {
      Node *end = is_source ? &edge.u : &edge.v;
      if (*end != NO_NODE)
        lines_fail(gml->tokens.lines, "the edge has two %.*ss, and a hyperedge is not read",
                   TEXT_ARGS(pair.name));
      *end = roster_mention(&gml->roster, pair.value);
    } else if (text_is(pair.name, "directed")) {
      way = is_true(pair.value) ? WAY_FORWARD : WAY_BOTH;
    } else {
      picker_give(&gml->roster.weights, pair);
    }
  }
  if (edge.u == NO_NODE || edge.v == NO_NODE)
    lines_fail(gml->tokens.lines, "the edge has no %s", edge.u == NO_NODE ? "source" : "target");
  Reading *reading = gml->roster.reading;
  if (way) PUSH(gml->own_ways, reading->edges.count);
  roster_edge(&gml->roster, edge, way);
}

/* A graph is undirected unless it says otherwise, which it may do after its edges. */
static void direct_plain_edges(Gml *gml) {
  Reading *reading = gml->roster.reading;
  if (gml->is_directed) reading->directions = DECLARES_DIRECTIONS;
  PUSH(gml->own_ways, reading->edges.count);
  for (size_t i = 0; !gml->is_directed && i < gml->own_ways.count; i++)
    reading_join_both_ways(reading, i ? gml->own_ways.at[i - 1] + 1 : 0, gml->own_ways.at[i]);
  RELEASE(gml->own_ways);
}

static void read_graph(Gml *gml) {
  Reading *reading = gml->roster.reading;
  Attribute pair;
  for (bool is_list; next_pair(gml, &pair, &is_list);) {
    if (!is_list) {
      if (text_is(pair.name, "directed")) gml->is_directed = is_true(pair.value);
    } else if (text_is(pair.name, "node")) {
      read_node(gml);
    } else if (text_is(pair.name, "edge")) {
      read_edge(gml);
    } else {
      if (text_is(pair.name, "hyperedge")) lines_fail(reading->lines, HYPEREDGE_REFUSAL);
      refuse_nested_graph(gml, pair.name);
      skip_list(gml);
    }
  }
}

void read_gml(Reading *reading) {
  Gml gml = {.tokens = {.lines = reading->lines}, .roster = roster_of(reading)};
  bool has_graph = false;
  Attribute pair;
  for (bool is_list; next_pair(&gml, &pair, &is_list);) {
    if (is_list && text_is(pair.name, "graph")) {
      if (has_graph) lines_fail(reading->lines, SECOND_GRAPH_REFUSAL);
      has_graph = true;
      read_graph(&gml);
      direct_plain_edges(&gml);
    } else if (is_list) {
      if (text_is(pair.name, "node") || text_is(pair.name, "edge"))
        lines_fail(reading->lines, "this %.*s is outside the graph's brackets",
                   TEXT_ARGS(pair.name));
      skip_list(&gml);
    }
  }
  if (!has_graph) lines_fail(reading->lines, "there is no GML \"graph [\" in the file");
  const Node stray = roster_first_undeclared(&gml.roster);
  if (stray != NO_NODE)
    lines_fail_at(reading->lines, gml.roster.entries.at[stray].line,
                  "an edge ends at %s, but no node has that id",
                  names_shown(&reading->file.names, stray).text);
  reading->file.names.saw_legacy_encoding |= gml.tokens.saw_legacy_encoding;
  roster_finish(&gml.roster);
  RELEASE(gml.key);
  RELEASE(gml.held);
  gml_tokens_release(&gml.tokens);
}
