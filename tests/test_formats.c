/* Each kind of graph file, each trap, and each kind of damage. */
#include "tests/support/reading.h"

#include "tests/support/testing.h"

#define TNTP_HEAD                                                                                  \
  "<ORIGINAL HEADER>~ from to\n<END OF METADATA>\n\n~\tInit node\tTerm node\tCapacity\t;\n"
#define NETWORKX "#make.py\n# GMT Sun Dec 20 05:00:00 2026\n# \n"
#define MATRIX "%%MatrixMarket matrix coordinate "

static const ReadCase edge_lists[] = {
    {"g", "1 2\n2 3\n", PATH_123, ""},
    {"g", "# c\n% c\n\n 1\t2 \n2   3 # why\n3 2\n2 2", PATH_123, ""},
    {"g", "1,2\n,,\n2, 3,\n", PATH_123, ""},
    {"g", "\"1\";\"2\";0,5\n2;3;1,5\n", PATH_123, "weights"},
    {"g", "1 2 0,5\n2 3 1,5\n", PATH_123, "weights"},
    {"g", "1 2.0\n2 3.00\n", PATH_123, ""},
    {"g", "1.000000000000000000e+00 1e+05\n1.2E+01 100000\n", "edges 3: 1-100000 100000-12", ""},
    {"g", "a,b\n#tag,b\n\"#x\",b\n", "edges 3: \"#x\"-b a-b", "g:2: the line is skipped"},
    {"g", "# Directed graph\n1 2 5\n2 3 9\n", "edges 3: 1>2 2>3",
     "weights are ignored; --weighted uses them"},
    {"g", "a b {'w': 1, 'c': 2}\nb c {}\n", "edges 3: a-b b-c", NULL},
    {"g", "Source,Target\n1,2\nSource,Target\n2,3\n", PATH_123, ""},
    {"g", "Id;Weight;To;From\n7;1;2;1\n8;1;3;2\n", PATH_123, "columns 4 and 3"},
    {"g", "\tsource_id\ttarget_id\n0\t1\t2\n1\t2\t3\n", PATH_123, NULL},
    {"g", "\"from\" \"to\"\n\"1\" 2 3\n\"2\" 1 2\n", PATH_123, "columns 2 and 3"},
    {"g", "Roads of 2020,,\n\nfrom,to,km\nA,B,3\nB,C,4\n", "edges 3: A-B B-C", "title"},
    {"g", "sep=;\nfrom;to\n1;2\n2;3\n", PATH_123, "title"},
    {"g", "My small road network\n1 2\n2 3\n", PATH_123, "title"},
    {"g", "left,right\n1,2\n2,3\n", PATH_123, "taken as a header"},
    {"g", "town,other,km\nA,B,3\nB,C,4\n", "edges 3: A-B B-C", "taken as a header"},
    {"g", "town,other\nA,B\nB,C\n", "edges 5: A-B B-C other-town", "--columns"},
    {"g", "town,other\nA,B\nB,C\n", "edges 3: A-B B-C", "", NULL, "Town,other"},
    {"g", "9 1 2\n9 2 3\n", PATH_123, NULL, NULL, "2,3"},
    {"g", "5 6 1\n6 7 1\n7 8 2\n5 6 -1\n", "edges 4: 5-6 6-7 7-8", "weights"},
    {"g", "u v\nv w\n", "edges 3: u-v v-w", ""},
    {"g", "A B 1\nD A 2\n", "edges 3: A-B A-D", NULL},
    {"g", "New York,\"Rome, \"\"NY\"\"\"\nNew York,x\n",
     "edges 3: \"New York\"-\"Rome, \"\"NY\"\"\" \"New York\"-x", ""},
    {"g", "New York\tOslo\nOslo\tSan Jose\n", "edges 3: \"New York\"-Oslo \"San Jose\"-Oslo", ""},
    {"g", "007 7\n7 0\n", "edges 3: 0-7 007-7", ""},
    {"g", "18446744073709551615 9223372036854775807\n",
     "edges 2: 18446744073709551615-9223372036854775807", ""},
    {"g", "1 2\n2 3\n3 4\n4 5\n5 total\n", "edges 6: 1-2 2-3 3-4 4-5 5-total",
     "\"total\" on line 5"},
    {"g.graph", "0 1\n1 2\n", "edges 3: 0-1 1-2", ""},
    {"g", "", "edges 0:", "no edges"},
};

