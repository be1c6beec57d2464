#include "engine/query/profile.h"

#include "engine/base/random.h"

#include <math.h>

/* Three samples are full searches, and one counts components. Each further tier has twice the
 * samples and half the depth, since small balls vary most and cost least. */
enum { FULL_SAMPLES = 3, COMPONENT_SAMPLE = FULL_SAMPLES, PROFILE_STREAM = 1, SOURCE_TRIES = 256 };

/* That a sample may always search. */
enum { SEARCHED_ARCS = 1 << 14, SEARCHED_ARCS_PER_NODE = 8 };

/* The search has been this far, at least. */
static Ball grow_ball(Ball inner, const Graph *graph, const Bfs *bfs, Level radius) {
  const Node *visited = bfs->visited.at;
  size_t next = (size_t)inner.nodes;
  uint64_t arcs = 0, level_sum = 0;
  for (; next < bfs->visited.count && bfs->level.at[visited[next]] <= radius; next++) {
    arcs += graph_degree(graph, visited[next]);
    level_sum += bfs->level.at[visited[next]];
  }
  return (Ball){(double)next, inner.arcs + (double)arcs, inner.level_sum + (double)level_sum};
}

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
  const uint64_t first_arcs = search->arcs_scanned;
  double searched = 0, half_balls = 0;
  Ball ball = {0};
  for (uint32_t bin = 0; bin < BINS && bin_top(bin) <= depth; bin++) {
    const size_t first = (size_t)ball.nodes;
    sample->balls[bin] = ball = grow_ball(ball, graph, bfs, bin_top(bin));
    const size_t next = (size_t)ball.nodes;
    sample->bins_seen++;
    if (next == first) continue;
    const Node target = bfs->visited.at[first + random_below(&random, next - first)];
    /* A search covers about two balls of half the distance. Once that is dear, the last ones that
     * were made say how many exactly. */
    const double half_ball = sample->balls[bin_of(bin_top(bin) / 2)].arcs + 1;
    if (search->arcs_scanned - first_arcs < SEARCHED_ARCS + SEARCHED_ARCS_PER_NODE * count) {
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
  *sample = (ProfileSample){.index = index, .source = sample->source};
  if (index == COMPONENT_SAMPLE || !graph->node_count) {
    sample_components(sample, graph);
  } else if (index < FULL_SAMPLES) {
    sample_ball(sample, graph, bfs, search, NO_LEVEL);
  } else {
    sample_ball(sample, graph, bfs, search, deepest >> profile_depth_shift(index));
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
                       .largest_component = components->largest_component};
  if (!graph->edge_count) return;
  const ProfileSample *widest = samples;
  for (const ProfileSample *sample = samples; sample < samples + FULL_SAMPLES; sample++)
    if (sample->balls[UNREACHABLE_BIN].nodes > widest->balls[UNREACHABLE_BIN].nodes)
      widest = sample;
  profile->landmark = widest->source;
  for (uint32_t bin = 0; bin < BINS; bin++) average_bin(profile, samples, bin);
  profile->search_arcs[UNREACHABLE_BIN] = components->search_arcs[UNREACHABLE_BIN];
}

void profile_sketch(Profile *profile, const Graph *graph, Bfs *bfs, Node source) {
  *profile = (Profile){.edge_count = (double)graph->edge_count, .landmark = source};
  Node linked = 0;
  for (Node node = 0; node < graph->node_count; node++) linked += graph_degree(graph, node) > 0;
  profile->node_count = linked;
  profile->largest_component = (double)bfs_run(bfs, graph, &source, 1, NO_LEVEL, SIZE_MAX);
  Ball ball = {0};
  for (uint32_t bin = 0; bin < BINS; bin++)
    profile->balls[bin] = ball = grow_ball(ball, graph, bfs, bin_top(bin));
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
