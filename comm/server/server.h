/* The shard's end of the protocol. Every rank has a server; rank 0 calls its own directly. */
#ifndef DYNDIST_SERVER_H
#define DYNDIST_SERVER_H

#include "comm/server/depot.h"
#include "comm/server/requests.h"
#include "comm/transport/link.h"
#include "engine/io/chunk.h"

#include <signal.h>

typedef struct {
  Link link;
  Stopwatch watch;
  Shard shard;
  Graph loaded; /* the graph for REQUEST_LOAD to take over */
  Inbox inbox;  /* on the other ranks */
  Bytes reply;
  Cargoes reply_cargo;
  Depot depot;
  Bytes question; /* to another rank's depot */
  Reply answer;   /* from it */
  Names names;    /* for REQUEST_READ: only the indexes of numbered nodes */
  Chunk chunk;
  Bytes least;    /* beside the reply: items of which rank 0 wants only the minima over all ranks */
  bool may_claim; /* the request has lots, and this rank has not yet been refused one */
  const volatile sig_atomic_t *stop_flag; /* may be null */
} Server;

void server_handle(Server *server, const Bytes *common, const Bytes *personal, Cargo cargo,
                   Bytes *reply);

/* Zeroed but for the first two. */
typedef struct {
  Server *server;
  Failure *failure;
  /* Unless this is 0, a rank that always stocks first waits from then for as long as a few steps
   * take. That spares those in a chain of short requests. */
  double since;
  double step_seconds;
  bool goes_on;
} Idleness;

/* The step of a Pastime that stocks memory. */
bool server_pass_time(void *idleness);

/* The shard loop: answers requests until the coordinator sends an outcome, and returns that. */
Failure server_run(Server *server);

#endif