static const ReadCase declared_formats[] = {
    {"g.graph", "% c\n4 2\n2\n% c\n1 3\n2\n\n\n", "metis 4: 1-2 2-3", ""},
    {"g.txt", "4 2\n2\n1 3\n2\n\n", "metis 4: 1-2 2-3", ""},
    {"g.txt", "3 3\n2 3\n1 3\n1 2\n", "metis 3: 1-2 1-3 2-3", ""},
    {"g.graph", "5 2\n2\n1 3\n2", "metis 5: 1-2 2-3", ""},
    {"g.graph", "3 2\n2\n3\n\n", "metis 3: 1-2 2-3", "one end only"},
    {"g.graph", "3 4\n2\n1 3\n2\n", "metis 3: 1-2 2-3", "both directions"},
    {"g.graph", "3 2 1\n2 9\n1 9 3 0.5\n2 0.5\n", "metis 3: 1-2 2-3", "weights"},
    {"g.graph", "3 2 010\n3 2\n3 1 3\n1 2\n", "metis 3: 1-2 2-3", "weights"},
    {"g.graph", "3 2 11 2\n3 3 2 1\n3 3 1 1 3 1\n1 1 2 1\n", "metis 3: 1-2 2-3", "weights"},
    {"g.graph", "3 2 100\n3 2\n3 1 3\n1 2\n", "metis 3: 1-2 2-3", "weights"},
    {"g.graph", "3 2 101\n3 2 1\n3 1 1 3 1\n1 2 1\n", "metis 3: 1-2 2-3", "weights"},
    {"g.graph", "3 2 110\n3 3 2\n3 3 1 3\n1 1 2\n", "metis 3: 1-2 2-3", "weights"},
    {"g.graph", "3 2 111\n3 3 2 1\n3 3 1 1 3 1\n1 1 2 1\n", "metis 3: 1-2 2-3", "weights"},
    {"g.txt", MATRIX "pattern symmetric\n%\n4 4 3\n2 1\n\n3 2\n3 3\n", "mtx 4: 1-2 2-3", ""},
    {"g", " %matrixmarket  MATRIX Coordinate complex hermitian\n2 2 1\n2 1 0 0\n", "mtx 2: 1-2",
     "weights"},
    {"g.mtx", "3 3 1\n1 2 1e3\n", "mtx 3: 1>2", "weights"},
    {"g.gr", "c\np sp 3 2\nc x\na 1 2 7\na 2 1 7\n", "dimacs 3: 1-2", "weights"},
    {"g.graph", "p col 3 2\nn 1 5\ne 1 2\ne 2 3\n", "dimacs 3: 1-2 2-3", "weights"},
    {"g", "p edge 3 4\ne 1 2\ne 2 3\n", "dimacs 3: 1-2 2-3", "both directions"},
    {"g", "p edge 3 1\nd 2 L2\nv 1 0 0\nx SEED 7\ne 1 2\n", "dimacs 3: 1-2", NULL},
    {"g",
     "<NUMBER OF NODES> 4\t\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 2\n" TNTP_HEAD
     "\t1\t2\t9\t;\n\t2\t3\t9;\n",
     "tntp 4: 1>2 2>3 zone:1 zone:2", "weights"},
    {"g", "<NUMBER OF NODES> 2\n" TNTP_HEAD " 700 900 5 ;\n", "tntp 2: 700>900", NULL},
    {"g", "<NUMBER OF LINKS> 2\n" TNTP_HEAD "1 2 5 ;\n~ 2 3 5 ;\n", "tntp 2: 1>2", "the 1 listed"},
    {"g", TNTP_HEAD "1 2 5 ;\n", "tntp 2: 2>5", NULL, NULL, "term node,Capacity"},
    {"g", TNTP_HEAD "1 2 5 ;\n", "tntp 2: 1>5", NULL, NULL, "1,3"},
    {"g.sif", "a pp b c\nd\nc pd e\n", "sif 5: a-b a-c c-e", ""},
    {"g.sif", "a b\tbinds to\tc\nlone one\n", "sif 3: \"a b\"-c", ""},
    {"g.sif", "1 2\n2 3\n", PATH_123, ""},
    {"g.adjlist", "1 2 3\n2 4 5\n", "adjlist 5: 1-2 1-3 2-4 2-5", ""},
    {"g.adjlist", "1 2 7\n1 3 7\n", "edges 3: 1-2 1-3", "--columns"},
    {"g", NETWORKX "a,b,c\nb\nc\nd\n", "adjlist 4: a-b a-c", ""},
    {"g", NETWORKX "(0, 0) (0, 1)\n(0, 1)\n", "adjlist 2: \"(0, 0)\"-\"(0, 1)\"", ""},
    {"g", NETWORKX "1 2\n2 {}\n3 {'weight': 4}\n2 0\n3 0\n", "adjlist 3: 1-2 1-3", "weights"},
    {"g", "a: b, c\nb: c\nd:\n", "adjlist 4: a-b a-c b-c", ""},
    {"g", "0 1 2\n1 2\n2 3\n3\n", "adjlist 4: 0-1 0-2 1-2 2-3", "--format edges"},
    {"g", "a;b;c\nb;a\nc;a\n", "adjlist 3: a-b a-c", "--format edges"},
    {"g", "5 6 7\n5 8\n", "adjlist 4: 5-6 5-7 5-8", "", "adjlist"},
    {"g.gr", "c\np tw 3 1\n1 2\n", "pace 3: 1-2", ""},
    {"g",
     "Creator \"x\"\ngraph\n[\n node [ id 4 ]\n node [ id 9 ]\n node [ id 2 ]\n edge [ source 4 "
     "target 9 ]\n]\n",
     "gml 3: 4-9", ""},
    {"g",
     "<?xml version=\"1.0\" encoding=\"UTF-16\"?>\n<graphml "
     "xmlns=\"http://graphml.graphdrawing.org/xmlns\"><graph edgedefault=\"directed\">"
     "<node id=\"a b\"/><node id=\"c\"/><edge source=\"c\" target=\"a b\"/></graph></graphml>\n",
     "graphml 2: c>\"a b\"", ""},
    {"g", "*Vertices 3\n1 \"a\"\n*Edges\n1 3\n", "pajek 3: 1-3", "--names label"},
};

