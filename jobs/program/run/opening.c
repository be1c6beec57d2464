#include "jobs/program/run/run.h"

static void destroy_oracle(void *context) { dyndist_destroy(*(dyndist_oracle **)context); }

void run_open_oracle(Run *run) {
  dyndist_oracle **oracle = allocate_resource(sizeof(dyndist_oracle *), destroy_oracle);
  dyndist_error error;
  run->job->ranks_called = true;
  launch_agree(&run->job->launch, true);
  require_success(launch_open(&run->job->launch, run->graph_path, &run->options, oracle, &error),
                  &error);
  run->oracle = *oracle;
  dyndist_watch_flag(run->oracle, run->job->stop_flag);
}
