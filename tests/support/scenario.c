#include "tests/support/scenario.h"

#include "tests/support/testing.h"

dyndist_options options_for(dyndist_algorithm algorithm, double epsilon, bool eager) {
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.algorithm = algorithm;
  options.epsilon = epsilon;
  options.eager = eager;
  options.threads = 1;
  return options;
}

static dyndist_op next_insertion(const Reference *graph, uint64_t *seed, const Scenario *scenario) {
  const Node size = reference_size(graph), u = draw(seed, size);
  const dyndist_op *earlier = &scenario->ops.at[draw(seed, scenario->ops.count)];
  switch (size ? draw(seed, 6) : 0) {
  case 0: return (dyndist_op){DYNDIST_INSERT, u, size};
  case 1: return (dyndist_op){DYNDIST_INSERT, u, draw(seed, size)};
  case 2: return (dyndist_op){DYNDIST_INSERT, u, (u + 1 + draw(seed, 3)) % size};
  default: break;
  }
  if (!scenario->edges.count) return (dyndist_op){DYNDIST_INSERT, earlier->u, u};
  const dyndist_edge edge = scenario->edges.at[draw(seed, scenario->edges.count)];
  return (dyndist_op){DYNDIST_INSERT, edge.v, edge.u};
}

void scenario_ask(Scenario *scenario, Node size, uint32_t count, uint64_t *seed) {
  for (uint32_t i = 0; size && i < count; i++) {
    const Node u = draw(seed, size),
               v = draw(seed, 4) ? draw(seed, size) : (u + draw(seed, 40)) % size;
    PUSH(scenario->ops, (dyndist_op){draw(seed, 8) ? DYNDIST_DISTANCE : DYNDIST_PATH, u, v});
  }
}

static void add_update(Scenario *scenario, Reference *graph, dyndist_op op) {
  reference_apply(graph, op);
  PUSH(scenario->ops, op);
}

Scenario scenario_make(Recipe recipe) {
  Scenario scenario = {.recipe = recipe};
  Reference graph = reference_make(recipe.family, recipe.nodes, recipe.seed);
  const Edges edges = reference_edges(&graph);
  for (size_t i = 0; i < edges.count; i++)
    PUSH(scenario.edges, (dyndist_edge){edges.at[i].u, edges.at[i].v});
  RESERVE(scenario.ops, 1);
  uint64_t seed = recipe.seed + 77;
  scenario_ask(&scenario, recipe.nodes, recipe.queries, &seed);
  for (uint32_t update = 0; update < recipe.updates; update++) {
    Edge edge;
    if (draw(&seed, 100) < recipe.insertion_percent) {
      const dyndist_op op = next_insertion(&graph, &seed, &scenario);
      add_update(&scenario, &graph, op);
      /* A run at either end of that edge, which `phased` counts as the same update. */
      const dyndist_node center = draw(&seed, 2) ? op.u : op.v;
      while (!draw(&seed, 4))
        add_update(&scenario, &graph,
                   (dyndist_op){DYNDIST_INSERT,
                                (center + 2 + draw(&seed, 4)) % reference_size(&graph), center});
    } else if (reference_random_edge(&graph, &seed, &edge)) {
      add_update(&scenario, &graph,
                 (dyndist_op){draw(&seed, 40) ? DYNDIST_DELETE : DYNDIST_ISOLATE, edge.u, edge.v});
    } else if (!recipe.insertion_percent) {
      break;
    }
    scenario_ask(&scenario, reference_size(&graph), recipe.queries, &seed);
  }
  return scenario;
}

dyndist_oracle *scenario_open(const Scenario *scenario, const dyndist_options *options) {
  dyndist_oracle *oracle;
  dyndist_error error;
  dyndist_options own = *options;
  own.directed = scenario->measure.directed;
  if (scenario->measure.weights
          ? dyndist_create_weighted(scenario->recipe.nodes, scenario->edges.at,
                                    scenario->edge_weights.at, scenario->edges.count, &own, &oracle,
                                    &error)
          : dyndist_create(scenario->recipe.nodes, scenario->edges.at, scenario->edges.count, &own,
                           &oracle, &error))
    FAIL("%s", error.message);
  return oracle;
}

