#include "tests/fuzz/fuzz_readers.h"

#include "engine/io/graph_file.h"
#include "engine/io/ops_file.h"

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
  require(arcs == 2 * file.graph.edge_count, "arcs are not in pairs");
}

static void read_stream(void *context) {
  const Input *input = context;
  Names names = {0};
  OpsFile file = {.lines = lines_open(input->path), .namer = namer_of(&names), .lenient = true};
  for (Operation op; ops_next(&file, &op);)
    require(strchr("DAXQPF", op.kind), "an unknown operation passed");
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
  snprintf(input.path, sizeof input.path, "/dev/fd/%d", fileno(file));
  try_reader(read_graph, &input);
  try_reader(read_stream, &input);
  return 0;
}
