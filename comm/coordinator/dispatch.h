/* Deals errands to the other ranks as they come free, while rank 0 goes on with its own work. No
 * rank waits for another. Each hears what has changed since its last errand when it gets the next.
 */
#ifndef DYNDIST_DISPATCH_H
#define DYNDIST_DISPATCH_H

#include "comm/server/server.h"
#include "comm/transport/message.h"

typedef struct {
  /* Adds its parts to the common message, and may set the personal one and the cargo. */
  void (*write)(void *context, uint32_t number, Errand *errand);
  /* It may swap the reply for another vector, and post errands. This one is still unfinished. */
  void (*read)(void *context, uint32_t number, Rank rank, Bytes *reply);
  void *context;
} ErrandCalls;

typedef struct {
  double expected, unlucky;
} ErrandCost;

/* Errands that belong together, by falling unlucky cost. Zeroed at first, and reused. */
typedef struct Errands {
  ErrandCalls calls;
  Indices owners; /* by errand: the rank that must run it, or NO_RANK */
  /* By errand, or else empty: they then go before all that have costs. */
  VECTOR(ErrandCost) costs;
  double aftermath; /* the cost of rank 0's work once these and all earlier ones are done */
  bool shun_clerks; /* else a depot or the searcher may take one */
  bool are_last;    /* of the stream, so no rank need keep itself free for searches */

  Indices firsts, nexts; /* by rank and by errand: the chains of those that have owners */
  Indices lots;          /* the others; those before `lots_dealt` are gone */
  size_t lots_dealt, unfinished;
  bool are_urgent;
  struct Errands *later;
} Errands;

/* None may be unfinished. */
void errands_release(Errands *errands);

typedef struct {
  bool is_away;
  Errands *errands; /* null if it only hears the news */
  uint32_t number;
  size_t heard; /* bytes of the news */
} Duty;

typedef struct {
  Server *server;
  Duty *duties;  /* by rank */
  Rank away;     /* how many are */
  Errands *open; /* in the order to deal them */
  Bytes news; /* the parts of requests that change every shard; it never moves while any is away */
  Bytes common;
  Reply reply; /* whoever reads it may swap its cargo too */
  size_t walk_room;
  /* The last ranks, which take no lots with trees. They are the depots; but if there are several,
   * the last is kept for its own errands, and of more than three the one before is the searcher. */
  Rank clerks;
  Rank thronged;      /* the depot of the newest lots; searches go to another, if there is one */
  ReplyHeader *flags; /* where those of the replies are gathered */
} Dispatch;

void dispatch_init(Dispatch *dispatch, Server *server, ReplyHeader *flags);

/* The caller has set their calls and owners. Urgent ones go before all that wait. */
void dispatch_post(Dispatch *dispatch, Errands *errands, bool are_urgent);

/* For one urgent errand, that this rank must run; or any, for NO_RANK. */
void dispatch_post_to(Dispatch *dispatch, Errands *errands, ErrandCalls calls, Rank rank);

/* Whether some are unfinished that are not urgent. */
bool dispatch_is_busy(const Dispatch *dispatch);

/* What the lots that are left will cost, if those under way are half done. */
double dispatch_backlog(const Dispatch *dispatch);

/* Whether it is not busy, or over a third of the other ranks have nothing to do. */
bool dispatch_lacks_work(const Dispatch *dispatch);

static inline bool dispatch_is_free(const Dispatch *dispatch, Rank rank) {
  return !dispatch->duties[rank].is_away;
}

static inline Rank dispatch_first_clerk(const Dispatch *dispatch) {
  return dispatch->server->link.ranks - dispatch->clerks;
}

static inline bool dispatch_is_clerk(const Dispatch *dispatch, Rank rank) {
  return rank >= dispatch_first_clerk(dispatch);
}

/* The rank that is kept for what the feed waits for, or NO_RANK. */
static inline Rank dispatch_searcher(const Dispatch *dispatch) {
  return dispatch->clerks > 3 ? dispatch->server->link.ranks - 2 : NO_RANK;
}

static inline Rank dispatch_depots(const Dispatch *dispatch) {
  return dispatch->clerks - (dispatch->clerks > 1) - (dispatch_searcher(dispatch) != NO_RANK);
}

/* The depots take turns. */
static inline Rank dispatch_depot(const Dispatch *dispatch, uint64_t turn) {
  return dispatch_first_clerk(dispatch) + (Rank)(turn % dispatch_depots(dispatch));
}

static inline bool dispatch_is_depot(const Dispatch *dispatch, Rank rank) {
  return dispatch_is_clerk(dispatch, rank) &&
         rank < dispatch_first_clerk(dispatch) + dispatch_depots(dispatch);
}

void dispatch_announce(Dispatch *dispatch, const char *parts, size_t size);

/* The ranks that are free hear it now, and not on the way to an errand that is awaited. */
void dispatch_spread_news(Dispatch *dispatch);

/* Reads the replies that have come, and deals on. Rank 0 calls this every millisecond or so. */
void dispatch_attend(Dispatch *dispatch);

/* Does so until these are done. */
void dispatch_await(Dispatch *dispatch, const Errands *errands);

/* Does so until all that have owners are on their way. */
void dispatch_await_dealing(Dispatch *dispatch, const Errands *errands);

/* Does so until few of their lots are left to deal. */
void dispatch_await_shortage(Dispatch *dispatch, const Errands *errands);

/* Waits until all ranks are back, and have heard all. */
void dispatch_recall(Dispatch *dispatch);

static inline void reply_note_flags(const Bytes *reply, ReplyHeader *flags) {
  const ReplyHeader header = TAKE_ONE(&(Reader){reply->at}, ReplyHeader);
  flags->wants_stop |= header.wants_stop;
  flags->lacks_walks |= header.lacks_walks;
}

#endif
