#include "comm/methods/separators/atlas.h"

#include "comm/methods/separators/district.h"

enum { CHARTS_PER_RANK = 4, SMALLEST_CELL = 64 };

static uint32_t number_of(const Chart *chart) {
  return (uint32_t)(chart - chart->atlas->charts.at);
}

static Node node_count(const Atlas *atlas) {
  return timeline_node_count(exchange_timeline(atlas->exchange, TIMELINE_GRAPH));
}

static void write_order(void *context, uint32_t number, Errand *errand) {
  (void)number;
  const Chart *chart = context;
  const Place place = district_place(number_of(chart));
  const Edits *around = &chart->atlas->charts.at[number_of(chart) / 2].scouting.edits;
  VECTOR(Span) runs = {0};
  if (place == TOP_PLACE) PUSH(runs, (Span){0, node_count(chart->atlas)});
  for (size_t i = 0; i < around->count; i++) {
    const Edit edit = around->at[i];
    if (edit.kind == EDIT_PLACE && edit.place == place)
      PUSH(runs, (Span){edit.node, (size_t)edit.node + edit.count});
  }
  const SplitOrder order = {.place = place, .most_centers = chart->scouting.most_centers};
  PUT_ONE(errand->common, (RequestKind){REQUEST_SCOUT});
  PUT_ONE(errand->common, order);
  PUT_VECTOR(errand->common, runs);
  RELEASE(runs);
}

static void send_scout(Atlas *atlas, uint32_t number, Node nodes);

static void read_split(void *context, uint32_t number, Rank rank, Bytes *reply) {
  (void)number, (void)rank;
  Chart *chart = context;
  Reader reader = reply_reader(reply);
  chart->scouting.report = TAKE_ONE(&reader, SplitReport);
  TAKE_VECTOR(&reader, chart->scouting.edits);
  for (uint32_t side = 0; side < 2; side++)
    send_scout(chart->atlas, 2 * number_of(chart) + side, chart->scouting.report.halves[side]);
}

static void send_scout(Atlas *atlas, uint32_t number, Node nodes) {
  if (!atlas->is_growing || number >= atlas->charts.count || nodes < SMALLEST_CELL) return;
  Chart *chart = &atlas->charts.at[number];
  chart->atlas = atlas;
  chart->scouting.most_centers = split_scouted_centers(nodes);
  chart->errand.shun_clerks = true;
  dispatch_post_to(&atlas->exchange->dispatch, &chart->errand,
                   (ErrandCalls){write_order, read_split, chart}, NO_RANK);
}

void atlas_open(Atlas *atlas, Exchange *exchange) {
  atlas_close(atlas);
  atlas->exchange = exchange;
  atlas->is_growing = true;
  EXTEND(atlas->charts, (size_t)CHARTS_PER_RANK * exchange_all_ranks(exchange), 0);
  exchange_loosen(exchange);
  send_scout(atlas, TOP_DISTRICT, node_count(atlas));
}

void atlas_close(Atlas *atlas) {
  atlas_halt(atlas);
  for (size_t i = 0; i < atlas->charts.count; i++)
    dispatch_await(&atlas->exchange->dispatch, &atlas->charts.at[i].errand);
  for (size_t i = 0; i < atlas->charts.count; i++) {
    errands_release(&atlas->charts.at[i].errand);
    RELEASE(atlas->charts.at[i].scouting.edits);
  }
  RELEASE(atlas->charts);
}

const Scouting *atlas_look_up(Atlas *atlas, SplitOrder order) {
  if (atlas->charts.count && split_time(exchange_timeline(atlas->exchange, TIMELINE_GRAPH)))
    atlas_close(atlas);
  const uint32_t number = place_number(order.place);
  if (number >= atlas->charts.count) return NULL;
  Chart *chart = &atlas->charts.at[number];
  const bool is_real = number == TOP_DISTRICT || atlas->charts.at[number / 2].is_adopted;
  if (is_real) exchange_await_idly(atlas->exchange, &chart->errand);
  chart->is_adopted = is_real && scouting_serves(&chart->scouting, order);
  return chart->is_adopted ? &chart->scouting : NULL;
}
