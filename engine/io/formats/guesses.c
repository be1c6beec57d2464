#include "engine/io/formats/guesses.h"

/* clang-format off */
const SuffixHint suffix_hints[] = {
    {".mtx",     FORMAT_MATRIX},
    {".mm",      FORMAT_MATRIX},
    {".graph",   FORMAT_METIS},
    {".metis",   FORMAT_METIS},
    {".chaco",   FORMAT_METIS},
    {".sif",     FORMAT_SIF},
    {".adjlist", FORMAT_ADJACENCY},
    {0}};

const UnreadFormat unread_binaries[] = {
    {"\xd0\xcf\x11\xe0", "an Excel workbook"},
    {"PAR1",             "Parquet"},
    {"ARROW1",           "Arrow or Feather"},
    {"SQLite format",    "an SQLite database or GeoPackage"},
    {"\x80\x04",         "a Python pickle"},
    {"\x80\x05",         "a Python pickle"},
    {"\x93NUMPY",        "a NumPy array"},
    {"RDX",              "R data"},
    {"X\n",              "R data"},
    {"MATLAB",           "MATLAB data"},
    {"\x89HDF",          "HDF5"},
    {"7z\xbc\xaf",       "a 7-Zip archive"},
    {"Rar!",             "a RAR archive"},
    {0}};

const UnreadFormat unread_xml_roots[] = {
    {"graph",             "XGMML"},
    {"gxl",               "GXL"},
    {"osm",               "OpenStreetMap XML"},
    {"network",           "a MATSim network"},
    {"net",               "a SUMO network"},
    {"sbml",              "SBML"},
    {"RDF",               "RDF or BioPAX"},
    {"FeatureCollection", "Geography Markup Language"},
    {"html",              "a web page"},
    {0}};

const UnreadFormat unread_first_rows[] = {
    {"DGS001\n",      "GraphStream DGS"},
    {"DGS002\n",      "GraphStream DGS"},
    {"DGS003\n",      "GraphStream DGS"},
    {"DGS004\n",      "GraphStream DGS"},
    {"nodedef>",      "GDF"},
    {"edgedef>",      "GDF"},
    {"dl\n",          "UCINET DL"},
    {"dl n=",         "UCINET DL"},
    {"dl n =",        "UCINET DL"},
    {"dl nr=",        "UCINET DL"},
    {"dl nr =",       "UCINET DL"},
    {"*node data",    "NetDraw VNA"},
    {"*tie data",     "NetDraw VNA"},
    {"*nodes",        "Network Workbench NWB"},
    {"(tlp ",         "Tulip TLP"},
    {"LEDA.GRAPH\n",  "LEDA"},
    {"@nodes\n",      "LEMON LGF"},
    {">>graph6<<",    "graph6"},
    {">>sparse6<<",   "sparse6"},
    {"33D32945 ",     "SteinLib STP"},
    {"NAME : ",       "TSPLIB"},
    {"$VISION\n",     "a Visum network"},
    {"t nodes init",  "an Emme network"},
    {"t links init",  "an Emme network"},
    {"@prefix ",      "RDF Turtle"},
    {":begin\n",      "Cypher"},
    {"CREATE (",      "Cypher"},
    {"{\n",           "JSON"},
    {"{\"",           "JSON"},
    {"{'",            "JSON"},
    {"{ ",            "JSON"},
    {"[\n",           "JSON"},
    {"[ ",            "JSON"},
    {"[{",            "JSON"},
    {"[[",            "JSON"},
    {"[(",            "a Python list"},
    {"version https://git-lfs", "a Git LFS pointer to the file"},
    {0}};

const UnreadFormat unread_suffixes[] = {
    {".tgf", "Trivial Graph Format"},
    {".lgl", "LGL"},
    {".g6",  "graph6"},
    {".s6",  "sparse6"},
    {".nnf", "Cytoscape NNF"},
    {0}};

const UnreadFormat unread_tables[] = {
    {"suid sharedname", "a Cytoscape table with no columns for the ends"},
    {"id label",        "a table of nodes"},
    {"node x y",        "a table of nodes"},
    {0}};

const EndWords end_words[] = {
    {"source",    "target",      WORDS_SURE},
    {"from",      "to",          WORDS_SURE},
    {"src",       "dst",         WORDS_SURE},
    {"src",       "dest",        WORDS_SURE},
    {"source",    "destination", WORDS_SURE},
    {"origin",    "destination", WORDS_SURE},
    {"startid",   "endid",       WORDS_SURE},  /* Neo4j */
    {"startnode", "endnode",     WORDS_SURE},
    {"fnode",     "tnode",       WORDS_SURE},  /* ArcInfo */
    {"initnode",  "termnode",    WORDS_SURE},  /* TNTP */
    {"tail",      "head",        WORDS_SHORT},
    {"u",         "v",           WORDS_SHORT}, /* OSMnx */
    {"i",         "j",           WORDS_SHORT}, /* Emme, SocioPatterns */
    {"row",       "col",         WORDS_SHORT}, /* SciPy */
    {"origin",    "dest",        WORDS_LOOSE},
    {"orig",      "dest",        WORDS_LOOSE},
    {"source",    "dest",        WORDS_LOOSE},
    {"src",       "tgt",         WORDS_LOOSE},
    {"src",       "trg",         WORDS_LOOSE},
    {"sender",    "receiver",    WORDS_LOOSE},
    {"sender",    "recipient",   WORDS_LOOSE},
    {"subject",   "object",      WORDS_LOOSE},
    {"parent",    "child",       WORDS_LOOSE},
    {"ego",       "alter",       WORDS_LOOSE},
    {"1",         "2",           WORDS_LOOSE}, /* node1, id_1, protein1 */
    {"start",     "end",         WORDS_LOOSE},
    {"a",         "b",           WORDS_LOOSE}, /* Cube */
    {0}};

