/* The lock, the GIL, exceptions and arrays. */
#include "handle.h"

#include <pthread.h>
#include <time.h>

#define POLL_SECONDS 0.05

static unsigned long forks;

static void count_fork(void) { forks++; }

void handle_watch_forks(void) { pthread_atfork(NULL, NULL, count_fork); }

/* A lock is never let go if this thread holds it already, or if its holder stayed behind in a fork.
 */
bool handle_lock(Handle *handle) {
  enum { WAIT_MICROSECONDS = 50000 };
  const unsigned long thread = PyThread_get_thread_ident();
  for (bool has_lock = PyThread_acquire_lock(handle->lock, NOWAIT_LOCK); !has_lock;) {
    if (handle->owner == thread || handle->owner_forks != forks) {
      PyErr_SetString(PyExc_RuntimeError,
                      handle->owner_forks != forks
                          ? "another thread was using the oracle when this process was forked"
                          : "the oracle cannot be used during one of its own calls");
      return false;
    }
    PyThreadState *state = PyEval_SaveThread();
    has_lock = PyThread_acquire_lock_timed(handle->lock, WAIT_MICROSECONDS, 0) == PY_LOCK_ACQUIRED;
    PyEval_RestoreThread(state);
    if (!has_lock && PyErr_CheckSignals() < 0) return false;
  }
  handle->owner = thread;
  handle->owner_forks = forks;
  return true;
}

bool handle_enter(Handle *handle) {
  if (!handle_lock(handle)) return false;
  if (!handle->oracle) handle_leave(handle, PyErr_Format(PyExc_ValueError, "the oracle is closed"));
  return handle->oracle;
}

PyObject *handle_leave(Handle *handle, PyObject *result) {
  handle->owner = 0;
  PyThread_release_lock(handle->lock);
  return result;
}

double call_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A single query comes here, so the message is not cleared. */
void call_begin(Call *call, PyObject *progress) {
  call->progress = progress;
  call->last_poll = 0;
  call->raised[0] = NULL;
  call->status = DYNDIST_OK;
  call->refused = SIZE_MAX;
  call->thread = PyEval_SaveThread();
}

/* The exception is put aside, since a transport may yet have to call Python. */
bool call_poll(Call *call, double share) {
  if (call->raised[0] || call_clock() - call->last_poll < POLL_SECONDS) return !call->raised[0];
  PyEval_RestoreThread(call->thread);
  if (PyErr_CheckSignals() == 0 && call->progress != Py_None)
    Py_XDECREF(PyObject_CallFunction(call->progress, "d", share));
  PyErr_Fetch(&call->raised[0], &call->raised[1], &call->raised[2]);
  call->thread = PyEval_SaveThread();
  call->last_poll = call_clock();
  return !call->raised[0];
}

static void raise_failure(const Call *call) {
  const char *message = call->error.message;
  PyObject *type = call->status == DYNDIST_INVALID    ? PyExc_ValueError
                   : strstr(message, "out of memory") ? PyExc_MemoryError
                                                      : PyExc_OSError;
  PyObject *failure = PyObject_CallFunction(
               type, "N", PyUnicode_DecodeUTF8(message, (Py_ssize_t)strlen(message), "replace")),
           *index = failure ? PyLong_FromSize_t(call->refused) : NULL;
  if (index && (call->refused == SIZE_MAX || PyObject_SetAttrString(failure, "index", index) == 0))
    PyErr_SetObject(type, failure);
  Py_XDECREF(index);
  Py_XDECREF(failure);
}

bool call_end(Call *call) {
  PyEval_RestoreThread(call->thread);
  if (call->raised[0])
    PyErr_Restore(call->raised[0], call->raised[1], call->raised[2]);
  else if (call->status)
    raise_failure(call);
  return !call->raised[0] && !call->status;
}

double units_per_one(const dyndist_oracle *oracle) {
  double units = 1;
  for (uint32_t places = dyndist_decimals(oracle); places; places--) units *= 10;
  return units;
}

int array_or_none(PyObject *object, void *place) {
  static uint64_t nothing;
  Array *array = place;
  if (!object) arrays_release(array, 1); /* a later argument was bad */
  *array = (Array){0};
  if (!object || object == Py_None) return Py_CLEANUP_SUPPORTED;
  if (PyObject_GetBuffer(object, &array->view, PyBUF_C_CONTIGUOUS) < 0) return 0;
  if (array->view.itemsize != sizeof nothing) {
    PyBuffer_Release(&array->view);
    PyErr_SetString(PyExc_TypeError, "the array's items must have 8 bytes");
    return 0;
  }
  array->count = (size_t)array->view.len / sizeof nothing;
  if (!array->count) array->view.buf = &nothing;
  return Py_CLEANUP_SUPPORTED;
}

void arrays_release(Array *arrays, size_t count) {
  for (size_t i = 0; i < count; i++) PyBuffer_Release(&arrays[i].view);
}

bool arrays_match(const Array *arrays, size_t count) {
  for (size_t i = 1; i < count; i++) {
    if (!arrays[i].view.buf || arrays[i].count == arrays->count) continue;
    PyErr_Format(PyExc_ValueError, "the lists differ in length: %zu and %zu", arrays->count,
                 arrays[i].count);
    return false;
  }
  return true;
}

PyObject *array_create(size_t count, const char *type, void *items) {
  PyObject *numpy = PyImport_ImportModule("numpy"),
           *array = numpy
                        ? PyObject_CallMethod(numpy, "empty", "Ks", (unsigned long long)count, type)
                        : NULL;
  Py_XDECREF(numpy);
  Py_buffer view;
  if (array && PyObject_GetBuffer(array, &view, PyBUF_WRITABLE) == 0) {
    memcpy(items, &view.buf, sizeof view.buf);
    PyBuffer_Release(&view);
    return array;
  }
  Py_XDECREF(array);
  return NULL;
}
