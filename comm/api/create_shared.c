/* The public calls of dyndist_transport.h. The other ranks serve only within dyndist_serve(). */
#include "comm/api/lifetime.h"

dyndist_status dyndist_create_shared(const dyndist_transport *transport, const char *path,
                                     const dyndist_network *network, const dyndist_options *options,
                                     dyndist_oracle **result, dyndist_error *error) {
  if (result) *result = NULL;
  if (!result || !transport || transport->size != sizeof *transport ||
      transport->rank >= transport->ranks || !transport->all_to_all || !transport->send_receive ||
      !transport->broadcast)
    return report_status(STATUS_INVALID, "a whole transport and a place for the oracle are needed",
                         error);
  dyndist_oracle *oracle = oracle_allocate();
  Link link;
  if (!link_open(&link, transport, oracle != NULL)) {
    dyndist_destroy(oracle);
    return report_status(STATUS_RESOURCES, "out of memory", error);
  }
  const dyndist_status status =
      oracle_start(oracle, link, (GraphSource){path, network}, options, result, error);
  if (*result) (*result)->released = true;
  return status;
}

/* On either side, this ends when rank 0 lets go. */
static void serve_until_paused(dyndist_oracle *oracle) {
  oracle->released = false;
  oracle_serve(oracle);
}

void dyndist_serve(dyndist_oracle *oracle) {
  if (oracle && !link_is_coordinator(oracle_link(oracle))) serve_until_paused(oracle);
}

void dyndist_pause(dyndist_oracle *oracle) {
  if (oracle && link_is_coordinator(oracle_link(oracle))) serve_until_paused(oracle);
}
