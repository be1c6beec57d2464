/* What each rank does in a round of the task farm. */
#ifndef DYNDIST_SERVE_H
#define DYNDIST_SERVE_H

#include "comm/transport/message.h"
#include "engine/summary/summarizer.h"

/* A round begins with its kind. The comments give the arrays that follow in the common message,
 * then in a rank's personal one, then in its reply. Every reply ends with the tallies that have
 * been added to: their TallySums, and then the bins of each. */
typedef enum {
  SUMMARY_OPEN,        /* SummarizerOrder, TimedEdges; -; - */
  SUMMARY_CLOSE,       /* -; -; - */
  SUMMARY_CENSUS,      /* -; CensusTasks; for each its CensusCounts, StratumSizes and candidates */
  SUMMARY_VISIT,       /* -; Visits; Readings */
  SUMMARY_MS_BFS,      /* the seconds; MsBfsTasks; what is left of those */
  SUMMARY_FOLLOW,      /* Moments; Strips; - */
  SUMMARY_TRAFFIC,     /* whether by edge; Strips; loads, or none if there were no strips */
  SUMMARY_BETWEENNESS, /* likewise */
} SummaryKind;
enum { SUMMARY_KINDS = SUMMARY_BETWEENNESS + 1 };

typedef struct {
  uint64_t number;
  Sums sums;
} TallySums;

void summary_serve(Shard *shard, Reader *common, Reader *personal, Bytes *reply);

#endif
