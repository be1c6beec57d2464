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
  tenancy->loads = NEW(double, exchange->ranks);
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

void tenancy_open(Tenancy *tenancy, const Outlook *outlook, CellId cell) {
  EXTEND(tenancy->tenants, tenancy->dissection->cells.count, 0);
  Tenant *tenant = &tenancy->tenants.at[cell];
  for (size_t bundle = 0; bundle < tenant->holders.count; bundle++)
    tenant->holders.at[bundle].count = 0;
  const double share =
      (double)tenancy->plan->accounts.at[cell].nodes / (outlook->profile.node_count + 1);
  tenant->level_bytes = (uint8_t)expected_level_bytes(&outlook->profile, share);
  tenancy->arc_price = price_searched_arc(&outlook->profile);
  tenant->failures = 0;
  tenant->has_had_trees = false;
  tenant->search_arcs =
      (double)tenancy->plan->common
          .bin_arcs[bin_of((Level)tenancy->plan->accounts.at[cell].likely_distance)];
  tenant->price = split_plan_bundle_price(outlook, (double)tenancy->plan->accounts.at[cell].nodes,
                                          cell_of(tenancy, cell)->center_count);
  tenant->is_awake = !cell_of(tenancy, cell)->bundles.count;
  /* The split was a bet on a long stream. Trees wait until searches would cost one build. */
  tenant->credit = full_credit(tenancy, cell) * (0.5 - 1.0 / CREDIT_BUILDS);
}

void tenancy_begin_round(Tenancy *tenancy) {
  for (size_t i = 0; i < tenancy->touched.count; i++) {
    Tenant *tenant = &tenancy->tenants.at[tenancy->touched.at[i]];
    tenant->own = tenant->held = 0;
    tenant->at_stake = 0;
    tenant->is_used = false;
  }
  tenancy->gave_up_at = SERVED_ALL;
  tenancy->touched.count = tenancy->tasks.count = tenancy->chores.count = 0;
  memset(tenancy->loads, 0, tenancy->exchange->ranks * sizeof(double));
}

static double own_saving(const Tenancy *tenancy, CellId cell) {
  const Tenant *tenant = &tenancy->tenants.at[cell];
  return tenancy->arc_price * tenant->search_arcs * tenant->own;
}

static void add_up(Tenancy *tenancy) {
  for (size_t i = 0, count = tenancy->touched.count; i < count; i++) {
    const CellId first = tenancy->touched.at[i];

    const double saving = own_saving(tenancy, first);
    for (CellId cell = first;; cell = cell_of(tenancy, cell)->parent) {
      Tenant *tenant = &tenancy->tenants.at[cell];
      if (!tenant->own && !tenant->held) PUSH(tenancy->touched, cell);
      tenant->held += tenancy->tenants.at[first].own;
      tenant->at_stake += saving;
      if (cell == TOP_CELL) break;
    }
  }
}

/* Of one bundle. */
static double expected_cost(const Tenant *tenant, uint64_t changes) {
  return tenant->price.update * (double)changes + PRICE_CELL_PROBE * tenant->held;
}

static void withhold(Tenancy *tenancy, CellId sleeper) {
  const Tenant *left_out = &tenancy->tenants.at[sleeper];
  for (CellId cell = sleeper; cell != TOP_CELL;) {
    cell = cell_of(tenancy, cell)->parent;
    tenancy->tenants.at[cell].held -= left_out->held;
    tenancy->tenants.at[cell].at_stake -= left_out->at_stake;
  }
}

/* Returns what the used cells are expected to cost, from this one inward. */
static double choose_cells(Tenancy *tenancy, CellId cell, uint64_t changes) {
  Tenant *tenant = &tenancy->tenants.at[cell];
  if (!tenant->held) return 0;
  if (!tenant->is_awake) {
    if (tenant->credit + tenant->at_stake < deposit(tenancy, cell)) {
      withhold(tenancy, cell);
      return 0;
    }
    wake(tenancy, cell);
  }
  const Cell *shape = cell_of(tenancy, cell);
  const double inner = choose_cells(tenancy, shape->halves, changes) +
                       choose_cells(tenancy, shape->halves + 1, changes);
  tenant->is_used = tenant->held > 0;
  tenant->gave_up_at = SERVED_ALL;
  tenant->spent = tenant->upkeep = 0;
  return inner + (double)shape->bundles.count * expected_cost(tenant, changes);
}

