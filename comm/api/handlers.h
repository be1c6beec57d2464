/* Each rank's part in the calls of comm/executor/executor.h. Each is beside its public call. */
#ifndef DYNDIST_HANDLERS_H
#define DYNDIST_HANDLERS_H

#include "comm/api/oracle.h"

void handle_apply(dyndist_oracle *oracle, void *arguments);
void handle_raise_decimals(dyndist_oracle *oracle, void *arguments);
void handle_matrix(dyndist_oracle *oracle, void *arguments);
void handle_summary(dyndist_oracle *oracle, void *arguments);
void handle_impact(dyndist_oracle *oracle, void *arguments);
void handle_begin_replay(dyndist_oracle *oracle, void *arguments);
void handle_end_replay(dyndist_oracle *oracle, void *arguments);
void handle_report(dyndist_oracle *oracle, void *arguments);
void handle_poll(dyndist_oracle *oracle, void *arguments);

#endif
