#include "comm/methods/separators/carrier.h"

_Static_assert((int)DISTRICTS == (int)DEPOT_LISTS, "a depot has a list for each district");

/* Lists are in the order of places, so what a district holds lies together. */
static uint32_t list_of(uint32_t district) {
  return district_place(district) >> (DEEPEST_CELL - DEEPEST_DISTRICT);
}

static uint32_t district_with_list(uint32_t list) {
  return district_of(list << (DEEPEST_CELL - DEEPEST_DISTRICT), DEEPEST_DISTRICT);
}

Span carrier_lists_within(uint32_t district) {
  const uint32_t own = list_of(district);
  return (Span){own - place_reach(own) + 1, own + place_reach(own)};
}

/* The lists go from where they lie, and the docket gets those of the last trip to fill. */
static void load_up(Carrier *carrier, Docket *docket, bool is_last, Cargo packed) {
  Span spans[DEPOT_LISTS] = {0};
  District *lists = carrier->lists;
  for (uint32_t list = 1; list < DEPOT_LISTS; list++) {
    const uint32_t district = district_with_list(list);
    lists[list].probes.count = lists[list].tickets.count = 0;
    if (is_last || carrier_takes_early(district))
      SWAP(District, lists[list], docket->districts[district]);
    spans[list] = (Span){spans[list - 1].end, spans[list - 1].end + lists[list].probes.count};
  }
  carrier->manifest.count = carrier->cargo.count = 0;
  message_put(&carrier->manifest, spans, DEPOT_LISTS, sizeof *spans);
  PUSH(carrier->cargo, CARGO_OF(carrier->manifest));
  for (uint32_t list = 1; list < DEPOT_LISTS; list++)
    PUSH(carrier->cargo, CARGO_OF(lists[list].probes));
  PUSH(carrier->cargo, packed);
  for (uint32_t list = 1; list < DEPOT_LISTS; list++)
    PUSH(carrier->cargo, CARGO_OF(lists[list].tickets));
}

static void write_store(void *context, uint32_t number, Errand *errand) {
  (void)number;
  const Carrier *carrier = context;
  PUT_ONE(errand->common, (RequestKind){REQUEST_STORE});
  PUT_ONE(errand->common, carrier->deposit->bay);
  errand->cargo = carrier->cargo.at;
  errand->cargo_parts = carrier->cargo.count;
}

static void read_bay(void *context, uint32_t number, Rank rank, Bytes *reply) {
  (void)number, (void)rank;
  Reader reader = reply_reader(reply);
  ((Carrier *)context)->deposit->bay = TAKE_ONE(&reader, uint32_t);
}

static void await_trip(Carrier *carrier) {
  dispatch_await(&carrier->exchange->dispatch, &carrier->trip);
}

static void set_out(Carrier *carrier, Deposit *deposit, ErrandCalls calls) {
  Dispatch *dispatch = &carrier->exchange->dispatch;
  if (!deposit->is_open)
    *deposit = (Deposit){true, dispatch_depot(dispatch, carrier->rounds), NO_BAY, 0};
  carrier->deposit = deposit;
  exchange_loosen(carrier->exchange);
  dispatch_post_to(dispatch, &carrier->trip, calls, deposit->depot);
}

void carrier_offer(Carrier *carrier, Deposit *deposit, Docket *docket, size_t load) {
  if (carrier->trip.unfinished || docket->count <= deposit->docket_count + load) return;
  load_up(carrier, docket, false, (Cargo){0});
  set_out(carrier, deposit, (ErrandCalls){write_store, read_bay, carrier});
  deposit->docket_count = docket->count;
}

static void write_giving_back(void *context, uint32_t number, Errand *errand) {
  (void)number;
  const Carrier *carrier = context;
  PUT_ONE(errand->common, (RequestKind){REQUEST_GIVE_BACK});
  PUT_ONE(errand->common, carrier->deposit->bay);
  PUT_ONE(errand->common, carrier->wanted_lists);
}

static void read_parcels(void *context, uint32_t number, Rank rank, Bytes *reply) {
  (void)number, (void)rank;
  Reader reader = reply_reader(reply);
  TAKE_VECTOR(&reader, *((Carrier *)context)->returned);
}

void carrier_bring_back(Carrier *carrier, Deposit *deposit, const bool *districts,
                        Parcels *parcels) {
  parcels->count = carrier->wanted_lists = 0;
  for (uint32_t i = TOP_DISTRICT; carrier_takes_early(i); i++)
    carrier->wanted_lists |= (uint64_t)districts[i] << list_of(i);
  if (!deposit->is_open || !carrier->wanted_lists) return;
  await_trip(carrier);
  carrier->returned = parcels;
  set_out(carrier, deposit, (ErrandCalls){write_giving_back, read_parcels, carrier});
  await_trip(carrier);
}

void carrier_complete(Carrier *carrier, Deposit *deposit, Docket *docket, Cargo packed) {
  await_trip(carrier);
  load_up(carrier, docket, true, packed);
  set_out(carrier, deposit, (ErrandCalls){write_store, read_bay, carrier});
  await_trip(carrier);
  deposit->is_open = false;
  deposit->docket_count = 0;
  carrier->rounds++;
}
