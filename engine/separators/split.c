/* A cut among blobs shows where to look. The separator is a minimum cut, in nodes, through a
 * corridor of blobs along it. */
#include "engine/separators/split.h"

#define NOT_IN_CORRIDOR UINT32_MAX

enum { CENTER_SIDE = 2, CORRIDOR_PARTS = 16, UNLIMITED = 1 << 30 };

typedef struct {
  const Territory *territory;
  Blobs blobs;
  Nodes corridor;  /* of blobs */
  Indices entries; /* by blob: the number in the corridor of its first node */
  Node corridor_size;
  Network network; /* the corridor's node i is entered at 2i and left at 2i + 1 */
} Splitting;

static void add_to_corridor(Splitting *s, Blob blob, uint64_t *taken) {
  PUSH(s->corridor, blob);
  s->entries.at[blob] = s->corridor_size;
  s->corridor_size += blob_size(&s->blobs, blob);
  taken[s->blobs.sides.at[blob]] += blob_size(&s->blobs, blob);
}

/* All blobs on the cut, and then those nearest to it, up to a share of the cell on each side. */
static void lay_corridor(Splitting *s) {
  const Network *coarse = &s->blobs.network;
  const uint8_t *sides = s->blobs.sides.at;
  uint64_t taken[2] = {0, 0};
  EXTEND(s->entries, s->blobs.count, 0xff);
  for (Blob blob = 0; blob < s->blobs.count; blob++) {
    uint32_t arc = coarse->first.at[blob];
    while (arc < coarse->first.at[blob + 1] && sides[coarse->arcs.at[arc].head] == sides[blob])
      arc++;
    if (arc < coarse->first.at[blob + 1]) add_to_corridor(s, blob, taken);
  }
  for (size_t next = 0; next < s->corridor.count; next++) {
    const Blob blob = s->corridor.at[next];
    for (uint32_t arc = coarse->first.at[blob]; arc < coarse->first.at[blob + 1]; arc++) {
      const Blob head = coarse->arcs.at[arc].head;
      if (s->entries.at[head] == NOT_IN_CORRIDOR &&
          taken[sides[head]] < s->territory->member_count / CORRIDOR_PARTS)
        add_to_corridor(s, head, taken);
    }
  }
}

static void add_pipes(const Splitting *s, Node node, Node number, Pipes *pipes, uint8_t *roles) {
  const Territory *t = s->territory;
  const Neighbours list = graph_list(t->graph, node);
  PUSH(*pipes, (Pipe){2 * number, 2 * number + 1, 1, 0});
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const Node head = list.heads[slot];
    if (t->places[head] != t->place) continue;
    const Blob blob = t->blob_of[head];
    if (s->entries.at[blob] != NOT_IN_CORRIDOR)
      PUSH(*pipes,
           (Pipe){2 * number + 1, 2 * (s->entries.at[blob] + t->offsets[head]), UNLIMITED, 0});
    else if (s->blobs.sides.at[blob])
      roles[2 * number + 1] = ROLE_SINK;
    else
      roles[2 * (size_t)number] = ROLE_SOURCE;
  }
}

static uint64_t cut_corridor(Splitting *s, uint64_t limit) {
  Pipes pipes = {0};
  uint8_t *roles = NEW(uint8_t, 2 * (size_t)s->corridor_size);
  Node number = 0;
  for (size_t i = 0; i < s->corridor.count; i++) {
    const uint32_t *start = &s->blobs.starts.at[s->corridor.at[i]];
    for (uint32_t at = start[0]; at < start[1]; at++)
      add_pipes(s, s->blobs.nodes.at[at], number++, &pipes, roles);
  }
  const bool fits = pipes.count <= MAX_PIPES;
  if (fits) {
    network_build(&s->network, 2 * s->corridor_size, &pipes);
    memcpy(s->network.roles.at, roles, 2 * (size_t)s->corridor_size);
  }
  RELEASE(pipes);
  release(roles);
  return fits ? network_cut(&s->network, limit) : limit + 1;
}

static uint32_t side_of(const Splitting *s, Node node) {
  const Blob blob = s->territory->blob_of[node];
  if (s->entries.at[blob] == NOT_IN_CORRIDOR) return s->blobs.sides.at[blob];
  const Node entrance = 2 * (s->entries.at[blob] + s->territory->offsets[node]);
  return network_is_beyond_cut(&s->network, entrance)       ? 1
         : network_is_beyond_cut(&s->network, entrance + 1) ? CENTER_SIDE
                                                            : 0;
}

/* Nodes that are close in number are close in the graph, so a bundle gets a run of centers. */
static void seat_centers(const Nodes *centers, Place place, Edits *edits) {
  const size_t bundles = (centers->count + MOST_LANES - 1) / MOST_LANES;
  for (size_t i = 0; i < centers->count; i++)
    PUSH(*edits,
         (Edit){EDIT_CENTER, place, centers->at[i], (uint32_t)(i * bundles / centers->count)});
}

/* A corridor that takes in a whole side leaves no end to cut off. */
static void write_edits(const Splitting *s, SplitReport *report, Edits *edits) {
  const Territory *t = s->territory;
  const size_t first = PUSH(*edits, (Edit){.kind = EDIT_SPLIT, .place = report->place});
  const Place places[] = {place_child(report->place, 0), place_child(report->place, 1),
                          report->place};
  Node sizes[] = {0, 0, 0};
  Nodes centers = {0};
  for (Node i = 0; i < t->member_count; i++) {
    const uint32_t side = side_of(s, t->members[i]);
    sizes[side]++;
    edits_place(edits, t->members[i], places[side]);
    if (side == CENTER_SIDE) PUSH(centers, t->members[i]);
  }
  if (MIN(sizes[0], sizes[1]) > t->member_count / CORRIDOR_PARTS) {
    *report = (SplitReport){report->place, sizes[CENTER_SIDE], {sizes[0], sizes[1]}};
    seat_centers(&centers, report->place, edits);
  } else {
    edits->count = first;
    report->center_count = t->member_count;
  }
  RELEASE(centers);
}

SplitReport split_cell(const Territory *territory, SplitOrder order, Edits *edits) {
  Splitting s = {.territory = territory};
  SplitReport report = {.place = order.place, .center_count = 2 * order.most_centers + 1};
  if (territory->member_count && blobs_grow(&s.blobs, territory)) {
    /* A center can take the place of no more of the cut's edges than it has, on average. */
    const uint64_t degree = s.blobs.arc_count / territory->member_count + 1;
    const uint64_t most_edges = 2 * degree * order.most_centers;
    if (blobs_halve(&s.blobs, most_edges) <= most_edges) {
      lay_corridor(&s);
      if (cut_corridor(&s, order.most_centers) <= order.most_centers)
        write_edits(&s, &report, edits);
    }
  }
  blobs_release(&s.blobs);
  network_release(&s.network);
  RELEASE(s.corridor);
  RELEASE(s.entries);
  return report;
}
