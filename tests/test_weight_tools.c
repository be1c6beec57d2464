/* info, verify, generate, convert and run, with weights and directions. */
#include "tests/support/shell.h"

#include "tests/support/testing.h"

static void write_town(void) {
  write_text("town", "from,to,km\na,b,1.5\nb,c,2.25\nc,a,0\na,c,10\nc,d,4\nc,d,5\nd,d,1\n");
}

static void info_describes_weights_and_directions(void) {
  write_town();
  assert_string_equal(
      shell_ok("dyndist info town --weighted --directed"),
      "format edges\nnodes 4\nedges 5\ncomponents 1\nlargest_component 4\nisolated_nodes 0\n"
      "max_degree 3\ndiameter_at_least 7.75\nloops_dropped 1\nrepeats_dropped 1\ndecimals 2\n"
      "min_weight 0\nmax_weight 10\ntotal_weight 17.75\nzero_weights 1\none_way_edges 3\n"
      "strong_components 2\nlargest_strong_component 3\n");
  assert_string_equal(
      shell_ok("dyndist info town --weighted | sed -n '8p;10,$p'"),
      "diameter_at_least 5.5\nrepeats_dropped 2\ndecimals 2\nmin_weight 0\nmax_weight 4\n"
      "total_weight 7.75\nzero_weights 1\n");
  write_text("g", "p tw 2 1\n1 2\n");
  assert_string_equal(
      shell_ok("dyndist info g --directed | tail -n 4"),
      "repeats_dropped 0\none_way_edges 0\nstrong_components 1\nlargest_strong_component 2\n");
  assert_one_error(shell("dyndist info town --weighted --decimals 19"), 2, "at most 18");
}

/* Each kind of update, with the answers worked out by hand. */
#define TOWN_OPS                                                                                   \
  "Q a d\nQ d a\nW b c 9\nQ a c\nD a b\nW a b 0\nA a b\nQ a b\nA a b 3\nQ a b\nA a b 1\nQ a b\n"   \
  "X c\nQ b a\nA b c\nA c a\nP b a\nA d e 0.5\nP d e\nP e d\nP e e\n"
#define TOWN_ANSWERS "7.75\n-1\n10\n1.5\n1.5\n1\n-1\n9 b c a\n0.5 d e\n-1\n0 e\n"

static void verify_follows_weights_and_directions(void) {
  static const struct {
    const char *edit, *cause;
  } cases[] = {{"1s/.*/7.74/", "wrong answer 7.74; the distance is 7.75"},
               {"1s/.*/7.751/", "wrong answer 7.751"},
               {"2s/.*/4/", "the distance is -1"},
               {"3s/.*/3.75/", "bad:3:"},
               {"4s/.*/0/", "bad:4:"},
               {"5s/.*/3/", "bad:5:"},
               {"8s/.*/1 b a/", "not in the graph"},
               {"8s/9/9.5/", "disagree"},
               {"9s/.*/0.5/", "disagree"},
               {"9s/.*/-1/", "the distance is 0.5"}};
  const char *verify = "dyndist verify town ops bad --weighted --directed";
  write_town();
  write_text("ops", TOWN_OPS);
  write_text("good", TOWN_ANSWERS);
  assert_contains(shell_ok("cp good bad && %s --threads 3", verify), "checked 11\nwrong 0\n");
  for (size_t i = 0; i < LENGTH(cases); i++)
    assert_one_error(shell("sed '%s' good > bad && %s --algorithm exact", cases[i].edit, verify), 1,
                     cases[i].cause);
  assert_one_error(shell("sed '1s/.*/8.5/' good > bad && %s", verify), 1, "bad:1:");
  assert_one_error(shell("%s --algorithm phased", verify), 2, "auto");
  assert_one_error(shell("echo 'A b a' > ops && %s", verify), 2, "ops:1: the edge never had");
}

static void verify_counts_hops_one_way(void) {
  write_text("g", "1 2\n2 3\n3 1\n");
  write_text("ops", "P 2 1\nA 2 1\nQ 2 1\nD 1 2\nQ 2 1\nQ 1 2\n");
  write_text("answers", "2 2 3 1\n1\n1\n-1\n");
  assert_contains(shell_ok("dyndist verify g ops answers --directed"), "wrong 0\n");
  assert_int_equal(shell("dyndist verify g ops answers").code, 1);
}

static void run_answers_in_the_unit_of_the_file(void) {
  write_town();
  write_text("ops", TOWN_OPS);
  assert_string_equal(shell_ok("dyndist run town ops --weight km --directed --stats s"),
                      TOWN_ANSWERS);
  assert_contains(read_bytes("s").at,
                  "\"weighted\": true,\n    \"directed\": true,\n    \"decimals\": 2");
  const char *finer = "printf 'W c d 1.239\\nQ d c\\n' | dyndist run town - --weighted";
  assert_string_equal(shell_ok("%s", finer), "1.239\n");
  const Outcome rounded = shell("%s --decimals 2", finer);
  assert_string_equal(rounded.out, "1.24\n");
  assert_contains(rounded.err, ":1: the weight is rounded to 1.24");
  assert_one_error(shell("echo 'W a b 1' | dyndist run town - --quiet"), 2, "give --weighted");
}

