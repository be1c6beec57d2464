/* Weights and directions, as the readers of graphs and streams supply them. */
#include "engine/io/ops_file.h"
#include "tests/support/reading.h"
#include "tests/support/shell.h"

#include <inttypes.h>
#include <locale.h>

#include "tests/support/testing.h"

#define WEIGHTED .weighted = true
#define DIRECTED .directed = true
#define BOTH WEIGHTED, DIRECTED

static void numbers_are_read_exactly(void) {
  static const struct {
    const char *text;
    uint32_t decimals;
    uint64_t units;
  } cases[] = {{"0", 3, 0},
               {"-0.0", 3, 0},
               {"007", 0, 7},
               {"+5", 1, 50},
               {".5", 1, 5},
               {"5.", 1, 50},
               {"67,5", 2, 6750},
               {"1e3", 0, 1000},
               {"1.5E-2", 3, 15},
               {"2,5e+1", 0, 25},
               {"0.1D+02", 0, 10},
               {" \n12\t", 0, 12},
               {"1,234.5", 1, 12345},
               {"1.234,5", 1, 12345},
               {"1,234,567", 0, 1234567},
               {"1 234,5", 1, 12345},
               {"1'234", 0, 1234},
               {"1\u202f234", 0, 1234},
               {"0.25", 1, 3},
               {"0.2499999999999999999999999", 1, 2},
               {"11.895999999999999", 3, 11896},
               {"1e-999", 18, 0},
               {"0.000000000000000000000000000001e30", 0, 1},
               {"4611686018427387903", 0, MAX_TOTAL_WEIGHT},
               {"4611686018427387902.5", 0, MAX_TOTAL_WEIGHT},
               {"4611686018427387903.49", 0, MAX_TOTAL_WEIGHT},
               {"18446744073709551616", 0, UINT64_MAX},
               {"1e99999999999999999999", 0, UINT64_MAX}};
  for (size_t i = 0; i < LENGTH(cases); i++) {
    const ParsedDecimal parsed = decimal_parse(text_of(cases[i].text));
    const uint64_t units = decimal_units(parsed.value, cases[i].decimals);
    if (parsed.fault || parsed.is_doubtful || units != cases[i].units)
      FAIL("%s gave %" PRIu64 " with fault %d", cases[i].text, units, parsed.fault);
  }
  static const char *const malformed[] = {".",        "-",       "1e",        "e5",   "1.2.3",
                                          "1,23,456", "1,234,5", "1 2",       "0x10", "5km",
                                          "50%",      "--1",     "0,123,456", "1:30"};
  for (size_t i = 0; i < LENGTH(malformed); i++)
    if (decimal_parse(text_of(malformed[i])).fault != DECIMAL_MALFORMED) FAIL("%s", malformed[i]);
}

static void numbers_are_written_as_they_read_back(void) {
  assert_string_equal(decimal_shown(10675, 2).text, "106.75");
  assert_string_equal(decimal_shown(12000, 2).text, "120");
  assert_string_equal(decimal_shown(50, 4).text, "0.005");
  assert_string_equal(decimal_shown(0, 4).text, "0");
  assert_string_equal(decimal_shown(MAX_TOTAL_WEIGHT, 18).text, "4.611686018427387903");
  uint64_t seed = 1;
  for (int round = 0; round < 20000; round++) {
    const uint64_t bits = (uint64_t)draw(&seed, 1u << 31) << 31 | draw(&seed, 1u << 31);
    const uint64_t units = bits >> draw(&seed, 62);
    const uint32_t decimals = draw(&seed, MAX_DECIMALS + 1);
    const ShownDecimal shown = decimal_shown(units, decimals);
    const Decimal value = decimal_parse(text_of(shown.text)).value;
    assert_true(decimal_fits(value, decimals));
    assert_int_equal(decimal_units(value, decimals), units);
  }
}

#define TWO_EDGES "edges 3: 1-2=5 2-3=0.5"
#define TWO_LINKS "edges 3: a-b=5 b-c=0.5"