static const ReadCase traps[] = {
    {"g", "4 5\n1 2\n1 3\n1 4\n2 3\n2 4\n", "edges 4: 1-2 1-3 1-4 2-3 2-4",
     "counts of nodes and edges"},
    {"g", "5 2\n0 1\n1 2\n", "edges 5: 0-1 1-2", "counts of nodes and edges"},
    {"g", "3 2\n2 1\n1 0\n", "edges 4: 0-1 1-2 2-3", "", NULL, "1,2"},
    {"g", "3 3\n1 2\n2 3\n3 1\n", "edges 3: 1-2 1-3 2-3", "counts of nodes and edges"},
    {"g", "3 4\n1 2\n2 3\n", PATH_123, "counts of nodes and edges"},
    {"g", "3 3 2\n1 2 7\n2 3 7\n", PATH_123, "counts of nodes and edges"},
    {"g", "0 5 6 1.5\n1 6 7 2.5\n2 5 9 0.5\n", "edges 4: 5-6 5-9 6-7", "column 1 counts the rows"},
    {"g", "0 0 1 1.5\n1 0 6 2.5\n2 1 2 0.5\n", "edges 4: 0-1 0-6 1-2", "columns 2 and 3"},
    {"g", "id u v length\n0 1 2 5\n1 2 3 5\n", PATH_123, "columns 2 and 3"},
    {"g", "% bip unweighted\n1 1\n2 1\n", "edges 2: 1-2", NULL, NULL, "1,2"},
    {"g", "% bip unweighted\n1 1\n2 1\n", "bipartite 3: L1-R1 L2-R1", "", "bipartite"},
    {"g", "# Nodes: 9 Edges: 9\n1 2\n2 3\n", PATH_123, "truncated"},
};

