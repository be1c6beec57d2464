/* Has the method answer the window that the feed has gathered, and revise its plan. */
#ifndef DYNDIST_ANSWERING_H
#define DYNDIST_ANSWERING_H

#include "comm/coordinator/feed.h"

void feed_run_window(Feed *feed);

/* For a method that plans, after a window. */
void feed_end_epoch(Feed *feed);

#endif
