#include "comm/launch.h"

Launch launch_begin(int *argc, char ***argv) {
  (void)argc, (void)argv;
  const Launch place = launch_environment();
  if (place.ranks <= 1) return (Launch){.ranks = 1};
  return (Launch){
      place.rank, place.ranks, false,
      "this build has no MPI; run it without a launcher, or build with -DDYNDIST_MPI=ON"};
}

void launch_end(const Launch *launch) { (void)launch; }

bool launch_agree(const Launch *launch, bool ready) {
  (void)launch;
  return ready;
}

dyndist_status launch_open(const Launch *launch, const char *path, const dyndist_options *options,
                           dyndist_oracle **oracle, dyndist_error *error) {
  (void)launch;
  return dyndist_open(path, options, oracle, error);
}
