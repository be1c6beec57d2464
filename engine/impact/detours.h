/* What a closure that shortens no path does to a tree's trips. */
#ifndef DYNDIST_DETOURS_H
#define DYNDIST_DETOURS_H

#include "engine/impact/side_arcs.h"
#include "engine/impact/trial.h"

typedef struct {
  SideArcs sides[DIRECTIONS];
  uint8_t *states;     /* by place; all 0 between closures */
  uint32_t place_bits; /* that a place takes of a word in the heap */
  uint64_t *heap;
  Indices cuts;
} Detours;

Detours detours_of(const ImpactModel *model);

/* For each new tree. */
static inline void detours_prepare(Detours *detours, const Tree *tree) {
  side_arcs_list(detours->sides, tree);
}

/* Returns false, having added nothing, if a detour is too long for the heap's words. */
bool detours_add_harm(Detours *detours, Tree *tree, const Trial *trial, Harm *harm);

#endif
