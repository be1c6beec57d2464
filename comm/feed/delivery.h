/* Gives the caller a window's answers. Each rank names the nodes of its own, and makes text of them
 * if that is wanted; the coordinator hands the pieces over in order. */
#ifndef DYNDIST_DELIVERY_H
#define DYNDIST_DELIVERY_H

#include "comm/executor/window.h"
#include "comm/include/dyndist.h"
#include "comm/transport/message.h"

/* Where answers go, on the coordinator. With neither call, all are kept. */
typedef struct {
  dyndist_receiver receiver;
  dyndist_writer writer;
  void *context;
} Recipient;

/* Makes one piece: some of a rank's answers in a row. */
typedef struct {
  Span queries;
  Bytes message;
  Nodes path;
  Words paths;
  uint64_t path_nodes, unproven;
  char gap[FALSE_SHARING_GAP];
} PieceWriter;

/* Zeroed at first, but for the first four. */
typedef struct {
  Executor *executor;
  const Window *window;
  const Names *names;
  bool is_weighted;
  Recipient recipient; /* the other ranks know only which calls it has */
  uint32_t decimals;
  VECTOR(int64_t) answers; /* that are kept */
  Words paths;
  uint64_t unproven; /* on the coordinator: all answers so far that are not known to be exact */
  Indices homes;     /* of the pieces in hand */
  VECTOR(PieceWriter) writers;
  size_t own_pieces;
  Bytes message;
  Inbox inbox;
  Reader *readers;
} Delivery;

/* For the queries that were asked. Returns the nodes of this rank's paths. */
uint64_t deliver(Delivery *delivery);

#endif