static void tables_give_weights(void) {
  static const ReadCase cases[] = {
      {"g", "1 2 5\n2 3 0.5\n", TWO_EDGES, "", WEIGHTED},
      {"g", "1 2 9\n2 1 5\n1 2 7\n3 3 1e30\n2 3 5e-1\n", TWO_EDGES, "", WEIGHTED},
      {"g", "1 2 0\n2 3 5000000000\n", "edges 3: 1-2=0 2-3=5000000000", "", WEIGHTED},
      {"g", "2 2 7\n1 2 5\n2 3 .5\n", TWO_EDGES, "", WEIGHTED},
      {"g", "from;to;km\na;b;5\nb;c;0,5\n", TWO_LINKS, "", .weight = "km"},
      {"g", "from;to;km\na;b;5\nb;c;0,5\n", TWO_LINKS, "", WEIGHTED},
      {"g", "a b 5,0\nb c 0,5\n", TWO_LINKS, "", WEIGHTED},
      {"g", "from,to,km\na,b,\"5\"\nb,c,\"0,5\"\n", TWO_LINKS, "", .weight = "KM"},
      {"g", "from,to,lanes,Weight\na,b,2,5\nb,c,1,0.5\n", TWO_LINKS, "", WEIGHTED},
      {"g", "from,to,x,Time (min)\na,b,2,5\nb,c,1,0.5\n", TWO_LINKS, "", .weight = "time"},
      {"g", "from,to,km,lanes\na,b,5,2\nb,c,0.5,1\n", TWO_LINKS, "column 3, km;", WEIGHTED},
      {"g", "km,from,to\n5,a,b\n0.5,b,c\n", TWO_LINKS, "column 1", WEIGHTED},
      {"g", "km,from,to\n5,a,b\n0.5,b,c\n", TWO_LINKS, "", .weight = "km"},
      {"g", "from;to;x;L\xe4nge\na;b;1;5\nb;c;1;0,5\n", TWO_LINKS, "", .weight = "L\u00e4nge"},
      {"g", "5 1 2\n.5 2 3\n", TWO_EDGES, NULL, .weight = "1"},
      {"g", "1 2 8 5\n2 3 9 .5\n", TWO_EDGES, NULL, .weight = "4"},
      {"g", "x 1 2 5\ny 2 3 .5\n", TWO_EDGES, NULL, .columns = "2,3", WEIGHTED},
      {"g", "# from to x km\n1 2 8 5\n2 3 9 .5\n", TWO_EDGES, "", .weight = "km"},
      {"g", "\"from\" \"to\" \"km\"\n\"1\" \"a\" \"b\" 5\n\"2\" \"b\" \"c\" 0.5\n", TWO_LINKS, "",
       .weight = "km"},
      {"g", ",u,v,km\n0,1,2,5\n1,2,3,0.5\n", TWO_EDGES, "", .weight = "km"},
      {"g", "1\t2\tMain Street\t5\n2\t3\t\t0.5\n", TWO_EDGES, NULL, .weight = "4"},
      {"g", "% sym posweighted\n1 2 5 1700000000\n2 3 .5 1700000001\n", TWO_EDGES, "", WEIGHTED},
      {"g", "1 1 5\n2 1 .5\n", "bipartite 3: L1-R1=5 L2-R1=0.5", "", "bipartite", WEIGHTED},
      {"g", "1 2 {'a': 'x, y: 1', 'weight': 5}\n2 3 {'weight': np.float64(0.5), 'b': [1, 2]}\n",
       TWO_EDGES, "", WEIGHTED},
      {"g", "a b {'weight': 1, 'km': '5'}\nb c {'km': 0.5}\n", TWO_LINKS, NULL, .weight = "km"},
      {"g.adjlist", "a 1\nb {'weight': 5}\nb 1\nc {'weight': 0.5}\nc 0\n",
       "adjlist 3: a-b=5 b-c=0.5", "", WEIGHTED},
      /* Without the option, the first would be adjacency lists, and the second have edge numbers.
       */
      {"g", "1 2 3\n2 1 3\n3 1 2\n", "edges 3: 1-2=3 1-3=2", "", WEIGHTED},
      {"g", "1 9 2\n2 1 3\n3 1 9\n4 2 1\n5 2 3\n6 3 2\n7 3 1\n8 9 1\n",
       "edges 9: 1-2=3 1-3=9 1-9=2 2-4=1 2-5=3 3-6=2 3-7=1 8-9=1", "", WEIGHTED}};
  ASSERT_ALL_READ(cases);
}

