/* Formats that are recognised but not read. Each call fails, naming the format, if it finds one. */
#ifndef DYNDIST_UNREAD_H
#define DYNDIST_UNREAD_H

#include "engine/io/formats/reading.h"

void refuse_binary_formats(const Reading *reading, Text start);

/* The sample must have a row. */
void refuse_text_formats(const Reading *reading);

void refuse_adjacency_matrix(const Reading *reading, char delimiter);

#endif
