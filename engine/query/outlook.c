#include "engine/query/outlook.h"

enum {
  FIRST_EPOCH = 32,
  LONGEST_EPOCH = 1 << 20,
  LEAST_UPDATES = 1024, /* that can end an epoch or outdate a profile */
  PROFILE_SWEEPS = 6,   /* what a profile costs */
  SWEEPS_AT_RISK = 4096,
};

static void note_size(Outlook *outlook, const Timeline *graph) {
  outlook->node_count = timeline_node_count(graph);
  outlook->edge_count = timeline_edge_count(graph);
}

void outlook_init(Outlook *outlook, uint64_t queries, const Timeline *graph) {
  *outlook = (Outlook){.queries = queries,
                       .epoch_end = queries + FIRST_EPOCH,
                       .calm_since = queries,
                       .source_stride = 1};
  for (size_t i = 0; i < PROFILE_SAMPLES; i++) outlook->sources[i] = NO_NODE;
  note_size(outlook, graph);
}

static uint64_t sweep_arcs(const Outlook *outlook) {
  return outlook->node_count + 2 * outlook->edge_count;
}

/* A profile is kept longer where it matters little: it is dear beside the short searches of a plan
 * with no trees, and separators alone hardly depend on it. */
static bool many_updates(const Outlook *outlook, uint64_t updates, bool matters) {
  if (!matters) updates /= 4;
  return updates >= LEAST_UPDATES && updates >= sweep_arcs(outlook) / 64;
}

uint64_t outlook_epoch_end(const Outlook *outlook) {
  /* Epochs with few queries are not worth a profile of their own. */
  return many_updates(outlook, outlook->epoch_updates, outlook->has_trees)
             ? MIN(outlook->epoch_end, outlook->queries + FIRST_EPOCH)
             : outlook->epoch_end;
}

void outlook_startle(Outlook *outlook, uint64_t queries) {
  outlook->calm_since = queries;
  outlook->epoch_end = MIN(outlook->epoch_end, queries + FIRST_EPOCH);
}

/* Answers that the profile's samples could not have given. */
static uint64_t unforeseen_answers(const Outlook *outlook) {
  const Profile *profile = &outlook->profile;
  const bool may_have_broken =
      outlook->updates_since_profile && profile->search_arcs[UNREACHABLE_BIN] <= 0;
  uint64_t count = may_have_broken ? outlook->answers[UNREACHABLE_BIN] : 0;
  for (uint32_t bin = bin_of(2 * profile_depth(profile)) + 1; bin < UNREACHABLE_BIN; bin++)
    count += outlook->answers[bin];
  return count;
}

bool outlook_first_searches_are_long(const Outlook *outlook, uint64_t queries) {
  enum { LONG_SEARCHES_PER_SWEEP = 64 };
  const uint64_t mean = outlook->searched_arcs / (queries - outlook->calm_since + 1);
  return !outlook->has_profile && mean * LONG_SEARCHES_PER_SWEEP >= sweep_arcs(outlook);
}

/* Searches that each cover much of the graph call for trees at once. Short ones must first have
 * cost several profiles, since trees are unlikely to beat them. */
bool outlook_needs_profile(const Outlook *outlook, uint64_t queries, bool may_use_covers) {
  enum { PATIENCE = 4 };
  if (!outlook->has_profile) {
    const uint64_t sweeps =
        outlook_first_searches_are_long(outlook, queries) ? 1 : PATIENCE * PROFILE_SWEEPS;
    return outlook->searched_arcs >= sweeps * sweep_arcs(outlook);
  }
  return many_updates(outlook, outlook->updates_since_profile,
                      outlook->has_trees && may_use_covers) ||
         4 * unforeseen_answers(outlook) > MAX(queries - outlook->queries, FIRST_EPOCH);
}

void outlook_gauge_early_answers(Outlook *outlook, uint64_t queries) {
  const Profile *profile = &outlook->profile;
  const double arcs = (double)outlook->searched_arcs / (double)(queries - outlook->calm_since + 1);
  uint32_t bin = 0;
  while (bin + 1 < profile->weighed_bins && profile->search_arcs[bin] < arcs) bin++;
  if (!bin) return;
  outlook->answers[bin] += outlook->answers[0];
  outlook->recent_answers[bin] += outlook->recent_answers[0];
  outlook->answers[0] = 0;
  outlook->recent_answers[0] = 0;
}

double outlook_dearest_search(const Outlook *outlook) {
  double arcs = outlook->has_profile ? 0 : (double)sweep_arcs(outlook);
  for (uint32_t bin = 0; bin < BINS; bin++) arcs = MAX(arcs, outlook->profile.search_arcs[bin]);
  return price_searched_arc(&outlook->profile) * arcs;
}

static void add_epoch(Outlook *outlook, double kept) {
  outlook->recent_queries = 0;
  for (uint32_t bin = 0; bin < BINS; bin++) {
    outlook->recent_answers[bin] =
        kept * outlook->recent_answers[bin] + (double)outlook->answers[bin];
    outlook->recent_queries += outlook->recent_answers[bin];
  }
  outlook->recent_updates = kept * outlook->recent_updates + (double)outlook->epoch_updates;
}

void outlook_close_epoch(Outlook *outlook, uint64_t queries, const Timeline *graph) {
  add_epoch(outlook, 0.5);
  outlook->work += PRICE_PROBE * (double)(queries - outlook->queries + outlook->epoch_updates);
  outlook->queries = queries;
  note_size(outlook, graph);
}

void outlook_forget(Outlook *outlook) { add_epoch(outlook, 0); }

/* Queries may turn dear at any time. An epoch is cut so short that, if all of its were the dearest
 * searches, they would still not dwarf the work so far. */
void outlook_open_epoch(Outlook *outlook, double dearest_search) {
  enum { RISK = 64 };
  const double at_risk = RISK * outlook->work + price_searched_arc(&outlook->profile) *
                                                    SWEEPS_AT_RISK * (double)sweep_arcs(outlook);
  const double affordable = MIN(at_risk / (dearest_search + 1), LONGEST_EPOCH);
  const uint64_t length = MIN(outlook->queries - outlook->calm_since, (uint64_t)affordable);
  outlook->epoch_end = outlook->queries + MAX(length, FIRST_EPOCH);
  outlook->source_stride = UINT64_C(1) << (63 - __builtin_clzll(length / PROFILE_SAMPLES | 1));
  outlook->epoch_updates = outlook->farthest = outlook->farthest_query = 0;
  memset(outlook->answers, 0, sizeof outlook->answers);
}
