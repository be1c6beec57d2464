#include "jobs/program/curve/curve_run.h"

const char *const attack_names[ATTACKS] = {"random", "degree",      "adaptive-degree",     "paths",
                                           NULL,     "betweenness", "adaptive-betweenness"};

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

static void list_attacks(CurveRun *curve, const char *list) {
  const char *choices[ATTACKS] = {0};
  for (size_t attack = 0, count = 0; attack < ATTACKS; attack++)
    if (attack_names[attack]) choices[count++] = attack_names[attack];
  for (char *rest = copy_text(list), *word; (word = strsep(&rest, ","));) {
    const size_t choice = arguments_choice("--attack", word + strspn(word, " "), choices);
    const dyndist_attack attack = (dyndist_attack)(choice + (choice >= DYNDIST_ATTACK_NONE));
    for (size_t i = 0; i < curve->attack_count; i++)
      if (curve->attacks[i] == attack)
        fail(STATUS_INVALID, "--attack lists %s twice; --repeats N gives it N seeds",
             choices[choice]);
    curve->attacks[curve->attack_count++] = attack;
  }
}

static void choose_attack(CurveRun *curve, AttackWords words) {
  static const char *const targets[] = {"nodes", "edges", NULL};
  dyndist_curve_options *o = &curve->options;
  list_attacks(curve, words.attack ? words.attack : "random");
  if (words.remove) o->removes_edges = arguments_choice("--remove", words.remove, targets) == 1;
  if (words.until) o->until = parse_percentage(words.until);
  if (!curve->run.ops_path) return;
  curve->attacks[0] = DYNDIST_ATTACK_NONE;
  const char *misplaced = words.attack         ? "--attack"
                          : words.remove       ? "--remove"
                          : words.until        ? "--until"
                          : curve->repeats > 1 ? "--repeats"
                          : curve->order_path  ? "--order"
                                               : NULL;
  if (misplaced)
    fail(STATUS_INVALID, "%s is for an attack, but OPS gives the updates; leave out one of the two",
         misplaced);
}

static void check_values(CurveRun *curve) {
  if (curve->options.steps > DYNDIST_MAX_STEPS)
    fail(STATUS_INVALID, "--steps takes at most %d", DYNDIST_MAX_STEPS);
  if (curve->repeats > DYNDIST_MAX_STEPS)
    fail(STATUS_INVALID, "--repeats takes at most %d", DYNDIST_MAX_STEPS);
  if (curve->order_path && curve_series_count(curve) > 1)
    fail(STATUS_INVALID,
         "--order is for one attack, with no repeats; --seed gives each repeat by itself");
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
                            {"--repeats", VALUE_POSITIVE, &curve->repeats},
                            {"--order", VALUE_TEXT, &curve->order_path},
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
  curve->options.with_order = curve->order_path != NULL;
  choose_attack(curve, words);
  check_values(curve);
  const NamedFile outputs[] = {{"--histogram", curve->histogram_path},
                               {"--plot", curve->plot_path},
                               {"--order", curve->order_path}};
  run_check_options(run, NULL, 0, outputs, LENGTH(outputs));
}
