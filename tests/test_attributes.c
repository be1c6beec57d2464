/* GraphML, GEXF, GML and Pajek as their writers have them, --names, and their limits. */
#include "engine/io/lines.h"
#include "tests/support/reading.h"

#include "tests/support/testing.h"

#define GRAPHML(keys, graph) "<graphml xmlns='urn:x'>" keys "<graph>" graph "</graph></graphml>\n"
#define KEY(name) "<key id='k' for='node' attr.name='" name "' attr.type='vector_float'/>"
#define NODE(id, value) "<node id='" id "'><data key='k'>" value "</data></node>\n"
#define A_B "<node id='a'/><node id='b'/>"
#define EDGE_A_B "<edge source='a' target='b'/>"
#define YED_NODE                                                                                   \
  "<node id='a'><data "                                                                            \
  "key='k'><y:ShapeNode><y:NodeLabel>Two\nlines<y:LabelModel/></y:NodeLabel></y:ShapeNode></"      \
  "data></node>"
#define GEXF(head, graph)                                                                          \
  "<?xml version='1.0'?>\n<gexf><meta><node/></meta><graph " head ">" graph "</graph></gexf>"
#define GEXF_NAMED                                                                                 \
  GEXF("", "<attributes class='node'><attribute id='0' title='city'/></attributes>"                \
           "<attributes class='edge'><attribute id='0' title='km'/></attributes><nodes>"           \
           "<node id='a' label='x'><attvalues><attvalue for='0' value='Bern'/></attvalues></node>" \
           "<node id='b' label='y'><attvalues><attvalue for='0' value='Chur'/></attvalues></node>" \
           "</nodes><edges>" EDGE_A_B "</edges>")
#define GML_LABELS                                                                                 \
  "graph [ node [ label \"1\" id 0 ] node [ id 1 label \"2\" ] edge [ source 0 target 1 ] ]"
#define PAJEK_LABELS                                                                               \
  "*vertices 2\n1 \"a \"b\"\" 0 0 box team red\n2 R&amp;D 0.5 0.5 team blue\n*edges\n1 2\n"

static const ReadCase xml[] = {
    {"g", GRAPHML(KEY("id"), NODE("a", "b") NODE("b", "3") EDGE_A_B), "graphml 2: a-b",
     "--names id"},
    {"g", GRAPHML(KEY("pos"), EDGE_A_B NODE("a", "0x1p+0, 2") NODE("b", "")), "graphml 2: a-b", ""},
    {"g",
     GRAPHML("",
             "<node id='g'><graph>" A_B EDGE_A_B "</graph></node><edge source='g' target='a'/>"),
     "graphml 3: a-b a-g", ""},
    {"g", GRAPHML("", A_B "<data key='k'><graph><node id='c'/></graph></data>"), "graphml 2:", ""},
    {"g",
     GRAPHML("",
             "<node id='R&amp;D'/><node id='&#252;'/><edge source='R&#38;D' target='\xc3\xbc'/>"),
     "graphml 2: R&D-\xc3\xbc", ""},
    {"g", GRAPHML("", A_B "<node id='\xfc'/><edge source='a' target='&#252;'/>"),
     "graphml 3: a-\xc3\xbc", "Windows-1252"},
    {"g", "\n\n" GRAPHML("", "<node id='a'/>\n" EDGE_A_B), "graphml 2: a-b",
     "g:4: an edge ends at b"},
    {"g", GRAPHML("", A_B A_B "<edge source='a' target='b' directed='true'/>"), "graphml 2: a>b",
     ""},
    {"g",
     "<g:graphml xmlns:g='urn:x'><g:graph edgedefault='directed'>" A_B
     "<g:edge source='a' target='b' directed='false'/></g:graph></g:graphml>",
     "graphml 2: a>b b>a", "both ways"},
    {"g",
     GRAPHML("<key id='w' for='edge' attr.name='weight'><default>2</default></key>", A_B EDGE_A_B),
     "graphml 2: a-b", "weights"},
    {"g", "<!DOCTYPE graphml SYSTEM 'absent.dtd'>" GRAPHML("", A_B), "graphml 2:", ""},
    {"g",
     GEXF("",
          "<nodes><node id='g'><nodes>" A_B "</nodes></node></nodes><edges>" EDGE_A_B "</edges>"),
     "gexf 3: a-b", ""},
    {"g", GEXF("defaultedgetype='directed'", A_B "<edge source='a' target='b' weight='2'/>"),
     "gexf 2: a>b", "weights"},
    {"g", GEXF("mode='dynamic'", A_B EDGE_A_B), "gexf 2: a-b", "times are ignored"},
};

