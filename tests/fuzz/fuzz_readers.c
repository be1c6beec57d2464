#include "tests/fuzz/fuzz_readers.h"

#include "engine/graph/weighing.h"
#include "engine/io/graph_file.h"
#include "engine/io/ops_file.h"
#include "engine/io/trips_file.h"

#include <stdio.h>
#include <unistd.h>

typedef struct {
  char path[32];
  ReadOptions options;
} Input;

static void require(bool condition, const char *what) {
  if (condition) return;
  fprintf(stderr, "%s\n", what);
  abort();
}

static Weight weight_from(const Graph *graph, Node tail, Node head, Direction direction) {
  const Neighbours list = graph_list(graph, tail);
  uint32_t slot = 0;
  while (slot < list.degree && list.heads[slot] != head) slot++;
  require(slot < list.degree, "an edge is listed at one end only");
  return graph_weights_toward(graph, tail, direction)[slot];
}

static void check_weights(const GraphFile *file) {
  const Graph *graph = &file->graph;
  uint64_t arcs = 0;
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      const Weight weight = graph_weight(graph, node, slot);
      require(weight == weight_from(graph, graph_neighbours(graph, node)[slot], node, INWARD),
              "an edge's ends disagree on its weight");
      arcs += weight != NO_WEIGHT;
    }
  require(arcs == graph->edge_count << !graph->directed, "the edges are miscounted");
  require(file->entries + file->reverse_arcs >= file->loops + graph->edge_count,
          "there are more edges than entries");
  require(graph_total_weight(graph) != NO_WEIGHT && file->decimals <= MAX_DECIMALS,
          "the weights are past a limit");
}

static void read_graph(void *context) {
  const Input *input = context;
  const GraphFile file = graph_file_read(input->path, &input->options);
  require(file.graph.node_count == names_count(&file.names), "nodes and names differ in number");
  uint64_t arcs = 0;
  for (Node node = 0; node < file.graph.node_count; node++) {
    require(names_find(&file.names, names_name(&file.names, node)) == node,
            "a name finds another node");
    for (uint32_t slot = 0; slot < graph_degree(&file.graph, node); slot++, arcs++)
      require(graph_neighbours(&file.graph, node)[slot] < file.graph.node_count,
              "an arc leaves the graph");
  }
  if (file.graph.weighted)
    check_weights(&file);
  else
    require(arcs == 2 * file.graph.edge_count, "arcs are not in pairs");
}

static void read_stream(void *context) {
  const Input *input = context;
  Names names = {0};
  OpsFile file = {.lines = lines_open(input->path),
                  .namer = namer_of(&names),
                  .lenient = true,
                  .weighted = input->options.weighted};
  for (Operation op; ops_next(&file, &op);) {
    require(strchr("DAWXRCOQPF", op.kind), "an unknown operation passed");
    require(op.has_weight ? file.weighted && strchr("AWO", op.kind) : op.kind != 'W',
            "an operation has the wrong weight");
  }
}

static void check_trip(void *context, Name origin, Name destination, double trips) {
  require(names_find(context, origin) != NO_NODE && names_find(context, destination) != NO_NODE &&
              trips >= 0,
          "a bad trip passed");
}

static void read_trips(void *context) {
  Names names = {0};
  names_add_range(&names, 0, 10);
  trips_file_read(((const Input *)context)->path, namer_of(&names), (Listener){0},
                  (TripSink){check_trip, &names});
}

static void try_reader(Action reader, Input *input) {
  Heap *heap = heap_create();
  Failure failure;
  if (!attempt(heap, reader, input, &failure)) {
    const size_t length = strlen(input->path);
    require(strncmp(failure.message, input->path, length) == 0 &&
                is_digit(failure.message[length + 1]),
            failure.message);
  }
  heap_destroy(heap);
}

/* A header may declare millions of isolated nodes, which is valid and only slow. */
static bool has_slow_number(const uint8_t *data, size_t size) {
  size_t digits = 0;
  for (size_t i = 0; i <= size; i++) {
    const uint8_t byte = i < size ? data[i] : ' ';
    if (!is_digit((char)byte) && byte && digits >= 6 && digits <= 10) return true;
    digits = is_digit((char)byte) ? digits + (digits || byte != '0') : byte ? 0 : digits;
  }
  return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const ReadOptions options[FUZZ_OPTIONS] = {
      {NULL},     {NULL},        {"metis"},          {"mtx"},
      {"dimacs"}, {"bipartite"}, {NULL, "2,3"},      {"edges", "a,b"},
      {"gml"},    {"graphml"},   {"pajek"},          {"tntp"},
      {"sif"},    {"adjlist"},   {.names = "label"}, {NULL, "a,b"}};
  static FILE *file;
  if (!size || has_slow_number(data + 1, size - 1)) return 0;
  if (!file) file = tmpfile();
  require(file && ftruncate(fileno(file), 0) == 0 &&
              pwrite(fileno(file), data + 1, size - 1, 0) >= 0,
          "no scratch file");
  Input input = {.options = options[data[0] % LENGTH(options)]};
  const int weighing = (data[0] ^ '0') / FUZZ_OPTIONS; /* none, for the seeds that begin with 0 */
  input.options.weighted = weighing & 1;
  input.options.directed = weighing & 2;
  input.options.weight = (weighing & 5) == 5 ? "km" : NULL;
  input.options.decimals = (weighing & 9) == 9 ? 2 : -1;
  snprintf(input.path, sizeof input.path, "/dev/fd/%d", fileno(file));
  try_reader(read_graph, &input);
  try_reader(read_stream, &input);
  try_reader(read_trips, &input);
  return 0;
}
