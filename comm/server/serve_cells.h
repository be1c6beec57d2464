/* A shard's handlers for the separators' requests, which comm/server/requests.h describes. */
#ifndef DYNDIST_SERVE_CELLS_H
#define DYNDIST_SERVE_CELLS_H

#include "comm/server/handling.h"

void serve_edits(Request *request);
void serve_splits(Request *request);
void serve_scouting(Request *request);
void serve_joint_round(Request *request);
void serve_lot(Request *request);

/* On a depot. */
void serve_store(Request *request);
void serve_giving_back(Request *request);
void serve_fetch(Request *request);
void serve_lower(Request *request);
void serve_withdrawal(Request *request);

#endif
