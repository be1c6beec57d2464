#include "comm/methods/separators/gazetteer.h"

static void tabulate_districts(Gazetteer *gazetteer) {
  for (uint32_t a = TOP_DISTRICT; a < DISTRICTS; a++) {
    gazetteer->places[a] = district_place(a);
    for (uint32_t b = TOP_DISTRICT; b < DISTRICTS; b++) {
      const Place common = place_common(district_place(a), district_place(b));
      if (common != district_place(a) && common != district_place(b))
        gazetteer->parting[a][b] = district_of(common, DEEPEST_DISTRICT);
    }
  }
}

void gazetteer_compile(Gazetteer *gazetteer, const Dissection *dissection) {
  if (!gazetteer->places[TOP_DISTRICT]) tabulate_districts(gazetteer);
  gazetteer_fit(gazetteer, dissection);
  for (size_t block = 0; block < dissection->places.count / GAZETTEER_BLOCK; block++) {
    const Place *places = dissection->places.at + block * GAZETTEER_BLOCK;
    Place least = *places, greatest = *places;
    for (size_t i = 1; i < GAZETTEER_BLOCK; i++) {
      least = MIN(least, places[i]);
      greatest = MAX(greatest, places[i]);
    }
    gazetteer->blocks.at[block] =
        least == NOWHERE ? NO_DISTRICT
                         : district_of(place_common(least, greatest), DEEPEST_DISTRICT);
  }
}
