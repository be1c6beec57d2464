/* "dyndist status": tells a script how far a run has come, whatever its launcher's exit code. */
#include "jobs/program/commands.h"
#include "jobs/program/output.h"
#include "jobs/program/run/checkpoint.h"

#include <inttypes.h>

int command_status(Arguments arguments, Invocation *job) {
  (void)job;
  const char *path;
  arguments_parse(arguments, (const Option[]){{0}}, "CHECKPOINT", &path);
  Checkpoint checkpoint;
  if (!checkpoint_read(path, &checkpoint))
    fail(STATUS_INVALID, "%s: there is no such checkpoint", path);
  Output *output = output_open(NULL);
  output_printf(output, "finished %s\noperations %" PRIu64 "\nanswer_bytes %" PRIu64 "\n",
                checkpoint.is_finished ? "yes" : "no", checkpoint.operations,
                checkpoint.output_bytes);
  output_close(output);
  return checkpoint.is_finished ? 0 : EXIT_STOPPED;
}
