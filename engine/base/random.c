#include "engine/base/random.h"

#include <Random123/philox.h>

uint64_t random_word(uint64_t seed, uint64_t stream, uint64_t index) {
  const philox2x64_ctr_t counter = {{index, stream}};
  const philox2x64_key_t key = {{seed}};
  return philox2x64(counter, key).v[0];
}
