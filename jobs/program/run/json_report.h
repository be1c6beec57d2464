/* What the --stats reports have in common. Nothing may fail an attempt while a Jansson value is
 * held, so a report gets its texts and its room first. Jansson passes a null on, so only the last
 * is checked. */
#ifndef DYNDIST_JSON_REPORT_H
#define DYNDIST_JSON_REPORT_H

#include "jobs/program/run/run.h"

#include <jansson.h>

/* A file name may be in any encoding, and JSON must be UTF-8. Null stays null. */
const char *report_text(const char *text);

/* For the run's file names, the usual fields, and this many bytes more. */
void report_make_room(Run *run, size_t bytes);

json_t *report_spread(dyndist_spread values);
json_t *report_memory(const dyndist_statistics *statistics);

/* Frees the report, replaces the file's contents by it, and closes the file. */
void report_write(Run *run, json_t *report);

#endif
