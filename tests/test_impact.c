/* Studies of closures, through the public calls, against recomputing everything for each closure.
 * Launched with "ranks", the oracles are on all ranks. */
#include "comm/include/dyndist_impact.h"
#include "tests/support/failing_allocator.h"
#ifdef WITH_MPI
#include "tests/support/failing_ranks.h"
#endif

#include <math.h>

#include "tests/support/testing.h"

#define FAR UINT64_MAX

enum { MOST_NODES = 400, QUARTERS = 4 }; /* trips are quarters, so that doubles hold all sums */

typedef struct {
  size_t nodes;
  bool directed, weighted, has_ids;
  VECTOR(dyndist_edge) edges;
  Words weights, ids, zones;
  bool is_zone[MOST_NODES];
} Town;

static bool on_ranks;

static void add_edge(Town *town, uint64_t *seed, size_t u, size_t v, uint64_t heaviest) {
  if (u == v) return;
  for (size_t i = 0; !town->has_ids && i < town->edges.count; i++) {
    const dyndist_edge edge = town->edges.at[i];
    if ((edge.u == u && edge.v == v) || (!town->directed && edge.u == v && edge.v == u)) return;
  }
  const bool starts_closed = town->weighted && town->has_ids && !draw(seed, 25);
  PUSH(town->weights, starts_closed    ? DYNDIST_CLOSED
                      : town->weighted ? draw(seed, heaviest + 1)
                                       : 1);
  PUSH(town->ids, town->ids.count && !draw(seed, 6) ? town->ids.at[draw(seed, town->ids.count)]
                                                    : town->ids.count);
  PUSH(town->edges, (dyndist_edge){u, v});
}

/* A grid with gaps, or a tree with shortcuts: with ties, zeros, bridges and several components. */
static Town town_of(uint64_t seed, size_t nodes) {
  Town town = {nodes, draw(&seed, 2), draw(&seed, 4), draw(&seed, 4)};
  const uint64_t heaviest = draw(&seed, 2) ? 3 : 1000, width = 2 + draw(&seed, 12),
                 is_grid = draw(&seed, 3);
  const bool has_zones = !draw(&seed, 3);
  for (size_t u = 1; u < nodes; u++) {
    const size_t others[] = {is_grid ? u - 1 : draw(&seed, u),
                             is_grid && u >= width ? u - width : draw(&seed, nodes), u - 1};
    const uint32_t chances[] = {85, is_grid ? 75 : 30, 10};
    for (size_t i = 0; i < LENGTH(others); i++) {
      if (draw(&seed, 100) >= chances[i]) continue;
      add_edge(&town, &seed, others[i], u, heaviest);
      if (town.directed && draw(&seed, 5)) add_edge(&town, &seed, u, others[i], heaviest);
    }
    town.is_zone[u] = has_zones && !draw(&seed, 6);
    if (town.is_zone[u]) PUSH(town.zones, u);
  }
  RESERVE(town.ids, 0);
  return town;
}

/* On ranks other than 0 it serves, and then returns null. */
static dyndist_oracle *open_town(const Town *town, uint32_t threads, bool alone) {
  const dyndist_network network = {sizeof network,
                                   town->nodes,
                                   town->edges.at,
                                   town->edges.count,
                                   town->weighted,
                                   town->weights.at,
                                   town->has_ids ? town->ids.at : NULL,
                                   town->zones.at,
                                   town->zones.count};
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.directed = town->directed;
  options.threads = threads;
#ifdef WITH_MPI
  if (on_ranks && !alone) return network_on_ranks(&network, &options);
#endif
  (void)alone;
  dyndist_oracle *oracle = NULL;
  assert_int_equal(dyndist_create_network(&network, &options, &oracle, NULL), DYNDIST_OK);
  return oracle;
}

/* ---- The reference ---- */

static bool relax(const Town *town, uint64_t *distances, size_t origin, dyndist_edge arc,
                  uint64_t weight) {
  if (weight == DYNDIST_CLOSED || distances[arc.u] == FAR ||
      (town->is_zone[arc.u] && arc.u != origin) || distances[arc.u] + weight >= distances[arc.v])
    return false;
  distances[arc.v] = distances[arc.u] + weight;
  return true;
}

