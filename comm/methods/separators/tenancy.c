#include "comm/methods/separators/tenancy.h"

#include "comm/coordinator/window.h"

#include <math.h>

enum {
  CREDIT_BUILDS = 4, /* one repair may cost two builds */
  MOST_FAILURES = 40,
};

void tenancy_init(Tenancy *tenancy, Exchange *exchange, const Dissection *dissection,
                  const SplitPlan *plan) {
  *tenancy = (Tenancy){.exchange = exchange, .dissection = dissection, .plan = plan};
  EXTEND(tenancy->tenants, 1, 0);
}

static const Cell *cell_of(const Tenancy *tenancy, CellId cell) {
  return &tenancy->dissection->cells.at[cell];
}

static double full_credit(const Tenancy *tenancy, CellId cell) {
  return CREDIT_BUILDS * tenancy->tenants.at[cell].price.build *
         (double)cell_of(tenancy, cell)->bundles.count;
}

/* All workers share searches, but wait for a build that outlasts the rest of its round. */
static double deposit(const Tenancy *tenancy, CellId cell) {
  const Tenant *tenant = &tenancy->tenants.at[cell];
  const double waiting =
      tenant->price.build * (double)exchange_workers(tenancy->exchange) - tenancy->outer_work;
  return MAX(full_credit(tenancy, cell), waiting) * (double)(UINT64_C(1) << tenant->failures) / 2;
}

static void wake(Tenancy *tenancy, CellId cell) {
  Tenant *tenant = &tenancy->tenants.at[cell];
  tenant->is_awake = true;
  tenant->credit = full_credit(tenancy, cell);
  tenant->profit = 0;
}

/* For a cell with this share of the nodes. Weighted rows are dear to build twice, so they get room
 * to spare. */
static uint32_t expected_level_bytes(const Profile *profile, double share) {
  if (!profile->weighed_bins)
    return level_bytes_for((uint64_t)(sqrt(share) * profile_depth(profile)));
  const double depth = (double)profile->ball_weights[profile->weighed_bins - 1];
  return weighted_level_bytes_for((Weight)(2 * sqrt(MIN(share, 1.0)) * depth));
}

void tenancy_open(Tenancy *tenancy, const Workload *workload, CellId cell) {
  EXTEND(tenancy->tenants, tenancy->dissection->cells.count, 0);
  Tenant *tenant = &tenancy->tenants.at[cell];
  for (size_t bundle = 0; bundle < tenant->holders.count; bundle++)
    tenant->holders.at[bundle].count = 0;
  const double share =
      (double)tenancy->plan->accounts.at[cell].nodes / (workload->profile.node_count + 1);
  tenant->level_bytes = (uint8_t)expected_level_bytes(&workload->profile, share);
  tenancy->arc_price = price_searched_arc(&workload->profile);
  tenant->failures = 0;
  tenant->has_had_trees = false;
  tenant->search_arcs =
      (double)tenancy->plan->common
          .bin_arcs[bin_of((Level)tenancy->plan->accounts.at[cell].likely_distance)];
  tenant->price = split_plan_bundle_price(workload, (double)tenancy->plan->accounts.at[cell].nodes,
                                          cell_of(tenancy, cell)->center_count);
  tenant->is_awake = !cell_of(tenancy, cell)->bundles.count;
  /* The split was a bet on a long stream. Trees wait until searches would cost one build. */
  tenant->credit = full_credit(tenancy, cell) * (0.5 - 1.0 / CREDIT_BUILDS);
}

static void clear_agenda(const Tenancy *tenancy, Agenda *agenda) {
  for (size_t i = 0; i < agenda->touched.count; i++)
    agenda->stakes.at[agenda->touched.at[i]] = (Stake){0};
  EXTEND(agenda->stakes, tenancy->dissection->cells.count, 0);
  agenda->gave_up_at = SERVED_ALL;
  agenda->touched.count = agenda->tasks.count = agenda->chores.count = 0;
}

static double changes_in(const Agenda *agenda) {
  return (double)(agenda->order.end - agenda->order.start);
}

static double own_saving(const Tenancy *tenancy, const Agenda *agenda, CellId cell) {
  return tenancy->arc_price * tenancy->tenants.at[cell].search_arcs * agenda->stakes.at[cell].own;
}

static void add_queries(const Tenancy *tenancy, Agenda *agenda, CellId smallest, uint32_t count) {
  agenda->stakes.at[smallest].own = count;
  const double saving = own_saving(tenancy, agenda, smallest);
  for (CellId cell = smallest;; cell = cell_of(tenancy, cell)->parent) {
    Stake *stake = &agenda->stakes.at[cell];
    if (!stake->held) PUSH(agenda->touched, cell);
    stake->held += count;
    stake->at_stake += saving;
    if (cell == TOP_CELL) break;
  }
}

