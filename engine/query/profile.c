#include "engine/query/profile.h"

#include "engine/base/random.h"

/* A few samples see the whole graph. Each further tier has twice the samples and half the depth,
 * since small balls vary most and cost least. */
enum {
  FULL_SAMPLES = 3,
  TIERS = 4,
  SAMPLES = FULL_SAMPLES * ((1 << TIERS) - 1),
  PROFILE_STREAM = 1
};

typedef struct {
  Ball balls[BINS];
  double search_arcs[BINS]; /* 0 where it has no target */
  uint32_t bins_seen;       /* those that lie wholly within its depth */
  Level deepest;
} Sample;

typedef struct {
  Timeline *timeline;
  const ProfileScratch *scratch;
  Nodes connected; /* the nodes with an edge; no others get centers or cost a search */
  Sample *samples;
  Level deepest;
  double unreachable_arcs;
} Survey;

static void take_sample(Survey *survey, size_t index, uint32_t thread, Level depth) {
  const Graph *graph = timeline_seek(survey->timeline, thread, timeline_now(survey->timeline));
  Sweep *sweep = survey->scratch[thread].sweep;
  Search *search = survey->scratch[thread].search;
  Sample *sample = &survey->samples[index];
  Random random = {.seed = index, .stream = PROFILE_STREAM};
  const Node source = survey->connected.at[random_below(&random, survey->connected.count)];
  const size_t count = sweep_run(sweep, graph, &source, 1, depth, SIZE_MAX);
  sample->deepest = sweep->level.at[sweep->visited.at[count - 1]];
  uint64_t arcs = 0, level_sum = 0;
  size_t next = 0;
  for (uint32_t bin = 0; bin < BINS && bin_top(bin) <= depth; bin++) {
    const size_t first = next;
    for (; next < count && sweep->level.at[sweep->visited.at[next]] <= bin_top(bin); next++) {
      arcs += graph_degree(graph, sweep->visited.at[next]);
      level_sum += sweep->level.at[sweep->visited.at[next]];
    }
    sample->balls[bin] = (Ball){(double)next, (double)arcs, (double)level_sum};
    sample->bins_seen++;
    if (next == first) continue;
    const Node target = sweep->visited.at[first + random_below(&random, next - first)];
    const uint64_t before = search->arcs_scanned;
    search_distance(search, graph, source, target, NO_LEVEL);
    sample->search_arcs[bin] = (double)(search->arcs_scanned - before + 1);
  }
}

static int by_arcs(const void *a, const void *b) {
  const Component *left = a, *right = b;
  return left->arcs != right->arcs ? ORDER(left->arcs, right->arcs)
                                   : ORDER(left->nodes, right->nodes);
}

/* A search between two components ends when it has scanned the smaller, and as much of the other.
 */
static double mean_arcs_between_components(const Graph *graph) {
  Components components = graph_components(graph);
  SORT(components, by_arcs);
  double later_nodes = graph->node_count, pairs = 0, arcs = 0;
  for (size_t i = 0; i < components.count; i++) {
    later_nodes -= components.at[i].nodes;
    if (!components.at[i].arcs) continue;
    pairs += later_nodes * components.at[i].nodes;
    arcs += later_nodes * components.at[i].nodes * (double)components.at[i].arcs;
  }
  RELEASE(components);
  return pairs > 0 ? 3 * arcs / pairs : 0;
}

static void take_full_sample(void *context, size_t index, uint32_t thread) {
  Survey *survey = context;
  if (index < FULL_SAMPLES)
    take_sample(survey, index, thread, NO_LEVEL);
  else
    survey->unreachable_arcs = mean_arcs_between_components(
        timeline_seek(survey->timeline, thread, timeline_now(survey->timeline)));
}

static void take_shallow_sample(void *context, size_t index, uint32_t thread) {
  Survey *survey = context;
  const uint32_t tier = 31 - (uint32_t)__builtin_clz((uint32_t)index / FULL_SAMPLES + 2);
  take_sample(survey, FULL_SAMPLES + index, thread, survey->deepest >> (tier + 1));
}

static void average_bin(Profile *profile, const Sample *samples, uint32_t bin) {
  Ball sum = {0};
  double balls = 0, searches = 0, search_arcs = 0;
  for (const Sample *sample = samples; sample < samples + SAMPLES; sample++) {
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

void profile_measure(Profile *profile, Timeline *timeline, const ProfileScratch *scratch) {
  const Graph *graph = timeline_present(timeline);
  Survey survey = {.timeline = timeline, .scratch = scratch};
  for (Node node = 0; node < graph->node_count; node++)
    if (graph_degree(graph, node)) PUSH(survey.connected, node);
  *profile = (Profile){.node_count = (double)survey.connected.count,
                       .edge_count = (double)graph->edge_count};
  if (!survey.connected.count) return;
  survey.samples = NEW(Sample, SAMPLES);
  parallel_for(timeline->view_count, FULL_SAMPLES + 1, take_full_sample, &survey);
  for (size_t i = 0; i < FULL_SAMPLES; i++)
    survey.deepest = MAX(survey.deepest, survey.samples[i].deepest);
  parallel_for(timeline->view_count, SAMPLES - FULL_SAMPLES, take_shallow_sample, &survey);
  for (uint32_t bin = 0; bin < BINS; bin++) average_bin(profile, survey.samples, bin);
  profile->search_arcs[UNREACHABLE_BIN] = survey.unreachable_arcs;
  release(survey.samples);
  RELEASE(survey.connected);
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
