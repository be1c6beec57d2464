/* Whether a file is SIF or adjacency lists, which have no keyword to show it. */
#ifndef DYNDIST_NODE_LISTS_H
#define DYNDIST_NODE_LISTS_H

#include "engine/io/formats/reading.h"

bool could_be_sif(Reading *reading);

/* Unless the file's name or comments hint at them, only "node: neighbours" is sign enough. */
bool could_be_adjacency_lists(Reading *reading, bool is_hinted);

/* Reads the file if it is such lists from end to end; else rewinds it and returns false. */
bool try_adjacency_lists(Reading *reading);

#endif
