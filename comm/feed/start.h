/* How a feed begins. */
#ifndef DYNDIST_START_H
#define DYNDIST_START_H

#include "comm/feed/feed.h"

/* Takes over the file's graph and names, which all ranks have. The stage's link must be open. */
void feed_start(Feed *feed, const Method *method, const dyndist_options *options, GraphFile file);

#endif
