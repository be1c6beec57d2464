/* How a public call hands a failure to its caller. Both return the status, to be passed on. */
#ifndef DYNDIST_REPORT_H
#define DYNDIST_REPORT_H

#include "comm/include/dyndist.h"
#include "engine/base/failure.h"

#include <stdio.h>

static inline dyndist_status report_status(Status status, const char *message,
                                           dyndist_error *error) {
  if (status && error) snprintf(error->message, sizeof error->message, "%s", message);
  return (dyndist_status)status;
}

static inline dyndist_status report_failure(const Failure *failure, dyndist_error *error) {
  return report_status(failure->status, failure->message, error);
}

#endif
