/* dyndist over ranks that talk through the caller's functions, as a binding does whose MPI is not
 * known when it is built. The library need not have been built with MPI.
 *
 * All ranks create the oracle together. Whenever rank 0 uses it, the others must be in
 * dyndist_serve(), until rank 0 calls dyndist_pause(). Between such spells all are free, and each
 * may destroy its handle by itself. */
#ifndef DYNDIST_TRANSPORT_H
#define DYNDIST_TRANSPORT_H

#include "dyndist.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Its functions are called from the thread that has called the library. They block, and cannot
 * fail. No message is longer than 4 MiB. */
typedef struct {
  size_t size; /* of this struct */
  uint32_t rank, ranks;
  uint64_t machine; /* the same for the ranks that share one */
  void *context;
  /* As MPI_Alltoall, with one word for each rank. */
  void (*all_to_all)(void *context, const uint64_t *out, uint64_t *in);
  /* As MPI_Sendrecv. A size of 0 means that nothing is sent, or that nothing is received. */
  void (*send_receive)(void *context, const void *out, size_t out_size, uint32_t to, void *in,
                       size_t in_size, uint32_t from);
  void (*broadcast)(void *context, void *data, size_t size, uint32_t root);
} dyndist_transport;

/* Collective. From the file, unless the path is null, and else from the network. Only rank 0's
 * graph and options are read. All ranks get the same status. */
DYNDIST_API dyndist_status dyndist_create_shared(const dyndist_transport *transport,
                                                 const char *path, const dyndist_network *network,
                                                 const dyndist_options *options,
                                                 dyndist_oracle **oracle, dyndist_error *error);

/* The first is for the other ranks, and the second for rank 0, also after a call has failed. */
DYNDIST_API void dyndist_serve(dyndist_oracle *oracle);
DYNDIST_API void dyndist_pause(dyndist_oracle *oracle);

#ifdef __cplusplus
}
#endif
#endif