static void thousands_are_never_guessed_in_silence(void) {
  static const ReadCase cases[] = {
      {"g", "1;2;1,234\n2;3;0,5\n", "edges 3: 1-2=1.234 2-3=0.5", "", WEIGHTED},
      {"g", "1 2 1.234\n2 3 5\n", "edges 3: 1-2=1.234 2-3=5", "", WEIGHTED},
      {"g", "1;2;1.234\n2;3;5\n", "edges 3: 1-2=1.234 2-3=5", "g:1: the point", WEIGHTED},
      {"g", "1;2;1.200\n2;3;0,5\n", "edges 3: 1-2=1200 2-3=0.5", "thousands separator, as line 2",
       WEIGHTED},
      {"g", "1,2,\"1,000\"\n2,3,0.5\n", "edges 3: 1-2=1000 2-3=0.5", "thousands", WEIGHTED}};
  ASSERT_ALL_READ(cases);
  static const ReadCase refused[] = {
      {"g", "1;2;950\n2;3;1,234\n", "g:2:", "write it as 1234", WEIGHTED},
      {"g", "1;2;1.500\n2;3;950\n", "g:1:", "write it as 1500", WEIGHTED},
      {"g", "1;2;0.5\n2;3;0,5\n3;4;1.234\n", "g:3:", "thousands", WEIGHTED},
      {"g", "from,to,km\na,b,5\nb,c,67,5\n", "g:3:", "a comma split", WEIGHTED},
      {"g", "1,2,1,234\n2,3,5\n", "g:1:", "a comma split", WEIGHTED},
      {"g", "1 2 5\n2 3 1 234\n", "g:2:", "a blank split", WEIGHTED}};
  ASSERT_ALL_REFUSED(refused);
}

static void weights_keep_their_value(void) {
  static const ReadCase cases[] = {
      {"g", "1 2 217.13400000000001\n2 3 11.89594\n", "edges 3: 1-2=217.134 2-3=11.89594",
       "1 of 2 weights are rounded to 5 decimal places;", WEIGHTED},
      {"g", "1 2 0.01234567891\n", "edges 2: 1-2=0.01234568", "8 decimal places", WEIGHTED},
      {"g", "1 2 9.9999991\n2 3 10.0000009\n", "edges 3: 1-2=9.9999991 2-3=10.0000009", "",
       WEIGHTED},
      {"g", "1 2 99999999\n2 3 0.4\n", "edges 3: 1-2=99999999 2-3=0.4", "", WEIGHTED},
      {"g", "1 2 1234567.89\n", "edges 2: 1-2=1234567.89", "", WEIGHTED},
      {"g", "1 2 1e-12\n2 3 5\n", "edges 3: 1-2=0.000000000001 2-3=5", "", WEIGHTED},
      {"g", "1 2 inf\n2 3 5\n3 4 Infinity\n", "edges 4: 2-3=5", "", WEIGHTED},
      {"g", "1 2 9e9\n2 3 0.25\n", "edges 3: 1-2=9000000000 2-3=0", "1 of those become 0", WEIGHTED,
       .decimals = "0"},
      {"g", "1 2 2.5\n2 3 7\n", "edges 3: 1-2=3 2-3=7", "1 of 2", WEIGHTED, .decimals = "0"}};
  ASSERT_ALL_READ(cases);
  static const ReadCase refused[] = {{"g", "1 2 1e15\n2 3 1e-9\n", "g:", "--decimals", WEIGHTED}};
  ASSERT_ALL_REFUSED(refused);
}

#define BANNER "%%MatrixMarket matrix coordinate "
#define TNTP "<END OF METADATA>\n~\tinit\tterm\tcapacity\tFree Flow Time (min)\t;\n"

