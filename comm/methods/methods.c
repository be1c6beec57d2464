#include "comm/methods/methods.h"

#include "comm/methods/covers/covers.h"
#include "comm/methods/eager/eager.h"
#include "comm/methods/emulator/emulation.h"
#include "comm/methods/phased/phased.h"
#include "comm/methods/separators/separators.h"

const Method *method_for(const dyndist_options *options, bool has_zones) {
  /* With lazy trees, and with eager ones. */
  static const Method *const methods[][2] = {
      [DYNDIST_DETERMINISTIC] = {&covers_method, &eager_method},
      [DYNDIST_RANDOMIZED] = {&covers_method, &eager_method},
      [DYNDIST_EMULATOR] = {&emulator_method, &emulator_method},
      [DYNDIST_EMULATOR_2X] = {&emulator_method, &emulator_method},
      [DYNDIST_PHASED] = {&phased_lazy_method, &phased_eager_method},
      [DYNDIST_EXACT] = {&separators_method, &eager_method},
      [DYNDIST_AUTO] = {&separators_method, &eager_method},
  };
  if ((size_t)options->algorithm >= LENGTH(methods)) fail(STATUS_INVALID, "unknown algorithm");
  const Method *method = methods[options->algorithm][options->eager];
  const bool is_plain = !options->weighted && !options->directed && !has_zones;
  if (is_plain || method == &separators_method) return method;
  fail(STATUS_INVALID,
       "the paper's algorithms, and eager trees, are for graphs without weights, directions or "
       "zones; use --algorithm auto or exact, with lazy trees, or read the graph%s%s%s",
       options->weighted ? " without weights" : "", options->directed ? " --undirected" : "",
       has_zones ? " --zones none" : "");
}
