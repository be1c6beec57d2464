/* The cost model. Prices are fixed ratios, in about nanoseconds, from measurements of the kernels
 * on roads and meshes; a wrong price costs time and never correctness. */
#ifndef DYNDIST_PRICES_H
#define DYNDIST_PRICES_H

#include "engine/query/profile.h"

#define PRICE_SEARCHED_ARC 2.0
#define PRICE_WEIGHED_ARC 24.0 /* in Dijkstra's search */
#define PRICE_BUNDLE_ROW 6.0   /* an arc scanned in all lanes */
#define PRICE_WEIGHED_ROW 12.0 /* the same with weights */
#define PRICE_FRESH_BYTE 1.0   /* first use of the memory for levels */
#define PRICE_PROBE 50.0       /* routed to one bundle */
#define BACKWARD_SHARE 0.35    /* of the price of repairs, when deletions are run backward */
#define PRICE_CELL_PROBE 5.0   /* for each bundle of a cell */
#define PRICE_TIGHT_ARC 3.0    /* scanned for a path */
#define PRICE_WEIGHED_TIGHT_ARC 10.0
#define PRICE_SHARED_PROBE 25.0 /* for each bundle, when all are asked */

#define PRICE_LABEL 4.0 /* of a matrix, read from a bundle */
#define PRICE_LABEL_SUM 0.04
#define PRICE_DENSE_ENTRY 2.0 /* in a row of all targets */

/* For building trees in one bundle from so many roots that are far apart. */
static inline double price_rooted_arc(bool is_weighted, double roots) {
  return (is_weighted ? 2 : 1) * (12 + 3 * roots);
}

/* Unless its length is known, a stream is expected to go on for this many times its length so far.
 */
enum { HORIZON = 3 };

static inline double price_searched_arc(bool is_weighted) {
  return is_weighted ? PRICE_WEIGHED_ARC : PRICE_SEARCHED_ARC;
}

/* For deletions whose repairs would cost this much going forward. A bundle that goes backward must
 * be built first, and is of no use afterwards. */
static inline bool reversing_pays(double repairs, double build) {
  return (1 - BACKWARD_SHARE) * repairs > build;
}

/* Giving up a kept bundle costs a build now, and another in the next window. */
static inline double reversal_setup(double build, bool is_kept) {
  return is_kept ? 2 * build : build;
}

/* Of one bundle. */
typedef struct {
  double build;
  double update; /* for each change of the graph */
} BundlePrice;

/* What one bundle of a group has lately cost. */
typedef struct {
  BundlePrice price;
  double changes; /* that the price of an update rests on */
} MeasuredPrice;

/* The first guess counts as much as some changes do, and the recent ones count most. */
static inline void price_note_work(MeasuredPrice *measured, double build, double repairs,
                                   double changes) {
  const double changes_assumed = 1024, changes_remembered = 1 << 16, builds_remembered = 2;
  const double before = MIN(changes_assumed + measured->changes, changes_remembered);
  BundlePrice *price = &measured->price;
  if (build > 0) price->build += (build - price->build) / builds_remembered;
  price->update = (before * price->update + repairs) / (before + changes);
  measured->changes += changes;
}

/* For one of a scale's `bundles`: the fewer they are, the farther apart each one's roots. */
BundlePrice price_bundle(const Profile *profile, Level radius, Level depth, double bundles);

/* For one bundle whose trees each reach this many nodes, of an update that changes `damage` nodes
 * of an unbounded tree. */
double price_damage(const Profile *profile, double reach, double damage);

/* Of an update that changes this many nodes of a plain tree. */
double price_plain_repair(double damage);

/* The expected number of centers in a greedy cover. */
double price_centers(const Profile *profile, Level radius);

double price_cover_start(const Profile *profile);

#endif