/* Bellman and Ford's. */
static void search(const Town *town, const uint64_t *weights, size_t origin, uint64_t *distances) {
  memset(distances, 0xff, town->nodes * sizeof *distances);
  distances[origin] = 0;
  for (bool falls = true, is_back = false; falls; is_back = !is_back) {
    falls = false;
    for (size_t step = 0; step < town->edges.count; step++) {
      const size_t i = is_back ? town->edges.count - 1 - step : step;
      const dyndist_edge edge = town->edges.at[i];
      falls |= relax(town, distances, origin, edge, weights[i]);
      if (!town->directed)
        falls |= relax(town, distances, origin, (dyndist_edge){edge.v, edge.u}, weights[i]);
    }
  }
}

typedef struct {
  dyndist_impact_options options;
  VECTOR(dyndist_trip) trips; /* all, one by one; to the nearest, with DYNDIST_NO_NODE */
} Question;

/* Beside the trips; 0 for one within a zone. */
static uint64_t *trip_distances(const Town *town, const Question *q, const uint64_t *weights) {
  uint64_t *found = NEW(uint64_t, q->trips.count), distances[MOST_NODES];
  for (size_t origin = 0; origin < town->nodes; origin++) {
    bool has_searched = false;
    for (size_t i = 0; i < q->trips.count; i++) {
      if (q->trips.at[i].origin != origin) continue;
      if (!has_searched) search(town, weights, origin, distances);
      has_searched = true;
      found[i] = q->options.nearest ? FAR : distances[q->trips.at[i].destination];
      for (size_t k = 0; q->options.nearest && k < q->options.to_count; k++)
        found[i] = MIN(found[i], distances[q->options.to[k]]);
    }
  }
  return found;
}

static bool stays_within(const Question *q, dyndist_trip trip) {
  for (size_t k = 0; q->options.nearest && k < q->options.to_count; k++)
    if (q->options.to[k] == trip.origin) return true;
  return trip.origin == trip.destination;
}

static bool changes_edge(const Town *town, dyndist_change change, size_t i) {
  const dyndist_edge edge = town->edges.at[i];
  if (change.subject == DYNDIST_SUBJECT_ID) return town->ids.at[i] == change.u;
  if (change.subject == DYNDIST_SUBJECT_NODE) return edge.u == change.u || edge.v == change.u;
  return (edge.u == change.u && edge.v == change.v) ||
         (edge.u == change.v && edge.v == change.u &&
          (change.subject == DYNDIST_SUBJECT_ROAD || !town->directed));
}

static uint64_t *weights_under(const Town *town, const Question *q, const dyndist_impact_row *row) {
  const bool is_pair = q->options.close == DYNDIST_SUBJECT_ID && row->id == DYNDIST_NO_ID;
  const dyndist_change own = {row->closure, is_pair ? DYNDIST_SUBJECT_PAIR : q->options.close,
                              row->id == DYNDIST_NO_ID ? row->from : row->id, row->to, INFINITY};
  const dyndist_change *changes = q->options.changes ? q->options.changes : &own;
  uint64_t *weights = NEW(uint64_t, town->edges.count);
  for (size_t i = 0; i < town->edges.count; i++) {
    double given = -1;
    for (size_t k = 0; k < MAX(q->options.change_count, 1); k++)
      if (changes[k].closure == row->closure && changes_edge(town, changes[k], i))
        given = MAX(given, changes[k].weight);
    weights[i] = given < 0 ? town->weights.at[i] : isinf(given) ? DYNDIST_CLOSED : (uint64_t)given;
  }
  return weights;
}

static void check_row(const Town *town, const Question *q, const uint64_t *before,
                      const dyndist_impact_row *row) {
  uint64_t *weights = weights_under(town, q, row), *after = trip_distances(town, q, weights);
  double extra = 0, longer = 0, lost = 0;
  for (size_t i = 0; i < q->trips.count; i++) {
    const double trips = q->trips.at[i].trips;
    if (before[i] == FAR || stays_within(q, q->trips.at[i])) continue;
    lost += after[i] == FAR ? trips : 0;
    longer += after[i] != FAR && after[i] > before[i] ? trips : 0;
    extra += after[i] != FAR ? trips * ((double)after[i] - (double)before[i]) : 0;
  }
  if (row->extra_distance != extra || row->longer_trips != longer || row->lost_trips != lost)
    FAIL("closure %d: %g %g %g, not %g %g %g", (int)row->closure, row->extra_distance,
         row->longer_trips, row->lost_trips, extra, longer, lost);
  release(weights);
  release(after);
}

