#include "comm/summary/serve.h"

void summary_serve(Shard *shard, const Link *link, Reader *common, Reader *personal, Bytes *reply) {
  (void)shard, (void)link, (void)common, (void)personal, (void)reply;
  fail(STATUS_INVALID, "unknown kind of summary");
}
