/* Handle.matrix(): all distances between two lists, or those to the nearest. */
#include "handle.h"

typedef struct {
  dyndist_oracle *oracle;
  Call call;
  size_t rows, width;
  double units;
  double *distances;
  int64_t *targets; /* beside them, for the nearest; -1 past a row's last */
} Table;

static bool take_row(void *context, size_t from, const dyndist_entry *entries, size_t count) {
  enum { ROWS_PER_POLL = 64 }; /* if they are short */
  Table *t = context;
  double *row = t->distances + from * t->width;
  for (size_t i = 0; count < t->width && i < t->width; i++) row[i] = (double)INFINITY;
  for (size_t i = 0; i < count; i++)
    row[t->targets ? i : entries[i].to] = real_distance(entries[i].distance, t->units);
  for (size_t i = 0; t->targets && i < t->width; i++)
    t->targets[from * t->width + i] = i < count ? (int64_t)entries[i].to : -1;
  if ((count >= ROWS_PER_POLL || from < ROWS_PER_POLL || from % ROWS_PER_POLL == 0) &&
      !call_poll(&t->call, (double)from / (double)t->rows))
    dyndist_cancel_rows(t->oracle);
  return true;
}

/* The most units whose distance, as the caller gets it, is within the limit. */
static dyndist_weight units_within(double limit, double units) {
  if (isinf(limit)) return DYNDIST_ANY_DISTANCE;
  const double nearest = fmin(round(limit * units), (double)DYNDIST_MAX_TOTAL_WEIGHT);
  return (dyndist_weight)nearest - (nearest / units > limit);
}

static bool fill(Handle *handle, Table *t, const Array *lists, double limit, PyObject *progress) {
  if (!handle_enter(handle)) return false;
  t->oracle = handle->oracle;
  t->units = units_per_one(t->oracle);
  const dyndist_weight within = units_within(limit, t->units);
  call_begin(&t->call, progress);
  if (t->width)
    t->call.status =
        t->targets ? dyndist_nearest(t->oracle, lists[0].view.buf, t->rows, lists[1].view.buf,
                                     lists[1].count, t->width, within, take_row, t, &t->call.error)
                   : dyndist_matrix(t->oracle, lists[0].view.buf, t->rows, lists[1].view.buf,
                                    lists[1].count, within, take_row, t, &t->call.error);
  return handle_leave(handle, call_end(&t->call) ? Py_None : NULL);
}

PyObject *handle_matrix(Handle *handle, PyObject *arguments) {
  Array lists[2];
  Py_ssize_t nearest;
  double limit;
  PyObject *progress, *result = NULL;
  if (!PyArg_ParseTuple(arguments, "O&O&ndO", array_or_none, &lists[0], array_or_none, &lists[1],
                        &nearest, &limit, &progress))
    return NULL;
  Table table = {.rows = lists[0].count,
                 .width = nearest > 0 && (size_t)nearest < lists[1].count ? (size_t)nearest
                                                                          : lists[1].count};
  const size_t count = table.rows * table.width;
  PyObject *distances = limit >= 0 ? array_create(count, "float64", &table.distances)
                                   : PyErr_Format(PyExc_ValueError, "within must be 0 or more"),
           *targets = distances && nearest > 0 ? array_create(count, "int64", &table.targets)
                                               : Py_NewRef(Py_None);
  if (distances && targets && fill(handle, &table, lists, limit, progress))
    result = PyTuple_Pack(2, distances, targets);
  Py_XDECREF(distances);
  Py_XDECREF(targets);
  arrays_release(lists, 2);
  return result;
}
