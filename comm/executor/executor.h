/* What one rank works with. All ranks run the same code on the same state: the graph, its update
 * log, the plan and the schedule. They differ only in their shares of a window's queries, and in
 * the trees that they hold. Whatever decides about a collective must be the same on all. */
#ifndef DYNDIST_EXECUTOR_H
#define DYNDIST_EXECUTOR_H

#include "comm/transport/link.h"
#include "engine/shard/shard.h"

typedef struct {
  Link link;
  Shard shard;
  Layout layout;   /* with the fewest threads that a rank has */
  uint64_t memory; /* for trees, on the rank that has least */
} Executor;

/* The coordinator has the caller. It tells the other ranks of each call that needs them. */
typedef enum {
  CALL_END,
  CALL_APPLY,
  CALL_RAISE_DECIMALS,
  CALL_MATRIX,
  CALL_SUMMARY,
  CALL_IMPACT,
  CALL_BEGIN_REPLAY,
  CALL_END_REPLAY,
  CALL_REPORT,
  CALL_POLL,
} CallKind;

typedef struct {
  CallKind kind;
  uint64_t arguments[16]; /* pointers among them are of no use to the other ranks */
} Call;

static inline void executor_announce(Executor *executor, CallKind kind, const void *arguments,
                                     size_t size) {
  if (executor->link.ranks == 1) return;
  Call call = {.kind = kind};
  assert(size <= sizeof call.arguments);
  if (size) memcpy(call.arguments, arguments, size);
  link_broadcast(&executor->link, &call, sizeof call);
}

/* Takes over the graph. A 0 for the threads or the memory leaves that to each rank. */
void executor_start(Executor *executor, ShardConfig config, Graph graph, DerivedGraph derived,
                    const Names *names);

/* The threads that this rank uses, if `wanted` are asked for; 0 leaves that to it. */
uint32_t executor_threads(const Executor *executor, uint32_t wanted);

/* The same, with those of the other ranks on its machine, as far as it may use their CPUs. */
uint32_t executor_borrow_threads(const Executor *executor, uint32_t wanted);

/* Fails, with advice, unless trees of this total size fit in the ranks' memory. */
void executor_require_memory(const Executor *executor, double bytes, const char *what,
                             const char *instead);

static inline size_t executor_workers(const Executor *executor) {
  return layout_workers(executor->layout);
}

/* Returns the activity that it ends. */
static inline Activity executor_switch(Executor *executor, Activity activity) {
  return stopwatch_switch(&executor->link.watch, activity);
}

#endif