static void generated_graphs_have_the_weights_asked_for(void) {
  const char *report = shell_ok("dyndist generate graph grid --nodes 900 --max-weight 3 --decimals "
                                "1 | dyndist info - --weighted");
  assert_contains(report, "edges 1740\n");
  assert_contains(report, "decimals 1\nmin_weight 0.1\nmax_weight 3\n");
  assert_contains(
      shell_ok("dyndist generate graph grid --nodes 900 --one-way 1 | dyndist info - --directed"),
      "one_way_edges 1740\n");
  assert_contains(
      shell_ok("dyndist generate graph grid --nodes 900 --one-way 0 | dyndist info - --directed"),
      "edges 3480\n");
  assert_string_equal(shell_ok("dyndist generate graph geometric --nodes 500 --weighted | tail -n "
                               "+2 | cut -d ' ' -f 2,3"),
                      shell_ok("dyndist generate graph geometric --nodes 500 | tail -n +2"));
  assert_one_error(shell("dyndist generate graph grid --max-weight 1000000000000000"), 2, "limit");
}

static void generated_streams_are_never_idle(void) {
  static const char *const modes[] = {"--weighted", "--weighted --directed"};
  static const char *const targets[] = {"random", "hubs --walk 9", "paths --paths"};
  for (size_t m = 0; m < LENGTH(modes); m++)
    for (size_t t = 0; t < LENGTH(targets); t++) {
      shell_ok("dyndist generate graph geometric --nodes 400 --decimals 2 %s -o g", modes[m]);
      shell_ok("dyndist generate ops g %s --queries 300 --deletions 90 --insertions 60 --reweighs "
               "200 --target %s -o ops",
               modes[m], targets[t]);
      assert_string_equal(shell_ok("grep -c '^W' ops; grep -c '^D' ops; grep -c '^A' ops"),
                          "200\n90\n60\n");
      shell_ok("dyndist run g ops %s -o answers --stats s", modes[m]);
      assert_contains(read_bytes("s").at, "\"idle_updates\": 0");
      assert_contains(shell_ok("dyndist verify g ops answers %s --algorithm exact", modes[m]),
                      "checked 300\nwrong 0\n");
    }
  assert_one_error(shell("dyndist generate ops g --reweighs 5 --quiet"), 2, "--weighted");
}

static void convert_keeps_weights_and_directions(void) {
  static const struct {
    const char *history, *options, *result;
  } cases[] = {{"1 2 0.5 10\n2 3 0 11\n1 2 -1 12\n2 3 4 13\n3 2 4 14\n2 1 7 15\n", "--weighted",
                "source target weight\n1 2 0.5\n2 3 0\nD 1 2\nW 2 3 4\nA 2 1 7\n"},
               {"% asym\n1 2 5 1\n2 1 3 2\n2 1 -1 3\n1 2 -1 4\n", "--weighted --undirected",
                "source target weight\n1 2 3\nW 2 1 5\nD 1 2\n"},
               {"% asym\n1 2 5 1\n2 1 3 2\n2 1 -1 3\n", "--weighted",
                "# asym (directed)\nsource target weight\n1 2 5\n2 1 3\nD 2 1\n"},
               {"% sym\n1 2 1 1\n2 1 -1 2\n", "--directed",
                "# asym (directed)\nsource target\n1 2\n2 1\nD 2 1\nD 1 2\n"},
               {"1 4 5 2.5\n0 4 5\n1 5 6 3\n", "--weighted",
                "source target weight\n4 5 2.5\nD 4 5\nA 5 6 3\n"},
               {"from;to;time;min\na;b;1;2,5\na;b;3;4\nb;c;20;1\n",
                "--weight min --window 10 --initial 1",
                "source target weight\na b 2.5\nW a b 4\nD a b\nA b c 1\n"},
               {"from,to,time,km\nb,c,20,7\na,b,10,2\n", "--weighted --initial 1",
                "source target weight\na b 2\nA b c 7\n"}};
  for (size_t i = 0; i < LENGTH(cases); i++) {
    write_text("h", cases[i].history);
    assert_string_equal(shell_ok("dyndist convert h g ops %s && cat g ops", cases[i].options),
                        cases[i].result);
  }
  assert_one_error(shell("dyndist convert h g ops --weight miles"), 2, "--weight can be time, km");
  write_text("h", "1 2 0.5 10\n2 3 -2 11\n");
  assert_one_error(shell("dyndist convert h g ops --weighted"), 2, "h:2: the weight \"-2\"");
}

int main(void) {
  enter_scratch_folder();
  const struct CMUnitTest tests[] = {TEST(info_describes_weights_and_directions),
                                     TEST(verify_follows_weights_and_directions),
                                     TEST(verify_counts_hops_one_way),
                                     TEST(run_answers_in_the_unit_of_the_file),
                                     TEST(generated_graphs_have_the_weights_asked_for),
                                     TEST(generated_streams_are_never_idle),
                                     TEST(convert_keeps_weights_and_directions)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
