/* A saved study is a sealed row of words: a stamp of what is studied, the number of roots that are
 * done, the totals and each closure's harm. Every release must be able to restore it. */
#ifndef DYNDIST_SAVED_STUDY_H
#define DYNDIST_SAVED_STUDY_H

#include "comm/impact/study.h"

/* Of the sums that have been gathered. */
dyndist_state study_save(Study *study);

/* Returns why it cannot, having changed nothing; or null. */
const char *study_restore(Study *study, dyndist_state state);

#endif
