/* What the caller sees of a study. */
#ifndef DYNDIST_RANKING_H
#define DYNDIST_RANKING_H

#include "comm/impact/study.h"

/* The first fills in what is known from the start. The second takes the gathered sums. */
void ranking_begin(Study *study);
void ranking_finish(Study *study);

#endif
