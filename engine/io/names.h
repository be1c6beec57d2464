/* The names that users give nodes, in memory that follows the number of nodes.
 *
 * A name is a number below 2^63, or LABEL_BIT and the index of a label. Labels are kept in UTF-8,
 * so that files in different encodings agree. */
#ifndef DYNDIST_NAMES_H
#define DYNDIST_NAMES_H

#include "engine/base/table.h"
#include "engine/graph/graph.h"
#include "engine/io/digits.h"

typedef uint64_t Name;

#define LABEL_BIT (UINT64_C(1) << 63)
#define NO_NAME UINT64_MAX

typedef struct {
  Words of_node;
  Nodes by_small_number; /* NO_NODE here may still be in `by_number` */
  Table by_number;
  Bytes label_text; /* each label ends with a NUL */
  Words label_starts;
  Nodes by_label;
  Table label_by_key;
  Node alias_count;
  Bytes scratch;
  bool saw_legacy_encoding;
} Names;

static inline Node names_count(const Names *names) { return (Node)names->of_node.count; }
static inline Name names_name(const Names *names, Node node) { return names->of_node.at[node]; }

static inline bool names_is_valid(const Names *names, Name name) {
  return name < LABEL_BIT || name - LABEL_BIT < names->by_label.count;
}

Node names_find_rare(const Names *names, Name name);

static inline Node names_find_small(const Names *names, Name name) {
  return name < names->by_small_number.count ? names->by_small_number.at[name] : NO_NODE;
}

/* NO_NODE if no node has the name. */
static inline Node names_find(const Names *names, Name name) {
  const Node node = names_find_small(names, name);
  return node != NO_NODE ? node : names_find_rare(names, name);
}

__attribute__((always_inline)) static inline void names_prefetch(const Names *names, Name name) {
  if (name < names->by_small_number.count) __builtin_prefetch(&names->by_small_number.at[name]);
}

/* The node with this valid name, which is new if there was none. */
Node names_add(Names *names, Name name);

/* Adds a node that has another's name, by which it is never found. Aliases come after all other
 * nodes, until names_renumber(). */
void names_add_alias(Names *names, Node node);

/* Names `count` new nodes by the numbers from `first` on. */
void names_add_range(Names *names, Name first, Node count);

/* "12", "12.0" and "1.2e+01" are the number 12; "012" and all else are labels. An unknown label is
 * recorded if `create` is set, and is otherwise NO_NAME. */
Name names_parse(Names *names, Text text, bool create);

/* Records the labels of a stretch of another table's `label_text`. */
void names_add_labels(Names *names, Text labels);

/* A name from another table, as this one has it. */
Name names_import(Names *names, const Names *other, Name name, bool create);

/* Whoever keeps the nodes' names. `parse` does what names_parse() does. */
typedef struct {
  Name (*parse)(void *keeper, Text text, bool create);
  bool (*is_node)(const void *keeper, Name name);
  void *keeper;
} Namer;

Namer namer_of(Names *names);

/* Null for a number. */
const char *names_label(const Names *names, Name name);

/* The order of nodes in a dictionary of paths: numbers by value, and then labels by their bytes. */
static inline bool names_precede(const Names *names, Node a, Node b) {
  const Name first = names_name(names, a), second = names_name(names, b);
  return first & second & LABEL_BIT
             ? strcmp(names_label(names, first), names_label(names, second)) < 0
             : first < second;
}

/* Appends a name as a field that reads back as it. */
void names_append(const Names *names, Name name, Bytes *out);

/* A node's name for a message: unquoted, and cut if it is long. */
typedef struct {
  char text[64];
} ShownName;
ShownName names_shown(const Names *names, Node node);

/* These write the message for a name that no node has, and for one that no edge has. */
void names_describe_unknown(const Names *names, Name name, char *message, size_t size);
void names_describe_unknown_id(const Names *names, Name id, char *message, size_t size);

/* The node with this name, or a failure that says that there is none. */
Node names_require(const Names *names, Name name);

/* Follows graph_renumbered(). */
void names_renumber(Names *names, const Node *order);

void names_release(Names *names);

#endif
