#ifndef DYNDIST_LIBRARY_CALL_H
#define DYNDIST_LIBRARY_CALL_H

#include "comm/include/dyndist.h"
#include "engine/base/failure.h"

/* Passes on the failure of a library call. */
static inline void require_success(dyndist_status status, const dyndist_error *error) {
  if (status) fail((Status)status, "%s", error->message);
}

#endif
