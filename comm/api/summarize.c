/* The public calls of dyndist_summary.h. */
#include "comm/api/handlers.h"

#include "comm/summary/saved_curve.h"

typedef struct {
  Farm farm;
  Curve *curve, *single; /* the second is for dyndist_summarize() */
  KnownScores known_scores;
  Words saved;
} Summaries;

/* The arguments of any call. */
typedef struct {
  dyndist_oracle *oracle;
  dyndist_curve_options options;
  double seconds;
  const dyndist_op *ops;
  const dyndist_weight *weights;
  size_t count;
  dyndist_results results;
  dyndist_state state;
  Failure refusal; /* which leaves the oracle usable */
} SummaryCall;

static Summaries *summaries_of(dyndist_oracle *oracle) {
  if (oracle->summary) return oracle->summary;
  Summaries *summaries = NEW(Summaries, 1);
  farm_init(&summaries->farm, &oracle->feed.stage.executor);
  return oracle->summary = summaries;
}

void handle_summary(dyndist_oracle *oracle, void *arguments) {
  (void)arguments;
  farm_serve(&summaries_of(oracle)->farm);
}

static void refuse(SummaryCall *call, const char *cause) {
  call->refusal.status = STATUS_INVALID;
  snprintf(call->refusal.message, sizeof call->refusal.message, "%s", cause);
}

static dyndist_status run_call(SummaryCall *call, Action action, dyndist_error *error) {
  if (oracle_holds_answers(call->oracle))
    return report_status(STATUS_INVALID, "answers are still held back", error);
  const dyndist_status status = oracle_run(call->oracle, action, call, error);
  return status ? status : report_failure(&call->refusal, error);
}

static const char *fault_of(const dyndist_curve_options *options) {
  /* The options of release 0.2.0 end before that field. */
  if (options->size != sizeof *options &&
      options->size != offsetof(dyndist_curve_options, seed_offset))
    return "the options must start from DYNDIST_CURVE_OPTIONS_INIT";
  if ((unsigned)options->attack > DYNDIST_ATTACK_ADAPTIVE_BETWEENNESS) return "unknown attack";
  if (!(options->until >= 0 && options->until <= 1)) return "until must be from 0 to 1";
  if (options->steps < 1 || options->steps > DYNDIST_MAX_STEPS)
    return "the steps must be from 1 to 1,000,000";
  if (!(options->relative_error >= 0 && options->relative_error < 1))
    return "the relative error must be at least 0 and below 1";
  return NULL;
}

static void replace_curve(SummaryCall *call, Curve **place) {
  Feed *feed = &call->oracle->feed;
  farm_close(&summaries_of(call->oracle)->farm);
  curve_destroy(*place);
  Curve *curve = *place = NEW(Curve, 1);
  curve->options = call->options;
  curve->seed = feed->stage.options.seed + call->options.seed_offset;
  curve->temporal = recording_begin(&curve->recording, &feed->network);
  curve->decimals = feed_decimals(&call->oracle->feed);
  if (call->options.attack != DYNDIST_ATTACK_NONE)
    curve->attacking = (Attacking){.names = recording_names(&curve->recording, &feed->network),
                                   .known = &summaries_of(call->oracle)->known_scores};
}

static void summarize(void *context) {
  SummaryCall *call = context;
  Summaries *summaries = summaries_of(call->oracle);
  replace_curve(call, &summaries->single);
  while (!summaries->single->progress.is_finished)
    curve_advance(summaries->single, &summaries->farm, call->seconds);
}

dyndist_status dyndist_summarize(dyndist_oracle *oracle, double relative_error, bool with_histogram,
                                 const dyndist_summary **summary, dyndist_error *error) {
  enum { ROUND_SECONDS = 60 };
  if (!summary) return report_status(STATUS_INVALID, "the place for the summary is null", error);
  *summary = NULL;
  SummaryCall call = {oracle, DYNDIST_CURVE_OPTIONS_INIT, .seconds = ROUND_SECONDS};
  call.options.attack = DYNDIST_ATTACK_NONE;
  call.options.relative_error = relative_error;
  call.options.with_histograms = with_histogram;
  const char *fault = fault_of(&call.options);
  const dyndist_status status =
      fault ? report_status(STATUS_INVALID, fault, error) : run_call(&call, summarize, error);
  if (oracle && !status) *summary = curve_row(summaries_of(oracle)->single, 0);
  return status;
}

static void begin(void *context) {
  SummaryCall *call = context;
  replace_curve(call, &summaries_of(call->oracle)->curve);
}

dyndist_status dyndist_curve_begin(dyndist_oracle *oracle, const dyndist_curve_options *options,
                                   dyndist_error *error) {
  const char *fault = options ? fault_of(options) : NULL;
  if (fault) return report_status(STATUS_INVALID, fault, error);
  SummaryCall call = {.oracle = oracle, .options = DYNDIST_CURVE_OPTIONS_INIT};
  if (options) memcpy(&call.options, options, options->size);
  return run_call(&call, begin, error);
}