static void check_study(const Town *town, const Question *q, const dyndist_impact_progress *study) {
  uint64_t *before = trip_distances(town, q, town->weights.at);
  double trips = 0, distance = 0, within = 0, without = 0;
  for (size_t i = 0; i < q->trips.count; i++) {
    const double count = q->trips.at[i].trips;
    const bool is_within = stays_within(q, q->trips.at[i]);
    *(is_within ? &within : before[i] == FAR ? &without : &trips) += count;
    distance += is_within || before[i] == FAR ? 0 : count * (double)before[i];
  }
  assert_true(study->trips == trips && study->distance == distance);
  assert_true(study->trips_within_zones == within && study->trips_without_path == without);
  size_t changed = 0;
  for (const dyndist_impact_row *row = study->rows; row < study->rows + study->closure_count;
       row++) {
    check_row(town, q, before, row);
    changed += row->edge_count;
    const dyndist_impact_row *last = row > study->rows ? row - 1 : NULL;
    assert_true(!last || (last->lost_trips != row->lost_trips ? last->lost_trips > row->lost_trips
                          : last->extra_distance != row->extra_distance
                              ? last->extra_distance > row->extra_distance
                              : last->closure < row->closure));
  }
  if (!q->options.changes)
    assert_int_equal(changed,
                     town->edges.count * (q->options.close == DYNDIST_SUBJECT_NODE ? 2 : 1));
  release(before);
}

/* ---- Questions ---- */

static const dyndist_node *draw_nodes(const Town *town, uint64_t *seed, size_t most,
                                      size_t *count) {
  dyndist_node *nodes = NEW(dyndist_node, *count = 1 + draw(seed, most));
  for (size_t i = 0; i < *count; i++) nodes[i] = draw(seed, town->nodes);
  return nodes;
}

typedef enum {
  TRIPS_LISTED,
  TRIPS_BETWEEN_LISTS,
  TRIPS_TO_NEAREST,
  TRIPS_BY_DEFAULT,
  TRIP_KINDS
} TripKind;

static void draw_trips(Question *q, const Town *town, uint64_t *seed, TripKind kind) {
  dyndist_impact_options *o = &q->options;
  size_t from_count, to_count;
  const dyndist_node *from = draw_nodes(town, seed, 12, &from_count),
                     *to = draw_nodes(town, seed, 12, &to_count);
  if (!draw(seed, 3)) to = from, to_count = from_count;
  double *counts = NEW(double, from_count);
  for (size_t i = 0; kind == TRIPS_LISTED && i < 60; i++)
    PUSH(q->trips, (dyndist_trip){from[draw(seed, from_count)], to[draw(seed, to_count)],
                                  draw(seed, 40) / (double)QUARTERS});
  for (size_t i = 0; kind == TRIPS_BETWEEN_LISTS && i < from_count * to_count; i++)
    PUSH(q->trips, (dyndist_trip){from[i / to_count], to[i % to_count], 1});
  for (size_t i = 0; kind == TRIPS_TO_NEAREST && i < from_count; i++)
    PUSH(q->trips,
         (dyndist_trip){from[i], DYNDIST_NO_NODE, counts[i] = draw(seed, 40) / (double)QUARTERS});
  for (size_t i = 0; kind == TRIPS_BY_DEFAULT && i < town->nodes * town->nodes; i++)
    if (!town->zones.count || (town->is_zone[i / town->nodes] && town->is_zone[i % town->nodes]))
      PUSH(q->trips, (dyndist_trip){i / town->nodes, i % town->nodes, 1});
  if (kind == TRIPS_LISTED) o->trips = q->trips.at, o->trip_count = q->trips.count;
  if (kind == TRIPS_BETWEEN_LISTS || kind == TRIPS_TO_NEAREST)
    o->from = from, o->from_count = from_count, o->to = to, o->to_count = to_count;
  o->nearest = kind == TRIPS_TO_NEAREST;
  o->from_trips = o->nearest ? counts : NULL;
}