bool scenario_receive(void *context, const int64_t *answers, size_t count,
                      const dyndist_node *paths) {
  Reception *reception = context;
  const Scenario *scenario = reception->scenario;
  for (const int64_t *answer = answers; answer < answers + count;) {
    assert_true(reception->next_op < scenario->ops.count);
    const dyndist_op_kind kind = scenario->ops.at[reception->next_op++].kind;
    if (kind != DYNDIST_DISTANCE && kind != DYNDIST_PATH) continue;
    PUSH(reception->transcript, *answer);
    bool goes_on = kind == DYNDIST_PATH && *answer >= 0;
    for (int64_t step = 0; goes_on; step++) {
      goes_on = scenario->measure.weights ? *paths != DYNDIST_NO_NODE : step < *answer;
      PUSH(reception->transcript, (int64_t)*paths++);
    }
    answer++;
  }
  return true;
}

Transcript scenario_feed(const Scenario *scenario, dyndist_oracle *oracle, size_t batch) {
  Reception reception = {scenario};
  RESERVE(reception.transcript, 0);
  for (size_t at = 0, count; at < scenario->ops.count; at += count) {
    const dyndist_op *ops = scenario->ops.at + at;
    count = MIN(batch, scenario->ops.count - at);
    dyndist_results results;
    dyndist_error error;
    const Weight *weights = scenario->measure.weights ? scenario->op_weights.at + at : NULL;
    if (dyndist_apply_weighted(oracle, ops, weights, count, &results, &error))
      FAIL("%s", error.message);
    size_t queries = 0;
    for (size_t i = 0; i < count; i++)
      queries += ops[i].kind == DYNDIST_DISTANCE || ops[i].kind == DYNDIST_PATH;
    assert_int_equal(queries, results.answer_count);
    scenario_receive(&reception, results.answers, queries, results.paths);
  }
  return reception.transcript;
}

static bool is_plain(const Scenario *scenario, size_t index) {
  const dyndist_op_kind kind = scenario->ops.at[index].kind;
  return kind == DYNDIST_DISTANCE || kind == DYNDIST_DELETE ||
         (kind == DYNDIST_INSERT &&
          (!scenario->measure.weights || scenario->op_weights.at[index] == DYNDIST_LAST_WEIGHT));
}

/* The text has no byte to spare, so that a sanitizer sees any read past it. */
static char *text_of_ops(const Scenario *scenario, size_t first, size_t end, size_t *size) {
  char *text = NULL;
  FILE *stream = open_memstream(&text, size);
  for (size_t i = first; i < end; i++) {
    const dyndist_op op = scenario->ops.at[i];
    fprintf(stream, "%c %llu %llu%s\n", op.kind, (unsigned long long)op.u, (unsigned long long)op.v,
            is_plain(scenario, i) || op.kind != DYNDIST_INSERT ? "" : " 1");
  }
  fclose(stream);
  char *exact = memcpy(malloc(*size), text, *size);
  free(text);
  return exact;
}

dyndist_status scenario_feed_lines(const Scenario *scenario, dyndist_oracle *oracle, size_t first,
                                   size_t end, dyndist_receiver receiver, void *context) {
  size_t size;
  char *text = text_of_ops(scenario, first, end, &size);
  dyndist_status status = DYNDIST_OK;
  for (size_t at = 0; first < end && !status;) {
    dyndist_line_results results;
    status = dyndist_apply_lines(oracle, text + at, size - at, receiver, context, &results, NULL);
    if (status) break;
    assert_int_equal(results.lines > 0, is_plain(scenario, first));
    at += results.bytes;
    first += results.lines;
    if (results.lines) continue;
    status = dyndist_apply_to(oracle, scenario->ops.at + first,
                              scenario->measure.weights ? scenario->op_weights.at + first : NULL, 1,
                              true, receiver, context, NULL, NULL);
    while (text[at++] != '\n') continue;
    first++;
  }
  free(text);
  return status || end < scenario->ops.count
             ? status
             : dyndist_apply_to(oracle, NULL, NULL, 0, false, receiver, context, NULL, NULL);
}

void assert_same_plan(dyndist_oracle *first, dyndist_oracle *second) {
  dyndist_state states[2];
  assert_int_equal(dyndist_save(first, &states[0], NULL), DYNDIST_OK);
  assert_int_equal(dyndist_save(second, &states[1], NULL), DYNDIST_OK);
  assert_int_equal(states[0].size, states[1].size);
  assert_memory_equal(states[0].bytes, states[1].bytes, states[0].size);
}

