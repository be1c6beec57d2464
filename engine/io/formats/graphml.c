/* GraphML. The nodes and edges of a group's graph belong to the whole, and the group is a node. */
#include "engine/io/formats/xml_graph.h"

/* Nodes and edges draw their keys from one set. */
static uint32_t key_called(XmlGraph *graph, Text id) { return xml_graph_key(graph, IN_ROOT, id); }

static void open_key(XmlGraph *graph, const XmlElement *element, XmlFrame *frame) {
  const Text domain = xml_attribute(element, "for");
  frame->place = IN_KEY;
  frame->key = key_called(graph, xml_attribute(element, "id"));
  xml_graph_name_key(graph, frame->key, xml_attribute(element, "attr.name"));
  if (text_is_empty(domain) || text_is(domain, "all")) return;
  graph->keys.at[frame->key].owner = text_is(domain, "node")   ? IN_NODE
                                     : text_is(domain, "edge") ? IN_EDGE
                                                               : IN_IGNORED;
}

/* yEd keeps a node's label among the elements that draw it. */
static void open_drawing(XmlGraph *graph, const XmlElement *element, XmlFrame *frame) {
  const bool is_label = text_is(element->name, "NodeLabel") || text_is(element->name, "Label.Text");
  frame->place = is_label ? IN_LABEL : IN_DRAWING;
  if (text_is(element->name, "Label"))
    xml_graph_give(graph, frame, (Attribute){text_of("label"), xml_attribute(element, "Text")});
}

static void open_structure(XmlGraph *graph, XmlPlace parent, const XmlElement *element,
                           XmlFrame *frame) {
  const Lines *lines = graph->roster.reading->lines;
  const Text name = element->name;
  const bool is_node = text_is(name, "node"), is_edge = text_is(name, "edge");
  if ((is_node || is_edge) && parent != IN_GRAPH)
    lines_fail(lines, "this <%.*s> is not directly inside a <graph>", TEXT_ARGS(name));
  if (is_node) {
    xml_graph_open_node(graph, element, frame);
  } else if (is_edge) {
    const Text own = xml_attribute(element, "directed");
    if (!text_is_empty(own))
      frame->way = text_is(own, "true") || text_is(own, "1") ? WAY_FORWARD : WAY_BOTH;
    xml_graph_open_edge(graph, element, frame);
  } else if (text_is(name, "graph")) {
    xml_graph_open_graph(graph, parent, frame);
    xml_graph_read_way(graph, element, "edgedefault", frame);
  } else if (text_is(name, "hyperedge")) {
    lines_fail(lines, HYPEREDGE_REFUSAL);
  } else if (text_is(name, "locator")) {
    lines_fail(lines, "a <locator> keeps part of the graph in another file, which is not read");
  }
}

void graphml_open(XmlGraph *graph, XmlPlace parent, const XmlElement *element, XmlFrame *frame) {
  const Text name = element->name;
  if (parent == IN_VALUE || parent == IN_DRAWING) {
    if (frame->owner == IN_NODE) open_drawing(graph, element, frame);
  } else if (parent == IN_KEY) {
    if (text_is(name, "default")) frame->place = IN_DEFAULT;
  } else if ((parent == IN_NODE || parent == IN_EDGE) && text_is(name, "data")) {
    frame->place = IN_VALUE;
    frame->key = key_called(graph, xml_attribute(element, "key"));
  } else if (text_is(name, "key")) {
    open_key(graph, element, frame);
  } else if (parent != IN_DEFAULT && parent != IN_LABEL) {
    open_structure(graph, parent, element, frame);
  }
}