/* Of neighbouring edges or scattered ones, which close, or get lighter or heavier. */
static void draw_scenarios(Question *q, const Town *town, uint64_t *seed) {
  VECTOR(dyndist_change) changes = {0};
  for (uint64_t closure = 0; closure < 40; closure++) {
    const size_t near = draw(seed, town->edges.count),
                 spread = draw(seed, 2) ? 12 : town->edges.count;
    const uint32_t weighs = town->weighted ? draw(seed, 3) : 0;
    for (size_t left = 1 + draw(seed, 9); left; left--) {
      const size_t i = (near + draw(seed, spread)) % town->edges.count;
      const dyndist_subject subject =
          (dyndist_subject)(town->has_ids ? draw(seed, 4) : 1 + draw(seed, 3));
      const double old = (double)MIN(town->weights.at[i], 1000);
      const double weight = !weighs || !draw(seed, 3) ? INFINITY
                            : weighs == 1             ? old + draw(seed, 3)
                                                      : floor(old / (1 + draw(seed, 3)));
      PUSH(changes,
           (dyndist_change){closure, subject,
                            subject == DYNDIST_SUBJECT_ID ? town->ids.at[i] : town->edges.at[i].u,
                            town->edges.at[i].v, weight});
    }
  }
  q->options.changes = changes.at;
  q->options.change_count = changes.count;
}

static Question question_of(const Town *town, uint64_t seed, TripKind kind) {
  Question q = {DYNDIST_IMPACT_OPTIONS_INIT};
  draw_trips(&q, town, &seed, kind);
  const uint32_t closures = draw(&seed, 5);
  if (closures <= DYNDIST_SUBJECT_NODE || !town->edges.count)
    q.options.close = (dyndist_subject)(closures % 3);
  else
    draw_scenarios(&q, town, &seed);
  return q;
}

static void begin(dyndist_oracle *oracle, const dyndist_impact_options *options) {
  dyndist_error error;
  if (dyndist_impact_begin(oracle, options, NULL, &error)) FAIL("%s", error.message);
}

static const dyndist_impact_progress *step(dyndist_oracle *oracle, double seconds) {
  const dyndist_impact_progress *progress;
  dyndist_error error;
  if (dyndist_impact_advance(oracle, seconds, &progress, &error)) FAIL("%s", error.message);
  return progress;
}

static const dyndist_impact_progress *finish(dyndist_oracle *oracle) {
  const dyndist_impact_progress *progress;
  do progress = step(oracle, 1);
  while (!progress->is_finished);
  return progress;
}

/* ---- The tests ---- */

static void every_figure_is_that_of_recomputing(void) {
  for (uint64_t seed = 0; seed < (on_ranks ? 40 : 320); seed++) {
    const TripKind kind = seed % TRIP_KINDS;
    const Town town = town_of(seed, 1 + seed * 7 %
                                            (kind == TRIPS_BY_DEFAULT ? 40
                                             : seed % 16 < 4          ? 300
                                                                      : 90));
    const Question q = question_of(&town, seed, kind);
    dyndist_oracle *oracle = open_town(&town, 1 + seed % 3, false);
    if (!oracle) continue;
    begin(oracle, &q.options);
    check_study(&town, &q, finish(oracle));
    dyndist_destroy(oracle);
  }
}

static void a_study_sees_the_updates_before_it_and_none_after(void) {
  for (uint64_t seed = 0; seed < 24; seed++) {
    Town town = town_of(seed, 50);
    dyndist_oracle *oracle = open_town(&town, 1, false);
    if (!oracle) continue;
    for (size_t i = 0; i < town.edges.count; i++) {
      if (town.edges.at[i].u != 7 && town.edges.at[i].v != 7) continue;
      town.weights.at[i] = DYNDIST_CLOSED;
    }
    assert_int_equal(dyndist_isolate(oracle, 7, NULL), DYNDIST_OK);
    Question q = {DYNDIST_IMPACT_OPTIONS_INIT};
    draw_trips(&q, &town, &(uint64_t){seed}, TRIPS_LISTED);
    begin(oracle, &q.options);
    assert_int_equal(dyndist_isolate(oracle, 8, NULL), DYNDIST_OK);
    check_study(&town, &q, finish(oracle));
    dyndist_destroy(oracle);
  }
}

