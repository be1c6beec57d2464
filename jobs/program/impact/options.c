#include "jobs/program/impact/options.h"

static void require_fitting(const Run *run, const ImpactOptions *o, const char *close) {
  if (o->demand_path && (o->from_path || o->to_path || o->nearest))
    fail(STATUS_INVALID,
         "--from, --to and --nearest make trips in place of --demand; leave out one or the other");
  if (o->nearest && !o->to_path)
    fail(STATUS_INVALID, "--nearest needs --to FILE, which lists the destinations");
  if (o->scenarios_path && (close || o->candidates_path))
    fail(STATUS_INVALID, "--scenarios says what is closed, so leave out %s",
         close ? "--close" : "--candidates");
  if (impact_needs_coordinates(o) && !o->coordinates_path && !is_regular_file(run->graph_path))
    fail(STATUS_INVALID,
         "a map needs --coordinates FILE, unless GRAPH is a file that can be read again");
}

ImpactOptions impact_parse_arguments(Run *run, Arguments arguments) {
  static const char *const subjects[] = {"edges", "roads", "nodes", NULL};
  ImpactOptions o = {0};
  const char *close = NULL, *paths[2] = {0};
  const Option options[] = {{"--demand", VALUE_TEXT, &o.demand_path},
                            {"--from", VALUE_TEXT, &o.from_path},
                            {"--to", VALUE_TEXT, &o.to_path},
                            {"--nearest", VALUE_FLAG, &o.nearest},
                            {"--close", VALUE_TEXT, &close},
                            {"--candidates", VALUE_TEXT, &o.candidates_path},
                            {"--scenarios", VALUE_TEXT, &o.scenarios_path},
                            {"--coordinates", VALUE_TEXT, &o.coordinates_path},
                            {"--geojson", VALUE_TEXT, &o.geojson_path},
                            {"--plot", VALUE_TEXT, &o.plot_path},
                            RUN_OPTIONS(*run),
                            {0}};
  arguments_parse(arguments, options, "GRAPH [OPS]", paths);
  run->graph_path = paths[0];
  run->ops_path = paths[1];
  if (close) o.subject = (dyndist_subject)arguments_choice("--close", close, subjects);
  if (!run->options.ids) run->options.ids = "row";
  require_readable(run->graph_path);
  require_fitting(run, &o, close);
  const NamedFile inputs[] = {{"--demand", o.demand_path},
                              {"--from", o.from_path},
                              {"--to", o.to_path},
                              {"--candidates", o.candidates_path},
                              {"--scenarios", o.scenarios_path},
                              {"--coordinates", o.coordinates_path}},
                  outputs[] = {{"--geojson", o.geojson_path}, {"--plot", o.plot_path}};
  run_check_options(run, inputs, LENGTH(inputs), outputs, LENGTH(outputs));
  require_readable(run->ops_path);
  for (size_t i = 0; i < LENGTH(inputs); i++) require_readable(inputs[i].path);
  return o;
}
