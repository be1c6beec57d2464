#include "comm/methods/separators/separators.h"

#include "comm/methods/separators/cell_round.h"
#include "comm/methods/separators/parting.h"
#include "comm/methods/separators/stocking.h"

typedef struct {
  Stage *stage;
  SplitPlan plan;
  Editor editor;
  Strays strays;
  Parting parting;
  CellRounds rounds;
  Stocking stocking;
  size_t arrivals_seen; /* by the last window */
  Edge crossing;        /* the insertion that waits for react() */
  SplitReports found;   /* in this revision, and not yet carried out */
  Edits found_edits;
  uint64_t splits, merges;
} Separators;

static bool stock_windows(void *state) {
  Separators *s = state;
  return stocking_go_on(&s->stocking, &s->rounds, parting_window_size(s->stage, false));
}

static void *start(Stage *stage, Setting setting) {
  (void)setting;
  Separators *s = NEW(Separators, 1);
  s->stage = stage;
  s->editor = (Editor){.exchange = &stage->exchange,
                       .dissection = cells_dissection(stage->exchange.shard),
                       .scouting = &stage->scouting};
  stage->exchange.shard->stock = stock_windows;
  stage->exchange.shard->stock_context = s;
  s->strays = (Strays){.stage = stage, .plan = &s->plan, .dissection = s->editor.dissection};
  s->parting = (Parting){
      .stage = stage, .plan = &s->plan, .locator.editor = &s->editor, .strays = &s->strays};
  cell_round_init(&s->rounds, stage);
  split_plan_init(&s->plan);
  tenancy_init(&s->rounds.tenancy, &stage->exchange, s->editor.dissection, &s->plan);
  return s;
}

static bool is_split(const Separators *s) {
  return dissection_is_split(s->editor.dissection, TOP_CELL);
}

static void advance(void *state) {
  Separators *s = state;
  scales_advance(&s->stage->scales);
  dissection_grow(s->editor.dissection, stage_node_count(s->stage));
  editor_send(&s->editor);
  Arrival *arrivals = s->editor.arrivals.at;
  s->editor.arrivals.count -= s->arrivals_seen;
  if (s->arrivals_seen)
    memmove(arrivals, arrivals + s->arrivals_seen, s->editor.arrivals.count * sizeof *arrivals);
  s->arrivals_seen = s->editor.arrivals.count;
}

static void answer(void *state) {
  Separators *s = state;
  if (is_split(s)) parting_put_off(&s->parting, cell_round_docket(&s->rounds));
  dispatch_attend(&s->stage->exchange.dispatch);
  cell_round_send_ahead(&s->rounds);
  searches_run(&s->stage->searches, TIMELINE_GRAPH, (Stretch){0}, &s->stage->workload.profile);
}

static void finish(void *state) {
  Separators *s = state;
  atlas_halt(&s->editor.atlas);
  strays_gather(&s->strays);
  cell_round_finish(&s->rounds);
}

static void send_off(void *state, bool more_follows) {
  Separators *s = state;
  strays_gather(&s->strays);
  cell_round_send_off(&s->rounds, more_follows);
}

static bool is_back(const void *state, const Window *window) {
  (void)state;
  return cell_round_is_back(window);
}

static void take_back(void *state, Window *window) {
  cell_round_take_back(&((Separators *)state)->rounds, window);
}

/* After long first searches the top cell will likely be split, by one worker while the others wait.
 * So that is tried beside the first profile. */
static void before_sampling(void *state) {
  Separators *s = state;
  Stage *stage = s->stage;
  if (exchange_workers(&stage->exchange) == 1 || is_split(s) ||
      !workload_first_searches_are_long(&stage->workload, stage->query_count))
    return;
  if (stage->exchange.deals_lots) editor_foretell_trees(&s->editor);
  if (stage->exchange.deals_lots && !split_time(stage_timeline(stage, TIMELINE_GRAPH)))
    atlas_open(&s->editor.atlas, &stage->exchange);
  else
    stage->scouting.most_centers = split_scouted_centers(stage_node_count(stage));
}

static void learn(void *state) {
  Separators *s = state;
  if (is_split(s)) parting_charge(&s->parting);
  strays_pass_on(&s->strays);
}

