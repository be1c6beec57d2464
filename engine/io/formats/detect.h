#ifndef DYNDIST_DETECT_H
#define DYNDIST_DETECT_H

#include "engine/io/formats/reading.h"

/* By the sample and the name. METIS that only its whole content shows is left to try_metis(). */
Format detect_format(Reading *reading);

#endif