/* Of one bundle. */
static double expected_cost(const Tenancy *tenancy, const Agenda *agenda, CellId cell) {
  return tenancy->tenants.at[cell].price.update * changes_in(agenda) +
         PRICE_CELL_PROBE * agenda->stakes.at[cell].held;
}

static void withhold(const Tenancy *tenancy, Agenda *agenda, CellId sleeper) {
  const Stake *left_out = &agenda->stakes.at[sleeper];
  for (CellId cell = sleeper; cell != TOP_CELL;) {
    cell = cell_of(tenancy, cell)->parent;
    agenda->stakes.at[cell].held -= left_out->held;
    agenda->stakes.at[cell].at_stake -= left_out->at_stake;
  }
}

/* Returns what the used cells are expected to cost, from this one inward. */
static double choose_cells(Tenancy *tenancy, Agenda *agenda, CellId cell) {
  const Tenant *tenant = &tenancy->tenants.at[cell];
  Stake *stake = &agenda->stakes.at[cell];
  if (!stake->held) return 0;
  if (!tenant->is_awake) {
    if (tenant->credit + stake->at_stake < deposit(tenancy, cell)) {
      withhold(tenancy, agenda, cell);
      return 0;
    }
    wake(tenancy, cell);
  }
  const Cell *shape = cell_of(tenancy, cell);
  const double inner = choose_cells(tenancy, agenda, shape->halves) +
                       choose_cells(tenancy, agenda, shape->halves + 1);
  stake->is_used = stake->held > 0;
  stake->gave_up_at = SERVED_ALL;
  return inner + (double)shape->bundles.count * expected_cost(tenancy, agenda, cell);
}

/* Trees that have been through a window must be built again to go through it once more. */
static void decline_dear_repeat(const Tenancy *tenancy, Agenda *agenda, double expected) {
  for (size_t i = 0; i < agenda->touched.count; i++) {
    const CellId cell = agenda->touched.at[i];
    if (agenda->stakes.at[cell].is_used)
      expected +=
          tenancy->tenants.at[cell].price.build * (double)cell_of(tenancy, cell)->bundles.count;
  }
  if (agenda->stakes.at[TOP_CELL].at_stake >= expected) return;
  for (size_t i = 0; i < agenda->touched.count; i++)
    agenda->stakes.at[agenda->touched.at[i]].is_used = false;
}

static Rank *holder_of(const Tenancy *tenancy, const CellTask *task) {
  return &tenancy->tenants.at[task->cell].holders.at[task->bundle].at[task->slice];
}

static void add_task(Tenancy *tenancy, Agenda *agenda, CellTask task, double cost) {
  Tenant *tenant = &tenancy->tenants.at[task.cell];
  EXTEND(tenant->holders, (size_t)task.bundle + 1, 0);
  EXTEND(tenant->holders.at[task.bundle], (size_t)task.slice + 1, 0xff);
  const uint32_t number = (uint32_t)PUSH(agenda->tasks, task);
  PUSH(agenda->chores, (Chore){.item = number,
                               .cost = (float)cost,
                               .setup = (float)tenant->price.build,
                               .holder = *holder_of(tenancy, &task)});
}

/* The later the workers must finish together, the longer a task may be, which spares builds. */
typedef struct {
  double time_left;
  bool is_shared; /* with other rounds, whose lots are dealt beside these */
  bool is_last;
} Leeway;

static Leeway leeway_for(const Tenancy *tenancy, const Agenda *agenda, double round_cost) {
  const double most_rounds = 8;
  const Exchange *exchange = tenancy->exchange;
  const double workers = (double)exchange_workers(exchange);
  const double other_work =
      dispatch_backlog(&exchange->dispatch) + round_cost * MIN(agenda->rounds_to_come, most_rounds);
  if (exchange->deals_lots && other_work > 0)
    return (Leeway){(round_cost + other_work) / workers, true, agenda->rounds_to_come <= 0};
  return (Leeway){workers > 1 ? round_cost / workers : HUGE_VAL, false, false};
}

/* A dealt one must end in time after its build, and an unlucky repair as dear as that. In the last
 * round some start late, and all wait for the unluckiest. But each build delays all other lots. */
static double longest_slice(Leeway leeway, double build) {
  const double share = 0.75, last_share = 0.25, spare_builds = 2, least_builds = 3;
  const double longest = share * leeway.time_left;
  if (!leeway.is_shared) return longest;
  const double timely = leeway.is_last ? last_share * leeway.time_left
                                       : MAX(longest - spare_builds * build, leeway.time_left / 3);
  return MAX(timely, least_builds * build);
}