static const ReadCase gml_and_pajek[] = {
    {"g",
     "graph\n[\n Creator Gephi\n# ]\n node\n [ id 9000000001 x +INF ] node [id -2]\n edge [ id 0 "
     "source 9000000001 target -2 ] ]",
     "gml 2: -2-9000000001", ""},
    {"g",
     "Creator \"x\" graph [ edge [ source \"a\" target \"b c\" value 2 ] node [ id \"a\" ] node [ "
     "id \"b c\" ] ]",
     "gml 2: \"b c\"-a", "weights"},
    {"g",
     "graph [ node [ id 007 note \"] #\n[\" graphics [ id 5 ] ] node [ id 1 ] edge [ source 7 "
     "target 1 ] directed 1 ]",
     "gml 2: 7>1", ""},
    {"g", "graph [ node [ id 1 label \"1\" ] ]", "gml 1:", ""},
    {"g", "a title\n% c\n*Vertices 4\n*Arcs :1 \"likes\"\n1 2 0.5 c Red\n*Edgeslist\n2 3 -4\n",
     "pajek 4: 1>2 2>3 2>4 3>2 4>2", "weights"},
    {"g", "*Network n\n*Vertices 3\n*Matrix\n0 1 0.0\n0 0\n2.5\n0 0 0e+10\n", "pajek 3: 1>2 2>3",
     NULL},
    {"g", "*Vertices 3 1\n*Matrix\n0 1\n", "pajek 3: 1-3", NULL},
    {"g", "*Network n\n*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n7\n", "pajek 2: 1-2",
     ""},
    {"g", "*Vertices 2\n1 \"1\"\n", "pajek 2:", "truncated"},
};

static const ReadCase naming[] = {
    {"g", "graph [ node [ id 0 label \"a\" ] ]",
     "gml 1:", "node 0 has the attribute label \"a\"; to name them by that, give --names label"},
    {"g", GML_LABELS, "gml 2: 1-2", "", .names = "label"},
    {"g", GML_LABELS, "gml 2: 0-1", "", .names = "id"},
    {"g",
     "graph [ node [ id 0 label \"&uuml;&#x20AC;&lt;\" ] node [ id 5 label \"A&B&#0;\" ] edge [ "
     "source 0 target 5 ] ]",
     "gml 2: \"A&B&#0;\"-\xc3\xbc\xe2\x82\xac<", "", .names = "label"},
    {"g", GRAPHML(KEY("name"), NODE("a", " b ") NODE("b", "<![CDATA[<c>]]>") EDGE_A_B),
     "graphml 2: <c>-b", "", .names = "name"},
    {"g", GRAPHML("", NODE("a", "x") "<node id='b'/>" EDGE_A_B), "graphml 2: b-x", "1 of 2",
     .names = "k"},
    {"g", GRAPHML("", YED_NODE "<node id='b'/>" EDGE_A_B), "graphml 2: \"Two lines\"-b", NULL,
     .names = "label"},
    {"g",
     "graph [ node [ id 0 label \"a \\\"b\\\" c\" ] node [ id 1 label \"C:\\\" x \"y\" ] edge [ "
     "source 0 target 1 ] ]",
     "gml 2: \"a \"\"b\"\" c\"-C:\\", "", .names = "label"},
    {"g", GEXF_NAMED, "gexf 2: a-b", "--names label"},
    {"g", GEXF_NAMED, "gexf 2: x-y", "", .names = "label"},
    {"g", GEXF_NAMED, "gexf 2: Bern-Chur", "", .names = "city"},
    {"g", PAJEK_LABELS, "pajek 2: 1-2", "--names label"},
    {"g", PAJEK_LABELS, "pajek 2: \"a \"\"b\"\"\"-R&D", "", .names = "label"},
    {"g", PAJEK_LABELS, "pajek 2: blue-red", "", .names = "team"},
};

