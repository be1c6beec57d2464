/* convert on temporal networks, and its window. */
#include "tests/support/shell.h"

#include "tests/support/testing.h"

static const char *converted(const char *history, const char *options) {
  write_text("history", history);
  return shell_ok("dyndist convert history g ops %s && tail -n +2 g && cat ops", options);
}

static void rows_are_sorted_by_their_time(void) {
  static const char *const cases[][3] = {
      {"2 3 30\n4 5 0\n3 4 20\n5 6 20\n", "--initial 1", "4 5\nA 3 4\nA 5 6\nA 2 3\n"},
      {"0 1 30\n1 2 20\n", "--initial 1", "1 2\nA 0 1\n"},
      {"1 2 1300000009\n1 3 1300000000\n", "--initial 1", "1 3\nA 1 2\n"},
      {"1 2 9\n1 3 8\n", "--initial 1 --format temporal", "1 3\nA 1 2\n"},
      {"time,from,to\n2.5,a,b\n1e0,b,New York\n", "--initial 1", "b \"New York\"\nA a b\n"},
      {"2 3 1\n3 4 1\n2 3 -1\n", "", "2 3\n3 4\nD 2 3\n"},
      {"% sym\n2 3 9\n3 4 8\n", "--initial 1", "2 3\nA 3 4\n"}};
  for (size_t i = 0; i < LENGTH(cases); i++)
    assert_string_equal(converted(cases[i][0], cases[i][1]), cases[i][2]);
}

static void a_window_deletes_what_is_not_seen_again(void) {
  assert_string_equal(converted("1 2 0\n2 3 1\n2 1 8\n3 4 11\n2 3 18\n", "--window 10"),
                      "1 2\n2 3\nD 2 3\nA 3 4\nD 2 1\nA 2 3\n");
  assert_string_equal(converted("% asym\n1 2 1 0\n2 1 1 5\n3 4 1 12\n3 4 -1 13\n4 5 1 30\n",
                                "--window 10 --undirected"),
                      "1 2\nA 3 4\nD 3 4\nD 2 1\nA 4 5\n");
  write_text("h.seq", "1 1 2\n");
  assert_one_error(shell("dyndist convert h.seq g ops --window 5"), 2, "needs a time");
  assert_one_error(shell("dyndist convert history g ops --window 0"), 2, "above 0");
  write_text("history", "2 3 4\n3 4 noon\n");
  assert_one_error(shell("dyndist convert history g ops"), 2, "history:2: expected a time");
}

static void the_stream_ends_with_the_edges_of_the_last_window(void) {
  enum { NODES = 8, ROWS = 200, SPAN = 100, WINDOW = 12 };
  for (uint64_t round = 1; round <= 5; round++) {
    uint64_t seed = round;
    int last_seen[NODES][NODES] = {{0}}, present[NODES][NODES] = {{0}}, end = 0;
    Bytes text = {0};
    for (int i = 0; i < ROWS; i++) {
      const uint32_t u = draw(&seed, NODES), v = draw(&seed, NODES);
      const int time = 2 * WINDOW + (int)draw(&seed, SPAN);
      char row[32];
      snprintf(row, sizeof row, "%u %u %d\n", u, v, time);
      APPEND(text, row, strlen(row));
      last_seen[MIN(u, v)][MAX(u, v)] = MAX(last_seen[MIN(u, v)][MAX(u, v)], time);
      end = MAX(end, time);
    }
    PUSH(text, '\0');
    for (const char *op = converted(text.at, "--window 12 --initial 0"); *op;
         op += sizeof "A 1 2") {
      int *edge = &present[MIN(op[2], op[4]) - '0'][MAX(op[2], op[4]) - '0'];
      assert_int_equal(*edge, *op == 'D');
      *edge = *op == 'A';
    }
    for (int u = 0; u < NODES; u++)
      for (int v = u; v < NODES; v++)
        assert_int_equal(present[u][v], end - last_seen[u][v] < WINDOW);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(rows_are_sorted_by_their_time),
                                     TEST(a_window_deletes_what_is_not_seen_again),
                                     TEST(the_stream_ends_with_the_edges_of_the_last_window)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