/* Inner cells come first: they mostly have the shortest walks, which spares the outer ones theirs.
 */
static void add_tasks(Tenancy *tenancy, Agenda *agenda, CellId cell, Leeway leeway) {
  const Tenant *tenant = &tenancy->tenants.at[cell];
  const Stake *stake = &agenda->stakes.at[cell];
  if (!stake->is_used) return;
  const Cell *shape = cell_of(tenancy, cell);
  for (uint32_t side = 0; side < 2; side++)
    add_tasks(tenancy, agenda, shape->halves + side, leeway);
  const double cost = expected_cost(tenancy, agenda, cell);
  const double build = tenant->price.build;
  const uint64_t slices =
      MIN(partition_slices(cost, build, longest_slice(leeway, build)), stake->held);
  const double bundles = (double)shape->bundles.count;
  /* Fresh memory costs about a build, so trees that have paid in one go are kept only when they are
   * wanted again. */
  const bool is_fleeting =
      !tenant->has_had_trees && agenda->stakes.at[TOP_CELL].held >= LARGE_WINDOW;
  for (uint32_t bundle = 0; bundle < shape->bundles.count; bundle++)
    for (uint32_t slice = 0; slice < slices; slice++)
      add_task(
          tenancy, agenda,
          (CellTask){.cell = cell,
                     .bundle = bundle,
                     .slice = slice,
                     .first = (uint32_t)((uint64_t)stake->held * slice / slices),
                     .end = (uint32_t)((uint64_t)stake->held * (slice + 1) / slices),
                     .cell_nodes = (Node)tenancy->plan->accounts.at[cell].nodes,
                     .level_bytes = tenant->level_bytes,
                     .is_fleeting = is_fleeting,
                     .may_reverse = tenancy_rebuilds(tenancy, cell, changes_in(agenda)),
                     .credit = (float)(MAX(tenant->credit / bundles, 0.0) + tenant->price.build),
                     .income = (float)(2 * stake->at_stake / bundles / stake->held)},
          cost / (double)slices);
}

/* A task with no probes has a rank drop its copy. */
static void disown(Tenancy *tenancy, const CellTask *task) {
  Rank *holder = holder_of(tenancy, task);
  if (*holder == NO_RANK) return;
  PUSH(tenancy->orphans,
       (Orphan){{.cell = task->cell, .bundle = task->bundle, .slice = task->slice}, *holder});
  *holder = NO_RANK;
}

static void evict(Tenancy *tenancy, CellId cell) {
  const Tenant *tenant = &tenancy->tenants.at[cell];
  for (uint32_t bundle = 0; bundle < tenant->holders.count; bundle++)
    for (uint32_t slice = 0; slice < tenant->holders.at[bundle].count; slice++)
      disown(tenancy, &(CellTask){.cell = cell, .bundle = bundle, .slice = slice});
}

static void order_drops(Tenancy *tenancy, Agenda *agenda) {
  for (size_t i = 0; i < agenda->chores.count; i++)
    if (agenda->chores.at[i].holder != agenda->chores.at[i].owner)
      disown(tenancy, agenda_task(agenda, i));
  for (size_t i = 0; i < agenda->touched.count; i++) {
    const CellId cell = agenda->touched.at[i];
    if (agenda->stakes.at[cell].held && !tenancy->tenants.at[cell].is_awake) evict(tenancy, cell);
  }
  while (tenancy->orphans.count) {
    const Orphan orphan = tenancy->orphans.at[--tenancy->orphans.count];
    if (*holder_of(tenancy, &orphan.drop) == orphan.holder) continue;
    const uint32_t number = (uint32_t)PUSH(agenda->tasks, orphan.drop);
    PUSH(agenda->chores, (Chore){.item = number, .owner = orphan.holder});
  }
}

static int by_falling_item(const void *a, const void *b) {
  return ORDER(((const Chore *)b)->item, ((const Chore *)a)->item);
}

/* The cheapest chores come last in any order, so they go from each cell to the cells inside it,
 * whose part of the graph is then in cache. */
static void nest_cheap_chores(Agenda *agenda) {
  enum { CHEAP_PARTS = 64 };
  Chore *const end = agenda->chores.at + agenda->chores.count, *first = end;
  while (first > agenda->chores.at &&
         chore_cost(first - 1, first[-1].holder) * CHEAP_PARTS < agenda->fair_share)
    first--;
  if (first < end) qsort(first, (size_t)(end - first), sizeof *first, by_falling_item);
}

