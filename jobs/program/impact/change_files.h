/* The files of --candidates and --scenarios. */
#ifndef DYNDIST_CHANGE_FILES_H
#define DYNDIST_CHANGE_FILES_H

#include "comm/include/dyndist_impact.h"
#include "engine/io/names.h"
#include "engine/io/notes.h"

typedef struct {
  VECTOR(dyndist_change) changes;
  Words lines;     /* beside them; 0 where it is not known */
  Names scenarios; /* each is a node here, whose number is its closure's */
} ChangeList;

typedef struct {
  const char *path;
  dyndist_oracle *oracle;
  const dyndist_options *options; /* that it was opened with */
} ChangeSource;

/* Each id, road or node counts once. */
ChangeList candidates_read(ChangeSource source, dyndist_subject subject);

ChangeList scenarios_read(ChangeSource source);

#endif
