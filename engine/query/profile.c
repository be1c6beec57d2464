#include "engine/query/profile.h"

#include "engine/base/random.h"

#include <math.h>

/* Three samples are full searches, and one counts components. Each further tier has twice the
 * samples and half the depth, since small balls vary most and cost least. */
enum { FULL_SAMPLES = 3, COMPONENT_SAMPLE = FULL_SAMPLES, PROFILE_STREAM = 1, SOURCE_TRIES = 256 };

/* That a sample may always search. */
enum { SEARCHED_ARCS = 1 << 14, THOROUGH_ARCS_PER_NODE = 8 };

static void sample_ball(ProfileSample *sample, const Graph *graph, Bfs *bfs, Search *search,
                        Level depth) {
  Random random = {.seed = sample->index, .stream = PROFILE_STREAM};
  /* An isolated node gets no center and costs no search. */
  Node source = sample->source;
  for (uint32_t tries = 0;
       source >= graph->node_count || (tries < SOURCE_TRIES && !graph_degree(graph, source));
       tries++)
    source = (Node)random_below(&random, graph->node_count);
  const size_t count = bfs_run(bfs, graph, &source, 1, depth, SIZE_MAX);
  sample->source = source;
  sample->deepest = bfs->level.at[bfs->visited.at[count - 1]];
  uint64_t arcs = 0, level_sum = 0;
  const uint64_t first_arcs = search->arcs_scanned;
  double searched = 0, half_balls = 0;
  size_t next = 0;
  for (uint32_t bin = 0; bin < BINS && bin_top(bin) <= depth; bin++) {
    const size_t first = next;
    for (; next < count && bfs->level.at[bfs->visited.at[next]] <= bin_top(bin); next++) {
      arcs += graph_degree(graph, bfs->visited.at[next]);
      level_sum += bfs->level.at[bfs->visited.at[next]];
    }
    sample->balls[bin] = (Ball){(double)next, (double)arcs, (double)level_sum};
    sample->bins_seen++;
    if (next == first) continue;
    const Node target = bfs->visited.at[first + random_below(&random, next - first)];
    /* A search covers about two balls of half the distance. Once that is dear, the last ones that
     * were made say how many exactly. */
    const double half_ball = sample->balls[bin_of(bin_top(bin) / 2)].arcs + 1;
    if (search->arcs_scanned - first_arcs <
        SEARCHED_ARCS + (sample->is_thorough ? THOROUGH_ARCS_PER_NODE * count : count / 2)) {
      const uint64_t before = search->arcs_scanned;
      search_distance(search, graph, source, target, NO_LEVEL);
      sample->search_arcs[bin] = (double)(search->arcs_scanned - before + 1);
      searched = searched / 2 + sample->search_arcs[bin];
      half_balls = half_balls / 2 + half_ball;
    } else {
      sample->search_arcs[bin] = floor(1 + half_ball * searched / half_balls);
    }
  }
}

static int by_arcs(const void *a, const void *b) {
  const Component *left = a, *right = b;
  return left->arcs != right->arcs ? ORDER(left->arcs, right->arcs)
                                   : ORDER(left->nodes, right->nodes);
}

/* A search between two components ends when it has scanned the smaller, and as much of the other.
 */
static void sample_components(ProfileSample *sample, const Graph *graph) {
  Components components = graph_components(graph);
  size_t kept = 0;
  for (size_t i = 0; i < components.count; i++) {
    if (!components.at[i].arcs) continue;
    sample->connected_nodes += components.at[i].nodes;
    sample->largest_component = MAX(sample->largest_component, components.at[i].nodes);
    components.at[kept++] = components.at[i];
  }
  components.count = kept;
  SORT(components, by_arcs);
  double later_nodes = sample->connected_nodes, pairs = 0, arcs = 0;
  for (size_t i = 0; i < components.count; i++) {
    later_nodes -= components.at[i].nodes;
    pairs += later_nodes * components.at[i].nodes;
    arcs += later_nodes * components.at[i].nodes * (double)components.at[i].arcs;
  }
  RELEASE(components);
  sample->search_arcs[UNREACHABLE_BIN] = pairs > 0 ? 3 * arcs / pairs : 0;
}

uint32_t profile_depth_shift(uint32_t index) {
  if (index < PROFILE_FIRST_SAMPLES) return 0;
  return 32 - (uint32_t)__builtin_clz((index - PROFILE_FIRST_SAMPLES) / FULL_SAMPLES + 2);
}

void profile_sample(ProfileSample *sample, const Graph *graph, Bfs *bfs, Search *search,
                    Level deepest) {
  const uint32_t index = sample->index;
  *sample =
      (ProfileSample){.index = index, .is_thorough = sample->is_thorough, .source = sample->source};
  if (index == COMPONENT_SAMPLE || !graph->node_count) {
    sample_components(sample, graph);
  } else if (index < FULL_SAMPLES) {
    sample_ball(sample, graph, bfs, search, NO_LEVEL);
  } else {
    sample_ball(sample, graph, bfs, search, deepest >> profile_depth_shift(index));
  }
}