static const ReadCase refusals[] = {
    {"g", "4 9\n1 2\n2 3\n3 4\n", "g:1:", "truncated"},
    {"g", "1 0 25 x\n2 0 15 x\n3 1 50 x\n", "g:1:", "counts the rows"},
    {"g", "% bip unweighted\n1 1\n", "g:1:", "--format bipartite"},
    {"g", "% sym\n1 2 +1 10\n1 2 -1 11\n", "g:3:", "convert"},
    {"g.seq", "1 1 2\n", "g.seq:1:", "convert"},
    {"g", "# 3 3\n1 1 2\n1 2 3\n0 1 2\n", "g:2:", "convert"},
    {"g", "D 1 2\nq 1 3\n", "g:1:", "swapped"},
    {"g", "e 1 2\ne 2 3\n", "g:1:", "\"p\" line"},
    {"g", "digraph G {\n a -> b\n}\n", "g:1:", "DOT"},
    {"g", "1 2 3 4\n2 1\n3 1 4\n", "g:2:", "adjacency lists"},
    {"g", "Oslo Rome\nNew York Oslo\n", "g:2:", "quote labels"},
    {"g", "5 6 1\n6 7 1\n7 8 1\n5 6 -1\n", "g:4:", "sign"},
    {"g", "5 6 7\n6 7 8\n7 8 9 5\n8 9\n", "g:3:", "adjacency lists"},
    {"g", "1 2\n3\n4 5\n", "g:2:", "column 2"},
    {"g", "1,2\n3,,4\n4,5\n", "g:2:", "column 2"},
    {"g", "a,b\n\"c,d\ne,f\n", "g:2:", "quote"},
    {"g", "1 2\n2 -3\n", "g:2:", "\"-3\""},
    {"g", "1 2\n2 1.23457E+11\n", "g:2:", "\"1.23457E+11\""},
    {"g", "1 2\n2 1.000\n", "g:2:", "\"1.000\""},
    {"g", "1 2\n2 2.55e+01\n", "g:2:", "\"2.55e+01\""},
    {"g", "1,2\n#N/A,3\n", "g:2:", "spreadsheet"},
    {"g", "1 2\n2 18446744073709551616\n", "g:2:", "overflows"},
    {"g", "# Nodes: 9 Edges: 9\n1 2\n2 3", "g:3:", "truncated"},
    {"g", "a,b\n1,2\n", "g:1:", "no header row", NULL, "x,y"},
    {"g", "p tw 2 1\n1 2\n", "g:1:", "--columns is for edge lists", NULL, "1,2"},
    {"g", "1 2\n", "unknown format", "metis", "xlsx"},
    {"g.graph", "4 3\n2\n1 3\n", "g.graph:3:", "truncated"},
    {"g.txt", "6 5\n2\n1 3\n2 4\n", "g.txt:4:", "truncated"},
    {"g.graph", "2 1\n2\n3\n", "g.graph:3:", "outside the declared range"},
    {"g.graph", "2 1\n2\n1\n1\n", "g.graph:4:", "more lines"},
    {"g.graph", "4 5\n2\n1 3\n2\n\n", "g.graph:5:", "declares 5 edges"},
    {"g.graph", "2 1 1\n2 5\n1\n", "g.graph:3:", "a weight"},
    {"g.graph", "2 1 7\n2\n1\n", "g.graph:1:", "code"},
    {"g.graph", "1000000000000 1\n2\n", "g.graph:1:", "limit"},
    {"g", MATRIX "real general\n2 3 1\n1 3 1\n", "g:2:", "rectangular"},
    {"g", "%%MatrixMarket matrix array real general\n2 2\n1\n", "g:1:", "array"},
    {"g", MATRIX "pattern general\n2 2 2\n1 2\n", "g:3:", "truncated"},
    {"g", MATRIX "pattern general\n2 2 1\n1 2\n2 1\n", "g:4:", "more entries"},
    {"g", MATRIX "pattern general\n2 2 1\n0 1\n", "g:3:", "outside the declared range"},
    {"g", "p tw 1000000000000 1\n", "g:1:", "limit"},
    {"g", "p tw 5 1000000000000\n", "g:1:", "limit"},
    {"g", "p edge 3 3\ne 1 2\n", "g:2:", "truncated"},
    {"g", "p edge 3 1\ne 1 99999999999999999999\n", "g:2:", "overflows"},
    {"g", "<NUMBER OF LINKS> 2\n" TNTP_HEAD "1 2 5 ;\n", "g:6:", "truncated"},
    {"g", TNTP_HEAD "1 2 5 ;\n2 3", "g:6:", "truncated"},
    {"g", TNTP_HEAD "1 2 5 ;\n2 x 5 ;\n", "g:6:", "a node's number"},
    {"g", TNTP_HEAD "1 2 5 ;\n", "g:5:", "the column \"b\"", NULL, "Capacity,b"},
    {"g", "<NUMBER OF NODES> 1000000000000\n", "g:1:", "limit"},
    {"g", "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 6\nOrigin 1\n2 : 6;\n", "g:2:", "trips"},
    {"g", "a pp b\nb c\n", "g:2:", "SIF row", "sif"},
    {"g", "a pp b c\nb pp c\nc pp a\n", "g:2:", "--format sif"},
    {"g", NETWORKX "1 2\n2 {}\n", "g:5:", "truncated"},
    {"g", "1 2\n", "g:1:", "--names is for", NULL, NULL, "label"},
    {"g", "p edge 3 1\nz 1 2\n", "g:2:", "expected an edge"},
    {"g", "graph [\n node [ id 1 ]\n edge [ source 1\n", "g:3:", "GML"},
    {"g", "*Vertices 1000000000000\n", "g:1:", "limit"},
};

