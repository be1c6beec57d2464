#include "comm/impact/trips.h"

#include "engine/impact/harm.h"
#include "engine/io/trips_file.h"

static double checked(double trips) {
  if (!(trips >= 0 && trips < MAX_TOTAL_TRIPS))
    fail(STATUS_INVALID, "a number of trips is negative, missing or too large");
  return trips;
}

/* ---- Trips one by one ---- */

typedef struct {
  const Network *network;
  Names aliases; /* the file's names, by node, if they are not the network's */
  Demand *demand;
  Nodes origins;
} Listed;

static void add_trip(void *context, Name origin, Name destination, double trips) {
  Listed *listed = context;
  if (names_count(&listed->aliases)) {
    origin = names_find(&listed->aliases, origin);
    destination = names_find(&listed->aliases, destination);
  }
  const Node from = names_require(&listed->network->names, origin),
             to = names_require(&listed->network->names, destination);
  if (checked(trips) == 0) return;
  PUSH(listed->origins, from);
  PUSH(listed->demand->targets, to);
  PUSH(listed->demand->trips, trips);
}

static Namer name_nodes(Listed *listed, const char *const *texts) {
  Names *aliases = &listed->aliases;
  for (Node node = 0; node < network_node_count(listed->network); node++)
    if (!texts[node] ||
        names_add(aliases, names_parse(aliases, text_of(texts[node]), true)) != node)
      fail(STATUS_INVALID, "a file cannot tell the nodes apart, since two are called \"%.60s\"",
           texts[node] ? texts[node] : "");
  return namer_of(aliases);
}

static void list_trips(Demand *demand, const Network *network,
                       const dyndist_impact_options *options, Namer namer, Listener listener) {
  Listed listed = {.network = network, .demand = demand};
  if (options->trips_path)
    trips_file_read(options->trips_path,
                    options->node_names ? name_nodes(&listed, options->node_names) : namer,
                    listener, (TripSink){add_trip, &listed});
  for (size_t i = 0; options->trips && i < options->trip_count; i++)
    add_trip(&listed, options->trips[i].origin, options->trips[i].destination,
             options->trips[i].trips);
  names_release(&listed.aliases);
  demand_group(demand, &listed.origins, names_count(&network->names), !network->book.directed);
}

/* ---- Trips between two lists ---- */

static Nodes nodes_of(const Network *network, const dyndist_node *names, size_t count) {
  Name *all = names ? NULL : NEW(Name, count = network_node_count(network));
  if (!names) network_list_nodes(network, all);
  Nodes nodes = {0};
  for (size_t i = 0; i < count; i++) {
    const Node node = names_require(&network->names, names ? names[i] : all[i]);
    if (names || !network_zone_count(network) || network_arrival(network, node) != node)
      PUSH(nodes, node);
  }
  release(all);
  return nodes;
}

/* The trips of an origin that is a facility stay within its zone, so the root is their target. */
static void join_nearest(Trips *trips, const Network *network, Nodes from, const double *counts) {
  const Node root = names_count(&network->names);
  bool *is_facility = NEW(bool, root);
  for (size_t i = 0; i < trips->facilities.count; i++) {
    is_facility[trips->facilities.at[i]] = true;
    trips->facilities.at[i] = network_arrival(network, trips->facilities.at[i]);
  }
  Demand *demand = &trips->demand;
  demand->is_reversed = true;
  PUSH(demand->roots, (Root){root, root, {0, from.count}});
  for (size_t i = 0; i < from.count; i++) {
    PUSH(demand->targets, is_facility[from.at[i]] ? root : from.at[i]);
    PUSH(demand->trips, counts ? checked(counts[i]) : 1);
  }
  release(is_facility);
  RELEASE(from);
}

/* A trip ends at its destination's arrival. */
static void split_zones(Demand *demand, const Network *network) {
  for (Root *root = demand->roots.at; root < demand->roots.at + demand->roots.count; root++)
    *(demand->is_reversed ? &root->node : &root->itself) = network_arrival(network, root->node);
  for (size_t i = 0; !demand->is_reversed && i < demand->targets.count; i++)
    demand->targets.at[i] = network_arrival(network, demand->targets.at[i]);
}

Trips trips_find(const Network *network, const dyndist_impact_options *options, Namer namer,
                 Listener listener) {
  Trips trips = {0};
  if (options->trips || options->trips_path) {
    list_trips(&trips.demand, network, options, namer, listener);
  } else {
    const Nodes from = nodes_of(network, options->from, options->from_count),
                to = nodes_of(network, options->to, options->to_count);
    if (options->nearest) {
      trips.facilities = to;
      join_nearest(&trips, network, from, options->from_trips);
    } else {
      trips.demand = demand_between(from, to, !network->book.directed);
    }
  }
  split_zones(&trips.demand, network);
  if (demand_total(&trips.demand) >= MAX_TOTAL_TRIPS)
    fail(STATUS_INVALID, "the trips add up to 10^18 or more; count them in a larger unit");
  return trips;
}
