#include "comm/methods/separators/districts.h"

void districts_clear(Districts *districts) {
  for (District *district = districts->at; district < districts->at + DISTRICTS; district++)
    district->probes.count = district->numbers.count = 0;
}

/* `numbers` are of probes that the district's parent holds. */
static void pick(Districts *districts, uint32_t index, const CellProbe *all,
                 const uint32_t *numbers, size_t count) {
  District *district = &districts->at[index];
  const Place place = district_place(index);
  RESERVE(district->numbers, district->numbers.count + count);
  uint32_t *held = district->numbers.at + district->numbers.count;
  size_t held_count = 0;
  for (size_t i = 0; i < count; i++) {
    held[held_count] = numbers[i];
    held_count += place_holds(place, all[numbers[i]].place);
  }
  RESERVE(district->probes, district->probes.count + held_count);
  CellProbe *copies = district->probes.at + district->probes.count;
  for (size_t i = 0; i < held_count; i++) copies[i] = all[held[i]];
  district->probes.count = district->numbers.count += held_count;
  for (uint32_t half = 2 * index; held_count && half < MIN(2 * index + 2, DISTRICTS); half++)
    pick(districts, half, all, held, held_count);
}

void districts_add(Districts *districts, const CellProbe *all, Span positions) {
  Indices *numbers = &districts->at[TOP_DISTRICT].numbers;
  RESIZE(*numbers, positions.end - positions.first);
  for (size_t i = 0; i < numbers->count; i++) numbers->at[i] = (uint32_t)(positions.first + i);
  for (uint32_t side = 0; side < 2; side++)
    pick(districts, 2 * TOP_DISTRICT + side, all, numbers->at, numbers->count);
}
