/* The reader of each graph format. */
#ifndef DYNDIST_READERS_H
#define DYNDIST_READERS_H

#include "engine/io/formats/reading.h"

void read_edge_list(Reading *reading);
void read_metis(Reading *reading);
void read_matrix_market(Reading *reading);
void read_dimacs(Reading *reading);
void read_gml(Reading *reading);
void read_xml_graph(Reading *reading);
void read_pajek(Reading *reading);
void read_tntp(Reading *reading);
void read_node_lists(Reading *reading);

/* Reads the file if it is consistent METIS from end to end; else rewinds it and returns false. */
bool try_metis(Reading *reading);

#endif
