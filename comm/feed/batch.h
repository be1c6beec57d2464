/* Turns the start of the caller's input into steps that all ranks know. The coordinator scatters
 * it, and each rank parses its part and keeps the queries. The rest goes back to the coordinator,
 * which settles new labels, the weights' unit and the first bad line, and broadcasts the steps. */
#ifndef DYNDIST_BATCH_H
#define DYNDIST_BATCH_H

#include "comm/executor/executor.h"
#include "comm/include/dyndist.h"
#include "engine/io/chunk.h"
#include "engine/io/unit.h"

typedef enum { INPUT_OPS, INPUT_PLAIN_LINES, INPUT_LINES } InputForm;

/* What is left of a call's input. The other ranks know only its form. */
typedef struct {
  InputForm form;
  const dyndist_op *ops;
  const Weight *weights; /* may be null */
  size_t count;
  Text text;        /* of whole lines */
  const char *name; /* of the text, and the number of its first line, for messages */
  uint64_t line;
} Input;

typedef enum { STEP_QUERIES, STEP_OPERATION, STEP_FLUSH, STEP_NOTHING } StepKind;

typedef struct {
  StepKind kind;
  dyndist_op_kind op_kind;
  union {
    struct {
      Name u, v;
      Weight weight;
    };
    struct {
      Rank home;
      uint32_t count;
    };
  };
} Step;

/* How a batch ends. */
typedef struct {
  size_t step_count, label_bytes;
  bool is_last;      /* of its call */
  bool is_refused;   /* at the line after the steps */
  uint32_t decimals; /* that the next line needs */
  /* How later lines are read. */
  bool has_begun;
  uint32_t marks;
  OpsTable table;
} BatchEnd;

typedef struct {
  Executor *executor;
  Names *names;
  size_t shared_label_bytes; /* that all ranks have */
  OpsFile file;
  Lines lines; /* only a name and a number */
  Unit unit;
  Chunk *chunks; /* by thread */
  size_t chunk_count;
  Payload *parts; /* by rank */
  Inbox own_part, gathered;
  Entries entries;
  VECTOR(Step) steps;
  Bytes labels;
  BatchEnd end;
  Failure refusal;             /* on the coordinator */
  size_t next_chunk, next_end; /* among this rank's queries */
} Batch;

void batch_init(Batch *batch, Executor *executor, Names *names, const dyndist_options *options,
                uint32_t decimals);

/* Takes about so many operations off the input. */
void batch_read(Batch *batch, Input *input, size_t wanted);

/* The ends of this rank's next step of queries. */
Edge *batch_take_ends(Batch *batch, size_t count);

#endif
