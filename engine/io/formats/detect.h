#ifndef DYNDIST_DETECT_H
#define DYNDIST_DETECT_H

#include "engine/io/formats/reading.h"

/* An XML format, or FORMAT_EDGES if it takes the sample to tell. */
Format detect_by_first_bytes(Reading *reading);

/* By the sample and the name. What only the whole content shows is left to a trial. */
Format detect_format(Reading *reading);

#endif
