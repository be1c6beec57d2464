/* How an oracle begins and ends, on all its ranks. */
#ifndef DYNDIST_LIFETIME_H
#define DYNDIST_LIFETIME_H

#include "comm/api/oracle.h"

/* Null when out of memory. */
dyndist_oracle *oracle_allocate(void);

/* Collective over `link`. Hands `oracle` to `result`, or destroys it. */
dyndist_status oracle_start(dyndist_oracle *oracle, Link link, GraphSource source,
                            const dyndist_options *options, dyndist_oracle **result,
                            dyndist_error *error);

/* On the other ranks: takes part in the coordinator's calls, until it lets go. */
void oracle_serve(dyndist_oracle *oracle);

/* Collective. Lets the other ranks go, and closes the link; only dyndist_destroy() may follow. */
void oracle_disconnect(dyndist_oracle *oracle);

#endif
