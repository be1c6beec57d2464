/* Up to MOST_MOMENTS of a curve, and how far the work on each has come.
 *
 * Every moment first has a census. Its samples are then drawn and enlarged, all moments in step so
 * that one tree serves many, until its intervals are narrow enough or all pairs look cheaper. The
 * moments that take all pairs come last. Each of these choices rests on counts and on whole rounds
 * of samples, never on a clock or on how a round was cut into requests. */
#ifndef DYNDIST_CHAPTER_H
#define DYNDIST_CHAPTER_H

#include "comm/summary/backlog.h"
#include "engine/summary/sample.h"
#include "engine/summary/story.h"

typedef enum { FRAME_NEW, FRAME_SAMPLED, FRAME_EXHAUSTIVE, FRAME_DONE } FrameStage;

/* One moment. */
typedef struct {
  uint64_t stage;
  Scene scene;
  CensusCounts counts;
  Backlog backlog;
  Tally tally; /* of the sources that are in no stratum */
  Strata strata;
} Frame;

typedef struct {
  WorkshopOrder order;
  double error;
  bool runs_backward;
  uint64_t tours_done;
  VECTOR(Frame) frames;
} Chapter;

/* Has the farm do one round of what comes next. The farm has the chapter's history. */
void chapter_advance(Chapter *chapter, Farm *farm, double seconds);

double chapter_share_done(const Chapter *chapter);

static inline Sample frame_sample(const Chapter *chapter, const Frame *frame) {
  return (Sample){&frame->tally, frame->strata, chapter->order.shape.weighted,
                  chapter->order.shape.directed};
}

void chapter_clear(Chapter *chapter);

#endif
