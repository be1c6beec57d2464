/* What a file says of its directions, zones and ids; and where it says too little to guess. */
#include "tests/support/reading.h"

#include "tests/support/testing.h"

#define WEIGHTED .weighted = true
#define UNDIRECTED .undirected = true
#define MATRIX "%%MatrixMarket matrix coordinate real general\n"
#define TNTP(first_thru)                                                                           \
  "<NUMBER OF ZONES> 2\n<FIRST THRU NODE> " #first_thru "\n<END OF METADATA>\n"                    \
  "~ init_node term_node length ;\n1 2 5 ;\n2 3 6 ;\n"
#define GMNS "link_id,from_node_id,to_node_id,directed,length\n7,a,b,true,5\n8,b,c,false,6\n"
#define PGROUTING                                                                                  \
  "id,source,target,cost,reverse_cost\n7,a,b,5,-1\n8,b,c,6,7\n9,c,d,-1,8\n10,d,e,-1,-1\n"

static void a_file_that_says_so_is_directed(void) {
  static const ReadCase cases[] = {
      {"g", GMNS, "edges 3: a>b=5 b>c=6 c>b=6", NULL, .weight = "length"},
      {"g", GMNS, "edges 3: a-b=5 b-c=6", NULL, .weight = "length", UNDIRECTED},
      {"g", "from,to,oneway\na,b,yes\nb,c,no\nc,d,-1\n", "edges 4: a>b b>c c>b d>c", NULL},
      {"g", "from,to,direction\na,b,1\nb,c,0\nc,d,-1\n", "edges 4: a>b b>c c>b d>c", NULL},
      {"g", "from,to,twoway\na,b,0\nb,c,1\n", "edges 3: a>b b>c c>b", NULL},
      {"g", "from,to,oneway\na,b,no\nb,c,no\n", "edges 3: a-b b-c", NULL},
      {"g", "from,to,direction\na,b,north\nb,c,east\n", "edges 3: a-b b-c", NULL},
      {"g", "u,v,key,oneway,length\n1,2,0,False,5\n2,1,0,False,6\n2,3,0,True,7\n",
       "edges 3: 1>2=5 2>1=6 2>3=7", NULL, .weight = "length"},
      {"g", PGROUTING, "edges 5: a>b=5 b>c=6 c>b=7 d>c=8", NULL, .weight = "cost"},
      {"g", PGROUTING, "edges 5: a>b=5 b>c=6 c>b=7 d>c=8", NULL, WEIGHTED},
      {"g", PGROUTING, "edges 5: a>b b>c c>b d>c", NULL},
      {"g", PGROUTING, "edges 5: a-b=5 b-c=6 c-d=8", NULL, WEIGHTED, UNDIRECTED},
      {"g", "source,target,cost,reverse_cost,cost_s,reverse_cost_s\na,b,1,2,3,4\n",
       "edges 2: a>b=3 b>a=4", NULL, .weight = "cost_s"},
      {"g", "% asym unweighted\n1 2\n2 1\n", "edges 2: 1>2 2>1", ""},
      {"g", "a -> b\nb -> a\n", "edges 2: a>b b>a", NULL},
      {"g", "from,to\na,b\n", "edges 2: a-b", ""}};
  ASSERT_ALL_READ(cases);
}

static void arcs_that_all_have_their_reverse_are_an_undirected_graph(void) {
  static const ReadCase cases[] = {
      {"g", "p sp 2 2\na 1 2 5\na 2 1 5\n", "dimacs 2: 1-2=5", "", WEIGHTED},
      {"g", "p sp 2 2\na 1 2 5\na 2 1 6\n", "dimacs 2: 1>2=5 2>1=6", "", WEIGHTED},
      {"g", "p sp 2 1\na 1 2 5\n", "dimacs 2: 1>2", NULL},
      {"g", "c directed\np sp 2 2\na 1 2 5\na 2 1 5\n", "dimacs 2: 1>2 2>1", NULL},
      {"g", MATRIX "2 2 2\n1 2 5\n2 1 5\n", "mtx 2: 1-2=5", "", WEIGHTED},
      {"g", MATRIX "2 2 1\n2 1 5\n", "mtx 2: 2>1=5", "", WEIGHTED},
      {"g", "# Directed graph: g\n1 2\n2 1\n", "edges 2: 1-2", ""},
      {"g", "# Directed graph: g\n1 2\n2 1\n2 3\n", "edges 3: 1>2 2>1 2>3", ""}};
  ASSERT_ALL_READ(cases);
}

static void zones_come_from_the_file_or_a_list(void) {
  write_text("zones", "zone,name\n3,Harbour\n");
  static const ReadCase cases[] = {
      {"g", TNTP(3), "tntp 3: 1>2 2>3 zone:1 zone:2", NULL},
      {"g", TNTP(1), "tntp 3: 1>2 2>3", NULL},
      {"g", TNTP(3), "tntp 3: 1>2 2>3", NULL, .zones = "none"},
      {"g", TNTP(3), "tntp 3: 1>2 2>3 zone:3", NULL, .zones = "zones"},
      {"g", TNTP(2), "tntp 3: 1-2 2-3 zone:1", NULL, UNDIRECTED},
      {"g", "1 2\n2 3\n", "edges 3: 1-2 2-3 zone:3", NULL, .zones = "zones"}};
  ASSERT_ALL_READ(cases);
  static const ReadCase refused[] = {{"g", "1 2\n", "zones:2:", "no node \"3\"", .zones = "zones"}};
  ASSERT_ALL_REFUSED(refused);
}

