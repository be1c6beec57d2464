/* The first path, from a bundle's levels. */
#ifndef DYNDIST_BUNDLE_PATH_H
#define DYNDIST_BUNDLE_PATH_H

#include "engine/paths/core_path.h"
#include "engine/trees/bundle.h"

/* `length` is the least way over any root. If the graph's first path passes a root, this appends
 * it. Otherwise it appends a walk that comes later, or returns false. */
bool bundle_path(const Bundle *bundle, Tight *tight, const PathQuery *query, Weight length,
                 Nodes *path);

#endif