const char *const filler_words[] = {"id", "name", "label", "node", "vertex", NULL};

const char *const node_nouns[] = {
    "n", "v", "var", "nodeno", "stop", "station", "junction", "link", "zone", "airport", "city",
    "country", "bus", "ip", "address", "account", "user", "person", "actor", "author", "character",
    "entity", "item", "page", "word", "gene", "genesymbol", "protein", "interactor", "participant",
    NULL};

const char *const index_words[] = {
    "", "unnamed0", "index", "rowid", "fid", "objectid", "edgeid", "linkid", "time",
    "timestamp", "date", "datetime", "year", NULL};

const char *const list_words[] = {
    "x", "osm", "centroid", "taz", "depot", "facility", "hospital", "school", "shop", "site",
    "location", "place", "point", NULL};

const char *const attribute_words[] = {
    "key", "id", "gid", "osmid", "type", "reversed", "lanes", "sign", NULL};

const char *const node_titles[] = {"node", "node_id", NULL};

const char *const id_titles[] = {"id", "edge", "edge_id", "link", "link_id", NULL};

const char *const trip_titles[] = {
    "trips", "trip", "demand", "flow", "flows", "volume", "count", "population", "value", "weight",
    NULL};

const char *const total_titles[] = {"total", "grand total", "totals", "sum", "all", NULL};

const char *const x_titles[] = {"x", "lon", "lng", "long", "longitude", "x_coord", "easting", NULL};

const char *const y_titles[] = {"y", "lat", "latitude", "y_coord", "northing", NULL};

const WayColumn way_columns[] = {
    {"directed",      TELLS_IF_ONE_WAY, false, WAY_UNSAID}, /* GMNS */
    {"isdirected",    TELLS_IF_ONE_WAY, false, WAY_UNSAID},
    {"oneway",        TELLS_IF_ONE_WAY, false, WAY_BOTH},   /* OpenStreetMap */
    {"isoneway",      TELLS_IF_ONE_WAY, false, WAY_BOTH},
    {"twoway",        TELLS_IF_TWO_WAY, false, WAY_UNSAID},
    {"bidirectional", TELLS_IF_TWO_WAY, false, WAY_UNSAID},
    {"direction",     TELLS_BY_SIGN,    true,  WAY_UNSAID}, /* AequilibraE */
    {"dir",           TELLS_BY_SIGN,    true,  WAY_UNSAID}, /* TransCAD */
    {"dirflag",       TELLS_BY_SIGN,    true,  WAY_UNSAID},
    {"type",          TELLS_BY_WORD,    true,  WAY_UNSAID}, /* Gephi */
    {0}};

static const char *const true_words[] = {"1", "1.0", "true", "t", "yes", "y", NULL};
static const char *const false_words[] = {"0", "0.0", "false", "f", "no", "n", NULL};
static const char *const along_words[] = {"1", "1.0", "+1", "forward", "ft", "ab", NULL};
static const char *const against_words[] = {
    "-1", "-1.0", "backward", "reverse", "reversed", "tf", "ba", NULL};
static const char *const either_words[] = {"0", "0.0", "both", "reversible", "alternating", NULL};

const char *const arrows[] = {
    "-", "--", "---", "->", "-->", "=>", ">", "<->", "<-->", "<=>", "<-", "<--", "-|", "\u2192",
    "\u2194", "pp", "pd", "(pp)", "(pd)", "interacts", "interacts with", "interacts-with", NULL};

static const char *const forward_words[] = {
    "->", "-->", "=>", ">", "-|", "\u2192", "directed", NULL};
static const char *const backward_words[] = {"<-", "<--", NULL};
static const char *const two_way_words[] = {
    "--", "---", "<->", "<-->", "<=>", "\u2194", "undirected", "mutual", NULL};

const ColumnRule column_rules[] = {
    {0, HAS_INDEX_NAME,  "is headed as an index or a time"},
    {0, HOLDS_TIMES,     "holds times"},
    {0, HOLDS_FRACTIONS, "holds fractions"},
    {0, COUNTS_ROWS,     "counts the rows"},
    {0, HOLDS_STRANGERS, "holds ids or times"},
    {1, HOLDS_ARROWS,    "holds arrows or relations"},
    {1, HAS_INDEX_NAME,  "is headed as an index or a time"},
    {1, HOLDS_TIMES,     "holds times"},
    {1, HOLDS_FRACTIONS, "holds fractions"},
    {1, HOLDS_STRANGERS, "holds relations"},
    {0}};
/* clang-format on */

bool is_among(Text word, const char *const *words) {
  while (*words && !text_is(word, *words)) words++;
  return *words;
}

Way way_of_word(Text word) {
  if (is_among(word, forward_words)) return WAY_FORWARD;
  if (is_among(word, two_way_words)) return WAY_BOTH;
  return is_among(word, backward_words) ? WAY_BACKWARD : WAY_UNSAID;
}

Way way_in_column(const WayColumn *column, Text value) {
  const WayCode code = column->code;
  if (text_is_empty(value)) return column->of_empty;
  if (code == TELLS_BY_WORD) return way_of_word(value);
  if (code != TELLS_BY_SIGN && (is_among(value, true_words) || is_among(value, false_words)))
    return is_among(value, true_words) == (code == TELLS_IF_ONE_WAY) ? WAY_FORWARD : WAY_BOTH;
  if (code == TELLS_IF_TWO_WAY) return WAY_UNSAID;
  if (is_among(value, along_words)) return WAY_FORWARD;
  if (is_among(value, against_words)) return WAY_BACKWARD;
  return is_among(value, either_words) ? WAY_BOTH : way_of_word(value);
}
