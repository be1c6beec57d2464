/* The quick, seeded stand-in for libFuzzer: mutates the seed files and feeds them to its target. */
#include "tests/fuzz/fuzz_readers.h"

#include <glob.h>

#include "tests/support/testing.h"

static void mutate(Bytes *input, uint64_t *seed) {
  static const char *const pieces[] = {"\n",
                                       "\r",
                                       " ",
                                       "\t",
                                       ",",
                                       ";",
                                       "\"",
                                       "#",
                                       "%",
                                       "0",
                                       "1",
                                       "-1",
                                       "p ",
                                       "99999999999999999999",
                                       "4294967296123",
                                       "\xff",
                                       "\x1f\x8b",
                                       ".0",
                                       "\xc2\xa0",
                                       "[",
                                       "]",
                                       "<",
                                       "/>",
                                       "&#",
                                       "(",
                                       ")",
                                       "*",
                                       "~",
                                       ":",
                                       "{",
                                       "e18",
                                       ",000",
                                       "'",
                                       "nan"};
  const size_t at = draw(seed, input->count);
  const char *piece = pieces[draw(seed, LENGTH(pieces))];
  const size_t cut = draw(seed, 20) ? draw(seed, 3) : input->count,
               end = MIN(at + cut, input->count);
  Bytes result = {0};
  APPEND(result, input->at, at);
  if (!at || draw(seed, 3)) APPEND(result, piece, strlen(piece));
  APPEND(result, input->at + end, input->count - end);
  RELEASE(*input);
  *input = result;
}

static void mutated_files_are_read_or_refused_by_line(void) {
  char pattern[4096];
  snprintf(pattern, sizeof pattern, "%s/../fuzz/seeds/*", getenv("TEST_DATA"));
  glob_t seeds;
  assert_int_equal(glob(pattern, 0, NULL, &seeds), 0);
  uint64_t seed = 1;
  for (size_t round = 0; round < 20000; round++) {
    Bytes input = read_bytes(seeds.gl_pathv[round % seeds.gl_pathc]);
    for (uint32_t mutations = draw(&seed, 5); mutations > 0; mutations--) mutate(&input, &seed);
    if (round % 3 == 0) input.at[0] = (char)draw(&seed, 256);
    if (round % 7 == 1) input.at[0] = (char)(FUZZ_OPTIONS * draw(&seed, 256 / FUZZ_OPTIONS));
    assert_int_equal(LLVMFuzzerTestOneInput((const uint8_t *)input.at, input.count), 0);
    RELEASE(input);
  }
  globfree(&seeds);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(mutated_files_are_read_or_refused_by_line)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
