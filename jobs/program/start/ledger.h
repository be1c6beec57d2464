/* Compares the ranks' commands without MPI, and without waiting. A PMIx launcher gives the ranks on
 * a machine a folder that it removes afterwards. The first rank to reach its nth command records it
 * there, and the others compare their own nth with that. */
#ifndef DYNDIST_LEDGER_H
#define DYNDIST_LEDGER_H

#include "partition/partition.h"

typedef enum { LEDGER_UNAVAILABLE, LEDGER_SAME, LEDGER_DIFFERENT } LedgerVerdict;

LedgerVerdict ledger_enter(Rank rank, uint64_t command);

#endif