static void merge(Separators *s, CellId cell) {
  const Dissection *dissection = s->editor.dissection;
  finish(s);
  split_plan_merge(&s->plan, dissection, &s->stage->workload, cell);
  editor_apply(&s->editor, (Edit){.kind = EDIT_MERGE, .place = dissection->cells.at[cell].place});
  s->editor.arrivals.count = s->arrivals_seen = 0;
  s->merges++;
  parting_forget_cells(&s->parting);
  editor_send(&s->editor);
}

static void follow_workload(Separators *s) {
  const Workload *workload = &s->stage->workload;
  s->editor.arrivals.count = s->arrivals_seen = 0;
  split_plan_follow(&s->plan, s->editor.dissection, workload);
  if (is_split(s) && split_plan_is_outgrown(&s->plan, workload)) merge(s, TOP_CELL);
}

static double forecast(void *state, const Workload *workload, double queries, double rival) {
  Separators *s = state;
  const Dissection *dissection = s->editor.dissection;
  SplitPlan plan;
  split_plan_init(&plan);
  split_plan_follow(&plan, dissection, workload);
  CellAccount *top = &plan.accounts.at[TOP_CELL];
  if (is_split(s)) *top = s->plan.accounts.at[TOP_CELL];
  SplitOrders orders = {0};
  if (split_plan_price(&plan, dissection, workload, queries) < rival)
    split_plan_consider_measuring(&plan, dissection, workload, &orders);
  if (orders.count) {
    editor_seek_separators(&s->editor, &orders, &s->found, &s->found_edits);
    top->centers = s->found.at[s->found.count - 1].center_count;
    s->found.count = s->found_edits.count = 0;
  }
  const double price = split_plan_price(&plan, dissection, workload, queries);
  RELEASE(orders);
  RELEASE(plan.accounts);
  return price;
}

/* Carries out what has been found, and orders what then pays in the new halves. */
static void carry_out(Separators *s, SplitOrders *orders) {
  const Dissection *dissection = s->editor.dissection;
  const Workload *workload = &s->stage->workload;
  for (size_t i = 0; i < s->found_edits.count; i++) editor_apply(&s->editor, s->found_edits.at[i]);
  orders->count = 0;
  for (size_t i = 0; i < s->found.count; i++) {
    const CellId cell = dissection_cell(dissection, s->found.at[i].place);
    split_plan_note(&s->plan, dissection, workload, s->found.at[i]);
    if (!dissection_is_split(dissection, cell)) continue;
    tenancy_open(&s->rounds.tenancy, workload, cell);
    split_plan_consider(&s->plan, dissection, workload, cell, orders);
    s->splits++;
    if (place_depth(s->found.at[i].place) < DEEPEST_DISTRICT)
      locator_follow_cells(&s->parting.locator);
  }
  s->found.count = s->found_edits.count = 0;
}

static void widen_window(const Separators *s) {
  const double updates = LARGEST_WINDOW * workload_updates_per_query(&s->stage->workload);
  parting_widen_window(&s->parting, tenancy_rebuilds(&s->rounds.tenancy, TOP_CELL, updates));
}

static void revise(void *state) {
  Separators *s = state;
  follow_workload(s);
  Stage *stage = s->stage;
  const uint64_t splits = s->splits;
  SplitOrders orders = {0};
  split_plan_consider(&s->plan, s->editor.dissection, &stage->workload, TOP_CELL, &orders);
  while (orders.count) {
    editor_seek_separators(&s->editor, &orders, &s->found, &s->found_edits);
    carry_out(s, &orders);
  }
  RELEASE(orders);
  editor_send(&s->editor);
  if (s->splits > splits && stage->exchange.is_loose && stage->exchange.deals_lots)
    dispatch_spread_news(&stage->exchange.dispatch);
  stage->workload.has_trees = is_split(s);
  if (!is_split(s)) return;
  stage->dearest_search =
      split_plan_dearest_search(&s->plan, s->editor.dissection, &stage->workload);
  widen_window(s);
}

