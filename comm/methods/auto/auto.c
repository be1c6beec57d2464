#include "comm/methods/auto/auto.h"

#include "comm/methods/covers/covers.h"
#include "comm/methods/separators/separators.h"

/* Covers take over only if they cost less than this share of what separators would. */
#define COVERS_MUST_BEAT 0.85

/* Covers start cheaply, and would always win a short stream. A start that is given up later is
 * wasted, and spoils exact answers; so the stream is taken to have at least this many queries for
 * each node. */
#define LEAST_QUERIES_PER_NODE 1.0

typedef struct {
  Stage *stage;
  void *covers, *separators;
  uint64_t uses_covers;
  uint64_t were_cheaper; /* the covers, at the last revision */
} Auto;

static const Method *method_in_use(const Auto *a) {
  return a->uses_covers ? &covers_method : &separators_method;
}

static void *state_in_use(const Auto *a) { return a->uses_covers ? a->covers : a->separators; }

static void *start(Stage *stage, Setting setting) {
  Auto *a = NEW(Auto, 1);
  a->stage = stage;
  a->covers = covers_method.start(stage, setting);
  a->separators = separators_method.start(stage, setting);
  return a;
}

static void advance(void *a) { method_in_use(a)->advance(state_in_use(a)); }
static void answer(void *a) { method_in_use(a)->answer(state_in_use(a)); }
static void finish(void *a) { method_in_use(a)->finish(state_in_use(a)); }
static void learn(void *a) { method_in_use(a)->learn(state_in_use(a)); }
static void react(void *a) { method_in_use(a)->react(state_in_use(a)); }

static void send_off(void *a, bool more_follows) {
  method_in_use(a)->send_off(state_in_use(a), more_follows);
}

static bool is_back(const void *a, const Window *window) {
  return method_in_use(a)->is_back(state_in_use(a), window);
}

static void take_back(void *a, Window *window) {
  method_in_use(a)->take_back(state_in_use(a), window);
}

static void before_survey(void *a) { separators_method.before_survey(((Auto *)a)->separators); }

static bool after_change(void *a, const Change *change) {
  return method_in_use(a)->after_change(state_in_use(a), change);
}

static bool covers_are_cheaper(const Auto *a) {
  const Outlook *outlook = &a->stage->outlook;
  if (a->stage->needs_exact || !covers_would_pay(a->covers)) return false;
  const double queries =
      MAX(HORIZON * (double)outlook->queries, LEAST_QUERIES_PER_NODE * outlook->profile.node_count);
  return covers_price(a->covers, queries) <
         COVERS_MUST_BEAT * separators_price(a->separators, queries);
}

static void revise(void *state) {
  Auto *a = state;
  if (a->stage->replaying) {
    covers_method.revise(a->covers);
    return;
  }
  separators_follow(a->separators);
  const bool are_cheaper = covers_are_cheaper(a);
  /* Prices may spike for one epoch, as when a graph shatters; cells outlast that. */
  const bool has_cells = !a->uses_covers && a->stage->outlook.has_trees;
  a->uses_covers = are_cheaper && (a->were_cheaper || !has_cells);
  a->were_cheaper = are_cheaper;
  if (a->uses_covers) {
    separators_stop(a->separators);
    covers_method.revise(a->covers);
  } else {
    covers_stop(a->covers);
    separators_split(a->separators);
  }
}

static double forecast(void *state, const Outlook *outlook, double queries, double rival) {
  return separators_method.forecast(((Auto *)state)->separators, outlook, queries, rival);
}

static void save(const void *state, Words *words) {
  const Auto *a = state;
  covers_method.save(a->covers, words);
  separators_method.save(a->separators, words);
  SAVE(words, a->uses_covers);
  SAVE(words, a->were_cheaper);
}

static void begin_replay(void *state, Saved *saved) {
  covers_method.begin_replay(((Auto *)state)->covers, saved);
}

static void end_replay(void *state, Saved *saved) {
  Auto *a = state;
  covers_method.end_replay(a->covers, saved);
  separators_method.end_replay(a->separators, saved);
  if (!saved->count) return;
  RESTORE(saved, a->uses_covers);
  RESTORE(saved, a->were_cheaper);
}

static void describe(const void *state, dyndist_statistics *statistics) {
  const Auto *a = state;
  covers_method.describe(a->covers, statistics);
  separators_method.describe(a->separators, statistics);
}

const Method auto_method = {.peels = true,
                            .plans = true,
                            .start = start,
                            .advance = advance,
                            .answer = answer,
                            .finish = finish,
                            .send_off = send_off,
                            .is_back = is_back,
                            .take_back = take_back,
                            .before_survey = before_survey,
                            .learn = learn,
                            .revise = revise,
                            .forecast = forecast,
                            .after_change = after_change,
                            .react = react,
                            .save = save,
                            .begin_replay = begin_replay,
                            .end_replay = end_replay,
                            .describe = describe};
