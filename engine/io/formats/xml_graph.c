#include "engine/io/formats/xml_graph.h"

/* Each default is given to every node or edge, so their number bounds the time for one. */
enum { MAX_DEFAULTS = 1000 };

void xml_graph_open_graph(XmlGraph *graph, XmlPlace parent, XmlFrame *frame) {
  if (parent == IN_ROOT && graph->has_graph)
    lines_fail(graph->roster.reading->lines, SECOND_GRAPH_REFUSAL);
  graph->has_graph = true;
  frame->place = IN_GRAPH;
}

void xml_graph_give(XmlGraph *graph, const XmlFrame *frame, Attribute attribute) {
  if (frame->owner == IN_NODE)
    roster_node_attribute(&graph->roster, frame->node, attribute);
  else
    picker_give(&graph->roster.weights, attribute);
}

/* Before its own values, which replace them. */
static void give_defaults(XmlGraph *graph, const XmlFrame *frame) {
  for (size_t i = 0; i < graph->presets.count; i++) {
    const XmlKey *key = &graph->keys.at[graph->presets.at[i]];
    if (key->owner == frame->owner || key->owner == IN_ROOT)
      xml_graph_give(graph, frame, (Attribute){key->name, key->preset});
  }
}

void xml_graph_open_node(XmlGraph *graph, const XmlElement *element, XmlFrame *frame) {
  frame->place = frame->owner = IN_NODE;
  frame->node = roster_declare(&graph->roster, xml_attribute(element, "id"));
  give_defaults(graph, frame);
}

static Node read_end(XmlGraph *graph, const XmlElement *element, const char *end) {
  const Text id = xml_attribute(element, end);
  if (text_is_empty(id)) lines_fail(graph->roster.reading->lines, "the edge has no %s", end);
  return roster_mention(&graph->roster, id);
}

void xml_graph_open_edge(XmlGraph *graph, const XmlElement *element, XmlFrame *frame) {
  frame->place = frame->owner = IN_EDGE;
  frame->edge.u = read_end(graph, element, "source");
  frame->edge.v = read_end(graph, element, "target");
  picker_open(&graph->roster.weights);
  picker_give_id(&graph->roster.weights, (Attribute){text_of("id"), xml_attribute(element, "id")});
  give_defaults(graph, frame);
}

void xml_graph_read_way(XmlGraph *graph, const XmlElement *element, const char *attribute,
                        XmlFrame *frame) {
  const Text word = xml_attribute(element, attribute);
  if (!text_is_empty(word)) frame->way = text_is(word, "directed") ? WAY_FORWARD : WAY_BOTH;
  if (frame->way == WAY_FORWARD) graph->roster.reading->directions = DECLARES_DIRECTIONS;
}

static void replace_copy(Text *copy, Text text) {
  const Text old = *copy;
  *copy = text_copy(text);
  release((char *)old.at);
}

uint32_t xml_graph_key(XmlGraph *graph, XmlPlace owner, Text id) {
  /* The letter also keeps the ids 1 and 1.0 apart. */
  graph->scratch.count = 0;
  PUSH(graph->scratch, (char)('a' + owner));
  APPEND(graph->scratch, id.at, text_length(id));
  const uint32_t key =
      names_add(&graph->key_ids, names_parse(&graph->key_ids, text_in(&graph->scratch), true));
  if (key == graph->keys.count) PUSH(graph->keys, (XmlKey){.name = text_copy(id), .owner = owner});
  return key;
}

void xml_graph_name_key(XmlGraph *graph, uint32_t key, Text name) {
  if (!text_is_empty(name)) replace_copy(&graph->keys.at[key].name, name);
}

static void set_default(XmlGraph *graph, uint32_t key, Text text) {
  if (!graph->keys.at[key].preset.at && PUSH(graph->presets, key) == MAX_DEFAULTS)
    lines_fail(graph->roster.reading->lines, "the attributes are past the limit of %d defaults",
               MAX_DEFAULTS);
  replace_copy(&graph->keys.at[key].preset, text);
}

void xml_graph_close(XmlGraph *graph, const XmlFrame *frame, Text text) {
  if (frame->place == IN_EDGE)
    roster_edge(&graph->roster, frame->edge, frame->way);
  else if (frame->place == IN_DEFAULT)
    set_default(graph, frame->key, text);
  else if (frame->place == IN_VALUE)
    xml_graph_give(graph, frame, (Attribute){graph->keys.at[frame->key].name, text});
  else if (frame->place == IN_LABEL)
    xml_graph_give(graph, frame, (Attribute){text_of("label"), text});
}

void xml_graph_release(XmlGraph *graph) {
  for (size_t key = 0; key < graph->keys.count; key++) {
    release((char *)graph->keys.at[key].name.at);
    release((char *)graph->keys.at[key].preset.at);
  }
  RELEASE(graph->keys);
  RELEASE(graph->presets);
  RELEASE(graph->frames);
  RELEASE(graph->scratch);
  names_release(&graph->key_ids);
}
