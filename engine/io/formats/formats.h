/* The table of graph formats. Calls run one way: from it and from detection to the readers, and
 * from the readers to the graph builder in reading.h. */
#ifndef DYNDIST_FORMATS_H
#define DYNDIST_FORMATS_H

#include "engine/io/formats/reading.h"

/* What the user may choose the nodes by: --columns, --names, or neither. */
typedef enum { HAS_NO_CHOICE, HAS_COLUMNS, HAS_ATTRIBUTES } NodeChoice;

typedef struct {
  const char *name, *aliases[3];
  void (*read)(Reading *reading);
  NodeChoice choice;
} FormatEntry;

/* By Format. */
extern const FormatEntry formats[];

/* Fails, listing the formats, if none has this name or alias. */
Format format_named(const char *name);

#endif
