/* A finished study, as its table, its features and its pictures see it. */
#ifndef DYNDIST_FINDINGS_H
#define DYNDIST_FINDINGS_H

#include "comm/include/dyndist_impact.h"
#include "jobs/program/impact/coordinates.h"
#include "jobs/program/output.h"

typedef struct {
  const dyndist_oracle *oracle;
  const dyndist_impact_progress *study;
  dyndist_subject subject;
  const Names *scenarios; /* null unless the closures are those */
  Coordinates coordinates;
  const char *graph_path;
  const char *measure; /* as in "length" or "hops" */
} Findings;

/* One of the fields that say what a row has closed. */
typedef struct {
  const char *key;
  const char *label; /* null if it is a number */
  uint64_t number;   /* DYNDIST_NO_ID if the row has none */
} NameField;

enum { MOST_NAME_FIELDS = 3 };

/* Returns how many there are. */
size_t findings_name_fields(const Findings *findings, const dyndist_impact_row *row,
                            NameField *fields);

/* Enough to read back each double that came from 15 digits. */
enum { FIGURE_DIGITS = 15 };

/* These leave the file for the caller to close. */
void findings_write_table(const Findings *findings, Output *output);
void findings_write_geojson(const Findings *findings, Output *output);
void findings_draw_map(const Findings *findings, Output *output);
void findings_draw_bars(const Findings *findings, Output *output);

/* A row's name for a picture, cut if it is long. */
typedef struct {
  char text[96];
} RowName;
RowName findings_row_name(const Findings *findings, const dyndist_impact_row *row);

/* Both pictures tell the two harms apart by these. */
#define LOST_COLOR "#1f5fb0"
#define LONGER_COLOR "#d7301f"

#endif