static const ReadCase refusals[] = {
    {"g", GRAPHML("", A_B "\n<hyperedge/>"), "g:2:", "hyperedge"},
    {"g", GRAPHML("", A_B "</graph>\n<graph>"), "g:2:", "second graph"},
    {"g", GRAPHML("", A_B) GRAPHML("", A_B), "g:2:", "second graph"},
    {"g", GRAPHML("", "<node id='a'><locator/></node>"), "g:1:", "another file"},
    {"g", GRAPHML("", "<node id='a'><node id='b'/></node>"), "g:1:", "not directly inside"},
    {"g", GRAPHML("", "<node/>"), "g:1:", "id is missing"},
    {"g", GRAPHML("", "<node id='1'/>\n<node id='1.0'/>"), "g:2:", "cannot be told apart"},
    {"g", GRAPHML("", "<edge source='a'/>"), "g:1:", "no target"},
    {"g", GRAPHML("", "\n<node id='R&D'/>"), "g:2:", "bad XML"},
    {"g", "<graphml><graph>\n" A_B, "g:2:", "truncated"},
    {"g", "<graphml/>\n", "g:", "no <graph>"},
    {"g", "<!DOCTYPE g [<!ENTITY a 'b'>]>" GRAPHML("", ""), "g:1:", "entities"},
    {"g", "<?xml version='1.0' encoding='runes'?>" GRAPHML("", ""), "g:1:", "\"runes\""},
    {"g", "<?xml version='1.0'?>\n<graph label='x'/>", "g:2:", "XGMML"},
    {"g", "<?xml version='1.0'?><shelf/>", "g:1:", "<shelf>"},
    {"g", GEXF("", "</graph><graph>"), "g:2:", "second graph"},
    {"g", "graph [ ]\ngraph [ ]", "g:2:", "second graph"},
    {"g", "graph [ node [ id 1 graph [ ] ] ]", "g:1:", "nested graph"},
    {"g", "graph [ node [ id 1 ] ]\nedge [ source 1 target 1 ]", "g:2:", "outside"},
    {"g", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "g:2:", "line 1 has the id 1"},
    {"g", "graph [ node [ id 1 ]\nedge [ source 1 target 2 ]\n]", "g:2:", "no node has that id"},
    {"g", "graph [ edge [ source 1 target 2 target 3 ] ]", "g:1:", "hyperedge"},
    {"g", "graph [ node [ label \"a\" ] ]", "g:1:", "no id"},
    {"g", "graph [\nnode [ label \"a ]\n]\n", "g:2:", "quote is not closed"},
    {"g", "graph [ a\\\"b\\\" ]", "g:1:", "escaped quote"},
    {"g", "graph [ ]\n]", "g:2:", "closes no"},
    {"g", "*Vertices 2\n*Edges\n1 3\n", "g:3:", "outside the declared range"},
    {"g", "*Vertices 2\n*Matrix\n0 1\n1\n", "g:4:", "truncated"},
    {"g", "*Vertices 1\n*Matrix\n0 1\n", "g:3:", "more than its 1 cells"},
    {"g", "*Vertices 2\n*Edges\n*Network b\n", "g:3:", "second graph"},
    {"g", "*Vertices 2\n*Events\n", "g:2:", "*Events"},
    {"g", GML_LABELS, "g:1:", "--names label or --names id"},
    {"g", "*Vertices 2\n1 \"0\"\n2 \"1\"\n*Edges\n1 2\n", "g:", "--names label or --names id"},
    {"g", "<!DOCTYPE graphml SYSTEM 'absent.dtd'>" GRAPHML("", "\n<node id='M&uuml;n'/>"),
     "g:2:", "uuml"},
    {"g", GEXF_NAMED, "g:2:", "--names can be id, label, city", .names = "town"},
    {"g", GRAPHML(KEY("n"), NODE("a", "x") NODE("b", "x")), "g:2:", "both node a and node b",
     .names = "n"},
};

static void xml_is_read(void) { ASSERT_ALL_READ(xml); }
static void gml_and_pajek_are_read(void) { ASSERT_ALL_READ(gml_and_pajek); }
static void nodes_take_the_chosen_names(void) { ASSERT_ALL_READ(naming); }
static void what_cannot_be_read_is_named(void) { ASSERT_ALL_REFUSED(refusals); }

static ReadResult read_repeated(const char *start, const char *piece, size_t copies,
                                const char *end) {
  Bytes text = {0};
  APPEND(text, start, strlen(start));
  for (size_t i = 0; i < copies; i++) APPEND(text, piece, strlen(piece));
  APPEND(text, end, strlen(end) + 1);
  const ReadResult result = read_case(&(ReadCase){.name = "g", .text = text.at});
  RELEASE(text);
  return result;
}

static void limits_hold_exactly_and_refuse_at_once(void) {
  assert_contains(read_repeated("graph [", " a [", MAX_NESTING - 1, "").failure.message,
                  "truncated");
  assert_contains(read_repeated("graph [", " a [", MAX_NESTING, "").failure.message,
                  "g:1: the nesting");
  assert_contains(read_repeated("<gexf>", "<a>", MAX_NESTING - 1, "").failure.message, "truncated");
  assert_contains(read_repeated("<gexf>", "<a>", MAX_NESTING, "").failure.message,
                  "g:1: the nesting");
  static const char *const starts[] = {"graph [ a \"", "<gexf a='", "<gexf><!--",
                                       "<graphml><graph><node id='a'><data>", "a,b\nb,c\nc,\""};
  static const char line[] = "sixty-four bytes of text that go on and on, and never do end...\n";
  for (size_t i = 0; i < LENGTH(starts); i++)
    assert_contains(read_repeated(starts[i], line, MAX_VALUE_BYTES / 60, "").failure.message,
                    "limit of 16 MiB");
  assert_reads_as(read_repeated("<gexf><graph a='", line, MAX_VALUE_BYTES / 70, "'/></gexf>"),
                  "gexf 0:", "");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(xml_is_read), TEST(gml_and_pajek_are_read), TEST(nodes_take_the_chosen_names),
      TEST(what_cannot_be_read_is_named), TEST(limits_hold_exactly_and_refuse_at_once)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