/* Null, with a refusal, if none has begun. */
static Curve *curve_for(SummaryCall *call, bool seals) {
  Curve *curve = summaries_of(call->oracle)->curve;
  if (!curve) refuse(call, "no curve has begun");
  if (curve && curve->stage == CURVE_OPEN && curve->decimals < feed_decimals(&call->oracle->feed)) {
    temporal_scale(&curve->temporal,
                   power_of_ten(feed_decimals(&call->oracle->feed) - curve->decimals));
    curve->decimals = feed_decimals(&call->oracle->feed);
  }
  if (curve && seals) curve_seal(curve);
  return curve;
}

static void take_down(void *context, const dyndist_op *op, bool is_idle) {
  dyndist_oracle *oracle = context;
  Curve *curve = summaries_of(oracle)->curve;
  recording_add(&curve->recording, &curve->temporal, &oracle->feed.network, op, is_idle);
}

static void record_updates(SummaryCall *call) {
  dyndist_oracle *oracle = call->oracle;
  FeedOrder order = {.input = {INPUT_OPS, call->ops, call->weights, .count = call->count},
                     .skips_queries = true};
  oracle->feed.observer = (Observer){take_down, oracle};
  executor_announce(&oracle->feed.stage.executor, CALL_APPLY, &order, sizeof order);
  handle_apply(oracle, &order);
  oracle->feed.observer = (Observer){0};
  const FeedOutcome *outcome = &oracle->outcome;
  call->results = (dyndist_results){
      .done = outcome->done, .idle_count = outcome->idle_count, .first_idle = outcome->first_idle};
  if (outcome->refusal.status) call->refusal = outcome->refusal;
}

static void apply(void *context) {
  SummaryCall *call = context;
  Curve *curve = curve_for(call, false);
  if (!curve) return;
  if (curve->options.attack != DYNDIST_ATTACK_NONE || curve->stage != CURVE_OPEN)
    refuse(call, "a curve takes updates only with DYNDIST_ATTACK_NONE, and before it advances");
  else
    record_updates(call);
}

dyndist_status dyndist_curve_apply(dyndist_oracle *oracle, const dyndist_op *ops,
                                   const dyndist_weight *weights, size_t count,
                                   dyndist_results *results, dyndist_error *error) {
  SummaryCall call = {oracle, .ops = ops, .weights = weights, .count = count};
  const dyndist_status status =
      count && !ops ? report_status(STATUS_INVALID, "the operations are null", error)
                    : run_call(&call, apply, error);
  if (results) *results = call.results;
  return status;
}

static void advance(void *context) {
  SummaryCall *call = context;
  Curve *curve = curve_for(call, true);
  if (curve) curve_advance(curve, &summaries_of(call->oracle)->farm, call->seconds);
}

dyndist_status dyndist_curve_advance(dyndist_oracle *oracle, double seconds,
                                     const dyndist_curve_progress **progress,
                                     dyndist_error *error) {
  if (!progress) return report_status(STATUS_INVALID, "the place for the progress is null", error);
  *progress = NULL;
  if (!(seconds >= 0)) return report_status(STATUS_INVALID, "seconds must be at least 0", error);
  const dyndist_status status =
      run_call(&(SummaryCall){oracle, .seconds = seconds}, advance, error);
  if (oracle && !status) *progress = &summaries_of(oracle)->curve->progress;
  return status;
}

const dyndist_summary *dyndist_curve_row(const dyndist_oracle *oracle, uint64_t step) {
  const Summaries *summaries = oracle && !oracle->broken.status ? oracle->summary : NULL;
  return summaries && summaries->curve ? curve_row(summaries->curve, step) : NULL;
}

const dyndist_op *dyndist_curve_order(const dyndist_oracle *oracle, size_t *count) {
  const Summaries *summaries = oracle && !oracle->broken.status ? oracle->summary : NULL;
  const Curve *curve = summaries && summaries->curve && summaries->curve->progress.is_finished
                           ? summaries->curve
                           : NULL;
  if (count) *count = curve ? curve->attacking.order.count : 0;
  return curve ? curve->attacking.order.at : NULL;
}

static void save(void *context) {
  SummaryCall *call = context;
  Curve *curve = curve_for(call, true);
  if (!curve) return;
  call->state = curve_save(curve, &summaries_of(call->oracle)->saved);
}

dyndist_status dyndist_curve_save(dyndist_oracle *oracle, dyndist_state *state,
                                  dyndist_error *error) {
  if (!state) return report_status(STATUS_INVALID, "the place for the state is null", error);
  SummaryCall call = {.oracle = oracle};
  const dyndist_status status = run_call(&call, save, error);
  *state = call.state;
  return status;
}

static void restore(void *context) {
  SummaryCall *call = context;
  Curve *curve = curve_for(call, true);
  if (!curve) return;
  const char *fault = curve_state_fault(curve, call->state);
  if (fault)
    refuse(call, fault);
  else
    curve_restore(curve, call->state);
}

dyndist_status dyndist_curve_restore(dyndist_oracle *oracle, dyndist_state state,
                                     dyndist_error *error) {
  return run_call(&(SummaryCall){oracle, .state = state}, restore, error);
}
