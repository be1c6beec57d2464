#include "jobs/program/commands.h"

#define WEIGHT_HELP                                                                                \
  "  --weighted         use the file's own weights: a third column, a weight or value\n"           \
  "  --weight NAME      use this column (by name or number) or attribute as weights\n"             \
  "  --decimals N       round weights to N places (default: they keep their values)\n"             \
  "  --directed, --undirected     whether edges go one way (default: as the file says)\n"

#define GRAPH_OPTIONS                                                                              \
  "  --format F         edges, bipartite, adjlist, sif, tntp, metis, mtx, dimacs, pace, gml,\n"    \
  "                     graphml, gexf, pajek (default: detected)\n"                                \
  "  --columns A,B      a table's two columns of ends, by number from 1 or by name\n"              \
  "  --delimiter D      a table's: , or ; or | or tab or blank (default: detected)\n"              \
  "  --names ATTRIBUTE  name the nodes of GML, GraphML, GEXF or Pajek by this, not by id\n"        \
  "  --zones FILE|none  nodes that no path may pass through (default: a TNTP file's)\n"            \
  "  --ids NAME|row     name edges by this column or attribute, or by their "                      \
  "position\n" WEIGHT_HELP

#define LONG_RUN_OPTIONS                                                                           \
  "  --stats FILE       a JSON report of the run\n"                                                \
  "  --checkpoint FILE  save progress there; SIGUSR1 then saves it and exits with 75\n"            \
  "  --checkpoint-every SECONDS   (default 60; 0: at every chance)\n"                              \
  "  --resume           go on from the checkpoint, if there is one\n"

static const char program_help[] =
    "Shortest-path distances in a changing graph, exact or within a factor 1 + epsilon.\n"
    "\n"
    "  dyndist run GRAPH OPS              answer a stream of operations\n"
    "  dyndist impact GRAPH [OPS]         rank closures by their harm to trips\n"
    "  dyndist curve GRAPH [OPS]          show how the whole graph degrades\n"
    "  dyndist matrix GRAPH --from FILE   the distances between two lists of nodes\n"
    "  dyndist info GRAPH                 describe a graph file\n"
    "  dyndist verify GRAPH OPS ANSWERS   check answers by plain search\n"
    "  dyndist generate graph KIND        make a graph\n"
    "  dyndist generate ops GRAPH         make a stream\n"
    "  dyndist convert HISTORY GRAPH OPS  turn a recorded history into a graph and a stream\n"
    "  dyndist status CHECKPOINT          tell whether a run has finished\n"
    "  dyndist COMMAND --help, dyndist --version\n"
    "\n"
    "Example:\n"
    "  dyndist generate graph grid --nodes 40000 -o grid.gr\n"
    "  dyndist generate ops grid.gr --queries 10000 -o ops.txt\n"
    "  mpirun -np 2 dyndist run grid.gr ops.txt -o answers.txt\n"
    "  dyndist verify grid.gr ops.txt answers.txt\n"
    "\n"
    "Under mpirun or srun, all ranks do one job; with DYNDIST_NO_MPI=1 each does its own.\n"
    "\n"
    "Exit codes: 0 done; 1 a wrong answer; 2 bad usage or input; 3 out of memory or threads, or a\n"
    "failed read or write; 75 stopped on request, with a checkpoint.\n";

static const char run_help[] =
    "usage: dyndist run GRAPH OPS [options]\n"
    "\n"
    "Answers the operations in OPS (- for standard input), one to a line:\n"
    "  D u v   delete the edge          Q u v   the distance, or -1\n"
    "  A u v   insert the edge          P u v   a path: its length and nodes, or -1\n"
    "  X u     delete u's edges         R u     put those back\n"
    "  C id    close the edges (--ids)  O id    open them\n"
    "  F       write all answers so far\n"
    "With weights:\n"
    "  W u v w set the edge's weight    A u v w insert it; A u v gives it its last weight\n"
    "  O id w  open them with this weight\n"
    "\n"
    "  --algorithm A      auto (default) or exact; or, to approximate, the paper's:\n"
    "                     deterministic, randomized, phased, emulator, emulator-2x\n"
    "  --epsilon E        for those: above 0, at most 1 (default 0.1)\n"
    "  --threads N        per rank (default: OMP_NUM_THREADS, else the rank's share)\n"
    "  --memory SIZE      for trees, per rank, as 512M or 8G (default: its share of half)\n"
    "  --trees lazy|eager eager keeps every tree of the paper current (default lazy)\n"
    "  --seed S           for randomized and the emulators (default 1)\n"
    "  --phase T          updates per phase of phased (default: the root of the node "
    "count)\n" GRAPH_OPTIONS
    "  -o FILE            the answers (default: standard output)\n" LONG_RUN_OPTIONS
    "  --lenient          an unknown node has no edges, instead of being an error\n"
    "  --portable         do not use the CPU's vector extensions\n"
    "  --quiet            no notes, progress or summary\n"
    "\n"
    "Examples:\n"
    "  dyndist run roads.gr.xz ops.txt --algorithm deterministic --epsilon 0.25 -o answers.txt\n"
    "  dyndist run city.graphml ops.txt --weight length --ids osmid\n"
    "  echo 'P 1 42' | dyndist run roads.gr.xz -\n"
    "  mpirun -np 8 dyndist run roads.gr.xz ops.txt -o answers.txt --checkpoint run.ckpt "
    "--resume\n";