void tenancy_assign(Tenancy *tenancy, Agenda *agenda, const CellCounts *parted, bool is_repeat) {
  const size_t workers = exchange_workers(tenancy->exchange);
  clear_agenda(tenancy, agenda);
  for (size_t i = 0; i < parted->cells.count; i++)
    add_queries(tenancy, agenda, parted->cells.at[i], parted->counts.at[parted->cells.at[i]]);
  tenancy->outer_work =
      expected_cost(tenancy, agenda, TOP_CELL) * (double)cell_of(tenancy, TOP_CELL)->bundles.count;
  const double total = choose_cells(tenancy, agenda, TOP_CELL);
  if (is_repeat) decline_dear_repeat(tenancy, agenda, total);
  add_tasks(tenancy, agenda, TOP_CELL, leeway_for(tenancy, agenda, total));
  agenda->fair_share = partition_total(agenda->chores.at, agenda->chores.count) / (double)workers;
  if (workers > 1) {
    exchange_schedule(tenancy->exchange, agenda->chores.at, agenda->chores.count, true);
    nest_cheap_chores(agenda);
  }
  order_drops(tenancy, agenda);
}

void tenancy_note_report(Tenancy *tenancy, Agenda *agenda, const CellTask *task, Rank rank,
                         CellReport report) {
  if (!task->end) return;
  Tenant *tenant = &tenancy->tenants.at[task->cell];
  Stake *stake = &agenda->stakes.at[task->cell];
  if (*holder_of(tenancy, task) != rank) disown(tenancy, task);
  *holder_of(tenancy, task) = report.is_kept ? rank : NO_RANK;
  stake->spent += report.build_cost + report.cost;
  stake->upkeep += (report.cost - PRICE_CELL_PROBE * (task->end - task->first)) /
                   (report.went_backward ? BACKWARD_SHARE : 1);
  tenant->level_bytes = MAX(tenant->level_bytes, report.level_bytes);
  tenant->has_had_trees = true;
  stake->gave_up_at = MIN(stake->gave_up_at, report.gave_up_at);
  agenda->gave_up_at = MIN(agenda->gave_up_at, report.gave_up_at);
  if (report.build_cost > 0) tenant->price.build = MAX(tenant->price.build / 2, report.build_cost);
  tenancy->trees_built += report.trees_built;
}

/* A cell's trees serve the cells inside it too, so what those save beyond their caps is its income.
 * Returns that surplus. */
static double settle_cell(Tenancy *tenancy, const Agenda *agenda, CellId cell) {
  enum { CHANGES_REMEMBERED = 1024 };
  Tenant *tenant = &tenancy->tenants.at[cell];
  const Stake *stake = &agenda->stakes.at[cell];
  if (!stake->is_used) return 0;
  const Cell *shape = cell_of(tenancy, cell);
  const double gain = own_saving(tenancy, agenda, cell) +
                      settle_cell(tenancy, agenda, shape->halves) +
                      settle_cell(tenancy, agenda, shape->halves + 1) - stake->spent;
  if (!shape->bundles.count) return gain;
  tenant->price.update = (CHANGES_REMEMBERED * tenant->price.update +
                          MAX(stake->upkeep, 0.0) / (double)shape->bundles.count) /
                         (CHANGES_REMEMBERED + changes_in(agenda));
  tenant->credit += gain;
  tenant->profit += gain;
  if (tenant->credit < 0 || stake->gave_up_at != SERVED_ALL) {
    tenant->is_awake = false;
    /* The searches that it has left over must not wake it again. */
    const double served = stake->gave_up_at / (changes_in(agenda) + 1);
    tenant->credit = -stake->at_stake * MAX(1 - served, 0.0);
    tenant->failures = MIN(tenant->failures + 1, MOST_FAILURES);
    return 0;
  }
  if (tenant->profit > deposit(tenancy, cell)) tenant->failures = 0;
  const double surplus = MAX(tenant->credit - full_credit(tenancy, cell), 0.0);
  tenant->credit -= surplus;
  return surplus;
}

void tenancy_settle(Tenancy *tenancy, const Agenda *agenda) {
  settle_cell(tenancy, agenda, TOP_CELL);
}

void tenancy_note_search(Tenancy *tenancy, CellId cell, Level distance) {
  tenancy_note_distance(tenancy, cell, distance);
  Tenant *sleeper = NULL;
  for (;; cell = cell_of(tenancy, cell)->parent) {
    if (!tenancy->tenants.at[cell].is_awake) sleeper = &tenancy->tenants.at[cell];
    if (cell == TOP_CELL) break;
  }
  if (sleeper)
    sleeper->credit +=
        tenancy->arc_price * (double)tenancy->plan->common.bin_arcs[bin_of(distance)];
}
