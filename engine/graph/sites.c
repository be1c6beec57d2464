#include "engine/graph/sites.h"

void sites_cover(Sites *sites, const Timeline *timeline, const Place *places, Time from, Time to) {
  if (sites->first != from) sites_forget(sites);
  sites->first = from;
  Site *list = RESERVE(sites->list, to - from);
  for (Time time = from + sites->list.count; time < to; time++)
    list[time - from] = site_of(timeline_change(timeline, time), places);
  sites->list.count = MAX(sites->list.count, to - from);
}
