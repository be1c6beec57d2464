#include "comm/methods/methods.h"

#include "comm/methods/auto/auto.h"
#include "comm/methods/covers/covers.h"
#include "comm/methods/eager/eager.h"
#include "comm/methods/emulator/emulation.h"
#include "comm/methods/phased/phased.h"
#include "comm/methods/separators/separators.h"

const Method *method_for(const dyndist_options *options) {
  /* With lazy trees, and with eager ones. */
  static const Method *const methods[][2] = {
      [DYNDIST_DETERMINISTIC] = {&covers_method, &eager_method},
      [DYNDIST_RANDOMIZED] = {&covers_method, &eager_method},
      [DYNDIST_EMULATOR] = {&emulator_method, &emulator_method},
      [DYNDIST_EMULATOR_2X] = {&emulator_method, &emulator_method},
      [DYNDIST_PHASED] = {&phased_lazy_method, &phased_eager_method},
      [DYNDIST_EXACT] = {&separators_method, &eager_method},
      [DYNDIST_AUTO] = {&auto_method, &eager_method},
  };
  if ((size_t)options->algorithm >= LENGTH(methods)) fail(STATUS_INVALID, "unknown algorithm");
  const Method *method = methods[options->algorithm][options->eager];
  if (!options->weighted && !options->directed) return method;
  if (method != &auto_method && method != &separators_method)
    fail(STATUS_INVALID, "the paper's algorithms, and eager trees, are for graphs without weights "
                         "or directions; use --algorithm auto or exact, with lazy trees");
  return &separators_method;
}
