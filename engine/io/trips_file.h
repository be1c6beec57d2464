/* A file of trips: TNTP's, rows of origin, destination and trips, or a square table. */
#ifndef DYNDIST_TRIPS_FILE_H
#define DYNDIST_TRIPS_FILE_H

#include "engine/io/names.h"
#include "engine/io/notes.h"

typedef struct {
  void (*add)(void *context, Name origin, Name destination, double trips);
  void *context;
} TripSink;

/* An unknown node, or a negative or missing number, is an error at its line. */
void trips_file_read(const char *path, Namer namer, Listener listener, TripSink sink);

#endif
