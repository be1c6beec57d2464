#include "jobs/program/curve/curve_run.h"

const char *const attack_names[] = {"random", "degree", "adaptive-degree", "paths", NULL};

/* As the user gave them; null if not. */
typedef struct {
  const char *attack, *remove, *until;
} AttackWords;

/* A bare number could be a count, a share or a percentage, so the sign is required. */
static double parse_percentage(const char *word) {
  char *rest;
  const double percent = strtod(word, &rest);
  if (strspn(word, "0123456789.") != (size_t)(rest - word) || rest == word ||
      strcmp(rest, "%") != 0 || percent > 100)
    fail(STATUS_INVALID, "--until takes a share from 0%% to 100%%, such as 20%%, not \"%s\"", word);
  return percent / 100;
}

static void choose_attack(CurveRun *curve, AttackWords words) {
  static const char *const targets[] = {"nodes", "edges", NULL};
  dyndist_curve_options *o = &curve->options;
  if (words.attack)
    o->attack = (dyndist_attack)arguments_choice("--attack", words.attack, attack_names);
  if (words.remove) o->removes_edges = arguments_choice("--remove", words.remove, targets) == 1;
  if (words.until) o->until = parse_percentage(words.until);
  if (!curve->run.ops_path) return;
  o->attack = DYNDIST_ATTACK_NONE;
  if (words.attack || words.remove || words.until)
    fail(STATUS_INVALID, "%s is for an attack, but OPS gives the updates; leave out one of the two",
         words.attack   ? "--attack"
         : words.remove ? "--remove"
                        : "--until");
}

static void check_values(CurveRun *curve) {
  if (curve->options.steps > DYNDIST_MAX_STEPS)
    fail(STATUS_INVALID, "--steps takes at most %d", DYNDIST_MAX_STEPS);
  if (curve->options.relative_error >= 1)
    fail(STATUS_INVALID, "--error takes a share below 1, such as 0.01 for 1%%");
}

void curve_parse_arguments(CurveRun *curve, Arguments arguments) {
  Run *run = &curve->run;
  AttackWords words = {0};
  const Option options[] = {{"--attack", VALUE_TEXT, &words.attack},
                            {"--remove", VALUE_TEXT, &words.remove},
                            {"--until", VALUE_TEXT, &words.until},
                            {"--steps", VALUE_POSITIVE, &curve->options.steps},
                            {"--error", VALUE_REAL, &curve->options.relative_error},
                            {"--histogram", VALUE_TEXT, &curve->histogram_path},
                            {"--plot", VALUE_TEXT, &curve->plot_path},
                            {"--seed", VALUE_COUNT, &run->options.seed},
                            RUN_OPTIONS(*run),
                            {0}};
  const char *paths[2] = {0};
  arguments_parse(arguments, options, "GRAPH [OPS]", paths);
  run->graph_path = paths[0];
  run->ops_path = paths[1];
  curve->options.with_histograms = curve->histogram_path != NULL;
  choose_attack(curve, words);
  check_values(curve);
  const NamedFile outputs[] = {{"--histogram", curve->histogram_path},
                               {"--plot", curve->plot_path}};
  run_check_options(run, NULL, 0, outputs, LENGTH(outputs));
}
