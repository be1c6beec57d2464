/* The map: the network in grey, and over it the closures in classes of harm, the worst boldest. */
#include "jobs/program/impact/findings.h"

#include "jobs/program/gnuplot.h"

#include <math.h>
#include <stdio.h>

enum { MOST_WIDTH = 1000, MOST_HEIGHT = 900, LEAST_SIDE = 420 }; /* of the network, in pixels */
enum { MARGIN = 30, TITLE_HEIGHT = 60, LEGEND_WIDTH = 290, LEGEND_ROW = 26 };

/* A closure may have a class of each kind. Each kind's classes begin with the worst. */
typedef struct {
  bool is_of_lost;
  double share; /* of the worst of its kind, from about which it begins */
  double width;
  const char *color;
} HarmClass;

static const HarmClass classes[] = {{false, 0.4, 6.5, "#7f0000"}, {false, 0.15, 4.5, LONGER_COLOR},
                                    {false, 0.05, 3, "#fc8d59"},  {false, 0.015, 1.8, "#fdcf8b"},
                                    {true, 0.4, 4, LOST_COLOR},   {true, 0, 1.8, "#7db4e0"}};
enum { CLASSES = LENGTH(classes) };

typedef struct {
  const Findings *findings;
  Bytes script;
  Position corner;   /* the network's lower left */
  Position scale;    /* pixels for a unit */
  Position offset;   /* of that corner, in pixels */
  int width, height; /* of the picture */
  double least[CLASSES];
  size_t counts[CLASSES];
} Map;

/* A degree of longitude is shorter than one of latitude. */
static void fit_frame(Map *map) {
  const Coordinates *c = &map->findings->coordinates;
  Position low = c->positions.count ? c->positions.at[0] : (Position){0}, high = low;
  for (const Position *p = c->positions.at; p < c->positions.at + c->positions.count; p++) {
    low = (Position){MIN(low.x, p->x), MIN(low.y, p->y)};
    high = (Position){MAX(high.x, p->x), MAX(high.y, p->y)};
  }
  const double squeeze = c->are_degrees ? cos((low.y + high.y) / 2 * M_PI / 180) : 1,
               width = (high.x - low.x) * squeeze, height = high.y - low.y,
               extent = MAX(width / MOST_WIDTH, height / MOST_HEIGHT),
               scale = extent > 0 ? 1 / extent : 1, room_x = MAX(width * scale, LEAST_SIDE),
               room_y = MAX(height * scale, LEAST_SIDE);
  map->corner = low;
  map->scale = (Position){scale * squeeze, scale};
  map->offset =
      (Position){MARGIN + (room_x - width * scale) / 2, MARGIN + (room_y - height * scale) / 2};
  map->width = (int)room_x + 2 * MARGIN + LEGEND_WIDTH;
  map->height = (int)room_y + 2 * MARGIN + TITLE_HEIGHT;
}

/* In pixels; false if the node has no coordinates. */
static bool locate(const Map *map, dyndist_node node, Position *pixel) {
  const Position *p = coordinates_of(&map->findings->coordinates, node);
  if (p)
    *pixel = (Position){map->offset.x + (p->x - map->corner.x) * map->scale.x,
                        map->offset.y + (p->y - map->corner.y) * map->scale.y};
  return p;
}

static bool draws_nodes(const Map *map) { return map->findings->subject == DYNDIST_SUBJECT_NODE; }

static double harm_of(const dyndist_impact_row *row, bool is_of_lost) {
  return is_of_lost ? row->lost_trips : row->extra_distance;
}

