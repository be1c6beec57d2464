/* Which columns of a table are the ends, and tables that are no edge list. */
#include "tests/support/reading.h"

#include "tests/support/testing.h"

#define PATH_ABC "edges 3: a-b b-c"
#define PATH_1234 "edges 4: 1-2 2-3 3-4"

static const ReadCase headers[] = {
    {"g", "# time,source,target\n2,1,2\n2,2,3\n", PATH_123, "columns 2 and 3"},
    {"g", "sep=;\n# time;source;target\n2;1;2\n2;2;3\n", PATH_123, "columns 2 and 3"},
    {"g", "% Columns: id from to\n2 1 2\n1 2 3\n", PATH_123, "columns 2 and 3"},
    {"g", "# source to target\n1 2 3\n2 3 1\n", PATH_123, "columns 1 and 2"},
    {"g", "#when\tx\ty\n2\t1\t2\n2\t2\t3\n", PATH_123, NULL, NULL, "x,y"},
    {"g", "# from to\n3 2\n1 2\n2 3\n", PATH_123, "counts of nodes and edges"},
    {"g", "from\tto\n1\ta\tb\n2\tb\tc\n", PATH_ABC, "columns 2 and 3"},
    {"g", "from to km\n1 5 6 0.5\n2 6 7 1.5\n", "edges 3: 5-6 6-7", "columns 2 and 3"},
    {"g", "\"x\" \"y\"\n\"4\" 1 2\n\"9\" 2 3\n", PATH_123, "columns 2 and 3"},
    {"g", "from,to\n1,2,9\n2,3,9\n", PATH_123, "columns 1 and 2"},
    {"g", ",left,right\n0,a,b\n1,b,c\n", PATH_ABC, "columns 2 and 3"},
    {"g", "\"\",\"p\",\"q\"\n\"x\",\"a\",\"b\"\n\"y\",\"b\",\"c\"\n", PATH_ABC, "columns 2 and 3"},
    {"g", ",0,1\n0,1,2\n1,2,3\n", PATH_123, "columns 2 and 3"},
    {"g", "\t0\t1\n0\t1\t2\n1\t2\t3\n", PATH_123, "columns 2 and 3"},
    {"g", "row,column,value\n1,2,3\n2,3,4\n", PATH_123, "columns 1 and 2"},
    {"g", "year,p,q\n2,1,2\n2,2,3\n", PATH_123, "headed as an index or a time"},
    {"g", ":START_ID,role,:END_ID\na,x,b\nb,y,c\n", PATH_ABC, "columns 1 and 3"},
    {"g", ":TYPE,p:START_ID(P),:END_ID(F)\nx,1,2\nx,2,3\n", PATH_123, "--format bipartite"},
    {"g", "_id,name,_start,_end\n1,a,,\n2,b,,\n7,c,,\n,,1,2\n", "edges 3: 1-2", NULL},
    {"g", "LINKID,FNODE_,TNODE_\n2,1,2\n1,2,3\n", PATH_123, "columns 2 and 3"},
    {"g", "NO;FROMNODENO;TONODENO\n7;1;2\n9;2;3\n", PATH_123, "columns 2 and 3"},
    {"g", "ride,start_time,end_time,start_station_id,end_station_id\nx,1,5,a,b\ny,2,6,b,c\n",
     PATH_ABC, "columns 4 and 5"},
    {"g", "p,q,start,end\n1,2,2020-01-01,2020-02-01\n2,3,2020-01-01,2020-03-01\n", PATH_123,
     "columns 1 and 2"},
    {"g", "node1,node2\na,b\nb,c\n", PATH_ABC, "taken as a header"},
    {"g", "node1 node2\nnode3 node4\n", "edges 4: node1-node2 node3-node4", ""},
    {"g", "BRCA1 BRCA2\na b\n", "edges 4: BRCA1-BRCA2 a-b", ""},
    {"g", "a b 1 2\nb c 3 4\n", PATH_ABC, "columns 1 and 2"},
    {"g", "0,1\n1,2\n", "edges 3: 0-1 1-2",
     "g:1: \"0,1\" is read as an edge, but may be the header"},
    {"g", "0,1\na,b\nb,c\n", PATH_ABC, "taken as a header"},
};

