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

/* One piece of memory makes few messages, and leaves the lists free at once. */
static void pack_crate(Bytes *crate, Docket *docket, bool is_last) {
  Span lists[DEPOT_LISTS] = {0};
  for (uint32_t list = 1; list < DEPOT_LISTS; list++) {
    const uint32_t district = district_with_list(list);
    const bool goes = is_last || carrier_takes_early(district);
    const size_t first = lists[list - 1].end;
    lists[list] = (Span){first, first + (goes ? docket->districts[district].probes.count : 0)};
  }
  const size_t count = lists[DEPOT_LISTS - 1].end;
  crate->count = 0;
  message_put(crate, lists, DEPOT_LISTS, sizeof *lists);
  const size_t start = crate->count;
  message_add(crate, count, sizeof(CellProbe));
  uint32_t *tickets = message_add(crate, count, sizeof *tickets);
  CellProbe *probes = TAKE(&(Reader){crate->at + start}, CellProbe, NULL);
  for (uint32_t list = 1; list < DEPOT_LISTS; list++) {
    District *district = &docket->districts[district_with_list(list)];
    const size_t first = lists[list].first, length = lists[list].end - first;
    if (!length) continue;
    memcpy(probes + first, district->probes.at, length * sizeof *probes);
    memcpy(tickets + first, district->tickets.at, length * sizeof *tickets);
    district->probes.count = district->tickets.count = 0;
  }
}

static void write_store(void *context, uint32_t number, Errand *errand) {
  (void)number;
  const Carrier *carrier = context;
  PUT_ONE(errand->common, (RequestKind){REQUEST_STORE});
  PUT_ONE(errand->common, carrier->deposit->bay);
  errand->cargo = carrier->cargo;
  errand->cargo_parts = LENGTH(carrier->cargo);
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

static void send_crate(Carrier *carrier, Deposit *deposit, Cargo packed) {
  carrier->cargo[0] = CARGO_OF(carrier->crate);
  carrier->cargo[1] = packed;
  set_out(carrier, deposit, (ErrandCalls){write_store, read_bay, carrier});
}

void carrier_offer(Carrier *carrier, Deposit *deposit, Docket *docket, size_t load) {
  if (carrier->trip.unfinished || docket->count <= deposit->docket_count + load) return;
  pack_crate(&carrier->crate, docket, false);
  send_crate(carrier, deposit, (Cargo){0});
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
  pack_crate(&carrier->crate, docket, true);
  send_crate(carrier, deposit, packed);
  await_trip(carrier);
  deposit->is_open = false;
  deposit->docket_count = 0;
  carrier->rounds++;
}
