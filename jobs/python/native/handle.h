/* dyndist._native.Handle: an oracle, whose methods take and give the library's own numbers for
 * nodes. _native.pyi has their signatures. One thread uses it at a time, and holds no GIL
 * meanwhile. */
#ifndef DYNDIST_HANDLE_H
#define DYNDIST_HANDLE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <dyndist_transport.h>

typedef struct {
  PyObject_HEAD dyndist_oracle *oracle; /* null once it is closed */
  PyThread_type_lock lock;
  unsigned long owner;       /* the thread that holds the lock, or 0 */
  unsigned long owner_forks; /* that had led to its process */
  PyObject *notes;           /* a list, which the library's remarks are added to */
  PyObject *communicator;    /* mpi4py's, or null */
  uint32_t ranks;
  int no_rank; /* MPI_PROC_NULL */
} Handle;

/* For a function that returns whether it has succeeded. */
#define RAISE(...) (PyErr_Format(__VA_ARGS__), false)

/* For the module's start. */
void handle_watch_forks(void);

/* These return false, or null, with an exception set. The first also takes a closed handle. */
bool handle_lock(Handle *handle);
bool handle_enter(Handle *handle);

/* Unlocks it, and passes the result on. */
PyObject *handle_leave(Handle *handle, PyObject *result);

/* Between two looks for Ctrl-C. Ranks wait for each other after each round. */
static inline double handle_round_seconds(const Handle *handle) {
  return handle->ranks > 1 ? 4 : 0.25;
}

/* A stretch of time without the GIL. */
typedef struct {
  PyThreadState *thread;
  PyObject *progress; /* takes the share that is done; may be None */
  double last_poll;
  PyObject *raised[3]; /* by a signal's handler or by `progress` */
  dyndist_status status;
  dyndist_error error;
  size_t refused; /* the index of what was invalid, or SIZE_MAX */
} Call;

void call_begin(Call *call, PyObject *progress);

/* Now and then runs the handlers of signals, and `progress`. Returns false once either has raised.
 */
bool call_poll(Call *call, double share);

/* Raises what the call has come to. A ValueError has the index of what was refused. */
bool call_end(Call *call);

double call_clock(void);

/* Of the graph's unit in one of the caller's. */
double units_per_one(const dyndist_oracle *oracle);

static inline double real_distance(int64_t distance, double units) {
  return distance == DYNDIST_NO_PATH ? (double)INFINITY : (double)distance / units;
}

/* A contiguous array of items of 8 bytes. */
typedef struct {
  Py_buffer view; /* `buf` is null for None, and only then */
  size_t count;
} Array;

/* For the format O&. */
int array_or_none(PyObject *object, void *place);
void arrays_release(Array *arrays, size_t count);

/* Raises unless all that are given have one length. */
bool arrays_match(const Array *arrays, size_t count);

/* A new NumPy array, and where its items are. */
PyObject *array_create(size_t count, const char *type, void *items);

/* Of the handle's communicator. */
bool transport_of(Handle *handle, PyObject *place, dyndist_transport *transport);

/* The type's slots and methods. */
int handle_init(PyObject *self, PyObject *arguments, PyObject *keywords);
PyObject *handle_distance(Handle *handle, PyObject *const *arguments, Py_ssize_t count);
PyObject *handle_path(Handle *handle, PyObject *const *arguments, Py_ssize_t count);
PyObject *handle_update(Handle *handle, PyObject *const *arguments, Py_ssize_t count);
PyObject *handle_apply(Handle *handle, PyObject *arguments);
PyObject *handle_matrix(Handle *handle, PyObject *arguments);
PyObject *handle_curve(Handle *handle, PyObject *arguments);
PyObject *handle_impact(Handle *handle, PyObject *arguments);

/* Operations as columns: kinds, u, v and weights. A single kind stands for all; weights may be
 * None. */
enum { OP_COLUMNS = 4 };

typedef struct {
  const Array *columns;
  size_t count;
  dyndist_op *ops;         /* room for a portion */
  dyndist_weight *weights; /* of all; null if there are none */
} Operations;

/* The first needs the GIL, and the second must not have it: it makes the unit fit the weights. */
bool operations_begin(Operations *operations, const Array *columns, size_t portion);
void operations_weigh(Operations *operations, dyndist_oracle *oracle, Call *call);
void operations_fill(Operations *operations, size_t first, size_t count);
void operations_end(Operations *operations);

#endif
