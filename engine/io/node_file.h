/* A file that lists nodes: one to a line, or in a table, whose column "node" or else whose first
 * column holds them. */
#ifndef DYNDIST_NODE_FILE_H
#define DYNDIST_NODE_FILE_H

#include "engine/io/names.h"
#include "engine/io/notes.h"

/* Their names, in order. Unless it is lenient, an unknown node is an error at its line. `trips`,
 * unless null, gets the number beside each node, or 1 if there are none. */
Words node_file_read(const char *path, Namer namer, bool lenient, Listener listener, Reals *trips);

#endif
