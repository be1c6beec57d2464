#ifndef DYNDIST_SURVEY_H
#define DYNDIST_SURVEY_H

#include "comm/coordinator/exchange.h"

/* Profiles the present graph, with its samples shared among the shards, which must be current. */
void survey_graph(Exchange *exchange, TimelineId timeline, Profile *profile);

#endif