static const char curve_help[] =
    "usage: dyndist curve GRAPH [OPS] [options]\n"
    "\n"
    "Writes a CSV table of the components, the mean distance and the efficiency: at the start,\n"
    "and after each step of an attack or of the updates in OPS.\n"
    "\n"
    "  --attack A,B,...   what goes first: random (default), degree, adaptive-degree, "
    "betweenness,\n"
    "                     adaptive-betweenness, or paths: by load in sampled shortest paths\n"
    "  --repeats N        so many seeds of each attack (default 1)\n"
    "  --order FILE       the removals, as operations\n"
    "  --remove nodes|edges         (default nodes)\n"
    "  --until P%         the share to remove (default 100%)\n"
    "  --steps N          equal parts of the updates (default 100)\n"
    "  --error E          aim for 95% intervals within this share (default 0.01; 0: all pairs)\n"
    "  --histogram FILE   the pairs at each distance, as CSV\n"
    "  --plot FILE        the curves as .svg or .png, drawn by gnuplot\n"
    "  --seed S           for the attack and the samples (default 1)\n"
    "  --threads N, --memory SIZE, --portable   as for run\n" GRAPH_OPTIONS
    "  -o FILE            the table (default: standard output)\n" LONG_RUN_OPTIONS
    "  --quiet            no notes, progress or summary\n"
    "\n"
    "Examples:\n"
    "  dyndist curve roads.gr.xz --attack degree --until 20% -o curve.csv --plot curve.svg\n"
    "  mpirun -np 8 dyndist curve city.graphml closures.txt --weight length --error 0\n";

static const char impact_help[] =
    "usage: dyndist impact GRAPH [OPS] [options]\n"
    "\n"
    "Applies the updates in OPS, tries each closure by itself, and writes a CSV row for it, worst\n"
    "first: the extra distance of all trips, and how many get longer or are lost. All are exact.\n"
    "\n"
    "  --demand FILE      TNTP trips, rows of origin, destination and trips, or a square table\n"
    "                     (default: one trip for each pair of zones, or else of nodes)\n"
    "  --from FILE, --to FILE       instead, one trip from each of these to each of those\n"
    "  --nearest          or to the nearest of --to; --from may have a column of trips\n"
    "  --close edges|roads|nodes    all edges with one id (default, by --ids row), all between\n"
    "                     two nodes, or all at one node\n"
    "  --candidates FILE  only these ids, pairs or nodes\n"
    "  --scenarios FILE   instead, a table of scenario, and id, or from and to, or node. Its rows\n"
    "                     are closed together, or get the value in a column weight\n"
    "  --plot FILE        a map as .svg or .png, drawn by gnuplot; for scenarios, a bar chart\n"
    "  --geojson FILE     the rows as features\n"
    "  --coordinates FILE TNTP nodes, DIMACS .co, or node, x and y (default: GRAPH's x and y)\n"
    "  --threads N, --memory SIZE   as for run\n" GRAPH_OPTIONS
    "  -o FILE            the table (default: standard output)\n" LONG_RUN_OPTIONS
    "  --quiet            no notes, progress or summary\n"
    "\n"
    "Examples:\n"
    "  dyndist impact city_net.tntp --weight free_flow_time --demand city_trips.tntp -o links.csv\n"
    "  dyndist impact city.graphml --weight length --to hospitals.txt --nearest --plot map.png\n";

static const char matrix_help[] =
    "usage: dyndist matrix GRAPH [OPS] --from FILE|--nearest [options]\n"
    "\n"
    "Applies the updates in OPS, and writes exact distances as CSV rows from,to,distance, in the\n"
    "order of two lists: one node a line, or a table's first column. -1 means no path.\n"
    "\n"
    "  --from FILE        the sources (default with --nearest: all nodes)\n"
    "  --to FILE          the targets (default: all nodes)\n"
    "  --within R         leave out pairs that are further apart\n"
    "  --nearest [K]      keep each source's K nearest targets, nearest first (default "
    "1)\n" GRAPH_OPTIONS
    "  -o FILE, --stats FILE, --threads N, --memory SIZE, --lenient, --portable, --quiet,\n"
    "  --checkpoint FILE, --checkpoint-every SECONDS, --resume\n"
    "                     as for run\n"
    "\n"
    "Example:\n"
    "  dyndist matrix city.graphml closures.txt --from depots.txt --weight length --within 3000\n";