/* Trees that have been through a window must be built again to go through it once more. */
static void decline_dear_repeat(Tenancy *tenancy, double expected) {
  for (size_t i = 0; i < tenancy->touched.count; i++) {
    const CellId cell = tenancy->touched.at[i];
    const Tenant *tenant = &tenancy->tenants.at[cell];
    if (tenant->is_used)
      expected += tenant->price.build * (double)cell_of(tenancy, cell)->bundles.count;
  }
  if (tenancy->tenants.at[TOP_CELL].at_stake >= expected) return;
  for (size_t i = 0; i < tenancy->touched.count; i++)
    tenancy->tenants.at[tenancy->touched.at[i]].is_used = false;
}

static Rank *holder_of(const Tenancy *tenancy, const CellTask *task) {
  return &tenancy->tenants.at[task->cell].holders.at[task->bundle].at[task->slice];
}

static void add_task(Tenancy *tenancy, CellTask task, double cost, double build) {
  Tenant *tenant = &tenancy->tenants.at[task.cell];
  EXTEND(tenant->holders, (size_t)task.bundle + 1, 0);
  EXTEND(tenant->holders.at[task.bundle], (size_t)task.slice + 1, 0xff);
  const uint32_t number = (uint32_t)PUSH(tenancy->tasks, task);
  PUSH(tenancy->chores, (Chore){.item = number,
                                .cost = (float)cost,
                                .setup = (float)build,
                                .holder = *holder_of(tenancy, &task)});
}

/* Inner cells come first: they mostly have the shortest walks, which spares the outer ones theirs.
 */
static void add_tasks(Tenancy *tenancy, CellId cell, uint64_t changes, double fair_share) {
  const Tenant *tenant = &tenancy->tenants.at[cell];
  if (!tenant->is_used) return;
  const Cell *shape = cell_of(tenancy, cell);
  for (uint32_t side = 0; side < 2; side++)
    add_tasks(tenancy, shape->halves + side, changes, fair_share);
  const double cost = expected_cost(tenant, changes);
  const uint64_t slices =
      MIN(partition_slices(cost, tenant->price.build, fair_share), tenant->held);
  const double bundles = (double)shape->bundles.count;
  /* Fresh memory costs about a build, so trees that have paid in one go are kept only when they are
   * wanted again. */
  const bool is_fleeting =
      !tenant->has_had_trees && tenancy->tenants.at[TOP_CELL].held >= LARGE_WINDOW;
  for (uint32_t bundle = 0; bundle < shape->bundles.count; bundle++)
    for (uint32_t slice = 0; slice < slices; slice++)
      add_task(
          tenancy,
          (CellTask){.cell = cell,
                     .bundle = bundle,
                     .slice = slice,
                     .first = (uint32_t)((uint64_t)tenant->held * slice / slices),
                     .end = (uint32_t)((uint64_t)tenant->held * (slice + 1) / slices),
                     .cell_nodes = (Node)tenancy->plan->accounts.at[cell].nodes,
                     .level_bytes = tenant->level_bytes,
                     .is_fleeting = is_fleeting,
                     .may_reverse =
                         reversing_pays(tenant->price.update * (double)changes / (double)slices,
                                        tenant->price.build),
                     .credit = (float)(MAX(tenant->credit / bundles, 0.0) + tenant->price.build),
                     .income = (float)(2 * tenant->at_stake / bundles / tenant->held)},
          cost / (double)slices, tenant->price.build);
}

/* A task with no probes has a rank drop its copy. */
static void order_drop(Tenancy *tenancy, CellTask task) {
  Rank *holder = holder_of(tenancy, &task);
  const uint32_t number = (uint32_t)PUSH(
      tenancy->tasks, (CellTask){.cell = task.cell, .bundle = task.bundle, .slice = task.slice});
  PUSH(tenancy->chores, (Chore){.item = number, .owner = *holder});
  *holder = NO_RANK;
}

static void evict(Tenancy *tenancy, CellId cell) {
  const Tenant *tenant = &tenancy->tenants.at[cell];
  for (uint32_t bundle = 0; bundle < tenant->holders.count; bundle++)
    for (uint32_t slice = 0; slice < tenant->holders.at[bundle].count; slice++)
      if (tenant->holders.at[bundle].at[slice] != NO_RANK)
        order_drop(tenancy, (CellTask){.cell = cell, .bundle = bundle, .slice = slice});
}