Transcript scenario_run(const Scenario *scenario, const dyndist_options *options, size_t batch) {
  dyndist_oracle *oracle = scenario_open(scenario, options);
  const Transcript transcript = scenario_feed(scenario, oracle, batch);
  dyndist_destroy(oracle);
  return transcript;
}

/* In whole thousandths, which every epsilon in the tests is. */
static int64_t most_allowed(const dyndist_options *options, dyndist_algorithm algorithm,
                            int64_t distance) {
  if (algorithm == DYNDIST_EXACT || distance <= 0) return distance;
  const int64_t bound = distance + distance * (int64_t)(options->epsilon * 1000 + 0.5) / 1000;
  return bound + (algorithm == DYNDIST_EMULATOR      ? 2
                  : algorithm == DYNDIST_EMULATOR_2X ? distance
                                                     : 0);
}

static void check_path(const Reference *graph, dyndist_op op, const int64_t *nodes,
                       int64_t length) {
  assert_int_equal(nodes[0], op.u);
  assert_int_equal(nodes[length], op.v);
  bool *seen = NEW(bool, reference_size(graph));
  for (int64_t i = 0; i <= length; i++) {
    assert_false(seen[nodes[i]]);
    seen[nodes[i]] = true;
    if (i) assert_true(reference_has(graph, nodes[i - 1], nodes[i]));
  }
  release(seen);
}

/* Each step goes to the least neighbour that is nearer to the end. */
static void check_first_path(Reference *graph, const int64_t *nodes, int64_t length) {
  const Level *levels = reference_levels(graph, nodes[length]);
  for (int64_t i = 0; i < length; i++)
    for (size_t slot = 0; slot < graph->lists.at[nodes[i]].count; slot++) {
      const Node other = graph->lists.at[nodes[i]].at[slot];
      assert_true(levels[other] >= levels[nodes[i]] || other >= nodes[i + 1]);
    }
}

void scenario_check(const Scenario *scenario, const dyndist_options *options, Transcript transcript,
                    Findings *findings) {
  const Recipe recipe = scenario->recipe;
  Reference graph = reference_make(recipe.family, recipe.nodes, recipe.seed);
  const int64_t *next = transcript.at;
  for (size_t i = 0; i < scenario->ops.count; i++) {
    const dyndist_op op = scenario->ops.at[i];
    reference_apply(&graph, op);
    if (op.kind != DYNDIST_DISTANCE && op.kind != DYNDIST_PATH) continue;
    const Level level = reference_levels(&graph, op.u)[op.v];
    const int64_t distance = level == NO_LEVEL ? -1 : (int64_t)level, answer = *next++;
    if (answer < distance || answer > most_allowed(options, options->algorithm, distance))
      FAIL("family %d, %u nodes, seed %d, algorithm %d, epsilon %g, operation %zu: %d for distance "
           "%d",
           recipe.family, recipe.nodes, (int)recipe.seed, options->algorithm, options->epsilon, i,
           (int)answer, (int)distance);
    findings->approximate += answer > distance;
    findings->additive += answer > most_allowed(options, DYNDIST_DETERMINISTIC, distance);
    findings->unreachable += distance < 0;
    if (op.kind != DYNDIST_PATH || answer < 0) continue;
    check_path(&graph, op, next, answer);
    if (options->algorithm >= DYNDIST_EXACT && !options->eager)
      check_first_path(&graph, next, answer);
    findings->paths++;
    next += answer + 1;
  }
  assert_int_equal(next - transcript.at, transcript.count);
}

void assert_same_transcript(Transcript a, Transcript b) {
  assert_int_equal(a.count, b.count);
  for (size_t i = 0; i < a.count; i++)
    if (a.at[i] != b.at[i])
      FAIL("the transcripts differ at %zu: %d and %d", i, (int)a.at[i], (int)b.at[i]);
}

const dyndist_statistics *statistics_of(dyndist_oracle *oracle) {
  const dyndist_statistics *statistics;
  assert_int_equal(dyndist_get_statistics(oracle, &statistics, NULL), DYNDIST_OK);
  return statistics;
}

int64_t distance_between(dyndist_oracle *oracle, dyndist_node u, dyndist_node v) {
  int64_t distance;
  assert_int_equal(dyndist_distance(oracle, u, v, &distance, NULL), DYNDIST_OK);
  return distance;
}
