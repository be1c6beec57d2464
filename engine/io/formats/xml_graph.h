/* What GraphML and GEXF share: nodes and edges as elements that may nest, and attributes that are
 * declared under a key and then given by it. */
#ifndef DYNDIST_XML_GRAPH_H
#define DYNDIST_XML_GRAPH_H

#include "engine/io/formats/roster.h"
#include "engine/io/xml.h"

typedef enum {
  IN_IGNORED, /* and so is all inside it */
  IN_ROOT,
  IN_GRAPH,
  IN_NODE,
  IN_EDGE,
  IN_KEYS,
  IN_KEY,
  IN_DEFAULT,
  IN_VALUES,
  IN_VALUE,
  IN_DRAWING,
  IN_LABEL,
} XmlPlace;

/* An open element. It starts as a copy of its parent. */
typedef struct {
  XmlPlace place;
  XmlPlace owner; /* IN_NODE or IN_EDGE: what values here belong to, or keys are for */
  Node node;
  Edge edge;
  Way way;
  uint32_t key;
} XmlFrame;

typedef struct {
  Text name, preset;
  XmlPlace owner;
} XmlKey;

typedef struct {
  Roster roster;
  VECTOR(XmlFrame) frames;
  Names key_ids; /* numbered as `keys` */
  VECTOR(XmlKey) keys;
  Indices presets; /* the keys with a default */
  Bytes scratch;
  bool has_graph;
} XmlGraph;

/* Each sets the place of the frame of an element that has just opened within `parent`. */
void graphml_open(XmlGraph *graph, XmlPlace parent, const XmlElement *element, XmlFrame *frame);
void gexf_open(XmlGraph *graph, XmlPlace parent, const XmlElement *element, XmlFrame *frame);

void xml_graph_open_graph(XmlGraph *graph, XmlPlace parent, XmlFrame *frame);
void xml_graph_open_node(XmlGraph *graph, const XmlElement *element, XmlFrame *frame);
void xml_graph_open_edge(XmlGraph *graph, const XmlElement *element, XmlFrame *frame);

/* Takes "directed", "undirected" or "mutual" from the attribute, if the element has it. */
void xml_graph_read_way(XmlGraph *graph, const XmlElement *element, const char *attribute,
                        XmlFrame *frame);

/* The key with this id among those for `owner`. One that was not declared is named by its id. */
uint32_t xml_graph_key(XmlGraph *graph, XmlPlace owner, Text id);
void xml_graph_name_key(XmlGraph *graph, uint32_t key, Text name);

/* Gives the frame's node or edge an attribute. */
void xml_graph_give(XmlGraph *graph, const XmlFrame *frame, Attribute attribute);

void xml_graph_close(XmlGraph *graph, const XmlFrame *frame, Text text);
void xml_graph_release(XmlGraph *graph);

#endif
