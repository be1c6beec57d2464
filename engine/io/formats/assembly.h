/* Turns the rows that a reader has taken into the graph that the file means. */
#ifndef DYNDIST_ASSEMBLY_H
#define DYNDIST_ASSEMBLY_H

#include "engine/io/formats/reading.h"

/* Leaves the file with its names, and its edges or a weighted graph. These two do nothing the
 * second time. */
void reading_hand_over(Reading *reading);
void reading_build_graph(Reading *reading);

/* In the graph that was built: the pairs of nodes with an edge between them, either way. */
uint64_t reading_joined_pairs(const Reading *reading);

#endif
