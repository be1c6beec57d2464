#include "comm/reading/read_options.h"

ReadOptions read_options_of(const dyndist_options *options) {
  return (ReadOptions){.format = options->format,
                       .columns = options->columns,
                       .names = options->names,
                       .weighted = options->weighted,
                       .directed = options->directed,
                       .undirected = options->undirected,
                       .delimiter = options->delimiter,
                       .zones = options->zones,
                       .ids = options->ids,
                       .reads_as_0_2 = options->reads_as_0_2,
                       .weight = options->weight,
                       .decimals = options->decimals,
                       .defers_building = true,
                       .note = options->note,
                       .note_context = options->note_context};
}
