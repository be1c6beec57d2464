#include "comm/impact/ranking.h"

static dyndist_edge named(const Study *s, Edge ends) {
  const Names *names = &s->closures.network->names;
  return ends.u == NO_NODE ? (dyndist_edge){DYNDIST_NO_NODE, DYNDIST_NO_NODE}
                           : (dyndist_edge){names_name(names, ends.u), names_name(names, ends.v)};
}

void ranking_begin(Study *s) {
  const Closures *c = &s->closures;
  dyndist_edge *edges = NEW(dyndist_edge, c->edges.count);
  for (size_t i = 0; i < c->edges.count; i++) edges[i] = named(s, c->edges.at[i].ends);
  s->progress = (dyndist_impact_progress){.tree_count = s->order.count,
                                          .closure_count = c->titles.count,
                                          .edge_count = c->edges.count,
                                          .edges = edges};
}

static int worst_first(const void *a, const void *b) {
  const Harm *x = *(const Harm *const *)a, *y = *(const Harm *const *)b;
  if (x->lost != y->lost) return ORDER(y->lost, x->lost);
  return x->extra != y->extra ? ORDER(y->extra, x->extra) : ORDER(x, y);
}

static dyndist_impact_row row_of(const Study *s, size_t closure, const dyndist_edge *changed) {
  const Closures *c = &s->closures;
  const Harm harm = s->harms[closure];
  const dyndist_edge ends = named(s, c->titles.at[closure].ends);
  return (dyndist_impact_row){.closure = closure,
                              .id = c->titles.at[closure].id,
                              .from = ends.u,
                              .to = ends.v,
                              .extra_distance = amount_value(harm.extra, s->places + c->decimals),
                              .longer_trips = amount_value(harm.longer, s->places),
                              .lost_trips = amount_value(harm.lost, s->places),
                              .edge_count = c->starts.at[closure + 1] - c->starts.at[closure],
                              .edges = changed + c->starts.at[closure]};
}

void ranking_finish(Study *s) {
  const Closures *c = &s->closures;
  dyndist_impact_progress *p = &s->progress;
  dyndist_edge *changed = NEW(dyndist_edge, c->changes.count);
  for (size_t i = 0; i < c->changes.count; i++) changed[i] = p->edges[c->changes.at[i].edge];
  const Harm **order = NEW(const Harm *, c->titles.count);
  for (size_t i = 0; i < c->titles.count; i++) order[i] = &s->harms[i];
  qsort(order, c->titles.count, sizeof *order, worst_first);
  dyndist_impact_row *rows = NEW(dyndist_impact_row, c->titles.count);
  for (size_t i = 0; i < c->titles.count; i++)
    rows[i] = row_of(s, (size_t)(order[i] - s->harms), changed);
  release(order);
  p->rows = rows;
  p->trips = amount_value(s->totals.trips, s->places);
  p->distance = amount_value(s->totals.distance, s->places + c->decimals);
  p->trips_within_zones = amount_value(s->totals.within_zones, s->places);
  p->trips_without_path = amount_value(s->totals.without_path, s->places);
  p->is_finished = true;
}
