/* Command lines: "--name value", "--name=value", and operands in any order. */
#ifndef DYNDIST_ARGUMENTS_H
#define DYNDIST_ARGUMENTS_H

#include "comm/include/dyndist.h"
#include "engine/base/vector.h"

typedef enum {
  VALUE_FLAG,      /* bool */
  VALUE_TEXT,      /* const char * */
  VALUE_COUNT,     /* uint64_t */
  VALUE_POSITIVE,  /* uint64_t, at least 1 */
  VALUE_OR_ONE,    /* the same, and 1 if no number follows */
  VALUE_SIZE,      /* uint64_t, from such as 512M */
  VALUE_REAL,      /* double, at least 0 */
  VALUE_EPSILON,   /* double, above 0 and at most 1 */
  VALUE_THREADS,   /* uint32_t */
  VALUE_DECIMALS,  /* int32_t */
  VALUE_ALGORITHM, /* dyndist_algorithm */
} ValueKind;

typedef struct {
  const char *name;
  ValueKind kind;
  void *value;
} Option;

/* For a struct with these fields, whose `decimals` starts out negative. */
#define WEIGHT_OPTIONS(to)                                                                         \
  {"--weighted", VALUE_FLAG, &(to).weighted}, {"--weight", VALUE_TEXT, &(to).weight},              \
      {"--decimals", VALUE_DECIMALS, &(to).decimals}, {"--directed", VALUE_FLAG, &(to).directed},  \
  {                                                                                                \
    "--undirected", VALUE_FLAG, &(to).undirected                                                   \
  }

/* The options of every command that reads a graph. */
#define READING_OPTIONS(to)                                                                        \
  {"--format", VALUE_TEXT, &(to).format}, {"--columns", VALUE_TEXT, &(to).columns},                \
      {"--delimiter", VALUE_TEXT, &(to).delimiter}, {"--names", VALUE_TEXT, &(to).names},          \
      {"--zones", VALUE_TEXT, &(to).zones}, {"--ids", VALUE_TEXT, &(to).ids}, WEIGHT_OPTIONS(to)

/* Null unless --zones names a file. */
static inline const char *zones_path(const char *option) {
  return option && strcmp(option, "none") != 0 ? option : NULL;
}

typedef struct {
  const char *command; /* as in "generate ops" */
  char *const *words;  /* after the command; ends with null */
} Arguments;

/* `options` ends with a null name. `operand_names` is as in "GRAPH [OPS]", and says how many. */
void arguments_parse(Arguments arguments, const Option *options, const char *operand_names,
                     const char **operands);

/* The index of `word` among `choices`, which end with null. */
size_t arguments_choice(const char *what, const char *word, const char *const *choices);

/* By dyndist_algorithm; ends with null. */
extern const char *const algorithm_names[];

/* Lazy and eager; ends with null. */
extern const char *const tree_regimes[];

#endif
