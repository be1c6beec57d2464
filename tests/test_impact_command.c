/* dyndist impact. */
#include "tests/support/shell.h"

#include <jansson.h>

#include "tests/support/testing.h"

#define IMPACT "dyndist impact --quiet "
#define FIGURES "extra_distance,longer_trips,lost_trips\n"

/* A triangle with two roads from 1 to 2, and a dead end from 3 to 4. */
static void write_town(void) {
  write_text("g.csv",
             "name,from,to,km\nnear,1,2,1\nfar,1,2,1.5\nb,2,3,2\nc,1,3,5\nend,3,4,1\nloop,4,4,1\n");
  write_text("trips", "origin,destination,trips\n1,2,10\n1,3,0.5\n4,1,2\n2,2,7\n");
  write_text("xy", "node,x,y\n1,8.5,47.3\n2,8.6,47.3\n3,8.6,47.4\n4,8.7,47.45\n");
}

#define TOWN "g.csv --weight km "
#define BY_ROW                                                                                     \
  "id,from,to," FIGURES                                                                            \
  "5,3,4,0,0,2\n1,1,2,6.25,12.5,0\n3,2,3,5,2.5,0\n2,1,2,0,0,0\n4,1,3,0,0,0\n6,4,4,0,0,0\n"

static void edges_roads_and_nodes_come_worst_first(void) {
  write_town();
  const Outcome outcome = shell("dyndist impact " TOWN "--demand trips");
  assert_string_equal(outcome.out, BY_ROW);
  assert_contains(
      outcome.err,
      "12.5 trips with a distance of 19.5 in all; not counted: 7 within a zone and 0 with");
  assert_string_equal(shell_ok(IMPACT TOWN "--demand trips --close roads"),
                      "from,to," FIGURES "3,4,0,0,2\n1,2,65,12.5,0\n2,3,5,2.5,0\n1,3,0,0,0\n");
  assert_string_equal(shell_ok(IMPACT TOWN "--demand trips --close nodes"),
                      "node," FIGURES "1,0,0,12.5\n2,5,2.5,10\n3,0,0,2.5\n4,0,0,2\n");
  assert_contains(shell_ok("echo C near | " IMPACT TOWN "- --ids name --demand trips"),
                  "\nfar,1,2,58.75,12.5,0\n");
  assert_contains(shell_ok("echo A 1 4 1 | " IMPACT TOWN "- --demand trips"), "\n,1,4,6.5,2.5,0\n");
}

static void trips_are_read_as_people_save_them(void) {
  static const char *const files[] = {
      ("<NUMBER OF ZONES> 4\n<TOTAL OD FLOW> 12.5\n<END OF METADATA>\n\n~ x\n"
       "Origin \t1\n 2 : 10.0;  3:0.5;\nOrigin 4\n1 : 2;\n"),
      "1 2 4\n1 3 0.5\n4 1 2\n1 2 6\n",
      "\xef\xbb\xbfMorning peak\r\n\r\nFlow;To;From\r\n10;2;1\r\n0,5;3;1\r\n2;1;4\r\n;;\r\n",
      ",o_zone_id,d_zone_id,volume\n0,1.0,2.0,1e1\n1,1.0,3.0,0.5\n2,4.0,1.0,2\n",
      "\"origin\" \"destination\" \"n\"\n\"a\" 1 2 10\n\"b\" 1 3 0.5\n\"c\" 4 1 2\n",
      "von\tnach\tFahrten\n1\t2\t10\n1\t3\t0.5\n4\t1\t2\n",
      ",1,2,3\n1,,10,0.5\n4,2,0,0\n",
      "\t1\t2\t3\n1\t-\t10\t0.5\n4\t2\t0\t0\n",
      "1 2 3\n1 0 10 0.5\n4 2 0 0\n",
      "origin\\destination;3;2;1;Total\n1;0,5;10;0;10,5\n4;0;0;2;2\nTotal;0,5;10;2;12,5\n",
      "<from to>,1,2,3\n1,0,10,0.5\n4,2,0,0\n",
      "destination,1,2,3\norigin,,,\n1,0,10,0.5\n4,2,0,0\n"};
  write_town();
  for (size_t i = 0; i < LENGTH(files); i++) {
    write_text("saved", files[i]);
    const Outcome outcome = shell("gzip <saved | " IMPACT TOWN "--demand -");
    if (strcmp(outcome.out, BY_ROW) != 0) FAIL("%s gives %s%s", files[i], outcome.out, outcome.err);
  }
  write_text("saved", "o;d;trips\n1;2;1.000\n1;3;0,5\n");
  assert_contains(shell_ok(IMPACT TOWN "--demand saved"), "\n1,1,2,500.25,1000.5,0\n");
  write_text("saved", "<TOTAL OD FLOW> 99\nOrigin 1\n2 : 10;\n");
  assert_contains(shell("dyndist impact " TOWN "--demand saved").err,
                  "declares 99 trips, but lists 10");
}