static void ids_keep_parallel_edges(void) {
  static const ReadCase cases[] = {
      {"g", "from,to,km\na,b,5\na,b,3\na,a,1\nb,c,inf\n",
       "edges 3: a-b=3 #1:a-b=5 #2:a-b=3 #3 #4:b-c=inf", "", WEIGHTED, .ids = "row"},
      {"g", GMNS, "edges 3: a>b=5 b>c=6 c>b=6 #7:a>b=5 #8:b>c=6 #8:c>b=6", "", .weight = "length",
       .ids = "link_id"},
      {"g", "from,to,road,km\na,b,A1,5\nb,a,A1,5\n", "edges 2: a-b=5 #A1:a-b=5 #A1:a-b=5", "km",
       WEIGHTED, .ids = "road"},
      {"g", "from,to,road\na,b,7\nb,c,\n", "edges 3: a-b b-c #7:a-b", "", .ids = "road"},
      {"g", "p sp 2 3\na 1 2 5\na 2 1 5\na 1 2 9\n", "dimacs 2: 1-2=5 #1:1-2=5 #2:1-2=5 #3:1-2=9",
       "", WEIGHTED, UNDIRECTED, .ids = "row"},
      {"g", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 osmid 77 ] ]",
       "gml 2: 1-2 #77:1-2", "", .ids = "osmid"},
      {"g",
       "<graphml><graph><node id='a'/><node id='b'/><edge id='e0' source='a' target='b'/>"
       "</graph></graphml>",
       "graphml 2: a-b #e0:a-b", "", .ids = "id"}};
  ASSERT_ALL_READ(cases);
  static const ReadCase refused[] = {
      {"g", GMNS, "g:1:", "--ids can be link_id", .ids = "road"},
      {"g", "p sp 2 1\na 1 2 5\n", "g:", "--ids row", .ids = "road"}};
  ASSERT_ALL_REFUSED(refused);
}

#define SEMICOLONS "from,to,name\na,b,x;y;z\nb,c,p;q;r\nc,d,s;t;u\n"

static void what_has_one_plausible_reading_gets_it(void) {
  static const ReadCase cases[] = {
      {"g", "u,v,key,length\n1,2,0,5\n", "edges 2: 1-2=5", "length", WEIGHTED},
      {"g", "from,to,directed,km\na,b,1,5\n", "edges 2: a>b=5", "km", WEIGHTED},
      {"g", "from,to,lanes,km\na,b,2,5\n", "edges 2: a-b=5", "km", WEIGHTED},
      {"g", SEMICOLONS, "edges 4: a-b b-c c-d", NULL},
      {"g", "a;1,b;2\n", "edges 2: \"a;1\"-\"b;2\"", NULL, .delimiter = ","},
      {"g", "a b|c\n", "edges 2: \"a b\"-c", NULL, .delimiter = "|"},
      {"g", "p min 2 1\nn 1 4\na 1 2 0 9 3\n", "dimacs 2: 1>2=3", NULL, WEIGHTED},
      {"g", "% sym signed\n1 2 1\n2 3 -1\n1 2 -1\n", PATH_123, NULL},
      {"g", "% sym unweighted\n% 1 4 4\n1 2\n", "edges 4: 1-2", NULL},
      {"g", "% sym positive\n1 2 4\n", "edges 2: 1-2=4", NULL, .weight = "3"}};
  ASSERT_ALL_READ(cases);
}

static void what_has_two_is_refused_with_the_option(void) {
  static const ReadCase cases[] = {
      {"g", "u,v,key\n1,2,0\n", "g:1:", "--weight can be key", WEIGHTED},
      {"g", "from,to,lanes\na,b,2\n", "g:1:", "--weight can be lanes", WEIGHTED},
      {"g", "from,to,km,minutes\na,b,2,5\n", "g:1:", "--weight can be km, minutes", WEIGHTED},
      {"g", "from,to,oneway\na,b,yes\nb,c,Sundays\n", "g:3:", "--undirected"},
      {"g", "p max 2 1\nn 1 s\nn 2 t\na 1 2 9\n", "g:", "capacit", WEIGHTED},
      {"g", "% sym positive\n1 2 4\n", "g:1:", "--weight 3", WEIGHTED},
      {"g", "% sym signed\n1 2 1\n2 3 -1\n", "g:3:", "negative", WEIGHTED},
      {"g", "% sym dynamic\n1 2 1 5\n", "g:1:", "convert"},
      {"g", "1 2\n", "", "--undirected", UNDIRECTED, .directed = true},
      {"g", "1 2\n", "", "--delimiter", .delimiter = "::"}};
  ASSERT_ALL_REFUSED(cases);
}

static void a_numeric_label_does_not_move_the_ends(void) {
  const ReadResult result = read_case(
      &(ReadCase){.name = "g", .text = "ann bob 2001\nbob cy 2002\ncy 2001 2003\n2001 ann 2001\n"});
  assert_reads_as(result, "edges 4: 2001-ann 2001-cy ann-bob bob-cy", NULL);
}

int main(void) {
  enter_scratch_folder();
  const struct CMUnitTest tests[] = {TEST(a_file_that_says_so_is_directed),
                                     TEST(arcs_that_all_have_their_reverse_are_an_undirected_graph),
                                     TEST(zones_come_from_the_file_or_a_list),
                                     TEST(ids_keep_parallel_edges),
                                     TEST(what_has_one_plausible_reading_gets_it),
                                     TEST(what_has_two_is_refused_with_the_option),
                                     TEST(a_numeric_label_does_not_move_the_ends)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
