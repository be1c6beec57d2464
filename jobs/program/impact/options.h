/* The command line of "dyndist impact". */
#ifndef DYNDIST_IMPACT_OPTIONS_H
#define DYNDIST_IMPACT_OPTIONS_H

#include "comm/include/dyndist_impact.h"
#include "jobs/program/run/run.h"

/* A path is null if it is not given. */
typedef struct {
  const char *demand_path, *from_path, *to_path;
  bool nearest;
  dyndist_subject subject;
  const char *candidates_path, *scenarios_path;
  const char *coordinates_path, *geojson_path, *plot_path;
} ImpactOptions;

ImpactOptions impact_parse_arguments(Run *run, Arguments arguments);

static inline bool impact_needs_coordinates(const ImpactOptions *options) {
  return options->geojson_path || (options->plot_path && !options->scenarios_path);
}

#endif
