/* Zones, ids and exact weights through each command, with the answers worked out by hand. */
#include "tests/support/shell.h"

#include "tests/support/testing.h"

/* From 3 to 4: 2 through the zone 1, 5 and 7 on two parallel links, or 20 through 5. */
#define TOWN                                                                                       \
  "<FIRST THRU NODE> 3\n<END OF METADATA>\n~ init_node term_node length ;\n"                       \
  "3 1 1 ;\n1 4 1 ;\n3 4 5 ;\n3 4 7 ;\n3 5 10 ;\n5 4 10 ;\n4 2 1 ;\n"
#define READING "--weight length --ids row"
#define TOWN_OPS                                                                                   \
  "P 3 4\nP 1 2\nQ 4 3\nC 3\nQ 3 4\nC 4\nP 3 4\nX 5\nQ 3 4\nX 3\nR 5\nQ 3 4\nR 3\nQ 3 4\n"         \
  "O 4\nQ 3 4\nO 3 0.125\nQ 3 2\nW 3 4 inf\nQ 3 4\nA 3 4\nQ 3 4\n"
#define TOWN_ANSWERS "5 3 4\n2 1 4 2\n-1\n7\n20 3 5 4\n-1\n-1\n20\n7\n1.125\n20\n0.125\n"

static void write_town(void) {
  write_text("town", TOWN);
  write_text("ops", TOWN_OPS);
}

static void run_keeps_out_of_zones_and_follows_ids(void) {
  write_town();
  const Outcome outcome = shell("dyndist run town ops " READING);
  assert_string_equal(outcome.out, TOWN_ANSWERS);
  assert_contains(outcome.err, "(directed, 2 zones, by length; ");
#ifdef WITH_MPI
  assert_string_equal(shell_ok("ranks 2 run town ops " READING), TOWN_ANSWERS);
#endif
  assert_string_equal(shell_ok("echo Q 3 4 | dyndist run town - --weight length --zones none"),
                      "2\n");
  assert_string_equal(shell_ok("echo Q 4 3 | dyndist run town - --weight length --undirected"),
                      "5\n");
  assert_one_error(shell("echo C 3 | dyndist run town - --quiet"), 2, "--ids");
  assert_one_error(shell("echo C 8 | dyndist run town - " READING), 2, ":1: ");
}

static void the_papers_algorithms_name_the_options_that_they_need(void) {
  write_town();
  const char *run = "echo Q 4 3 | dyndist run town - --quiet --algorithm deterministic";
  assert_one_error(shell("%s --zones none", run), 2, "--undirected");
  assert_one_error(shell("%s --undirected", run), 2, "--zones none");
  assert_string_equal(shell_ok("%s --undirected --zones none", run), "1\n");
}

static void verify_catches_a_path_through_a_zone_and_a_lost_weight(void) {
  static const char *const edits[] = {"1s/.*/2 3 1 4/", "4s/.*/5/", "7s/.*/20/", "10s/.*/1/"};
  write_town();
  write_text("good", TOWN_ANSWERS);
  assert_contains(shell_ok("dyndist verify town ops good " READING), "checked 12\nwrong 0\n");
  for (size_t i = 0; i < LENGTH(edits); i++)
    assert_one_error(shell("sed '%s' good | dyndist verify town ops - " READING, edits[i]), 1,
                     "(the query is at ops:");
  write_text("wide", "a b 99999999\nb c 0.4\n");
  write_text("ops", "Q b c\n");
  assert_string_equal(shell_ok("dyndist run wide ops --weighted"), "0.4\n");
  assert_one_error(shell("echo 0 | dyndist verify wide ops - --weighted"), 1, "distance is 0.4");
}