static void numbered_formats_give_weights_and_directions(void) {
  static const ReadCase cases[] = {
      {"g.graph", "3 2 1\n2 5\n1 5 3 0\n2 0\n", "metis 3: 1-2=5 2-3=0", "", WEIGHTED},
      {"g", "3 2 111 2\n9 8 7 2 5\n9 8 7 1 5 3 4\n9 8 7 2 4\n", "metis 3: 1-2=5 2-3=4",
       "node weights", WEIGHTED},
      {"g", "3 2 1\n2 5\n1 5 3 4\n2 4\n", "metis 3: 1>2=5 2>1=5 2>3=4 3>2=4", "both ways", BOTH},
      {"g", "p sp 3 3\na 1 2 4000000000\na 2 1 7\na 2 3 0\n",
       "dimacs 3: 1>2=4000000000 2>1=7 2>3=0", "", BOTH},
      {"g", "p sp 2 2\na 1 2 9\na 2 1 7\n", "dimacs 2: 1-2=7", "", WEIGHTED, .undirected = true},
      {"g", "p sp 2 1\na 2 1 9\n", "dimacs 2: 2>1", "; --weighted uses", DIRECTED},
      {"g", "p edge 4 3\ne 1 2 5\na 2 3 6\ne 3 4 7\n", "dimacs 4: 1>2=5 2>1=5 2>3=6 3>4=7 4>3=7",
       "", BOTH},
      {"g", "p tw 2 1\n1 2\n", "pace 2: 1>2 2>1", "both ways", DIRECTED},
      {"g", BANNER "real general\n3 3 2\n2 1 .5\n3 2 0\n", "mtx 3: 2>1=0.5 3>2=0", "", BOTH},
      {"g", BANNER "integer symmetric\n2 2 2\n1 1 4\n2 1 3\n", "mtx 2: 1>2=3 2>1=3", NULL, BOTH},
      {"g", BANNER "real symmetric\n2 2 2\n1 1 -4\n2 1 3\n", "mtx 2: 1-2=3", "", WEIGHTED},
      {"g", BANNER "pattern general\n2 2 1\n2 1\n", "mtx 2: 2>1", "", DIRECTED},
      {"g", TNTP "\t2\t1\t900\t1.5\t;\n", "tntp 2: 2>1=1.5", NULL, DIRECTED,
       .weight = "free_flow_time"},
      {"g", TNTP "2 1 900 1.5 ;\n", "tntp 2: 2>1=900", NULL, .weight = "3"},
      {"g", TNTP "2 1 900 1.5 ;\n", "tntp 2: 2>1", "--weight NAME"}};
  ASSERT_ALL_READ(cases);
}

#define GML(graph, edges) "graph [ " graph " node [ id 1 ] node [ id 2 ] node [ id 3 ]\n" edges " ]"
#define NODES "<node id='1'/><node id='2'/><node id='3'/>\n"
#define GRAPHML(keys, graph, edges)                                                                \
  "<graphml>" keys "<graph " graph ">" NODES edges "</graph></graphml>"
#define KEY(name, inside) "<key id='k' for='edge' attr.name='" name "'>" inside "</key>"
#define GEXF(graph, keys, edges)                                                                   \
  "<gexf><graph " graph ">" keys "<nodes>" NODES "</nodes><edges>" edges "</edges></graph></gexf>"
#define EDGE(u, v, more) "<edge source='" #u "' target='" #v "' " more "</edge>\n"