static void lists_make_trips_and_the_nearest_may_change(void) {
  write_town();
  write_text("homes", "node,people\n1,100\n2,0.5\n3,9\n");
  write_text("clinics", "2\n4\n");
  assert_string_equal(shell_ok(IMPACT TOWN "--from homes --to clinics --nearest --close nodes"),
                      "node," FIGURES "1,0,0,100\n3,0,0,9\n2,500,100,0\n4,9,9,0\n");
  assert_contains(shell("dyndist impact " TOWN "--from homes --to clinics").err,
                  "5 trips with a distance of 11");
  assert_contains(shell("dyndist impact " TOWN "--zones clinics").err,
                  "2 trips with a distance of 6");
  assert_contains(shell("dyndist impact " TOWN "--from /dev/null").err, " 0 trips");
}

static void candidates_and_scenarios(void) {
  write_town();
  assert_string_equal(
      shell_ok("printf '4\\n2\\n4\\n3\\n' | " IMPACT TOWN "--demand trips --candidates -"),
      "id,from,to," FIGURES "3,2,3,5,2.5,0\n4,1,3,0,0,0\n2,1,2,0,0,0\n");
  shell_ok(IMPACT TOWN "--demand trips -o all && head -3 all >worst && " IMPACT TOWN
                       "--demand trips --candidates worst | cmp - worst");
  assert_string_equal(
      shell_ok("echo 2 1 | " IMPACT TOWN "--demand trips --close roads --candidates -"),
      "from,to," FIGURES "2,1,65,12.5,0\n");
  assert_string_equal(
      shell_ok("echo 4 | " IMPACT TOWN "--demand trips --close nodes --candidates -"),
      "node," FIGURES "4,0,0,2\n");
  write_text("plans", "scenario\tid\tfrom\tto\tnode\tweight\n=flood\tnear\n7\t\t1\t3\t\t2.125\n="
                      "flood\tfar\t\t\t\tNA\n"
                      "jam, \"b\"\tb\t\t\t\t2.5\nquake\t\t\t\t4\n");
  assert_string_equal(
      shell_ok(IMPACT TOWN "--ids name --demand trips --scenarios plans"),
      "scenario," FIGURES
      "quake,0,0,2\n'=flood,65,12.5,0\n\"jam, \"\"b\"\"\",1.25,2.5,0\n7,-2.1875,0,0\n");
  write_text("plans", "scenario,id\nhigh water,near\nhigh\u00a0water,far\nhigh  water ,loop\n");
  assert_string_equal(shell_ok(IMPACT TOWN "--ids name --demand trips --scenarios plans"),
                      "scenario," FIGURES "high water,65,12.5,0\n");
  for (const char *const *list =
           (const char *const[]){"id\nb,\n", "id,\nb,\n", "b;\n", "id\nb;\n", NULL};
       *list; list++) {
    write_text("list", *list);
    assert_string_equal(shell_ok(IMPACT TOWN "--ids name --demand trips --candidates list"),
                        "id,from,to," FIGURES "b,2,3,5,2.5,0\n");
  }
  write_text("both", "1 2\n2 1\n");
  assert_string_equal(
      shell_ok("printf 'scenario,from,to\\na,1,2\\n' | " IMPACT "both --directed --scenarios -"),
      "scenario," FIGURES "a,0,0,1\n");
}

