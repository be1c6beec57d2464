/* A request as a shard handles it, and what the handlers of several kinds share. */
#ifndef DYNDIST_HANDLING_H
#define DYNDIST_HANDLING_H

#include "comm/server/server.h"

typedef struct {
  Server *server;
  Shard *shard;
  Reader common, personal;
  Cargo cargo;
  Bytes *reply;
  uintptr_t end; /* of the common message */
} Request;

static inline void request_put_walks(Request *request) {
  Worker *workers = request->shard->workers;
  for (uint32_t thread = 1; thread < request->shard->config.threads; thread++) {
    APPEND(workers[0].walks, workers[thread].walks.at, workers[thread].walks.count);
    workers[thread].walks.count = 0;
  }
  PUT_VECTOR(request->reply, workers[0].walks);
  workers[0].walks.count = 0;
}

static inline uint32_t server_claim_lot(Server *server) {
  const uint32_t lot = server->may_claim ? server->link.calls->claim_lot(&server->link) : NO_LOT;
  server->may_claim = lot != NO_LOT;
  return lot;
}

/* Tells rank 0 which lot the reply goes on with, if any. */
static inline bool request_take_lot(Request *request, uint32_t *lot) {
  *lot = server_claim_lot(request->server);
  PUT_ONE(request->reply, *lot);
  return *lot != NO_LOT;
}

#endif