static void attributes_give_weights_and_directions(void) {
  static const ReadCase cases[] = {
      {"g", GML("directed 1", "edge [ value 2.5 source 2 target 1 ]"), "gml 3: 2>1=2.5", "", BOTH},
      {"g", GML("", "edge [ source 2 target 1 weight 3 value 9 ]"), "gml 3: 1>2=3 2>1=3",
       "both ways", BOTH},
      {"g", GML("", "edge [ source 2 target 1 km \"4\" ] directed 1"), "gml 3: 2>1=4", "", DIRECTED,
       .weight = "km"},
      {"g", GML("", "edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 ]"),
       "gml 3: 1>2 2>3 3>2", "", DIRECTED},
      {"g",
       GRAPHML(KEY("weight", "<default>7</default>"), "edgedefault='directed'",
               EDGE(1, 2, ">") EDGE(2, 3, "directed='false'><data key='k'>\n 1e-1\n</data>")),
       "graphml 3: 1>2=7 2>3=0.1 3>2=0.1", "", BOTH},
      {"g",
       GRAPHML(KEY("km", "<default>NaN</default>"), "edgedefault='undirected'",
               EDGE(1, 2, "directed='true'><data key='k'>4</data>")),
       "graphml 3: 1>2=4", "", DIRECTED, .weight = "km"},
      {"g",
       GRAPHML(
           KEY("weight", ""), "",
           EDGE(1, 2,
                "><data key='k'>4</data><graph>" EDGE(2, 3, "><data key='k'>6</data>") "</graph>")),
       "graphml 3: 1>2=4 2>3=6", "", BOTH},
      {"g",
       GEXF("defaultedgetype='directed'", "",
            EDGE(1, 2, "weight='2.5'>") EDGE(2, 3, "type='mutual'>")),
       "gexf 3: 1>2=2.5 2>3=1 3>2=1", "g:3: the edge gives no weight", BOTH},
      {"g",
       GEXF("",
            "<attributes class='edge'><attribute id='0' "
            "title='km'><default>8</default></attribute></attributes>",
            EDGE(1, 2, "weight='3'>")
                EDGE(2, 3, "><attvalues><attvalue for='0' value='4'/></attvalues>")),
       "gexf 3: 1-2=8 2-3=4", "", .weight = "km"},
      {"g", "*Vertices 4\n*Arcs\n2 1 0.5 c Red\n*Edges\n2 3 4\n*Arcslist\n4 1\n",
       "pajek 4: 2>1=0.5 2>3=4 3>2=4 4>1=1", "default of 1", BOTH},
      {"g", "*Vertices 2\n*Arcs\n2 1 1 km 6\n", "pajek 2: 2>1=6", "", DIRECTED, .weight = "km"},
      {"g", GEXF("", "", EDGE(1, 2, ">")), "gexf 3: 1-2=1", NULL, WEIGHTED},
      {"g", "*Vertices 2\n*Edges\n1 2\n", "pajek 2: 1-2=1", NULL, WEIGHTED},
      {"g", "*Vertices 2\n*Matrix\n0 3\n0 0\n", "pajek 2: 1>2=3", "", BOTH},
      {"g", "*Vertices 2 1\n*Matrix\n3\n", "pajek 2: 1>2=3 2>1=3", NULL, BOTH}};
  ASSERT_ALL_READ(cases);
}

static void a_callers_decimal_comma_changes_nothing(void) {
  shell_ok("localedef -i de_DE -f ISO-8859-1 ./comma");
  assert_int_equal(setenv("LOCPATH", ".", 1), 0);
  assert_non_null(setlocale(LC_ALL, "comma"));
  assert_string_equal(localeconv()->decimal_point, ",");
  numbers_are_read_exactly();
  numbered_formats_give_weights_and_directions();
  attributes_give_weights_and_directions();
  assert_string_equal(size_text(1536).text, "1.5K");
  assert_non_null(setlocale(LC_ALL, "C"));
  assert_int_equal(unsetenv("LOCPATH"), 0);
}

#define GEPHI "Source,Target,Type,Weight\na,b,Directed,2\nb,c,Undirected,3\n"

static void tables_and_lists_give_directions(void) {
  static const ReadCase cases[] = {
      {"g", "2 1\n2 3\n3 2\n", "edges 3: 2>1 2>3 3>2", "", DIRECTED},
      {"g", "to,from\n1,2\n", "edges 2: 2>1", "", DIRECTED},
      {"g", "% asym unweighted\n2 1\n", "edges 2: 2>1", "", DIRECTED},
      {"g", "% sym posweighted\n2 1 4\n", "edges 2: 1>2=4 2>1=4", "both ways", BOTH},
      {"g", "# Undirected graph: g\n2 1\n", "edges 2: 1>2 2>1", "both ways", DIRECTED},
      {"g", GEPHI, "edges 3: a>b=2 b>c=3 c>b=3", "", BOTH},
      {"g", GEPHI, "edges 3: a>b b>c c>b", "--weighted uses them"},
      {"g", "a -> b 1\nb <- c 2\nc -- d 3\n", "edges 4: a>b=1 c>b=2 c>d=3 d>c=3", NULL, BOTH},
      {"g.sif", "a binds b c\nc <-> d\n", "sif 4: a>b a>c c>d d>c", "", DIRECTED},
      {"g.adjlist", "a b c\nb a\n", "adjlist 3: a>b a>c b>a", "", DIRECTED},
      {"g", "1 2 3\n2 1 3\n3 1 2\n", "adjlist 3: 1>2 1>3 2>1 2>3 3>1 3>2", NULL, DIRECTED}};
  ASSERT_ALL_READ(cases);
}