static const ReadCase data[] = {
    {"g", "20 1 2\n20 2 3\n40 3 4\n", PATH_1234,
     "columns 2 and 3, since column 1 holds ids or times, so the first edge is \"1\" to \"2\"; "
     "--columns"},
    {"g", "1300000000 1 2\n1300000009 3 4\n", "edges 4: 1-2 3-4", "holds times"},
    {"g", "2020-01-31 09:15:00 a b\n2020-02-01 10:00:00 b c\n", PATH_ABC, "columns 3 and 4"},
    {"g", "31.1.2020;a;b\n1.2.2020;b;c\n", PATH_ABC, "holds times"},
    {"g", "id,p,q\n1,1,2\n2,2,3\n3,3,4\n", PATH_1234, "counts the rows"},
    {"g", "a pp b\nc pd d\n", "edges 4: a-b c-d", "relations"},
    {"g", "e1,a,b\ne2,b,c\n", PATH_ABC, "columns 2 and 3"},
    {"g", "0.5 1 2\n2 2 3\n", PATH_123, "holds fractions"},
    {"g", "1 -> 2\n3 -> 4\n", "edges 4: 1>2 3>4", "holds arrows"},
    {"g", "a likes b\nb knows c\n", PATH_ABC, "holds relations"},
    {"g", "1 0.5 2\n2 1.5 3\n", PATH_123, "columns 1 and 3"},
    /* These only resemble them. */
    {"g", "2 3 4\n2 4 5\n2 5 3\n", "edges 4: 2-3 2-4 2-5", "columns 1 and 2"},
    {"g", "ann 1 1\nbob 2 1\ncy 2 2\n", "edges 5: 1-ann 2-bob 2-cy", "columns 1 and 2"},
    {"g", "10.0.0.1 10.0.0.2 80 81\n10.0.0.2 10.0.0.3 81 80\n",
     "edges 3: 10.0.0.1-10.0.0.2 10.0.0.2-10.0.0.3", "columns 1 and 2"},
    {"g", "1 2 1300000000\n2 3 1300000009\n", PATH_123, "columns 1 and 2"},
};

static const ReadCase rows[] = {
    {"g", "(0, 0) (0, 1) {}\n(0, 1) a {'w': (1, 2)}\n",
     "edges 3: \"(0, 0)\"-\"(0, 1)\" \"(0, 1)\"-a", NULL},
    {"g", "(1, (2, 3)),(4, 5)\n", "edges 2: \"(1, (2, 3))\"-\"(4, 5)\"", ""},
    {"g", "(0, 0) (0, 1)\n", "edges 2: \"(0, 0)\"-\"(0, 1)\"", ""},
    {"g", "a (0, 1)\nb (0, 1)\n", "edges 3: \"(0, 1)\"-a \"(0, 1)\"-b", ""},
    {"g", "a b {'n': \"O'Hare x\", 'k': 1}\nb c {}\n", PATH_ABC, NULL},
    {"g", "a -- b;\nb -- c;\n", PATH_ABC, "arrows"},
    {"g", "from,to,w\n0,1,1\n1,0,1\n1,1,1\n", "edges 2: 0-1", "weights"},
    {"g", "[1, 2]\n[2, 3]\n", PATH_123, ""},
    {"g", "(1, 2)\n(2, 3)\n", PATH_123, ""},
    {"g", "('a', 'b', 2.5),\n('b', 'c', 1)\n", "edges 3: a-b=2.5 b-c=1", "", .weighted = true},
    {"g", "(a b\n(a c)\n", "edges 3: (a-b (a-c)", ""},
    {"g", "{1F},{2F}\n", "edges 2: {1F}-{2F}", ""},
    {"g", "a,#b\n#b,c\n", "edges 3: \"#b\"-a \"#b\"-c", ""},
    {"g", "#b,c\na,c\n", "edges 2: a-c",
     "g:1: the line is skipped as a comment, but may be an edge"},
    {"g", "1 2\n#3 4\n# 5 6\n2 3\n", PATH_123,
     "g:2: the line is skipped as a comment, but may be an edge (1 such"},
    {"g", "4\n0 1\n1 2\n", "edges 4: 0-1 1-2", "count of nodes"},
    {"g", "2\n1 2\n2 3\n", PATH_123, "count of edges"},
    {"g", "3\n2\n1 2\n2 3\n", PATH_123, "the next as that of edges"},
    {"g", "from,to,\"a\nnote\"\n1,2,\"x\n\n# y\n7,8\nz \"\"q\"\"\n\"\n2,3,\n", PATH_123, "weights"},
    {"g", "\"a\nb\",c\n", "edges 2: \"a b\"-c", "line break"},
};