static const char info_help[] =
    "usage: dyndist info GRAPH [options]\n"
    "\n"
    "Prints \"key value\" lines: format, nodes, edges, components and more.\n"
    "\n" GRAPH_OPTIONS "  --quiet            no notes\n"
    "\n"
    "Example:\n"
    "  dyndist info flights.csv --columns origin,dest\n";

static const char verify_help[] =
    "usage: dyndist verify GRAPH OPS ANSWERS [options]\n"
    "\n"
    "Checks answers against breadth-first search or Dijkstra's, and prints the distribution of\n"
    "their stretch. Exits with 1 if any is wrong. Give the run's own algorithm, trees, epsilon\n"
    "and options for reading.\n"
    "\n"
    "  --algorithm A, --trees T     whose guarantee to check (default: exact answers)\n"
    "  --epsilon E        (default 0.1); with no --algorithm, allow a factor of 1 + E in hops\n"
    "  --sample N         search for N evenly spread queries only; all paths are still walked\n"
    "  --threads N, --lenient, --quiet   as for run\n" GRAPH_OPTIONS "\n"
    "Example:\n"
    "  dyndist verify roads.gr.xz ops.txt answers.txt --sample 1000\n";

static const char generate_help[] =
    "usage: dyndist generate graph grid|geometric|town|random|attachment [options]\n"
    "  --nodes N          (default 10000)\n"
    "  --degree D         the mean degree, except of a grid or town (default 8)\n"
    "  --width W          of a grid (default: square); 1 makes a path\n"
    "  --weighted         random weights; in a geometric graph, the edges' lengths\n"
    "  --max-weight W     (default 100), with --decimals N places (default 0)\n"
    "  --directed         some edges go one way: the share --one-way S (default 0.125)\n"
    "  --coordinates FILE the nodes' places in a grid, geometric graph or town, as CSV\n"
    "\n"
    "usage: dyndist generate ops GRAPH [options]\n"
    "  --queries N        between random nodes (default 10000)\n"
    "  --walk N           instead, to the end of a random walk of N steps\n"
    "  --paths            ask for paths (P), not distances (Q)\n"
    "  --deletions N|P%   a count, or a share of the edges (default 1%)\n"
    "  --target T         random (default), hubs, or paths: the middle of shortest paths\n"
    "  --insertions N|P%  how many deleted edges come back (default 0)\n"
    "  --reweighs N|P%    W lines, to between half and twice an edge's first weight (default "
    "0)\n" GRAPH_OPTIONS "  --quiet            no notes\n"
    "\n"
    "Both take --seed S (default 1) and -o FILE (default: standard output).\n"
    "\n"
    "Examples:\n"
    "  dyndist generate graph geometric --nodes 1000000 -o big.gr\n"
    "  dyndist generate ops big.gr --queries 1000000 --deletions 0.5% --target paths -o ops.txt\n";

static const char convert_help[] =
    "usage: dyndist convert HISTORY GRAPH OPS [options]\n"
    "\n"
    "Reads a recorded history, and writes its start to GRAPH and the rest, as A, D and W lines,\n"
    "to OPS.\n"
    "\n"
    "  --format F         seq: \"1 u v\" inserts, \"0 u v\" deletes; konect: \"u v sign time\";\n"
    "                     temporal: \"u v time\" (default: detected)\n"
    "  --window T         in a temporal history, delete an edge T after it was last seen\n"
    "  --initial N        events that make the graph (default: those before the first "
    "deletion)\n" WEIGHT_HELP "  --quiet            no summary\n"
    "\n"
    "Example:\n"
    "  dyndist convert digg.seq.xz digg.edges digg.ops --initial 50000\n";

static const char status_help[] =
    "usage: dyndist status CHECKPOINT\n"
    "\n"
    "Prints \"key value\" lines: finished, operations and answer_bytes. Exits with 0 if the run\n"
    "has finished, and with 75 if it has not.\n"
    "\n"
    "Example:\n"
    "  dyndist status run.ckpt && xz answers.txt\n";

const char *help_text(const char *command) {
  static const char *const topics[][2] = {
      {"run", run_help},         {"curve", curve_help},   {"matrix", matrix_help},
      {"info", info_help},       {"verify", verify_help}, {"generate", generate_help},
      {"convert", convert_help}, {"impact", impact_help}, {"status", status_help}};
  for (size_t i = 0; command && i < LENGTH(topics); i++)
    if (strcmp(command, topics[i][0]) == 0) return topics[i][1];
  return program_help;
}
