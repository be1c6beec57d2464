/* dyndist over the ranks of a caller's communicator.
 *
 * All ranks create the oracle together. Rank 0 then uses it through dyndist.h, while the others
 * lend it their cores and memory by calling dyndist_mpi_serve(). The library works on a duplicate
 * of the communicator and calls MPI from the calling thread only, so MPI_THREAD_FUNNELED is enough.
 * If any rank has less, as after a plain MPI_Init, each uses one thread, and a note says so. Below
 * MPI_THREAD_SERIALIZED, a call to make an oracle is invalid off the thread that started MPI.
 *
 * MPI_Finalize ends the use of an oracle that is left, which may then be destroyed.
 */
#ifndef DYNDIST_MPI_H
#define DYNDIST_MPI_H

#include "dyndist.h"

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. Only rank 0's graph, path and options are read. All ranks get the same status. */
DYNDIST_API dyndist_status dyndist_mpi_create(MPI_Comm communicator, uint64_t node_count,
                                              const dyndist_edge *edges, size_t edge_count,
                                              const dyndist_options *options,
                                              dyndist_oracle **oracle, dyndist_error *error);
DYNDIST_API dyndist_status dyndist_mpi_create_weighted(
    MPI_Comm communicator, uint64_t node_count, const dyndist_edge *edges,
    const dyndist_weight *weights, size_t edge_count, const dyndist_options *options,
    dyndist_oracle **oracle, dyndist_error *error);
DYNDIST_API dyndist_status dyndist_mpi_create_network(MPI_Comm communicator,
                                                      const dyndist_network *network,
                                                      const dyndist_options *options,
                                                      dyndist_oracle **oracle,
                                                      dyndist_error *error);
DYNDIST_API dyndist_status dyndist_mpi_open(MPI_Comm communicator, const char *path,
                                            const dyndist_options *options, dyndist_oracle **oracle,
                                            dyndist_error *error);

/* On ranks other than 0: works until rank 0 calls dyndist_destroy(); the rank then destroys its own
 * handle. A failure here is reported by rank 0's call. Returns at once on rank 0. */
DYNDIST_API void dyndist_mpi_serve(dyndist_oracle *oracle);

#ifdef __cplusplus
}
#endif
#endif