static void a_saved_study_goes_on_anywhere(void) {
  for (uint64_t seed = 0; seed < 12; seed++) {
    const Town town = town_of(seed, 30);
    const Question q = question_of(&town, seed, seed % 2 ? TRIPS_BY_DEFAULT : TRIPS_LISTED),
                   other = question_of(&town, seed + 100, TRIPS_LISTED);
    dyndist_oracle *second = open_town(&town, 2, false);
    if (!second) continue;
    dyndist_oracle *first = open_town(&town, 1, true);
    dyndist_state state;
    begin(first, &q.options);
    assert_int_equal(step(first, 0)->trees_done, 1);
    assert_int_equal(dyndist_impact_save(first, &state, NULL), DYNDIST_OK);
    begin(second, &other.options);
    assert_int_equal(dyndist_impact_restore(second, state, NULL), DYNDIST_INVALID);
    begin(second, &q.options);
    assert_int_equal(
        dyndist_impact_restore(second, (dyndist_state){state.bytes, state.size - 8}, NULL),
        DYNDIST_INVALID);
    assert_int_equal(dyndist_impact_restore(second, state, NULL), DYNDIST_OK);
    step(second, 0);
    assert_int_equal(dyndist_impact_save(second, &(dyndist_state){0}, NULL), DYNDIST_OK);
    check_study(&town, &q, finish(second));
    assert_int_equal(dyndist_impact_restore(second, state, NULL), DYNDIST_INVALID);
    dyndist_destroy(first);
    dyndist_destroy(second);
  }
}

static dyndist_oracle *open_triangle(uint64_t long_side) {
  const dyndist_edge edges[] = {{0, 1}, {1, 2}, {0, 2}};
  dyndist_oracle *oracle;
  assert_int_equal(
      dyndist_create_weighted(3, edges, (uint64_t[]){1, long_side, 1}, 3, NULL, &oracle, NULL),
      DYNDIST_OK);
  return oracle;
}

static void tiny_trips_and_huge_weights_keep_their_digits(void) {
  dyndist_oracle *oracle = open_triangle(UINT64_C(1) << 50);
  const dyndist_trip trips[] = {{0, 1, 1.234567890123e-6}, {0, 2, 0.1}, {0, 2, 0.2}, {1, 1, 1000}};
  dyndist_impact_options options = DYNDIST_IMPACT_OPTIONS_INIT;
  options.trips = trips;
  options.trip_count = LENGTH(trips);
  begin(oracle, &options);
  const dyndist_impact_row *rows = finish(oracle)->rows;
  assert_true(rows[0].longer_trips == 0.3 && rows[1].longer_trips == 1.234567890123e-6);
  assert_true(fabs(rows[0].extra_distance / 0x1p50 - 0.3) < 1e-15);
  const dyndist_change finer = {0, DYNDIST_SUBJECT_PAIR, 0, 2, 1.25};
  options.changes = &finer;
  options.change_count = 1;
  begin(oracle, &options);
  assert_true(finish(oracle)->rows->extra_distance == 0.075);
  dyndist_destroy(oracle);
}

/* The search for detours keeps a rise and a node in one word, which this rise does not fit. */
static void the_longest_detour_is_exact(void) {
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_create_weighted(99, (dyndist_edge[]){{0, 1}, {1, 2}, {0, 2}},
                                           (uint64_t[]){1, UINT64_C(1) << 61, 1}, 3, NULL, &oracle,
                                           NULL),
                   DYNDIST_OK);
  begin(oracle, NULL);
  assert_true(finish(oracle)->rows->extra_distance == 0x1p63);
  dyndist_destroy(oracle);
}