static void bad_input_is_named_and_loses_nothing(void) {
  static const char *const cases[][3] = {
      {"--demand", "o,d,trips\n1,2,1\n1,9,1\n", "bad:3: the destination \"9\" is not in the graph"},
      {"--demand", "1 2 1\n1 3 -1\n", "bad:2: the number of trips \"-1\" is negative"},
      {"--demand", "from,to,trips\n1,2,\n", "bad:2: the number of trips is missing"},
      {"--demand", "from,to,trips\n1,2,NaN\n", "bad:2:"},
      {"--demand", "from,to,trips\n1,2,1e19\n", "bad:2:"},
      {"--demand", "from,to,trips\n1,2,1,5\n", "bad:2: the row has more cells"},
      {"--demand", "from,to,trips\n1,2,\"1,500\"\n",
       "bad:2: the number of trips \"1,500\" may have"},
      {"--demand", "from,to,cars,vans\n1,2,1,5\n", "bad:1: several columns"},
      {"--demand", ",1,2,9\n1,0,1,1\n", "bad:1: the destination \"9\""},
      {"--demand", ",1,2,3\n1,0,1,1\n2,,0,1\n", "bad:3: the number of trips to 1 is missing"},
      {"--demand", "0,1,2,3\n1,0,1,1\n9,1,1,1\n", "bad:3: the origin \"9\""},
      {"--demand", "Origin 1\n2 : 1; 3 : 1", "bad:2: the last entry stops"},
      {"--demand", "Origin 7\n2 : 1;\n", "bad:1: the origin \"7\""},
      {"--demand", "", "bad:1: the file lists no trips"},
      {"--candidates", "1\n77\n", "bad:2: no edge has the id \"77\""},
      {"--candidates", "1\n#REF!\n", "bad:2: the spreadsheet error #REF!"},
      {"--demand", "1,2,1\n#N/A,2,1\n", "bad:2: the spreadsheet error #N/A"},
      {"--from", "1\n#DIV/0!\n", "bad:2: the spreadsheet error #DIV/0!"},
      {"--nearest --to xy --from", "node,trips\n1,\n2,\n3,\n",
       "bad:2: the number of trips is missing"},
      {"--candidates", "1 2\n", "--close roads"},
      {"--candidates", "from,to\n1,2\n", "bad:1: --close edges needs"},
      {"--close roads --candidates", "1 2\n1 4\n", "bad:2: the graph has no edge between 1 and 4"},
      {"--scenarios", "a,1\n", "bad:1: expected a header"},
      {"--scenarios", "scenario,id\na,1\n,2\n", "bad:3: the row has no scenario"},
      {"--scenarios", "scenario,id,weight\na,1,-2\n", "bad:2: the weight \"-2\" is negative"},
      {"--scenarios", "scenario,node\na,1\nb,\n", "bad:3: the row names no edge"},
      {"--close nodes --scenarios", "scenario,id\n", "leave out --close"},
      {"--nearest --to xy --from", "node,trips\n1,2\n2,-1\n", "bad:3:"},
      {"--nearest --to xy --from", "node,x,y\n1,2,3\n", "several columns"},
      {"--nearest --from", "1\n", "--nearest needs --to"},
      {"--to xy --demand", "1 2 3\n", "in place of --demand"},
      {"--geojson map --coordinates", "1 8.5 east\n", "bad:1: the coordinate \"east\""},
      {"--geojson map --coordinates", "77 1 1\n", "none of the graph's nodes"},
      {"--geojson map --demand", "1 2 3\n", "give --coordinates"},
      {"--geojson bad --coordinates", "1 1 1\n", "same file"}};
  write_town();
  write_text("out", "kept");
  for (size_t i = 0; i < LENGTH(cases); i++) {
    write_text("bad", cases[i][1]);
    assert_one_error(shell(IMPACT TOWN "%s bad -o out", cases[i][0]), 2, cases[i][2]);
  }
  assert_string_equal(read_bytes("out").at, "kept");
  write_text("bad", "scenario,id,weight\na,1,2\n");
  assert_one_error(shell(IMPACT "g.csv --scenarios bad"), 2, "bad:2: the edge cannot get a weight");
  assert_one_error(shell(IMPACT TOWN "-o /dev/full"), 3, "/dev/full");
}

