/* The public calls of dyndist_impact.h. */
#include "comm/api/handlers.h"

#include "comm/impact/ranking.h"
#include "comm/impact/saved_study.h"
#include "comm/reading/namer.h"

typedef enum { IMPACT_BEGIN, IMPACT_ROUND, IMPACT_GATHER } ImpactStep;

/* The arguments of any call. The other ranks need only the step. */
typedef struct {
  ImpactStep step;
  dyndist_oracle *oracle;
  Study *study;
  const dyndist_impact_options *options;
  size_t refused;
  double seconds;
  dyndist_state state;
  Failure *refusal; /* which leaves the oracle usable */
} ImpactCall;

static void destroy_study(void *study) { heap_destroy(((Study *)study)->heap); }

static Study *new_study(dyndist_oracle *oracle) {
  Study *study = allocate_resource(sizeof *study, destroy_study);
  study->executor = &oracle->feed.stage.executor;
  study->heap = heap_create();
  if (!study->heap) fail(STATUS_RESOURCES, "out of memory");
  return study;
}

static void on_own_heap(ImpactCall *call, Action action) {
  Failure failure;
  if (!attempt(call->study->heap, action, call, &failure)) fail_again(&failure);
}

static void take_step(void *context) {
  const ImpactCall *call = context;
  switch (call->step) {
  case IMPACT_BEGIN: study_share(call->study); break;
  case IMPACT_ROUND: study_run_round(call->study, call->seconds); break;
  case IMPACT_GATHER: study_gather(call->study); break;
  }
}

void handle_impact(dyndist_oracle *oracle, void *arguments) {
  ImpactCall *call = arguments;
  if (call->step == IMPACT_BEGIN) {
    release(oracle->study);
    oracle->study = NULL;
    oracle->study = link_is_coordinator(oracle_link(oracle)) ? call->study : new_study(oracle);
  }
  call->study = oracle->study;
  on_own_heap(call, take_step);
}

static void on_all_ranks(ImpactCall *call, ImpactStep step) {
  call->step = step;
  executor_announce(&call->oracle->feed.stage.executor, CALL_IMPACT, call, sizeof *call);
  handle_impact(call->oracle, call);
}

static void plan(void *context) {
  ImpactCall *call = context;
  Feed *feed = &call->oracle->feed;
  const dyndist_options *options = &feed->stage.options;
  Study *study = call->study;
  study->closures =
      (Closures){&feed->network, feed_decimals(feed), .has_fixed_decimals = options->decimals >= 0};
  closures_find(&study->closures, call->options, &call->refused);
  study_plan(study, trips_find(&feed->network, call->options, namer_of_oracle(call->oracle),
                               (Listener){options->note, options->note_context}));
  ranking_begin(study);
}

static void begin(void *context) {
  ImpactCall *call = context;
  call->study = new_study(call->oracle);
  if (attempt(call->study->heap, plan, call, call->refusal)) {
    on_all_ranks(call, IMPACT_BEGIN);
    return;
  }
  release(call->study);
  if (call->refusal->status != STATUS_INVALID) fail_again(call->refusal);
}

static dyndist_status run_call(ImpactCall *call, Action action, dyndist_error *error) {
  dyndist_status status = oracle_check(call->oracle, error);
  if (status) return status;
  if (call->oracle->feed.stage.replaying || oracle_holds_answers(call->oracle))
    return report_status(STATUS_INVALID, "the oracle is being restored, or holds answers back",
                         error);
  call->study = call->oracle->study;
  if (!call->study && action != begin)
    return report_status(STATUS_INVALID, "no study has begun", error);
  Failure refusal = {.status = STATUS_OK};
  call->refusal = &refusal;
  status = oracle_run(call->oracle, action, call, error);
  call->refusal = NULL;
  return status ? status : report_failure(&refusal, error);
}

static const char *fault_of(const dyndist_impact_options *o) {
  if (o->size != sizeof *o) return "the options must start from DYNDIST_IMPACT_OPTIONS_INIT";
  if ((unsigned)o->close > DYNDIST_SUBJECT_NODE) return "only each id, road or node can be closed";
  if ((o->change_count && !o->changes) || (o->trip_count && !o->trips) ||
      (o->from_count && !o->from) || (o->to_count && !o->to))
    return "an array is null, but its count is not 0";
  if (MAX(o->from_count, o->to_count) > MAX_NODES) return "a list of nodes is too long";
  if (!!o->trips + !!o->trips_path + (o->from || o->to || o->nearest) > 1)
    return "give the trips in one way: as an array, a file, or lists of nodes";
  if (o->nearest && !o->to) return "trips to the nearest need a list of destinations";
  if (o->from_trips && !(o->nearest && o->from))
    return "an origin's number of trips is for those to the nearest destination";
  return NULL;
}

dyndist_status dyndist_impact_begin(dyndist_oracle *oracle, const dyndist_impact_options *options,
                                    size_t *refused, dyndist_error *error) {
  static const dyndist_impact_options defaults = DYNDIST_IMPACT_OPTIONS_INIT;
  ImpactCall call = {
      .oracle = oracle, .options = options ? options : &defaults, .refused = SIZE_MAX};
  const char *fault = fault_of(call.options);
  const dyndist_status status =
      fault ? report_status(STATUS_INVALID, fault, error) : run_call(&call, begin, error);
  if (refused) *refused = call.refused;
  return status;
}

static void finish(void *context) { ranking_finish(((ImpactCall *)context)->study); }

static void advance(void *context) {
  ImpactCall *call = context;
  Study *study = call->study;
  if (study->roots_done < study->order.count) on_all_ranks(call, IMPACT_ROUND);
  study->progress.trees_done = study->roots_done;
  if (study->roots_done < study->order.count || study->progress.is_finished) return;
  on_all_ranks(call, IMPACT_GATHER);
  on_own_heap(call, finish);
}

dyndist_status dyndist_impact_advance(dyndist_oracle *oracle, double seconds,
                                      const dyndist_impact_progress **progress,
                                      dyndist_error *error) {
  if (!progress) return report_status(STATUS_INVALID, "the place for the progress is null", error);
  *progress = NULL;
  if (!(seconds >= 0)) return report_status(STATUS_INVALID, "seconds must be at least 0", error);
  ImpactCall call = {.oracle = oracle, .seconds = seconds};
  const dyndist_status status = run_call(&call, advance, error);
  if (!status) *progress = &call.study->progress;
  return status;
}

static void write_state(void *context) {
  ImpactCall *call = context;
  call->state = study_save(call->study);
}

static void save(void *context) {
  on_all_ranks(context, IMPACT_GATHER);
  on_own_heap(context, write_state);
}

dyndist_status dyndist_impact_save(dyndist_oracle *oracle, dyndist_state *state,
                                   dyndist_error *error) {
  if (!state) return report_status(STATUS_INVALID, "the place for the state is null", error);
  ImpactCall call = {.oracle = oracle};
  const dyndist_status status = run_call(&call, save, error);
  *state = call.state;
  return status;
}

dyndist_status dyndist_impact_restore(dyndist_oracle *oracle, dyndist_state state,
                                      dyndist_error *error) {
  const dyndist_status status = oracle_check(oracle, error);
  if (status) return status;
  const char *fault = oracle->study ? study_restore(oracle->study, state) : "no study has begun";
  return report_status(fault ? STATUS_INVALID : STATUS_OK, fault, error);
}