static void matrix_and_curve_know_the_network(void) {
  write_town();
  write_text("ops", "C 3\nO 4 6.5\n");
  assert_string_equal(shell_ok("echo 3 | dyndist matrix town ops --from - " READING),
                      "from,to,distance\n3,1,1\n3,2,7.5\n3,3,0\n3,4,6.5\n3,5,10\n");
  /* The nine pairs are 1+6+5+10, 1+2, 10+11 and 1 apart; then two of them 1.5 more. */
  assert_string_equal(
      shell_ok("dyndist curve town ops --steps 1 " READING " | sed 1d | cut -d, -f4,5,8,9"),
      "5,6,9,5.22222222222\n5,6,9,5.55555555556\n");
  write_text("ops", "X 3\nX 4\nR 3\n");
  assert_string_equal(shell_ok("dyndist curve town ops --steps 3 | sed 1d | cut -d, -f3,6,14"),
                      "0,5,0\n0.2,4,1\n0.4,3,2\n0.2,4,1\n");
  assert_contains(shell_ok("dyndist info town " READING), "parallel_edges 1\n");
}

static void a_stream_makes_the_unit_finer_and_still_resumes(void) {
  write_town();
  shell_ok(
      "rm -f saved; mkfifo fifo; \"$DYNDIST\" run town fifo -o answers --checkpoint saved " READING
      " & { head -18 ops; echo F; until grep -qs 1.125 answers; do sleep 0.02; done; "
      "kill -USR1 $!; } >fifo; wait $! || [ $? = 75 ]; sed -i '18a F' ops");
  assert_one_error(
      shell("dyndist run town ops -o answers --checkpoint saved --resume " READING " --zones none"),
      2, "different");
  shell_ok("dyndist run town ops -o answers --checkpoint saved --resume --stats stats " READING);
  assert_string_equal(read_bytes("answers").at, TOWN_ANSWERS);
  assert_contains(read_bytes("stats").at, "\"resumed_queries\": 10,");
}

static void what_is_written_reads_back_as_it_was_meant(void) {
  static const char *const makers[][2] = {
      {"generate graph grid --nodes 9 -o g", "undirected"},
      {"generate graph grid --nodes 9 --weighted -o g", "undirected"},
      {"generate graph grid --nodes 9 --one-way 0 -o g", "directed"},
      {"generate graph grid --nodes 9 --weighted --directed -o g", "directed"},
      {"convert history g stream", "undirected"},
      {"convert history g stream --directed", "directed"}};
  write_text("history", "1 2 10\n2 1 11\n");
  for (size_t i = 0; i < LENGTH(makers); i++) {
    char wanted[32];
    snprintf(wanted, sizeof wanted, "(%s, ", makers[i][1]);
    assert_contains(shell("dyndist %s && dyndist run g /dev/null", makers[i][0]).err, wanted);
  }
}

static void a_list_of_nodes_may_be_a_table(void) {
  static const char *const lists[] = {"node\n1\n3\n",
                                      "depot,trucks\n1,4\n3,2\n",
                                      "1\t4\n3\t2\n",
                                      ",id\n0,1\n1,3\n",
                                      "trucks,node_id\n2,1\n2,3\n",
                                      "sep=;\nDepots;\nnode;x\n1;2\n3;2\n",
                                      "\tnode\n0\t1\n1\t3\n",
                                      "\xef\xbb\xbf\"Site\"\r\n1\r\n3\r\n"};
  write_text("g", "1 2\n2 3\n");
  for (size_t i = 0; i < 2 * LENGTH(lists); i++) {
    write_text("list", lists[i / 2]);
    assert_string_equal(
        shell_ok("dyndist matrix g --from list --within 0 %s", i % 2 ? "--lenient" : ""),
        "from,to,distance\n1,1,0\n3,3,0\n");
  }
}

int main(void) {
  enter_scratch_folder();
  const struct CMUnitTest tests[] = {TEST(run_keeps_out_of_zones_and_follows_ids),
                                     TEST(the_papers_algorithms_name_the_options_that_they_need),
                                     TEST(verify_catches_a_path_through_a_zone_and_a_lost_weight),
                                     TEST(matrix_and_curve_know_the_network),
                                     TEST(a_stream_makes_the_unit_finer_and_still_resumes),
                                     TEST(what_is_written_reads_back_as_it_was_meant),
                                     TEST(a_list_of_nodes_may_be_a_table)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
