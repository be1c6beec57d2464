#include "comm/methods/covers/shared_round.h"

#include "comm/methods/covers/round_cost.h"
#include "engine/shard/treeless.h"

#include <float.h>

#define PRICE_PLANE 10.0 /* for each query: to set up, reduce and read a further scale's bounds */

static double probes_price(const Stage *stage) {
  return PRICE_SHARED_PROBE * (double)stage->window.open.count;
}

/* Of one bundle, in the cheaper direction. */
static double bundle_price(const Stage *stage, const RoundCost *w) {
  return probes_price(stage) + MIN(w->unkept * w->build + w->forward, w->build + w->backward);
}

static double scale_price(const Stage *stage, const RoundCost *w) {
  return (double)w->bundles * bundle_price(stage, w);
}

/* `asked` are the queries that would reach it. With fewer than there are changes, it would also
 * repair several changes at once. */
static bool joining_pays(const Stage *stage, const RoundCost *w, double asked, double dearest) {
  const double count = (double)stage->window.open.count,
               workers = (double)round_workers(stage, true);
  if (workers <= 1 || stage->window.walks.count) return false;
  const double vain = (count - asked) * (double)w->bundles * PRICE_SHARED_PROBE +
                      MAX(1 - asked / (double)(w->changes + 1), 0.0) * scale_price(stage, w);
  return vain / workers + PRICE_PLANE * count < MIN(dearest / 2, scale_price(stage, w) / workers);
}

/* Fills the costs of the scales that take part, and returns their number. */
static uint32_t gather_scales(const SharedRound *r, const uint32_t *slots, uint32_t count,
                              RoundCost *scales) {
  double asked = (double)r->stage->window.open.count, dearest = 0;
  for (uint32_t i = 0; i < count; i++) {
    scales[i] = round_cost_of(r->stage, slots[i]);
    if (i && !joining_pays(r->stage, &scales[i], asked, dearest)) return i;
    dearest = MAX(dearest, bundle_price(r->stage, &scales[i]));
    asked *= r->passing[slots[i]];
  }
  return count;
}

static void add_chore(SharedRound *r, Task task, double cost, double setup, Rank holder) {
  const uint32_t number = (uint32_t)PUSH(r->tasks, task);
  PUSH(r->chores, (Chore){number, (float)cost, (float)setup, holder, 0});
}

/* It goes before all else on its rank, which can then use the pages again. */
static void drop_bundle(Router *router, uint32_t slot, BundleId bundle) {
  Rank *holder = owners_holder(&router->owners[slot], bundle);
  if (*holder != NO_RANK)
    router_share(router, (Task){.scale = slot, .bundle = bundle}, *holder, FLT_MAX);
  *holder = NO_RANK;
}

/* A bundle's repairs are taken to go with its build. */
static void add_bundle(SharedRound *r, const RoundCost *w, Task task, uint32_t slices) {
  Router *router = &r->stage->router;
  Owners *owners = &router->owners[w->slot];
  const Rank holder = *owners_holder(owners, task.bundle);
  const double measured = owners->build_costs.at[task.bundle],
               size = measured > 0 ? measured / w->build : 1, probes = probes_price(r->stage);
  if (!slices) {
    add_chore(r, task, size * w->forward + probes, size * w->build, holder);
    return;
  }
  drop_bundle(router, w->slot, task.bundle);
  task.is_slice = true;
  for (uint32_t slice = 0; slice < slices; slice++) {
    task.first_probe = (uint32_t)router_slice_start(router, slice, slices);
    task.probe_count = (uint32_t)router_slice_start(router, slice + 1, slices) - task.first_probe;
    add_chore(r, task, (size * w->backward + probes) / slices, size * w->build, NO_RANK);
  }
}

static void add_scale(SharedRound *r, const RoundCost *w, uint32_t plane, double filler) {
  if (!w->bundles) return;
  const Cut cut =
      round_cut(r->stage, w, round_workers(r->stage, true), probes_price(r->stage), filler);
  Task task = {.scale = w->slot,
               .probe_count = (uint32_t)r->stage->window.open.count,
               .plane = (uint8_t)plane};
  for (; task.bundle < w->bundles; task.bundle++)
    add_bundle(r, w, task, task.bundle < cut.whole ? 1 : cut.slices);
}

/* Lots come one by one, so breadth-first searches could not stand in for many at once. */
static void share_out(SharedRound *r) {
  Router *router = &r->stage->router;
  exchange_schedule(&r->stage->exchange, r->chores.at, r->chores.count,
                    !treeless_is_cheaper(r->stage->window.open.count, r->chores.count));
  for (const Chore *chore = r->chores.at; chore < r->chores.at + r->chores.count; chore++) {
    const Task task = r->tasks.at[chore->item];
    if (chore->holder != chore->owner) drop_bundle(router, task.scale, task.bundle);
    router_share(router, task, chore->owner, (float)chore_cost(chore, chore->owner));
  }
}

uint32_t shared_round_run(SharedRound *r, const uint32_t *slots, uint32_t count) {
  Stage *stage = r->stage;
  RoundCost scales[PLAN_SCALES];
  const uint32_t planes = gather_scales(r, slots, count, scales);
  double total = 0;
  for (uint32_t i = 0; i < planes; i++) total += scale_price(stage, &scales[i]);
  r->tasks.count = r->chores.count = 0;
  for (uint32_t i = 0; i < planes; i++)
    add_scale(r, &scales[i], i, total - scale_price(stage, &scales[i]));
  share_out(r);
  size_t asked = stage->window.open.count, passed[PLAN_SCALES] = {0};
  router_run_shared(&stage->router, stage->stretch, planes, passed);
  for (uint32_t i = 0; i < planes && asked; asked = passed[i++])
    r->passing[slots[i]] = (double)passed[i] / (double)asked;
  return planes;
}
