#include "comm/executor/executor.h"

#include "engine/base/team.h"

static Share share_of_machine(const Executor *executor) {
  return executor->link.ranks > 1 ? executor->link.share : machine_whole();
}

uint32_t executor_threads(const Executor *executor, uint32_t wanted) {
  return wanted ? wanted : machine_threads_for(share_of_machine(executor));
}

static void try_team(void *threads) { team_require(*(uint32_t *)threads); }

/* Nobody has asked for so many, so it is no error if the system refuses them. */
uint32_t executor_borrow_threads(const Executor *executor, uint32_t wanted) {
  const uint32_t own = executor_threads(executor, wanted);
  uint32_t all = MIN(own * executor->link.local_ranks, machine_whole().cpus);
  return all > own && attempt(current_heap(), try_team, &all, &(Failure){0}) ? all : own;
}

void executor_start(Executor *executor, ShardConfig config, Graph graph, DerivedGraph derived,
                    const Names *names) {
  Link *link = &executor->link;
  config.threads = executor_threads(executor, config.threads);
  if (!config.memory) config.memory = share_of_machine(executor).bytes / 2;
  config.vectors = MIN(config.vectors, bundle_cpu_vectors());
  shard_init(&executor->shard, config, graph, derived, names);
  executor->layout = (Layout){link->ranks, (uint32_t)link_least(link, config.threads)};
  executor->memory = link_least(link, config.memory);
}

void executor_require_memory(const Executor *executor, double bytes, const char *what,
                             const char *instead) {
  const double share = bytes / executor->link.ranks;
  if (share > (double)executor->memory)
    fail(STATUS_RESOURCES,
         "%s would need about %s per rank, but --memory is %s; raise it, add ranks, or try %s",
         what, size_text(share).text, size_text((double)executor->memory).text, instead);
}
