/* Cells of the tables that the program writes. */
#ifndef DYNDIST_CSV_H
#define DYNDIST_CSV_H

#include "engine/base/vector.h"

/* A user's text, which stays text in a spreadsheet. */
void csv_append_text(Bytes *out, const char *text);

#endif
