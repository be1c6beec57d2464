#include "engine/query/phase.h"

#include <math.h>

uint64_t phase_longest(Node node_count) { return node_count ? (uint64_t)sqrt(node_count) : 1; }

static void end_run(Phase *phase) { phase->run[0] = phase->run[1] = NO_NODE; }

void phase_begin(Phase *phase) {
  phase->updates = phase->centers.count = phase->inserted.count = 0;
  end_run(phase);
}

static bool touches(Edge edge, Node node) { return edge.u == node || edge.v == node; }

bool phase_extends_update(const Phase *phase, Edge edge) {
  return touches(edge, phase->run[0]) || touches(edge, phase->run[1]);
}

void phase_add_deletion(Phase *phase) {
  phase->updates++;
  end_run(phase);
}

void phase_add_insertion(Phase *phase, Edge edge) {
  PUSH(phase->inserted, edge);
  if (phase_extends_update(phase, edge)) {
    /* The second insertion shows which end of the first is the center. */
    phase->run[0] = phase->run[1] = phase->run[!touches(edge, phase->run[0])];
    phase->centers.at[phase->centers.count - 1] = phase->run[0];
  } else {
    phase->updates++;
    phase->run[0] = edge.u;
    phase->run[1] = edge.v;
    PUSH(phase->centers, edge.u);
  }
}