static void bad_weights_are_refused_by_line(void) {
  static const ReadCase cases[] = {
      {"g", "1 2 5\n2 3 -1\n", "g:2:", "\"-1\" is negative", WEIGHTED},
      {"g", "1 2 5\n2 3 -1e-400\n", "g:2:", "negative", WEIGHTED},
      {"g", "1 2 5\n2 3\n", "g:2:", "missing", WEIGHTED},
      {"g", "7 1\n1 2 5\n2 30 5\n", "g:1:", "missing", WEIGHTED},
      {"g", "1\t2\t5\t7\n2\t3\t\t7\n", "g:2:", "missing", WEIGHTED},
      {"g", "1 2 5\n2 3 -inf\n", "g:2:", "negative", WEIGHTED},
      {"g", "a b NA\nb c 5\n", "g:1:", "write inf for", WEIGHTED},
      {"g", "x,y,km\na,b,5\nb,c,far\n", "g:3:", "\"far\" is not a number", .weight = "km"},
      {"g", "1 2 3\n2 3 4611686018427387904\n", "g:2:", "limit of 2^62", WEIGHTED},
      {"g", "1 2 2e18\n2 3 3e18\n3 4 1\n", "g:2:", "larger unit", WEIGHTED},
      {"g", "1 2 5\n", "g:1:", "fewer --decimals", WEIGHTED, .decimals = "18"},
      {"g", "1 2 {'weight': 3}\n2 3 {}\n", "g:2:", "missing", WEIGHTED},
      {"g", "3 2 1\n2 5\n1 5 3 -4\n2 -4\n", "g:3:", "negative", WEIGHTED},
      {"g", "p sp 3 2\na 1 2 5\na 2 3\n", "g:3:", "missing", WEIGHTED},
      {"g", BANNER "real general\n2 2 1\n2 1 nan\n", "g:3:", "not a number", WEIGHTED},
      {"g", TNTP "2 1 900 1.5 ;\n1 2 1.5 ;\n", "g:4:", "may be missing", .weight = "capacity"},
      {"g", GML("", "edge [ source 1 target 2 ]\nedge [ source 2 target 3 km 1 ]"),
       "g:2:", "no \"km\"", .weight = "km"},
      {"g", GML("", "edge [ source 1 target 2 weight 1 ]\nedge [ source 2 target 3 value 1 ]"),
       "g:3:", "no \"weight\"", WEIGHTED},
      {"g", GRAPHML(KEY("weight", ""), "", EDGE(1, 2, ">\n<data key='k'>[1, 2]</data>")),
       "g:3:", "not a number", WEIGHTED},
      {"g", "*Vertices 2\n*Edges\n1 2 4\n2 1 far\n", "g:4:", "not a number", WEIGHTED},
      {"g", "*Vertices 2\n*Edges\n1 2 4\n*Arcslist\n2 -1\n", "g:5:", "negative", WEIGHTED}};
  ASSERT_ALL_REFUSED(cases);
}

static void a_file_without_that_weight_says_what_it_has(void) {
  static const ReadCase cases[] = {
      {"g", "from,to,km,travel time\na,b,1,2\n",
       "g:1:", "\"miles\"; --weight can be km, \"travel time\"", .weight = "miles"},
      {"g", "1 2 5 6\n", "g:1:", "--weight can be 3, 4", .weight = "5"},
      {"g", "from,to,km\na,b,1\n", "g:1:", "holds an end", .weight = "to"},
      {"g", "link_id,from,to\n7,a,b\n", "g:1:", "--weight can be link_id", WEIGHTED},
      {"g", "from to travel time cost\n1 2 5 7\n", "g:1:", "more words", .weight = "time"},
      {"g", "1 2 5\n", "--weight", "from 1", .weight = "0"},
      {"g", "1 2\n2 3\n", "g:1:", "only an edge's two ends", WEIGHTED},
      {"g", "1 2\n2 3\n", "--decimals", "--weighted", .decimals = "2"},
      {"g", "1 2 {'km': 3, 'lanes': 2}\n", "g:1:", "--weight can be km, lanes", WEIGHTED},
      {"g", GRAPHML(KEY("length", ""), "", EDGE(1, 2, "><data key='k'>4</data>")),
       "g:2:", "--weight can be length", WEIGHTED},
      {"g", GEXF("", "", EDGE(1, 2, ">")), "g:2:", "or any other", .weight = "km"},
      {"g", TNTP "2 1 900 1.5 ;\n", "g:3:", "capacity, \"Free Flow Time (min)\"", WEIGHTED},
      {"g.graph", "2 1 10\n7 2\n7 1\n", "g.graph:1:", "of nodes only", WEIGHTED},
      {"g", "p tw 2 1\n1 2\n", "g:2:", "ends before its weight", WEIGHTED},
      {"g", "p sp 2 1\na 1 2 3\n", "g:1:", "--weighted uses its own", .weight = "km"},
      {"g", BANNER "pattern general\n2 2 1\n2 1\n", "g:1:", "pattern", WEIGHTED},
      {"g", BANNER "complex general\n2 2 1\n2 1 1 1\n", "g:1:", "complex", WEIGHTED},
      {"g", BANNER "real skew-symmetric\n2 2 1\n2 1 1\n", "g:1:", "negative", WEIGHTED},
      {"g.sif", "a binds b\n", "g.sif:1:", "no weights", WEIGHTED}};
  ASSERT_ALL_REFUSED(cases);
}

