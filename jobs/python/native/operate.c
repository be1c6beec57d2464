/* Single operations, and batches. */
#include "handle.h"

/* These methods are called with just so many arguments. */
static bool take_words(PyObject *const *arguments, Py_ssize_t count, Py_ssize_t wanted,
                       uint64_t *words, size_t word_count) {
  if (count != wanted) return RAISE(PyExc_TypeError, "%zd arguments are needed", wanted);
  for (size_t i = 0; i < word_count; i++)
    if ((words[i] = PyLong_AsUnsignedLongLong(arguments[i])) == UINT64_MAX && PyErr_Occurred())
      return false;
  return true;
}

PyObject *handle_distance(Handle *handle, PyObject *const *arguments, Py_ssize_t count) {
  dyndist_node ends[2];
  if (!take_words(arguments, count, 2, ends, 2) || !handle_enter(handle)) return NULL;
  int64_t distance;
  Call call;
  call_begin(&call, Py_None);
  call.status = dyndist_distance(handle->oracle, ends[0], ends[1], &distance, &call.error);
  return handle_leave(handle, call_end(&call) ? PyFloat_FromDouble(real_distance(
                                                    distance, units_per_one(handle->oracle)))
                                              : NULL);
}

static PyObject *list_of_path(const dyndist_oracle *oracle, int64_t length,
                              const dyndist_node *nodes) {
  if (!nodes) Py_RETURN_NONE;
  Py_ssize_t count = dyndist_is_weighted(oracle) ? 0 : (Py_ssize_t)length + 1;
  while (dyndist_is_weighted(oracle) && nodes[count] != DYNDIST_NO_NODE) count++;
  PyObject *list = PyList_New(count);
  for (Py_ssize_t i = 0; list && i < count; i++) {
    PyObject *node = PyLong_FromUnsignedLongLong(nodes[i]);
    PyList_SET_ITEM(list, i, node);
    if (!node) Py_CLEAR(list);
  }
  return list;
}

PyObject *handle_path(Handle *handle, PyObject *const *arguments, Py_ssize_t count) {
  dyndist_node ends[2];
  if (!take_words(arguments, count, 2, ends, 2) || !handle_enter(handle)) return NULL;
  int64_t length;
  const dyndist_node *nodes;
  Call call;
  call_begin(&call, Py_None);
  call.status = dyndist_path(handle->oracle, ends[0], ends[1], &length, &nodes, &call.error);
  return handle_leave(handle, call_end(&call) ? list_of_path(handle->oracle, length, nodes) : NULL);
}

/* Without weights the library would ignore any, but only 1 means the same there. */
static void weigh(dyndist_oracle *oracle, const double *reals, size_t count,
                  dyndist_weight *weights, Call *call) {
  if (dyndist_is_weighted(oracle)) {
    call->status = dyndist_weigh(oracle, reals, count, weights, &call->error);
    return;
  }
  for (size_t i = 0; i < count && !call->status; i++) {
    weights[i] = DYNDIST_LAST_WEIGHT;
    if (isnan(reals[i]) || reals[i] == 1) continue;
    call->status = DYNDIST_INVALID;
    call->error =
        (dyndist_error){"the oracle measures in hops, and takes no weights; make it with weight="};
  }
}

PyObject *handle_update(Handle *handle, PyObject *const *arguments, Py_ssize_t count) {
  uint64_t words[3];
  if (!take_words(arguments, count, 4, words, 3)) return NULL;
  const double real = PyFloat_AsDouble(arguments[3]);
  if ((real == -1 && PyErr_Occurred()) || !handle_enter(handle)) return NULL;
  dyndist_weight weight = DYNDIST_LAST_WEIGHT;
  Call call;
  call_begin(&call, Py_None);
  if (!isnan(real)) weigh(handle->oracle, &real, 1, &weight, &call);
  if (!call.status)
    call.status = dyndist_apply_weighted(
        handle->oracle, &(dyndist_op){(dyndist_op_kind)words[0], words[1], words[2]}, &weight, 1,
        NULL, &call.error);
  return handle_leave(handle, call_end(&call) ? Py_NewRef(Py_None) : NULL);
}

/* ---- Batches ---- */

enum { KINDS, US, VS, WEIGHTS };

static dyndist_op_kind kind_at(const Operations *o, size_t index) {
  const uint64_t *kinds = o->columns[KINDS].view.buf;
  return (dyndist_op_kind)kinds[o->columns[KINDS].count > 1 ? index : 0];
}

