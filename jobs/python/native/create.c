/* Handle(...): makes the oracle. */
#include "handle.h"

static void take_note(void *handle, const char *text) {
  const PyGILState_STATE state = PyGILState_Ensure();
  PyObject *note = PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
  if (!note || PyList_Append(((Handle *)handle)->notes, note) < 0) PyErr_Clear();
  Py_XDECREF(note);
  PyGILState_Release(state);
}

enum { EDGES, IDS, WEIGHTS, ZONES, ARRAYS };

static bool fill_network(dyndist_network *network, const Array *arrays) {
  network->edges = arrays[EDGES].view.buf;
  network->edge_count = arrays[EDGES].count / 2;
  network->ids = arrays[IDS].view.buf;
  network->real_weights = arrays[WEIGHTS].view.buf;
  network->weighted = network->real_weights;
  network->zones = arrays[ZONES].view.buf;
  network->zone_count = arrays[ZONES].count;
  return arrays_match((Array[]){{.count = network->edge_count}, arrays[IDS], arrays[WEIGHTS]}, 3);
}

static bool create(Handle *handle, const char *path, const dyndist_network *network,
                   const dyndist_options *options, PyObject *place) {
  dyndist_transport transport;
  if (place && !transport_of(handle, place, &transport)) return false;
  Call call;
  call_begin(&call, Py_None);
  call.status = place  ? dyndist_create_shared(&transport, path, network, options, &handle->oracle,
                                               &call.error)
                : path ? dyndist_open(path, options, &handle->oracle, &call.error)
                       : dyndist_create_network(network, options, &handle->oracle, &call.error);
  return call_end(&call);
}

int handle_init(PyObject *self, PyObject *arguments, PyObject *keywords) {
  static char *names[] = {"notes",     "path",     "node_count", "edges",
                          "edge_ids",  "weights",  "zone_nodes", "lists_both_ends",
                          "algorithm", "epsilon",  "threads",    "memory",
                          "seed",      "phase",    "eager",      "lenient",
                          "portable",  "directed", "undirected", "weighted",
                          "weight",    "decimals", "format",     "columns",
                          "delimiter", "names",    "zones",      "ids",
                          "place",     NULL};
  Handle *handle = (Handle *)self;
  dyndist_options o = DYNDIST_OPTIONS_INIT;
  dyndist_network network = DYNDIST_NETWORK_INIT;
  Array arrays[ARRAYS] = {0};
  const char *path = NULL;
  PyObject *notes, *place = NULL;
  int both_ends = 0, algorithm = (int)o.algorithm, eager = 0, lenient = 0, portable = 0,
      directed = 0, undirected = 0, weighted = 0;
  if (handle->notes)
    return PyErr_Format(PyExc_RuntimeError, "the handle has been made already"), -1;
  if (!PyArg_ParseTupleAndKeywords(
          arguments, keywords, "O!|$yKO&O&O&O&pidIKKKppppppzizzzzzzO!", names, &PyList_Type, &notes,
          &path, &network.node_count, array_or_none, &arrays[EDGES], array_or_none, &arrays[IDS],
          array_or_none, &arrays[WEIGHTS], array_or_none, &arrays[ZONES], &both_ends, &algorithm,
          &o.epsilon, &o.threads, &o.memory, &o.seed, &o.phase, &eager, &lenient, &portable,
          &directed, &undirected, &weighted, &o.weight, &o.decimals, &o.format, &o.columns,
          &o.delimiter, &o.names, &o.zones, &o.ids, &PyTuple_Type, &place))
    return -1;
  handle->notes = Py_NewRef(notes);
  network.lists_both_ends = both_ends;
  o.algorithm = (dyndist_algorithm)algorithm;
  o.eager = eager;
  o.lenient = lenient;
  o.portable = portable;
  o.directed = directed;
  o.undirected = undirected;
  o.weighted = weighted;
  o.note = take_note;
  o.note_context = handle;
  const bool is_made = fill_network(&network, arrays) && create(handle, path, &network, &o, place);
  arrays_release(arrays, ARRAYS);
  return is_made ? 0 : -1;
}
