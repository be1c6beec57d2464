/* Gives all ranks what the coordinator has read. They then prepare the graph together: each builds,
 * orders and renumbers a part. The graph is the same on any layout. */
#ifndef DYNDIST_LOADING_H
#define DYNDIST_LOADING_H

#include "comm/transport/link.h"
#include "engine/io/graph_file.h"

/* The other ranks' file is zeroed. */
void loading_share(Link *link, GraphFile *file);

#endif
