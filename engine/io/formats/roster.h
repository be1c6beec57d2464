/* The nodes and edges of formats that give them ids and attributes: GML, GraphML, GEXF and Pajek.
 * Edges refer to ids, and may come before their nodes. --names renames the nodes at the end. */
#ifndef DYNDIST_ROSTER_H
#define DYNDIST_ROSTER_H

#include "engine/io/formats/weight_attribute.h"

typedef struct {
  uint64_t line;     /* of its declaration, or else of its first mention */
  uint32_t spelling; /* a hash of its id as written */
  bool is_declared;
} RosterEntry;

typedef struct {
  Reading *reading;
  VECTOR(RosterEntry) entries; /* by node, unless the file only counts its nodes */
  Bytes flat;
  WeightPicker weights;

  /* By the attribute of --names; without it, by the first one that is a label. */
  Names renamed;
  Words new_names, new_name_lines; /* by node; NO_NAME until it has one */
  const char *label;
  Names attributes; /* those that nodes have, to list them in a message */
} Roster;

static inline Roster roster_of(Reading *reading) {
  return (Roster){.reading = reading, .weights.reading = reading};
}

/* The node with this id, which is new if there was none. */
Node roster_mention(Roster *roster, Text id);

/* The same, where the file declares the node. */
Node roster_declare(Roster *roster, Text id);

/* For an attribute that only draws the node; it counts if it is an x or a y. */
void roster_position(Roster *roster, Node node, Attribute attribute);

void roster_node_attribute(Roster *roster, Node node, Attribute attribute);

/* Closes an edge that `weights` has open, and has been given the attributes of. */
void roster_edge(Roster *roster, Edge edge, Way way);

/* The first node that only edges mention, or NO_NODE. */
Node roster_first_undeclared(const Roster *roster);

/* Gives the nodes their final names, builds the graph, and releases the roster. */
void roster_finish(Roster *roster);

#endif
