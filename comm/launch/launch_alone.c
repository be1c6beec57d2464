#include "comm/launch/launch.h"

Launch launch_place(void) { return launch_environment(); }

void launch_join(Launch *launch, int *argc, char ***argv) {
  (void)argc, (void)argv;
  if (launch->ranks > 1)
    launch->problem = "this build has no MPI; run it without a launcher, build with "
                      "-DDYNDIST_MPI=ON, or " LAUNCH_ADVICE;
}

void launch_end(const Launch *launch, int code, bool was_signalled) {
  (void)launch, (void)code, (void)was_signalled;
}

bool launch_agree(const Launch *launch, bool ready) {
  (void)launch;
  return ready;
}

bool launch_all_equal(const Launch *launch, uint64_t value) {
  (void)launch, (void)value;
  return true;
}

dyndist_status launch_open(const Launch *launch, const char *path, const dyndist_options *options,
                           dyndist_oracle **oracle, dyndist_error *error) {
  (void)launch;
  return dyndist_open(path, options, oracle, error);
}
