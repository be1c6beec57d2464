/* GEXF. Nested nodes belong to the whole graph, and so does each edge of a dynamic one. */
#include "engine/io/formats/xml_graph.h"

static void give_own(XmlGraph *graph, const XmlElement *element, const XmlFrame *frame,
                     const char *name) {
  const Text value = xml_attribute(element, name);
  if (!text_is_empty(value)) xml_graph_give(graph, frame, (Attribute){text_of(name), value});
}

static void open_graph(XmlGraph *graph, const XmlElement *element, XmlFrame *frame) {
  xml_graph_open_graph(graph, IN_ROOT, frame);
  graph->roster.weights.defaults_to_one = true;
  frame->way = WAY_BOTH;
  xml_graph_read_way(graph, element, "defaultedgetype", frame);
  if (text_is(xml_attribute(element, "mode"), "dynamic"))
    reading_note(graph->roster.reading,
                 "the graph is dynamic; its times are ignored, and every edge is read");
}

static void open_edge(XmlGraph *graph, const XmlElement *element, XmlFrame *frame) {
  xml_graph_read_way(graph, element, "type", frame);
  xml_graph_open_edge(graph, element, frame);
  give_own(graph, element, frame, "label");
  give_own(graph, element, frame, "weight");
}

static void open_structure(XmlGraph *graph, XmlPlace parent, const XmlElement *element,
                           XmlFrame *frame) {
  const Text name = element->name;
  if (text_is(name, "node")) {
    xml_graph_open_node(graph, element, frame);
    give_own(graph, element, frame, "label");
  } else if (text_is(name, "edge")) {
    open_edge(graph, element, frame);
  } else if (text_is(name, "nodes") || text_is(name, "edges")) {
    frame->place = IN_GRAPH;
  } else if (text_is(name, "attvalues") && parent != IN_GRAPH) {
    frame->place = IN_VALUES;
  } else if (text_is(name, "position") && parent == IN_NODE) {
    roster_position(&graph->roster, frame->node,
                    (Attribute){text_of("x"), xml_attribute(element, "x")});
    roster_position(&graph->roster, frame->node,
                    (Attribute){text_of("y"), xml_attribute(element, "y")});
  } else if (text_is(name, "attributes")) {
    frame->place = IN_KEYS;
    frame->owner = text_is(xml_attribute(element, "class"), "edge") ? IN_EDGE : IN_NODE;
  } else if (text_is(name, "hyperedge")) {
    lines_fail(graph->roster.reading->lines, HYPEREDGE_REFUSAL);
  }
}

/* Version 1.0 says `id` where later ones say `for`. */
static void read_value(XmlGraph *graph, const XmlElement *element, const XmlFrame *frame) {
  const Text id = xml_attribute(element, "for");
  const uint32_t key =
      xml_graph_key(graph, frame->owner, text_is_empty(id) ? xml_attribute(element, "id") : id);
  xml_graph_give(graph, frame,
                 (Attribute){graph->keys.at[key].name, xml_attribute(element, "value")});
}

void gexf_open(XmlGraph *graph, XmlPlace parent, const XmlElement *element, XmlFrame *frame) {
  const Text name = element->name;
  if (parent == IN_ROOT) {
    if (text_is(name, "graph")) open_graph(graph, element, frame);
  } else if (parent == IN_KEYS) {
    frame->place = IN_KEY;
    frame->key = xml_graph_key(graph, frame->owner, xml_attribute(element, "id"));
    xml_graph_name_key(graph, frame->key, xml_attribute(element, "title"));
  } else if (parent == IN_KEY) {
    if (text_is(name, "default")) frame->place = IN_DEFAULT;
  } else if (parent == IN_VALUES) {
    read_value(graph, element, frame);
  } else if (parent != IN_DEFAULT) {
    open_structure(graph, parent, element, frame);
  }
}