static void refusals_leave_the_oracle_and_its_study_usable(void) {
  dyndist_oracle *oracle = open_triangle(5);
  const dyndist_impact_progress *progress;
  assert_int_equal(dyndist_impact_advance(oracle, 1, &progress, NULL), DYNDIST_INVALID);
  begin(oracle, NULL);
  const dyndist_change bad[] = {
      {0, DYNDIST_SUBJECT_NODE, 3, 0, INFINITY}, {0, DYNDIST_SUBJECT_ID, 0, 0, INFINITY},
      {0, DYNDIST_SUBJECT_PAIR, 0, 1, -1},       {0, DYNDIST_SUBJECT_PAIR, 0, 1, NAN},
      {0, DYNDIST_SUBJECT_PAIR, 0, 1, 1e300},    {2, DYNDIST_SUBJECT_PAIR, 0, 1, 1}};
  for (size_t i = 0; i < LENGTH(bad); i++) {
    dyndist_impact_options options = DYNDIST_IMPACT_OPTIONS_INIT;
    options.changes = (dyndist_change[]){{0, DYNDIST_SUBJECT_NODE, 1, 1, INFINITY}, bad[i]};
    options.change_count = 2;
    size_t refused;
    assert_int_equal(dyndist_impact_begin(oracle, &options, &refused, NULL), DYNDIST_INVALID);
    assert_int_equal(refused, 1);
  }
  const dyndist_trip bad_trips[] = {{0, 3, 1}, {0, 1, -1}, {0, 1, NAN}, {0, 1, INFINITY}};
  for (size_t i = 0; i < LENGTH(bad_trips); i++) {
    dyndist_impact_options options = DYNDIST_IMPACT_OPTIONS_INIT;
    options.trips = &bad_trips[i];
    options.trip_count = 1;
    assert_int_equal(dyndist_impact_begin(oracle, &options, NULL, NULL), DYNDIST_INVALID);
  }
  assert_true(finish(oracle)->rows->extra_distance == 16);
  dyndist_destroy(oracle);
}

static dyndist_status run_whole(dyndist_oracle *oracle, const Question *q) {
  const dyndist_impact_progress *progress = NULL;
  dyndist_status status = dyndist_impact_begin(oracle, &q->options, NULL, NULL);
  while (!status && !(progress && progress->is_finished))
    status = dyndist_impact_advance(oracle, 0, &progress, NULL);
  return status ? status : dyndist_impact_save(oracle, &(dyndist_state){0}, NULL);
}

static void each_allocation_may_fail(void) {
  const Town town = town_of(5, 12);
  Question q = {DYNDIST_IMPACT_OPTIONS_INIT};
  draw_trips(&q, &town, &(uint64_t){1}, TRIPS_LISTED);
  draw_scenarios(&q, &town, &(uint64_t){1});
  long number = 0;
  for (bool was_reached = true; was_reached;) {
    dyndist_oracle *oracle = open_town(&town, 1, true);
    fail_allocation_number(++number);
    const dyndist_status status = run_whole(oracle, &q);
    was_reached = fail_allocation_number(0);
    assert_int_equal(status, was_reached ? DYNDIST_RESOURCES : DYNDIST_OK);
    dyndist_destroy(oracle);
  }
  assert_true(number > 40);
}

#ifdef WITH_MPI
static void a_rank_that_fails_leaves_none_waiting(void) {
  const Town town = town_of(5, 12);
  for (int victim = 0; victim < 2; victim++) {
    long number = 1;
    for (bool was_reached = true; was_reached; number += 3) {
      dyndist_oracle *oracle;
      begin_failing_trial(victim, number);
      dyndist_status status = dyndist_mpi_create(MPI_COMM_WORLD, town.nodes, town.edges.at,
                                                 town.edges.count, NULL, &oracle, NULL);
      dyndist_mpi_serve(oracle);
      if (!status && own_rank() == 0)
        status = run_whole(oracle, &(Question){DYNDIST_IMPACT_OPTIONS_INIT});
      if (!status && own_rank() == 0) status = dyndist_poll_flags(oracle, &(bool){false}, NULL);
      was_reached = end_failing_trial(oracle, victim, status);
    }
    assert_true(number > 40);
  }
}
#endif

int main(int argc, char **argv) {
  on_ranks = argc > 1 && strcmp(argv[1], "ranks") == 0;
#ifdef WITH_MPI
  const struct CMUnitTest rank_tests[] = {TEST(every_figure_is_that_of_recomputing),
                                          TEST(a_study_sees_the_updates_before_it_and_none_after),
                                          TEST(a_saved_study_goes_on_anywhere),
                                          TEST(a_rank_that_fails_leaves_none_waiting)};
  if (on_ranks) return run_on_ranks(rank_tests, LENGTH(rank_tests));
#endif
  const struct CMUnitTest tests[] = {TEST(every_figure_is_that_of_recomputing),
                                     TEST(a_study_sees_the_updates_before_it_and_none_after),
                                     TEST(a_saved_study_goes_on_anywhere),
                                     TEST(tiny_trips_and_huge_weights_keep_their_digits),
                                     TEST(the_longest_detour_is_exact),
                                     TEST(refusals_leave_the_oracle_and_its_study_usable),
                                     TEST(each_allocation_may_fail)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
