/* Picks each edge's weight and id from among its attributes. */
#ifndef DYNDIST_WEIGHT_ATTRIBUTE_H
#define DYNDIST_WEIGHT_ATTRIBUTE_H

#include "engine/io/formats/reading.h"

typedef struct {
  Text name, value;
} Attribute;

/* How well a name fits: "value" less than "weight", and --weight less in another case. */
typedef enum { FITS_NOT, FITS_LOOSELY, FITS_EXACTLY, FITS } NameFit;

typedef struct {
  NameFit fit;
  uint64_t line;
  size_t start; /* of its value, in `values` */
  Name id;
} WeightOffer;

/* Zeroed but for `reading`, and perhaps `defaults_to_one`. */
typedef struct {
  Reading *reading;
  bool defaults_to_one;     /* the format says so of its own weight */
  VECTOR(WeightOffer) open; /* edges may nest */
  Bytes values;
  uint64_t counts[FITS], first_lines[FITS]; /* of the edges, by their best attribute */
  Names others;                             /* to list them in a message */
} WeightPicker;

/* An edge opens, is given its attributes, of which the later replace the earlier, and closes just
 * after it is added. */
void picker_open(WeightPicker *picker);
void picker_give(WeightPicker *picker, Attribute attribute);
void picker_close(WeightPicker *picker);

/* For an id that is part of the edge's syntax, and so no attribute. */
void picker_give_id(WeightPicker *picker, Attribute attribute);

/* The first three, for the edge just added and NetworkX's {'weight': 2}. Other text has no
 * attributes. */
void picker_take_dictionary(WeightPicker *picker, Text dictionary);

/* Fails if an edge had no weight. Releases the picker. */
void picker_finish(WeightPicker *picker);

#endif