static void schedule(Tenancy *tenancy) {
  const Exchange *exchange = tenancy->exchange;
  (exchange->deals_lots                   ? partition_schedule_with_lots
   : exchange->shard->config.threads == 1 ? partition_schedule_with_tail
                                          : partition_schedule)(
      tenancy->chores.at, tenancy->chores.count, tenancy->loads, exchange->ranks);
}

void tenancy_assign(Tenancy *tenancy, uint64_t changes, bool is_repeat) {
  const size_t workers = exchange_workers(tenancy->exchange);
  add_up(tenancy);
  const Tenant *top = &tenancy->tenants.at[TOP_CELL];
  tenancy->outer_work =
      expected_cost(top, changes) * (double)cell_of(tenancy, TOP_CELL)->bundles.count;
  const double total = choose_cells(tenancy, TOP_CELL, changes);
  if (is_repeat) decline_dear_repeat(tenancy, total);
  add_tasks(tenancy, TOP_CELL, changes, workers > 1 ? total / (double)workers : HUGE_VAL);
  const size_t count = tenancy->chores.count;
  tenancy->fair_share = partition_total(tenancy->chores.at, count) / (double)workers;
  if (workers > 1) schedule(tenancy);
  for (size_t i = 0; i < count; i++) {
    const Chore chore = tenancy->chores.at[i];
    if (chore.holder != NO_RANK && chore.holder != chore.owner)
      order_drop(tenancy, tenancy->tasks.at[chore.item]);
  }
  for (size_t i = 0; i < tenancy->touched.count; i++)
    if (tenancy->tenants.at[tenancy->touched.at[i]].held &&
        !tenancy->tenants.at[tenancy->touched.at[i]].is_awake)
      evict(tenancy, tenancy->touched.at[i]);
}

void tenancy_note_report(Tenancy *tenancy, size_t chore, Rank rank, CellReport report) {
  const CellTask *task = &tenancy->tasks.at[tenancy->chores.at[chore].item];
  if (!task->end) return;
  Tenant *tenant = &tenancy->tenants.at[task->cell];
  *holder_of(tenancy, task) = report.is_kept ? rank : NO_RANK;
  tenant->spent += report.build_cost + report.cost;
  tenant->upkeep += (report.cost - PRICE_CELL_PROBE * (task->end - task->first)) /
                    (report.went_backward ? BACKWARD_SHARE : 1);
  tenant->level_bytes = MAX(tenant->level_bytes, report.level_bytes);
  tenant->has_had_trees = true;
  tenant->gave_up_at = MIN(tenant->gave_up_at, report.gave_up_at);
  tenancy->gave_up_at = MIN(tenancy->gave_up_at, report.gave_up_at);
  if (report.build_cost > 0) tenant->price.build = MAX(tenant->price.build / 2, report.build_cost);
  tenancy->trees_built += report.trees_built;
}

/* A cell's trees serve the cells inside it too, so what those save beyond their caps is its income.
 * Returns that surplus. */
static double settle_cell(Tenancy *tenancy, CellId cell, uint64_t changes) {
  enum { CHANGES_REMEMBERED = 1024 };
  Tenant *tenant = &tenancy->tenants.at[cell];
  if (!tenant->is_used) return 0;
  const Cell *shape = cell_of(tenancy, cell);
  const double gain = own_saving(tenancy, cell) + settle_cell(tenancy, shape->halves, changes) +
                      settle_cell(tenancy, shape->halves + 1, changes) - tenant->spent;
  if (!shape->bundles.count) return gain;
  tenant->price.update = (CHANGES_REMEMBERED * tenant->price.update +
                          MAX(tenant->upkeep, 0.0) / (double)shape->bundles.count) /
                         (double)(CHANGES_REMEMBERED + changes);
  tenant->credit += gain;
  tenant->profit += gain;
  if (tenant->credit < 0 || tenant->gave_up_at != SERVED_ALL) {
    tenant->is_awake = false;
    /* The searches that it has left over must not wake it again. */
    const double served = (double)tenant->gave_up_at / tenancy->tenants.at[TOP_CELL].held;
    tenant->credit = -tenant->at_stake * MAX(1 - served, 0.0);
    tenant->failures = MIN(tenant->failures + 1, MOST_FAILURES);
    return 0;
  }
  if (tenant->profit > deposit(tenancy, cell)) tenant->failures = 0;
  const double surplus = MAX(tenant->credit - full_credit(tenancy, cell), 0.0);
  tenant->credit -= surplus;
  return surplus;
}

void tenancy_settle(Tenancy *tenancy, uint64_t changes) { settle_cell(tenancy, TOP_CELL, changes); }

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