enum { LONG_ROWS = 120000, ODD_ROW = 100000 };

static uint64_t weight_of_row(uint64_t row) { return row * row % 100003; }

static void write_long_list(const char *odd_weight) {
  Bytes text = {0};
  for (uint64_t row = 1; row <= LONG_ROWS; row++) {
    char line[64];
    if (row == ODD_ROW)
      snprintf(line, sizeof line, "%" PRIu64 " 0 %s\n", row, odd_weight);
    else
      snprintf(line, sizeof line, "%" PRIu64 " 0 %" PRIu64 "\n", row, weight_of_row(row));
    APPEND(text, line, strlen(line));
  }
  write_bytes("g", text.at, text.count);
}

static void long_lists_keep_weights_and_lines_on_any_threads(void) {
  for (uint32_t threads = 1; threads <= 3; threads += 2) {
    const ReadOptions options = {.threads = threads, BOTH, .decimals = -1};
    write_long_list("0.5");
    const GraphFile file = graph_file_read("g", &options);
    assert_int_equal(file.graph.edge_count, LONG_ROWS);
    for (uint64_t row = 1; row <= LONG_ROWS; row++)
      assert_int_equal(graph_weight(&file.graph, names_find(&file.names, row), 0),
                       row == ODD_ROW ? 5 : 10 * weight_of_row(row));
    write_long_list("999999999999999999");
    assert_contains(
        read_graph("g", (ReadOptions){.threads = threads, WEIGHTED, .decimals = 1}).failure.message,
        "g:100000: ");
  }
}

typedef struct {
  OpsFile file;
  Names names;
  uint32_t decimals;
  Bytes said; /* operations, and any failure */
} Stream;

static void say(void *stream, const char *text) {
  APPEND(((Stream *)stream)->said, text, strlen(text));
  PUSH(((Stream *)stream)->said, '|');
}

static void follow(void *context) {
  Stream *s = context;
  for (Operation op; ops_next(&s->file, &op);) {
    PUSH(s->said, op.kind);
    names_append(&s->names, op.u, &s->said);
    PUSH(s->said, '-');
    names_append(&s->names, op.v, &s->said);
    if (op.has_weight) PUSH(s->said, '=');
    say(s, !op.has_weight ? ""
           : op.closes    ? "inf"
                          : decimal_shown(decimal_units(op.weight, s->decimals), 0).text);
  }
}

/* Negative decimals stand for a graph without weights. */
static const char *read_stream(const char *text, int32_t decimals) {
  write_text("ops", text);
  Stream s = {
      .file = {.lines = lines_open("ops"), .namer = namer_of(&s.names), .weighted = decimals >= 0},
      .decimals = (uint32_t)MAX(decimals, 0)};
  Failure failure;
  if (!attempt(current_heap(), follow, &s, &failure)) say(&s, failure.message);
  PUSH(s.said, '\0');
  return s.said.at;
}