static const ReadCase refusals[] = {
    {"g", ";a;b\na;0;1\nb;1;0\n", "g:1:", "adjacency matrix"},
    {"g", "a\tb\tc\na\t5\t2\t\nb\t2\t5\t1\nc\t\t1\t5\n", "g:1:", "adjacency matrix"},
    {"g", "a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "g:1:", "adjacency matrix"},
    {"g", "0 2.5 0\n2.5 0 7\n0 7 0\n", "g:1:", "adjacency matrix"},
    {"g", "x,1,0,0,1,1\ny,0,1,0,1,0\n", "g:1:", "adjacency matrix"},
    {"g", "3\n0 1 0\n1 0 1\n0 1 0\n", "g:1:", "adjacency matrix"},
    {"g", ",V1,V2,V3\n1,0,2,0\n2,2,0,1\n3,0,1,0\n", "g:1:", "adjacency matrix"},
    {"g", "Id,Label,timeset\n1,a,\n", "g:1:", "table of nodes"},
    {"g", "SUID,name,shared name\n7,a (pp) b,a (pp) b\n", "g:1:", "Cytoscape"},
    {"g", "DGS004\nnull 0 0\nan a\n", "g:1:", "DGS"},
    {"g", "DGS004\nnull 0 0\nae e a b\n", "g:1:", "DGS", NULL, "1,2"},
    {"g", "nodedef>name VARCHAR,label VARCHAR\na,b\n", "g:1:", "GDF"},
    {"g", "DL n=3\nformat = edgelist1\ndata:\n1 2\n", "g:1:", "UCINET"},
    {"g", "// made\nstrict graph G\n{\na -- b\n}\n", "g:1:", "DOT"},
    {"g", "{\"nodes\": [], \"links\": []}\n", "g:1:", "JSON"},
    {"g", "1 a\n2 b\n#\n1 2\n", "g:3:", "Trivial Graph Format"},
    {"g", "a b {}\nNew York b {}\n", "g:2:", "quote labels"},
    {"g", "3\n9\n1 2\n2 3\n", "g:1:", "truncated"},
    {"g", "1\n1 2\n2 3\n", "g:1:", "looks like a count"},
};

static void headers_name_the_ends(void) { ASSERT_ALL_READ(headers); }
static void the_data_shows_the_ends(void) { ASSERT_ALL_READ(data); }
static void unusual_rows_are_read(void) { ASSERT_ALL_READ(rows); }
static void other_tables_are_refused_by_name(void) { ASSERT_ALL_REFUSED(refusals); }

/* The first rows of a large sorted list meet few nodes at both ends. The same edges must come of
 * it, with a weight after them or another column before or between. */
static void large_sorted_lists_keep_their_ends(void) {
  static const char *const layouts[] = {"%1$u %2$u %3$u%4$.0s\n", "%4$s%3$u %1$u %2$u\n",
                                        "%1$u %4$s%3$u %2$u\n", "9000%3$u %1$u %2$u%4$.0s\n"};
  const char *wanted = NULL;
  for (size_t i = 0; i < LENGTH(layouts); i++) {
    Bytes text = {0};
    uint64_t seed = 1;
    for (uint32_t edge = 0; edge < 4000; edge++) {
      char row[64];
      const uint32_t head = draw(&seed, 2000), other = draw(&seed, i == 2 ? 3 : 2000);
      snprintf(row, sizeof row, layouts[i], edge / 2, head, other, "x");
      APPEND(text, row, strlen(row));
    }
    PUSH(text, '\0');
    const ReadResult result = read_case(&(ReadCase){.name = "g", .text = text.at});
    if (!i) wanted = result.summary;
    assert_reads_as(result, wanted, i ? "and 3, since" : "columns 1 and 2, so");
    assert_null(strstr(strstr(result.notes, "--columns") + 1, "--columns"));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(headers_name_the_ends), TEST(the_data_shows_the_ends), TEST(unusual_rows_are_read),
      TEST(other_tables_are_refused_by_name), TEST(large_sorted_lists_keep_their_ends)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