/* The next below it that begins with 1, 2 or 5. */
static double round_number(double value) {
  if (value <= 0) return 0;
  const double power = pow(10, floor(log10(value)));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

static void choose_classes(Map *map) {
  const dyndist_impact_progress *study = map->findings->study;
  for (size_t i = 0; i < CLASSES; i++) {
    double worst = 0;
    for (size_t row = 0; row < study->closure_count; row++)
      worst = MAX(worst, harm_of(&study->rows[row], classes[i].is_of_lost));
    map->least[i] = round_number(classes[i].share * worst);
  }
}

static bool is_worst_class(size_t i) {
  return !i || classes[i - 1].is_of_lost != classes[i].is_of_lost;
}

static bool is_in_class(const Map *map, const dyndist_impact_row *row, size_t i) {
  const double harm = harm_of(row, classes[i].is_of_lost);
  return harm > 0 && harm >= map->least[i] && (is_worst_class(i) || harm < map->least[i - 1]);
}

static void add_edges(Map *map, const dyndist_edge *edges, size_t count) {
  for (const dyndist_edge *edge = edges; edge < edges + count; edge++) {
    Position from, to;
    if (locate(map, edge->u, &from) && locate(map, edge->v, &to))
      gnuplot_add(&map->script, "%.1f %.1f\n%.1f %.1f\n\n", from.x, from.y, to.x, to.y);
  }
}

/* gnuplot refuses an empty block, so each has a point outside the picture. */
static void add_blocks(Map *map) {
  const dyndist_impact_progress *study = map->findings->study;
  gnuplot_add(&map->script, "$network << END\n-99 -99\n\n");
  add_edges(map, study->edges, study->edge_count);
  for (size_t i = 0; i < CLASSES; i++) {
    gnuplot_add(&map->script, "END\n$class%zu << END\n-99 -99\n\n", i);
    for (const dyndist_impact_row *row = study->rows; row < study->rows + study->closure_count;
         row++) {
      Position pixel;
      if (!is_in_class(map, row, i)) continue;
      map->counts[i]++;
      if (!draws_nodes(map))
        add_edges(map, row->edges, row->edge_count);
      else if (locate(map, row->from, &pixel))
        gnuplot_add(&map->script, "%.1f %.1f\n", pixel.x, pixel.y);
    }
  }
  gnuplot_add(&map->script, "END\n");
}

typedef struct {
  char text[48];
} LegendNumber;

/* With its thousands grouped. */
static LegendNumber legend_number(double value) {
  LegendNumber number;
  if (value < 1000 || value >= 1e15) {
    snprintf(number.text, sizeof number.text, "%g", value);
    return number;
  }
  number = legend_number(floor(value / 1000));
  snprintf(number.text + strlen(number.text), sizeof ",000", ",%03u",
           (unsigned)fmod(value, 1000) % 1000);
  return number;
}

/* A class's limit has one digit. */
static LegendNumber limit_number(double value) {
  LegendNumber number = legend_number(value);
  if (value >= 1e6 && value < 1e12)
    snprintf(number.text, sizeof number.text, value < 1e9 ? "%g million" : "%g billion",
             value / (value < 1e9 ? 1e6 : 1e9));
  return number;
}

static double point_size(double width) { return 0.3 + width / 4.5; }

static void add_legend_row(Map *map, int y, const char *color, double width) {
  const int x = map->width - LEGEND_WIDTH + 10;
  if (draws_nodes(map) && width > 1)
    gnuplot_add(&map->script,
                "set label '' at %d,%d point pointtype 7 pointsize %.2f linecolor '%s'\n", x + 18,
                y, point_size(width), color);
  else
    gnuplot_add(&map->script,
                "set arrow from %d,%d to %d,%d nohead linewidth %.1f linecolor '%s'\n", x, y,
                x + 36, y, width, color);
  gnuplot_add(&map->script, "set label at %d,%d ", x + 50, y);
}

static int add_legend_of_kind(Map *map, bool is_of_lost, int y) {
  const int x = map->width - LEGEND_WIDTH + 10;
  gnuplot_add(&map->script,
              "set label '%s' at %d,%d font ':Bold'\nset label at %d,%d textcolor '#555555' ",
              is_of_lost ? "Trips are lost" : "Trips get longer", x, y, x, y - LEGEND_ROW + 6);
  gnuplot_add(&map->script, is_of_lost ? "'trips left with no path'" : "'trips \u00d7 extra '.");
  if (!is_of_lost) gnuplot_append_text(&map->script, map->findings->measure);
  gnuplot_add(&map->script, "\n");
  const int first_y = y -= 2 * LEGEND_ROW - 4;
  for (size_t i = 0; i < CLASSES; i++) {
    if (classes[i].is_of_lost != is_of_lost || !map->counts[i]) continue;
    add_legend_row(map, y, classes[i].color, classes[i].width);
    if (is_worst_class(i))
      gnuplot_add(&map->script, "'%s or more'\n", limit_number(map->least[i]).text);
    else
      gnuplot_add(&map->script, "'%s%s%s'\n",
                  map->least[i] > 0 ? limit_number(map->least[i]).text : "",
                  map->least[i] > 0 ? " to " : "under ", limit_number(map->least[i - 1]).text);
    y -= LEGEND_ROW;
  }
  if (y < first_y) return y;
  gnuplot_add(&map->script, "set label 'by no closure' at %d,%d\n", x, y);
  return y - LEGEND_ROW;
}

static bool find_label_place(const Map *map, const dyndist_impact_row *row, Position *place) {
  Position to;
  if (!locate(map, row->from, place) || !locate(map, row->to, &to)) return false;
  *place = (Position){(place->x + to.x) / 2, (place->y + to.y) / 2};
  return true;
}

enum { NAMES_EACH = 3 };

typedef struct {
  Position places[2 * NAMES_EACH];
  size_t count;
} Named;

/* Of the class's rows whose names would hide no other; null if there is none. */
static const dyndist_impact_row *worst_to_name(const Map *map, size_t number, const Named *named) {
  enum { APART_X = 100, APART_Y = 40 };
  const dyndist_impact_progress *study = map->findings->study;
  const dyndist_impact_row *worst = NULL;
  const bool is_of_lost = classes[number].is_of_lost;
  for (const dyndist_impact_row *row = study->rows; row < study->rows + study->closure_count;
       row++) {
    Position place;
    bool is_free = is_in_class(map, row, number) && find_label_place(map, row, &place);
    for (size_t i = 0; is_free && i < named->count; i++)
      is_free = fabs(named->places[i].x - place.x) > APART_X ||
                fabs(named->places[i].y - place.y) > APART_Y;
    if (is_free && (!worst || harm_of(row, is_of_lost) > harm_of(worst, is_of_lost))) worst = row;
  }
  return worst;
}

static void add_names(Map *map) {
  Named named = {0};
  for (size_t i = 0; i < (size_t)CLASSES * NAMES_EACH; i++) {
    const size_t number = i % CLASSES;
    const dyndist_impact_row *row =
        is_worst_class(number) ? worst_to_name(map, number, &named) : NULL;
    if (!row || !find_label_place(map, row, &named.places[named.count])) continue;
    const Position place = named.places[named.count++];
    const int side = place.x > (map->width - LEGEND_WIDTH) / 2.0 ? -1 : 1;
    gnuplot_add(&map->script,
                "set arrow from %.0f,%.0f rto %d,20 nohead front linecolor '#333333'\n", place.x,
                place.y, side * 16);
    gnuplot_add(&map->script, "set label at %.0f,%.0f %s boxed front textcolor '%s' ",
                place.x + side * 18, place.y + 26, side < 0 ? "right" : "left",
                classes[number].color);
    gnuplot_append_text(&map->script, findings_row_name(map->findings, row).text);
    gnuplot_add(&map->script, "\n");
  }
}

static void add_texts(Map *map) {
  static const char *const subjects[] = {[DYNDIST_SUBJECT_ID] = "edge",
                                         [DYNDIST_SUBJECT_ROAD] = "road",
                                         [DYNDIST_SUBJECT_NODE] = "node"};
  const char *subject = subjects[map->findings->subject];
  gnuplot_add(&map->script,
              "set label at %d,%d font ':Bold,15' 'The harm of closing each %s by itself'\n",
              MARGIN, map->height - 26, subject);
  gnuplot_add(&map->script, "set label at %d,%d textcolor '#555555' ", MARGIN, map->height - 50);
  gnuplot_append_name(&map->script, map->findings->graph_path);
  gnuplot_add(&map->script, ".', with %s trips'\n",
              legend_number(map->findings->study->trips < 1000 ? map->findings->study->trips
                                                               : round(map->findings->study->trips))
                  .text);
  int y = add_legend_of_kind(map, false, map->height - TITLE_HEIGHT - MARGIN - 10);
  add_legend_row(map, y, "#c4c4c4", 0.8);
  gnuplot_add(&map->script, "'less, or not tried'\n");
  y = add_legend_of_kind(map, true, y - 2 * LEGEND_ROW);
  gnuplot_add(&map->script,
              "set label 'Boxes name a few of the worst.' at %d,%d textcolor '#555555'\n",
              map->width - LEGEND_WIDTH + 10, y - LEGEND_ROW / 2);
  add_names(map);
}

void findings_draw_map(const Findings *findings, Output *output) {
  static const size_t drawn[CLASSES] = {5, 3, 2, 1, 0, 4}; /* from the bottom up */
  Map map = {.findings = findings};
  fit_frame(&map);
  choose_classes(&map);
  map.script = gnuplot_begin(output->path, map.width, map.height);
  add_blocks(&map);
  gnuplot_add(
      &map.script,
      "unset key\nunset border\nunset tics\nset margins 0,0,0,0\nset xrange [0:%d]\n"
      "set yrange [0:%d]\nset style textbox opaque border linecolor '#333333' margins 1,1\n",
      map.width, map.height);
  add_texts(&map);
  gnuplot_add(&map.script, "plot $network with lines linewidth 0.8 linecolor '#c4c4c4'");
  for (size_t i = 0; i < CLASSES; i++) {
    const HarmClass *own = &classes[drawn[i]];
    gnuplot_add(&map.script, ", $class%zu with %s %.2f linecolor '%s'", drawn[i],
                draws_nodes(&map) ? "points pointtype 7 pointsize" : "lines linewidth",
                draws_nodes(&map) ? point_size(own->width) : own->width, own->color);
  }
  gnuplot_add(&map.script, "\n");
  gnuplot_draw(&map.script, output);
}
