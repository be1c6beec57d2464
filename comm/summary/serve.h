/* A shard's end of the requests for summaries of the whole graph. */
#ifndef DYNDIST_SERVE_H
#define DYNDIST_SERVE_H

#include "comm/transport/link.h"
#include "comm/transport/message.h"
#include "engine/shard/shard.h"

void summary_serve(Shard *shard, const Link *link, Reader *common, Reader *personal, Bytes *reply);

#endif
