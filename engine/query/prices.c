#include "engine/query/prices.h"

#define PRICE_BUILT_ARC 13.0
#define PRICE_FRESH_ROW 60.0 /* first use of the memory for a row of 8-bit levels */
#define PRICE_REPAIRED_NODE 155.0
#define PRICE_EXAMINED_CHANGE 12.0
#define PRICE_PLAIN_NODE 100.0
#define PRICE_COVERED_ARC 50.0

BundlePrice price_bundle(const Profile *profile, Level radius, Level depth, double bundles) {
  const Ball reach = profile_ball(profile, (double)depth + 2.0 * radius);
  const Ball tree = profile_ball(profile, depth);
  const bool wide = profile_ball(profile, UINT8_MAX - 1).nodes < tree.nodes;
  const double scans = MIN(12.0, 1.5 + 50 / bundles * reach.nodes / (tree.nodes + 1));
  /* A random edge lies on the tree paths of level_sum / m nodes. */
  const double repaired = tree.level_sum / (profile->edge_count + 1) * (1 + scans / 10);
  return (BundlePrice){PRICE_BUILT_ARC * scans * reach.arcs +
                           PRICE_FRESH_ROW * (1 + wide) * reach.nodes + profile->node_count / 16,
                       PRICE_EXAMINED_CHANGE + PRICE_REPAIRED_NODE * repaired};
}

double price_damage(const Profile *profile, double reach, double damage) {
  return PRICE_REPAIRED_NODE * MIN(damage, reach) * reach /
         (profile->balls[UNREACHABLE_BIN].nodes + 1);
}

double price_plain_repair(double damage) { return PRICE_PLAIN_NODE * (1 + damage); }

/* Greedy centers lie more than a radius apart; each claims a ball of a little over half that. */
double price_centers(const Profile *profile, Level radius) {
  const double claimed = profile_ball(profile, 0.58 * radius).nodes;
  return profile->node_count / MAX(claimed, 1.0);
}

double price_cover_start(const Profile *profile) {
  return PRICE_COVERED_ARC * (2 * profile->edge_count + profile->node_count);
}
