/* dyndist matrix. */
#include "tests/support/shell.h"

#include "tests/support/testing.h"

#define MATRIX "dyndist matrix --quiet "

static void rows_follow_the_lists(void) {
  write_text("g", "1 2\n2 3\n3 4\n10 11\n");
  write_text("from", "# depots\n3\n\n 1 \n");
  write_text("to", "10\n4\n4\n");
  write_text("ops", "Q 1 2\nD 2 3\nA 1 5\nA 5 10\nP 1 5\n");
  assert_string_equal(shell_ok(MATRIX "g --from from --to to"),
                      "from,to,distance\n3,10,-1\n3,4,1\n3,4,1\n1,10,-1\n1,4,3\n1,4,3\n");
  assert_string_equal(shell_ok(MATRIX "g ops --from from --within 2.9"),
                      "from,to,distance\n3,3,0\n3,4,1\n1,1,0\n1,2,1\n1,5,1\n1,10,2\n");
  assert_string_equal(shell_ok(MATRIX "g --from /dev/null"), "from,to,distance\n");
}

static void the_nearest_come_first_and_ties_follow_the_list(void) {
  write_text("g", "1 2\n2 3\n3 4\n4 5\n10 11\n");
  write_text("to", "node,name\n5,east\n1,west\n");
  assert_string_equal(shell_ok(MATRIX "--nearest g --to to"),
                      "from,to,distance\n1,1,0\n2,1,1\n3,5,2\n4,5,1\n5,5,0\n");
  assert_string_equal(shell_ok("echo 2 | " MATRIX "g --from - --to to --nearest 3"),
                      "from,to,distance\n2,1,1\n2,5,3\n");
  assert_string_equal(shell_ok("echo 2 | " MATRIX "g --from - --to to --nearest=2 --within 2"),
                      "from,to,distance\n2,1,1\n");
}

/* The list of sources comes through a pipe that is held open, so the signal is there before the
 * rows. */
static void a_stopped_matrix_resumes(void) {
  shell_ok("dyndist generate graph grid --nodes 900 -o g && seq 900 > from && seq 1 9 900 > to "
           "&& " MATRIX "g --from from --to to -o wanted && rm -f fifo ck && mkfifo fifo");
  const char *options = "--to to -o out --checkpoint ck --resume";
  const Outcome stopped =
      shell("\"$DYNDIST\" matrix g --from fifo %s & { kill -USR1 $!; cat from; } > fifo; wait $!",
            options);
  assert_int_equal(stopped.code, 75);
  assert_contains(shell("dyndist status ck").out, "finished no\noperations 64\n");
  assert_one_error(shell(MATRIX "g --from to %s", options), 2, "other lists");
  assert_one_error(shell(MATRIX "g --from from --nearest %s", options), 2, "--nearest");
  assert_one_error(shell("dyndist curve g -o out --checkpoint ck --resume"), 2, "dyndist matrix");
  shell_ok("echo torn >> out && " MATRIX "g --from from %s --threads 2 && cmp out wanted", options);
  shell_ok("dyndist status ck && " MATRIX "g --from from %s && cmp out wanted", options);
  assert_one_error(shell("echo D 1 2 | " MATRIX "g - --from from -o other --checkpoint ck2"), 2,
                   "OPS");
}

static void weights_directions_and_a_decimal_range(void) {
  write_text("g.csv", "from,to,km\na,b,1.25\nb,c,0.5\nc,a,7\n");
  write_text("ops", "W b c 0.75\n");
  const char *start = "echo a | " MATRIX "g.csv ops --from - --weight km --directed";
  assert_string_equal(shell_ok("%s --within 2", start),
                      "from,to,distance\na,a,0\na,b,1.25\na,c,2\n");
  assert_string_equal(shell_ok("%s --within 1.999", start), "from,to,distance\na,a,0\na,b,1.25\n");
  assert_contains(shell_ok("%s --within 1e30", start), "a,c,2\n");
}

static void labels_stay_text_in_a_spreadsheet(void) {
  write_text("g.csv", "source,target\n=1+1,\"a, \"\"b\"\"\"\n=1+1,@c\n=1+1,#d\n");
  write_text("from", "=1+1\n");
  write_text("to", "a, \"b\"\n\"@c\"\n#d\n# a comment\n");
  assert_string_equal(shell_ok(MATRIX "g.csv --from from --to to"),
                      "from,to,distance\n'=1+1,\"a, \"\"b\"\"\",1\n'=1+1,'@c,1\n'=1+1,#d,1\n");
}

static void bad_input_is_named_and_loses_nothing(void) {
  static const char *const cases[][2] = {{"g", "needs --from"},
                                         {"g --from bad", "bad:2: the graph has no node \"9\""},
                                         {"g --from from --to quoted", "quoted:1:"},
                                         {"g --from missing", "missing"},
                                         {"g ops --from from", "ops:2:"},
                                         {"g unknown --from from", "unknown:2:"},
                                         {"g ops ops --from from", "usage"},
                                         {"g --from from --within -1", "--within"},
                                         {"g --from from --within 1,000", "--within"},
                                         {"g --nearest 0", "--nearest"},
                                         {"g --nearest 1.5", "--nearest"},
                                         {"g --from out", "same file"}};
  write_text("g", "1 2\n");
  write_text("from", "1\n");
  write_text("bad", "1\n9\n");
  write_text("quoted", "\"1\",2\n");
  write_text("ops", "D 1 2\nZ\n");
  write_text("unknown", "Q 1 2\nD 1 7\n");
  write_text("out", "kept");
  for (size_t i = 0; i < LENGTH(cases); i++)
    assert_one_error(shell(MATRIX "%s -o out", cases[i][0]), 2, cases[i][1]);
  assert_string_equal(read_bytes("out").at, "kept");
  assert_string_equal(shell_ok(MATRIX "g --from bad --to from --lenient"),
                      "from,to,distance\n1,1,0\n9,1,-1\n");
  assert_one_error(shell(MATRIX "g --from from -o /dev/full"), 3, "/dev/full");
}

static void the_same_distances_as_run_on_every_layout(void) {
  shell_ok("dyndist generate graph geometric --nodes 3000 --weighted --directed -o g && seq 1 30 "
           "3000 >list");
  const char *options = "--weighted --directed --quiet";
  shell_ok("dyndist matrix g --from list --to list %s -o one", options);
  shell_ok("sed 1d one | sed 's/\\(.*\\),\\(.*\\),.*/Q \\1 \\2/' | dyndist run g - %s >answers",
           options);
  assert_string_equal(shell_ok("sed 1d one | cut -d, -f3 | cmp - answers && wc -l <answers"),
                      "10000\n");
  shell_ok("dyndist matrix g --from list --to list %s --threads 3 --memory 1K | cmp - one",
           options);
#ifdef WITH_MPI
  shell_ok("ranks 2 matrix g --from list --to list %s -o two && cmp one two", options);
#endif
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(rows_follow_the_lists),
                                     TEST(the_nearest_come_first_and_ties_follow_the_list),
                                     TEST(a_stopped_matrix_resumes),
                                     TEST(weights_directions_and_a_decimal_range),
                                     TEST(labels_stay_text_in_a_spreadsheet),
                                     TEST(bad_input_is_named_and_loses_nothing),
                                     TEST(the_same_distances_as_run_on_every_layout)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
