/* Reads XML as the format that its root element names. */
#include "engine/io/formats/guesses.h"
#include "engine/io/formats/readers.h"
#include "engine/io/formats/xml_graph.h"

static Format format_of_root(const Lines *lines, Text root) {
  if (text_is(root, "graphml")) return FORMAT_GRAPHML;
  if (text_is(root, "gexf")) return FORMAT_GEXF;
  for (const UnreadFormat *unread = unread_xml_roots; unread->sign; unread++)
    if (text_is(root, unread->sign)) lines_fail(lines, UNREAD_REFUSAL, unread->name);
  lines_fail(lines, "this XML has the root <%.*s>; only GraphML and GEXF are read",
             TEXT_ARGS(root));
}

static bool open_element(void *context, const XmlElement *element) {
  XmlGraph *graph = context;
  Reading *reading = graph->roster.reading;
  if (!graph->frames.count) {
    reading->format = format_of_root(reading->lines, element->name);
    PUSH(graph->frames, (XmlFrame){.place = IN_ROOT});
    return false;
  }
  XmlFrame frame = graph->frames.at[graph->frames.count - 1];
  const XmlPlace parent = frame.place;
  frame.place = IN_IGNORED;
  if (parent != IN_IGNORED)
    (reading->format == FORMAT_GEXF ? gexf_open : graphml_open)(graph, parent, element, &frame);
  PUSH(graph->frames, frame);
  return frame.place == IN_VALUE || frame.place == IN_DEFAULT || frame.place == IN_LABEL;
}

static void close_element(void *context, Text text) {
  XmlGraph *graph = context;
  xml_graph_close(graph, &graph->frames.at[--graph->frames.count], text);
}

void read_xml_graph(Reading *reading) {
  XmlGraph graph = {.roster = roster_of(reading)};
  const bool is_legacy =
      xml_read(reading->lines, (XmlHandlers){open_element, close_element, &graph},
               !reading->options->reads_as_0_2);
  reading->file.names.saw_legacy_encoding |= is_legacy;
  if (!graph.has_graph) lines_fail(reading->lines, "there is no <graph> in the file");
  const Node stray = roster_first_undeclared(&graph.roster);
  if (stray != NO_NODE)
    reading_note_at(reading, graph.roster.entries.at[stray].line,
                    "an edge ends at %s, which no <node> declares; such nodes are added",
                    names_shown(&reading->file.names, stray).text);
  roster_finish(&graph.roster);
  xml_graph_release(&graph);
}