bool operations_begin(Operations *o, const Array *columns, size_t portion) {
  *o = (Operations){.columns = columns, .count = columns[US].count};
  const size_t first = columns[KINDS].count == 1;
  if (!columns[KINDS].view.buf || !columns[US].view.buf || !columns[VS].view.buf)
    return RAISE(PyExc_TypeError, "only the weights may be None");
  if (!arrays_match(columns + first, OP_COLUMNS - first)) return false;
  o->ops = PyMem_RawCalloc(portion < o->count ? portion : o->count, sizeof *o->ops);
  if (columns[WEIGHTS].view.buf) o->weights = PyMem_RawCalloc(o->count, sizeof *o->weights);
  return (o->ops && (o->weights || !columns[WEIGHTS].view.buf)) || PyErr_NoMemory();
}

void operations_weigh(Operations *o, dyndist_oracle *oracle, Call *call) {
  if (o->weights) weigh(oracle, o->columns[WEIGHTS].view.buf, o->count, o->weights, call);
}

void operations_fill(Operations *o, size_t first, size_t count) {
  const uint64_t *us = o->columns[US].view.buf, *vs = o->columns[VS].view.buf;
  for (size_t i = 0; i < count; i++)
    o->ops[i] = (dyndist_op){kind_at(o, first + i), us[first + i], vs[first + i]};
}

void operations_end(Operations *o) {
  PyMem_RawFree(o->ops);
  PyMem_RawFree(o->weights);
}

typedef struct {
  double *next;
  double units;
} Answers;

static bool take_answers(void *context, const int64_t *answers, size_t count,
                         const dyndist_node *paths) {
  (void)paths;
  Answers *a = context;
  for (size_t i = 0; i < count; i++) *a->next++ = real_distance(answers[i], a->units);
  return true;
}

enum { FIRST_PORTION = 16, LARGEST_PORTION = 1 << 16 };

/* Portions grow while they are quick. The library holds answers back across them, so they cost
 * nothing. */
static void apply_in_portions(dyndist_oracle *oracle, Operations *o, Answers *answers, Call *call) {
  const double quick_seconds = 0.02;
  size_t done = 0;
  for (size_t portion = FIRST_PORTION;
       done < o->count && !call->status && call_poll(call, (double)done / (double)o->count);) {
    const size_t count = portion < o->count - done ? portion : o->count - done;
    const double start = call_clock();
    dyndist_results results;
    operations_fill(o, done, count);
    call->status = dyndist_apply_to(oracle, o->ops, o->weights ? o->weights + done : NULL, count,
                                    true, take_answers, answers, &results, &call->error);
    done += results.done;
    if (call->status == DYNDIST_INVALID) call->refused = done;
    if (call_clock() - start < quick_seconds)
      portion = 2 * portion < LARGEST_PORTION ? 2 * portion : LARGEST_PORTION;
    else if (portion > FIRST_PORTION)
      portion /= 2;
  }
  if (!call->status)
    call->status =
        dyndist_apply_to(oracle, NULL, NULL, 0, false, take_answers, answers, NULL, &call->error);
  dyndist_expect(oracle, 0);
}

static PyObject *apply(Handle *handle, Operations *o, PyObject *progress) {
  size_t queries = 0;
  for (size_t i = 0; i < o->count; i++)
    queries += kind_at(o, i) == DYNDIST_DISTANCE || kind_at(o, i) == DYNDIST_PATH;
  Answers answers;
  PyObject *result = array_create(queries, "float64", &answers.next);
  if (!result || !handle_enter(handle)) return Py_XDECREF(result), NULL;
  Call call;
  call_begin(&call, progress);
  operations_weigh(o, handle->oracle, &call);
  answers.units = units_per_one(handle->oracle);
  dyndist_expect(handle->oracle, queries);
  apply_in_portions(handle->oracle, o, &answers, &call);
  if (!call_end(&call)) Py_CLEAR(result);
  return handle_leave(handle, result);
}

PyObject *handle_apply(Handle *handle, PyObject *arguments) {
  Array columns[OP_COLUMNS];
  PyObject *progress;
  if (!PyArg_ParseTuple(arguments, "(O&O&O&O&)O", array_or_none, &columns[KINDS], array_or_none,
                        &columns[US], array_or_none, &columns[VS], array_or_none, &columns[WEIGHTS],
                        &progress))
    return NULL;
  Operations operations;
  PyObject *result = operations_begin(&operations, columns, LARGEST_PORTION)
                         ? apply(handle, &operations, progress)
                         : NULL;
  operations_end(&operations);
  arrays_release(columns, OP_COLUMNS);
  return result;
}