/* Compact, and valid until the test ends. */
static const char *first_feature(const char *command, const char *part) {
  json_t *all = json_loads(shell_ok(IMPACT "%s -o /dev/null --geojson -", command), 0, NULL);
  assert_string_equal(json_string_value(json_object_get(all, "type")), "FeatureCollection");
  char *dumped =
      json_dumps(json_object_get(json_array_get(json_object_get(all, "features"), 0), part),
                 JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));
  const char *text = copy_text(dumped);
  free(dumped);
  json_decref(all);
  return text;
}

static void features_have_their_places_from_any_source(void) {
  static const char *const files[] = {
      "Node\tX\tY\t;\n3\t8.6\t47.4\t;\n4\t-8.7\t47.45\t;\n",
      "c roads\np aux sp co 4\nv 3 8600000 47400000\nv 4 -8700000 47450000\n",
      "osmid;lat;lon\n3;47,4;8,6\n4;47,45;-8,7\n99;0;0\n", "3 8.6 47.4;\n4 -8.7 47.45;\n"};
  const char *line = "{\"type\":\"LineString\",\"coordinates\":[[8.6,47.4],[-8.7,47.45]]}";
  write_town();
  for (size_t i = 0; i < LENGTH(files); i++) {
    write_text("places", files[i]);
    assert_string_equal(first_feature(TOWN "--demand trips --coordinates places", "geometry"),
                        line);
  }
  assert_contains(shell(IMPACT TOWN "--coordinates places --geojson map").err,
                  "no coordinates for 2 of");
  write_text(
      "g.graphml",
      "<graphml><key id='a' for='node' attr.name='x'/><key id='b' for='node' attr.name='y'/><graph>"
      "<node id='a&quot;'><data key='a'>8.6</data><data key='b'>47.4</data></node>"
      "<node id='b'><data key='a'>-8.7</data><data key='b'>47.45</data></node>"
      "<edge source='a&quot;' target='b'/></graph></graphml>");
  write_text("g.net", "*Vertices 2\n1 \"1\" 8.6 47.4 0.5\n2 \"2\" -8.7 47.45\n*Edges\n1 2\n");
  assert_string_equal(first_feature("g.graphml", "geometry"), line);
  assert_string_equal(first_feature("g.net", "geometry"), line);
  assert_string_equal(first_feature("g.graphml --close nodes", "properties"),
                      "{\"rank\":1,\"node\":\"a\\\"\",\"extra_distance\":0.0,\"longer_trips\":0.0,"
                      "\"lost_trips\":2.0}");
  assert_string_equal(first_feature("g.graphml --close nodes", "geometry"),
                      "{\"type\":\"Point\",\"coordinates\":[8.6,47.4]}");
  write_text("plans", "scenario,id\na,3\na,5\n");
  assert_contains(first_feature(TOWN "--scenarios plans --coordinates xy", "geometry"),
                  "MultiLineString");
  write_text("places", "1 0 0\n2 500 0\n3 500 700\n4 900 700\n");
  assert_contains(shell("dyndist impact " TOWN "--coordinates places --geojson map").err,
                  "not degrees");
}

