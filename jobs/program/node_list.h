/* A file that lists nodes, one to a line. */
#ifndef DYNDIST_NODE_LIST_H
#define DYNDIST_NODE_LIST_H

#include "comm/include/dyndist.h"
#include "engine/base/vector.h"

typedef VECTOR(dyndist_node) NodeList;

/* Unless it is lenient, an unknown node is an error at its line. */
NodeList node_list_read(const char *path, dyndist_oracle *oracle, bool lenient);

NodeList node_list_of_all(dyndist_oracle *oracle);

#endif
