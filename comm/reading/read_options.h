/* How an oracle with given options reads its file. */
#ifndef DYNDIST_READ_OPTIONS_H
#define DYNDIST_READ_OPTIONS_H

#include "comm/include/dyndist.h"
#include "engine/io/graph_file.h"

ReadOptions read_options_of(const dyndist_options *options);

#endif