/* A new center changes no distance, but may change which path is given. */
static bool after_change(void *state, const Change *change) {
  Separators *s = state;
  Dissection *dissection = s->editor.dissection;
  if (!change_inserts(change) || !is_split(s)) return false;
  dissection_grow(dissection, stage_node_count(s->stage));
  const Node u = change->u, v = change->v;
  const bool has_u = dissection->places.at[u] != NOWHERE,
             has_v = dissection->places.at[v] != NOWHERE;
  if (has_u != has_v) {
    uint64_t count = 0;
    const CellId cell = editor_settle(&s->editor, has_u ? v : u, has_u ? u : v, &count);
    s->plan.accounts.at[cell].nodes += count;
  }
  const Place crossed = has_u && has_v ? dissection_crossed_by(dissection, u, v) : NOWHERE;
  if (crossed == NOWHERE) return false;
  s->crossing = (Edge){u, v};
  const CellId cell = dissection_cell(dissection, crossed);
  if (s->stage->window.walks.count || split_plan_is_worn(&s->plan, dissection, cell)) return true;
  editor_promote(&s->editor, cell, u, v);
  return false;
}

static void react(void *state) {
  Separators *s = state;
  const Dissection *dissection = s->editor.dissection;
  const CellId cell =
      dissection_cell(dissection, dissection_crossed_by(dissection, s->crossing.u, s->crossing.v));
  if (split_plan_is_worn(&s->plan, dissection, cell)) {
    merge(s, cell);
    workload_startle(&s->stage->workload, s->stage->query_count);
  } else {
    editor_promote(&s->editor, cell, s->crossing.u, s->crossing.v);
  }
}

static void save_accounts(const Separators *s, CellId cell, Words *words) {
  const CellId halves = s->editor.dissection->cells.at[cell].halves;
  SAVE(words, s->plan.accounts.at[cell]);
  for (uint32_t side = 0; halves != TOP_CELL && side < 2; side++)
    save_accounts(s, halves + side, words);
}

static void save(const void *state, Words *words) {
  const Separators *s = state;
  Edits edits = {0};
  dissection_describe(s->editor.dissection, &edits);
  PUSH(*words, edits.count);
  for (size_t i = 0; i < edits.count; i++) {
    PUSH(*words, pair_key(edits.at[i].kind, edits.at[i].place));
    PUSH(*words, pair_key(edits.at[i].node, edits.at[i].count));
  }
  RELEASE(edits);
  SAVE(words, s->plan.common);
  save_accounts(s, TOP_CELL, words);
}

static void restore_accounts(Separators *s, CellId cell, Saved *saved) {
  const CellId halves = s->editor.dissection->cells.at[cell].halves;
  RESTORE(saved, s->plan.accounts.at[cell]);
  if (halves == TOP_CELL) return;
  tenancy_open(&s->rounds.tenancy, &s->stage->workload, cell);
  for (uint32_t side = 0; side < 2; side++) restore_accounts(s, halves + side, saved);
}

/* The dissection is saved whole, so a replay has no cells to keep up. */
static void end_replay(void *state, Saved *saved) {
  Separators *s = state;
  if (!saved->count) return;
  advance(s);
  uint64_t count, words[2];
  for (RESTORE(saved, count); count > 0; count--) {
    RESTORE(saved, words);
    const Edit edit = {(EditKind)(words[0] >> 32), (Place)words[0], (Node)(words[1] >> 32),
                       (uint32_t)words[1]};
    saved_require(
        dissection_can_apply(s->editor.dissection, edit, most_lanes_in(stage_graph(s->stage))));
    editor_apply(&s->editor, edit);
  }
  RESTORE(saved, s->plan.common);
  EXTEND(s->plan.accounts, s->editor.dissection->cells.count, 0);
  restore_accounts(s, TOP_CELL, saved);
  locator_follow_cells(&s->parting.locator);
  if (is_split(s)) widen_window(s);
}

static void describe(const void *state, dyndist_statistics *statistics) {
  const Separators *s = state;
  statistics->separator_queries = s->rounds.served;
  statistics->cell_splits = s->splits;
  statistics->cell_merges = s->merges;
  statistics->separator_centers = s->editor.dissection->center_depths.count;
  statistics->separator_trees = s->rounds.tenancy.trees_built;
}

const Method separators_method = {.peels = true,
                                  .plans = true,
                                  .start = start,
                                  .advance = advance,
                                  .answer = answer,
                                  .finish = finish,
                                  .send_off = send_off,
                                  .is_back = is_back,
                                  .take_back = take_back,
                                  .before_sampling = before_sampling,
                                  .learn = learn,
                                  .revise = revise,
                                  .forecast = forecast,
                                  .after_change = after_change,
                                  .react = react,
                                  .save = save,
                                  .end_replay = end_replay,
                                  .describe = describe};