static void pictures_show_both_harms_and_names_stay_text(void) {
  write_town();
  const char *map =
      shell_ok(IMPACT TOWN
               "--ids name --demand trips --coordinates xy --plot map.svg -o out && cat map.svg");
  assert_contains(map, "Trips are lost");
  assert_contains(map, "2 or more");
  assert_contains(map, ">near<");
  write_text("plans", "scenario,id\n`touch run`'%s,3\n");
  assert_contains(
      shell_ok(IMPACT TOWN
               "--scenarios plans --plot bars.svg -o out && test ! -e run && cat bars.svg"),
      "`touch run`");
  assert_contains(shell_ok(IMPACT TOWN "--close nodes --from /dev/null --coordinates xy --plot "
                                       "map.png -o out && head -c 4 map.png"),
                  "PNG");
}

#define CITY "city --weighted --from homes "

/* The list comes through a pipe that is held open, so the signal is there before the work. */
static void the_same_bytes_on_any_layout_and_after_a_stop(void) {
  shell_ok("dyndist generate graph town --nodes 900 --weighted --directed --decimals 2 -o city && "
           "seq 1 7 900 >homes && " IMPACT CITY
           "-o wanted --threads 1 && rm -f fifo ck && mkfifo fifo");
  shell_ok(IMPACT CITY "--threads 3 | cmp - wanted && " IMPACT CITY
                       "--threads 3 --memory 1K | cmp - wanted");
  const char *options = "-o out --checkpoint ck --resume";
  assert_int_equal(shell("\"$DYNDIST\" impact city --weighted --from fifo --threads 1 %s & { kill "
                         "-USR1 $!; cat homes; } >fifo; wait $!",
                         options)
                       .code,
                   75);
  assert_contains(shell("dyndist status ck").out, "finished no\noperations 1\n");
  assert_one_error(shell(IMPACT "city --weighted %s", options), 2, "other trips");
  assert_one_error(shell(IMPACT CITY "--close nodes %s", options), 2, "--close");
#ifdef WITH_MPI
  shell_ok("ranks 3 impact --quiet " CITY "%s && cmp out wanted", options);
#endif
  assert_contains(
      shell_ok(IMPACT CITY "%s --stats - && cmp out wanted && dyndist status ck", options),
      "\"trees_done\": 129");
}

static void a_stored_checkpoint_resumes(void) {
  shell_ok("cp \"$TEST_DATA\"/impact/* . && " IMPACT
           "town.gr --weighted --demand trips.csv -o out --checkpoint half.ckpt --resume --stats "
           "stats && " IMPACT "town.gr --weighted --demand trips.csv | cmp - out");
}

static double scanned_per_tree_and_edge(const char *kind, int nodes) {
  const char *text = shell_ok(
      "dyndist generate graph %s --nodes %d --weighted -o big && seq 1 %d %d >homes && " IMPACT
      "big --weighted --from homes -o /dev/null --stats -",
      kind, nodes, nodes / 4, nodes);
  json_t *stats = json_loads(text, 0, NULL);
  json_int_t scanned = 0, edges = 0;
  json_unpack(stats, "{s{sI}s{sI}}", "work", "edges_scanned", &scanned, "input", "edges", &edges);
  json_decref(stats);
  assert_true(scanned > edges);
  return (double)scanned / 4 / (double)edges;
}

/* Searching each subtree again would take four times as much for each. */
static void work_grows_about_as_trees_times_edges(void) {
  static const char *const kinds[] = {"town", "grid", "attachment"};
  for (size_t i = 0; i < LENGTH(kinds); i++)
    assert_true(scanned_per_tree_and_edge(kinds[i], 32000) <
                2.2 * scanned_per_tree_and_edge(kinds[i], 2000));
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(edges_roads_and_nodes_come_worst_first),
                                     TEST(trips_are_read_as_people_save_them),
                                     TEST(lists_make_trips_and_the_nearest_may_change),
                                     TEST(candidates_and_scenarios),
                                     TEST(bad_input_is_named_and_loses_nothing),
                                     TEST(features_have_their_places_from_any_source),
                                     TEST(pictures_show_both_harms_and_names_stay_text),
                                     TEST(the_same_bytes_on_any_layout_and_after_a_stop),
                                     TEST(a_stored_checkpoint_resumes),
                                     TEST(work_grows_about_as_trees_times_edges)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