/* Where arcs go one way, a search may fail inside a component. */
static void sample_failed_search(ProfileSample *sample, const Graph *graph, const Bfs *bfs,
                                 DijkstraPair *pair) {
  enum { TRIES = 4 };
  Random random = {.seed = sample->index, .stream = PROFILE_STREAM};
  for (uint32_t i = 0; i < TRIES; i++) {
    const Node target = bfs->visited.at[random_below(&random, bfs->visited.count)];
    if (dijkstra_distance(&pair->sides[OUTWARD], target) != NO_WEIGHT) continue;
    const uint64_t before = dijkstra_pair_arcs(pair);
    dijkstra_between(pair, graph, sample->source, target);
    sample->search_arcs[UNREACHABLE_BIN] = (double)(dijkstra_pair_arcs(pair) - before);
    return;
  }
}

void profile_weigh_sample(ProfileSample *sample, const Graph *graph, const Bfs *bfs,
                          DijkstraPair *pair) {
  if (!sample->bins_seen) return;
  Dijkstra *ball = &pair->sides[OUTWARD];
  const double most = sample->balls[sample->bins_seen - 1].nodes;
  const size_t settled =
      dijkstra_run(ball, graph, sample->source, OUTWARD, NO_WEIGHT, (size_t)most);
  for (size_t nodes = 0; nodes < settled && sample->bins_weighed < sample->bins_seen;
       sample->bins_weighed++) {
    nodes = MIN((size_t)sample->balls[sample->bins_weighed].nodes, settled);
    sample->ball_weights[sample->bins_weighed] =
        dijkstra_distance(ball, ball->settled.at[nodes - 1]);
  }
  if (graph->directed && sample->index < FULL_SAMPLES)
    sample_failed_search(sample, graph, bfs, pair);
}

/* By medians, since a few weights may be huge. */
static void combine_weights(Profile *profile, const ProfileSample *samples) {
  for (uint32_t bin = 0; bin < UNREACHABLE_BIN; bin++) {
    Weight weights[PROFILE_SAMPLES];
    size_t count = 0;
    for (const ProfileSample *sample = samples; sample < samples + PROFILE_SAMPLES; sample++)
      if (bin < sample->bins_weighed) weights[count++] = sample->ball_weights[bin];
    if (!count) break;
    qsort(weights, count, sizeof *weights, compare_words);
    profile->ball_weights[bin] = MAX(weights[count / 2], bin ? profile->ball_weights[bin - 1] : 0);
    profile->weighed_bins++;
  }
}

static void average_bin(Profile *profile, const ProfileSample *samples, uint32_t bin) {
  Ball sum = {0};
  double balls = 0, searches = 0, search_arcs = 0;
  for (const ProfileSample *sample = samples; sample < samples + PROFILE_SAMPLES; sample++) {
    if (bin >= sample->bins_seen) continue;
    sum.nodes += sample->balls[bin].nodes;
    sum.arcs += sample->balls[bin].arcs;
    sum.level_sum += sample->balls[bin].level_sum;
    balls++;
    search_arcs += sample->search_arcs[bin];
    searches += sample->search_arcs[bin] > 0;
  }
  /* Bins have different samples; growth must not reverse on that account. */
  const Ball inner = bin ? profile->balls[bin - 1] : (Ball){0};
  profile->balls[bin] =
      (Ball){MAX(inner.nodes, sum.nodes / balls), MAX(inner.arcs, sum.arcs / balls),
             MAX(inner.level_sum, sum.level_sum / balls)};
  profile->search_arcs[bin] = searches > 0 ? search_arcs / searches : profile->search_arcs[bin - 1];
}

void profile_combine(Profile *profile, const ProfileSample *samples, const Graph *graph) {
  const ProfileSample *components = &samples[COMPONENT_SAMPLE];
  *profile = (Profile){.node_count = components->connected_nodes,
                       .edge_count = (double)graph->edge_count,
                       .directions = graph_directions(graph),
                       .largest_component = components->largest_component};
  if (!graph->edge_count) return;
  const ProfileSample *widest = samples;
  for (const ProfileSample *sample = samples; sample < samples + FULL_SAMPLES; sample++)
    if (sample->balls[UNREACHABLE_BIN].nodes > widest->balls[UNREACHABLE_BIN].nodes)
      widest = sample;
  profile->landmark = widest->source;
  for (uint32_t bin = 0; bin < BINS; bin++) average_bin(profile, samples, bin);
  profile->search_arcs[UNREACHABLE_BIN] = components->search_arcs[UNREACHABLE_BIN];
  for (const ProfileSample *sample = samples; sample < samples + FULL_SAMPLES; sample++)
    profile->search_arcs[UNREACHABLE_BIN] += sample->search_arcs[UNREACHABLE_BIN] / FULL_SAMPLES;
  combine_weights(profile, samples);
}

Level profile_depth(const Profile *profile) {
  uint32_t bin = 0;
  while (profile->balls[bin].nodes < profile->balls[UNREACHABLE_BIN].nodes) bin++;
  return bin ? bin_top(bin - 1) + 1 : 0;
}

Ball profile_ball(const Profile *profile, double radius) {
  if (radius >= (double)MAX_NODES) return profile->balls[UNREACHABLE_BIN];
  const uint32_t bin = bin_of((Level)radius + 1);
  const Ball inner = profile->balls[bin - 1], outer = profile->balls[bin];
  const double share = (radius - bin_top(bin - 1)) / (bin_top(bin) - bin_top(bin - 1));
  return (Ball){inner.nodes + share * (outer.nodes - inner.nodes),
                inner.arcs + share * (outer.arcs - inner.arcs),
                inner.level_sum + share * (outer.level_sum - inner.level_sum)};
}