static void edge_lists_are_read(void) { ASSERT_ALL_READ(edge_lists); }
static void declared_formats_are_read(void) { ASSERT_ALL_READ(declared_formats); }
static void traps_are_handled_with_a_note(void) { ASSERT_ALL_READ(traps); }
static void the_rest_is_refused_with_line_and_cause(void) { ASSERT_ALL_REFUSED(refusals); }

enum { LONG_FILE_LINES = 200000, LONG_FILE_NODES = 50000 };

/* Plain pairs, with `odd` in place of one line. Each line `i` joins two nodes that depend on i. */
static void write_long_file(const char *head, const char *end, uint32_t odd_line, const char *odd) {
  enter_scratch_folder();
  FILE *file = fopen("long", "w");
  assert_non_null(file);
  fputs(head, file);
  for (uint32_t i = *head ? 2 : 1; i <= LONG_FILE_LINES; i++)
    if (i == odd_line)
      fprintf(file, "%s%s", odd, end);
    else
      fprintf(file, "%u %u%s", 1 + i % LONG_FILE_NODES, 1 + i / 3 % LONG_FILE_NODES, end);
  assert_int_equal(fclose(file), 0);
}

static void long_plain_files_read_alike_on_any_threads(void) {
  const char *const heads[] = {"", "p tw 50000 199999\n"};
  for (size_t head = 0; head < LENGTH(heads); head++) {
    /* A trailing blank keeps every line off the fast path. */
    write_long_file(heads[head], " \n", 150001, "7   9");
    const char *expected = read_graph("long", (ReadOptions){0}).summary;
    assert_contains(expected, " 7-9");
    for (uint32_t threads = 1; threads <= 5; threads += 2) {
      write_long_file(heads[head], threads == 3 ? "\r\n" : "\n", 150001, "7   9");
      assert_true(strcmp(read_graph("long", (ReadOptions){.threads = threads}).summary, expected) ==
                  0);
      write_long_file(heads[head], threads == 5 ? "\r\n" : "\n", 170003, "7");
      assert_contains(read_graph("long", (ReadOptions){.threads = threads}).failure.message,
                      "long:170003:");
    }
  }
  write_long_file(heads[1], "\n", 90001, "7 50001");
  assert_contains(read_graph("long", (ReadOptions){.threads = 3}).failure.message, "long:90001:");
}

/* Stretches of arcs and of edges, with a loop now and then. */
static ReadResult read_long_dimacs(const char *end, const char *odd, ReadOptions options) {
  enum { LINES = 30000, STRETCH = 9000, NODES = 5000 };
  enter_scratch_folder();
  FILE *file = fopen("long", "w");
  assert_non_null(file);
  fprintf(file, "p sp %d %d\n", NODES, LINES - 1);
  for (uint32_t i = 2; i <= LINES; i++)
    fprintf(file, "%c %u %u %u%s%s", "ae"[i / STRETCH % 2], 1 + i % NODES, 1 + i / 3 % NODES,
            i % 97, i == 20001 ? odd : "", end);
  assert_int_equal(fclose(file), 0);
  return read_graph("long", options);
}

static void long_dimacs_files_keep_their_weights_and_directions(void) {
  for (int weighted = 0; weighted < 2; weighted++) {
    ReadOptions options = {.weighted = weighted};
    const char *expected = read_long_dimacs(" \n", "", options).summary;
    assert_contains(expected, weighted ? " 3>1=2 " : " 3>1 ");
    for (options.threads = 1; options.threads <= 3; options.threads += 2)
      assert_true(strcmp(read_long_dimacs("\n", "", options).summary, expected) == 0);
  }
  assert_contains(read_long_dimacs("\n", "x", (ReadOptions){.weighted = true}).failure.message,
                  "long:20001:");
}

static void sparse_ids_take_memory_by_their_count(void) {
  Names names = {0};
  for (Name name = 1; name <= 1000; name++)
    assert_int_equal(names_add(&names, name << 40), name - 1);
  assert_int_equal(names_find(&names, (Name)500 << 40), 499);
  assert_in_range(names.by_small_number.room + names.by_number.room, 1000, 4096);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(edge_lists_are_read),
                                     TEST(declared_formats_are_read),
                                     TEST(traps_are_handled_with_a_note),
                                     TEST(the_rest_is_refused_with_line_and_cause),
                                     TEST(long_plain_files_read_alike_on_any_threads),
                                     TEST(long_dimacs_files_keep_their_weights_and_directions),
                                     TEST(sparse_ids_take_memory_by_their_count)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