static void streams_carry_weights(void) {
  assert_string_equal(read_stream("W 1 2 30\nA 1 2 0\nA 1 2\nQ 1 2\n", 0),
                      "W1-2=30|A1-2=0|A1-2|Q1-2|");
  assert_string_equal(read_stream("op,u,v,w\nW,1,2,3\nw;1;2;0,5\nA,1,2,\nW 1, 2, 1e1\n", 1),
                      "W1-2=30|W1-2=5|A1-2|W1-2=100|");
  assert_string_equal(read_stream("A 1 2 3,5 # jam\nA\tRoute 1\t5\nA\ta b\tc\t2\nA a b, c d\n", 1),
                      "A1-2=35|A\"Route 1\"-5|A\"a b\"-c=20|A\"a b\"-\"c d\"|");
  assert_string_equal(read_stream("W 1 2 0,5\nW 1 2 1,234\nW 1 2 7\n", 3),
                      "W1-2=500|W1-2=1234|W1-2=7000|");
  assert_string_equal(read_stream("W 1 2 inf\nC a\nO a\nO,a,2.5\nO 7 Inf\nR 3\n", 1),
                      "W1-2=inf|Ca-a|Oa-a|Oa-a=25|O7-7=inf|R3-3|");
  static const struct {
    const char *text;
    int32_t decimals;
    const char *message;
  } refused[] = {{"Q 1 2\nW 1 2\n", 0, "ops:2: W takes two nodes and a weight"},
                 {"W 1 2 -3\n", 0, "ops:1: the weight \"-3\" is negative"},
                 {"A 1 2 slow\n", 0, "ops:1: the weight \"slow\" is not a number"},
                 {"W 1 2 1,234\n", 3, "ops:1: the weight \"1,234\" may have"},
                 {"W 1 2 0,5\nW 1 2 1.234\n", 3, "ops:2: the weight \"1.234\" may have"},
                 {"O 1 2\n", -1, "give --weighted"},
                 {"C\n", -1, "C takes the id of an edge"},
                 {"D 1 2 3\n", 0, "ops:1: D takes two nodes,"},
                 {"W 1 2 3\n", -1, "give --weighted"},
                 {"A 1 2 3\n", -1, "give --weighted"}};
  for (size_t i = 0; i < LENGTH(refused); i++)
    assert_contains(read_stream(refused[i].text, refused[i].decimals), refused[i].message);
}

static void a_header_gives_a_streams_columns(void) {
  static const char *const cases[][2] = {
      {"op,u,v,w,Remarks\nW,1,2,3,\"late, again\"\nQ,1,3,0,\nX,4,,,flood\n", "W1-2=3|Q1-3|X4-4|"},
      {"w,v,u,op\n3,2,1,W\n,3,1,Q\nF\n", "W1-2=3|Q1-3|F0-0|"},
      {"op to from\nQ 1 2\n", "Q2-1|"},
      {"date\taction\tsource\ttarget\tid\tkm\n\tC\t\t\t7\n\tO\t\t\t7\t2\n", "C7-7|O7-7=2|"},
      {",op,u,v\n0,Q,1,2\n", "Q1-2|"},
      {"op;node\nX;5\nR;5\n", "X5-5|R5-5|"},
      {"op,a,b,km\nA,1,2,3\n", "A1-2=3|"},
      {"op,u,v,note\nA,1,2,reopened\n", "A1-2|"},
      {"op,u,v,year\nA,1,2,2020\n", "A1-2|"},
      {"op,u,v,km,toll\nA,1,2,3,4\n",
       "ops:2: several columns may hold the weight; call its column \"weight\"|"},
      {"op,u,v,note\nQ,1,2,\"a\nb\"\n",
       "ops:2: a quote is not closed; a cell of operations may hold no line break|"},
      {"u,v,op\n1,,Q\n", "ops:2: the row \"1,,Q\" is no whole operation in the header's columns|"}};
  for (size_t i = 0; i < LENGTH(cases); i++)
    assert_string_equal(read_stream(cases[i][0], 0), cases[i][1]);
}

int main(void) {
  enter_scratch_folder();
  const struct CMUnitTest tests[] = {TEST(numbers_are_read_exactly),
                                     TEST(a_header_gives_a_streams_columns),
                                     TEST(numbers_are_written_as_they_read_back),
                                     TEST(tables_give_weights),
                                     TEST(thousands_are_never_guessed_in_silence),
                                     TEST(weights_keep_their_value),
                                     TEST(numbered_formats_give_weights_and_directions),
                                     TEST(attributes_give_weights_and_directions),
                                     TEST(tables_and_lists_give_directions),
                                     TEST(bad_weights_are_refused_by_line),
                                     TEST(a_file_without_that_weight_says_what_it_has),
                                     TEST(long_lists_keep_weights_and_lines_on_any_threads),
                                     TEST(streams_carry_weights),
                                     TEST(a_callers_decimal_comma_changes_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
