/* Section 3: distances from monotone trees on the emulator. Every node has a short-range tree, and
 * each longer scale has an approximate cover. Shards own the sources' trees and the monotone trees;
 * the coordinator turns the sources' level changes into changes of the emulator, for all ranks. */
#ifndef DYNDIST_EMULATION_H
#define DYNDIST_EMULATION_H

#include "comm/executor/method.h"

extern const Method emulator_method;

#endif
