/* The order in which rank 0 deals errands, over a link that only takes note. */
#include "comm/coordinator/dispatch.h"

#include "tests/support/testing.h"

enum { RANKS = 12, RUNNER = 8, FIRST_DEPOT = 9, SECOND_DEPOT = 10, CLERKS = 3 };

static void send_nothing(Link *link, Rank rank, const Errand *errand) {
  (void)link, (void)rank, (void)errand;
}

static Rank next_back = NO_RANK;
static uint32_t waits_begun;

static Rank receive_next(Link *link, bool waits, Reply *reply, Failure *failure) {
  (void)link, (void)failure;
  waits_begun += waits;
  const Rank rank = next_back;
  next_back = NO_RANK;
  reply->message.count = 0;
  PUT_ONE(&reply->message, (ReplyHeader){0});
  return rank;
}

static void write_nothing(void *context, uint32_t number, Errand *errand) {
  (void)context, (void)number, (void)errand;
}

static void read_nothing(void *context, uint32_t number, Rank rank, Bytes *reply) {
  (void)context, (void)number, (void)rank, (void)reply;
}

static Dispatch *dispatch_with(Rank clerks) {
  static const LinkCalls calls = {.send_errand = send_nothing, .receive_errand = receive_next};
  Server *server = NEW(Server, 1);
  server->link = (Link){.calls = &calls, .ranks = RANKS};
  Dispatch *dispatch = NEW(Dispatch, 1);
  dispatch_init(dispatch, server, NEW(ReplyHeader, 1));
  dispatch->clerks = clerks;
  return dispatch;
}

/* With a cost of 0 they are urgent searches. */
static Errands *post(Dispatch *dispatch, size_t count, Rank owner, double cost, double aftermath) {
  Errands *errands = NEW(Errands, 1);
  *errands = (Errands){
      .calls = {write_nothing, read_nothing}, .aftermath = aftermath, .shun_clerks = cost > 0};
  for (size_t i = 0; i < count; i++) PUSH(errands->owners, owner);
  for (size_t i = 0; cost > 0 && i < count; i++) PUSH(errands->costs, (ErrandCost){cost, 2 * cost});
  dispatch_post(dispatch, errands, cost <= 0);
  return errands;
}

static const Errands *next_for(Dispatch *dispatch, Rank rank) {
  next_back = rank;
  dispatch_attend(dispatch);
  return dispatch->duties[rank].errands;
}

static void the_lot_that_must_start_soonest_goes_first(void) {
  for (int aftermath = 1; aftermath <= 100; aftermath *= 100) {
    Dispatch *dispatch = dispatch_with(CLERKS);
    const Errands *cheap = post(dispatch, 100, NO_RANK, 1, aftermath),
                  *dear = post(dispatch, 100, NO_RANK, 10, 0);
    assert_ptr_equal(next_for(dispatch, 1), aftermath == 1 ? dear : cheap);
    assert_ptr_equal(next_for(dispatch, RUNNER), cheap);
  }
}

static void runners_take_dear_lots_once_the_last_are_out(void) {
  Dispatch *dispatch = dispatch_with(CLERKS);
  post(dispatch, 100, NO_RANK, 1, 0);
  Errands *last = post(dispatch, 100, NO_RANK, 10, 0);
  last->are_last = true;
  assert_ptr_equal(next_for(dispatch, RUNNER), last);
  assert_int_equal(dispatch->duties[RUNNER].number, 0);
}

static void the_first_news_waits_for_no_errand(void) {
  Dispatch *dispatch = dispatch_with(CLERKS);
  const Errands *scout = post(dispatch, 1, 1, 0, 0);
  dispatch_announce(dispatch, "news", 4);
  assert_int_equal(waits_begun, 0);
  assert_int_equal(scout->unfinished, 1);
}

static void a_ranks_own_errands_go_after_searches_and_before_older_lots(void) {
  for (Rank rank = RUNNER - 1; rank <= RUNNER; rank++) {
    Dispatch *dispatch = dispatch_with(CLERKS);
    const Errands *lots = post(dispatch, 100, NO_RANK, 10, 0), *own = post(dispatch, 1, rank, 1, 0),
                  *searches = post(dispatch, 3, NO_RANK, 0, 0);
    assert_ptr_equal(next_for(dispatch, rank), searches);
    assert_ptr_equal(next_for(dispatch, rank), own);
    assert_ptr_equal(next_for(dispatch, rank), lots);
  }
}

static void searches_spare_the_newest_depot_if_there_is_another(void) {
  Dispatch *two = dispatch_with(CLERKS), *one = dispatch_with(1);
  two->thronged = FIRST_DEPOT;
  post(two, 100, NO_RANK, 0, 0);
  assert_true(dispatch_is_free(two, FIRST_DEPOT) && dispatch_is_free(two, RANKS - 1));
  assert_false(dispatch_is_free(two, SECOND_DEPOT));
  one->thronged = RANKS - 1;
  post(one, 100, NO_RANK, 0, 0);
  assert_false(dispatch_is_free(one, RANKS - 1));
}

static void the_searcher_is_no_depot_and_takes_no_lot(void) {
  enum { SEARCHER = RANKS - 2 };
  Dispatch *dispatch = dispatch_with(CLERKS + 1);
  assert_int_equal(dispatch_searcher(dispatch_with(CLERKS)), NO_RANK);
  assert_int_equal(dispatch_searcher(dispatch), SEARCHER);
  for (uint64_t turn = 0; turn < 4; turn++)
    assert_int_equal(dispatch_depot(dispatch, turn), SEARCHER - 2 + turn % 2);
  post(dispatch, 100, NO_RANK, 10, 0);
  assert_true(dispatch_is_free(dispatch, SEARCHER));
  const Errands *searches = post(dispatch, 100, NO_RANK, 0, 0);
  assert_ptr_equal(dispatch->duties[SEARCHER].errands, searches);
  assert_true(dispatch_is_free(dispatch, RANKS - 1));
}

static void short_news_reaches_free_ranks_only_when_it_is_spread(void) {
  Dispatch *dispatch = dispatch_with(CLERKS);
  post(dispatch, 1, 1, 0, 0);
  dispatch_announce(dispatch, "news", 4);
  assert_int_equal(dispatch->away, 1);
  dispatch_spread_news(dispatch);
  for (Rank rank = 1; rank < RANKS; rank++)
    assert_int_equal(dispatch->duties[rank].heard, rank == 1 ? 0 : 4);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_lot_that_must_start_soonest_goes_first),
      TEST(runners_take_dear_lots_once_the_last_are_out),
      TEST(the_first_news_waits_for_no_errand),
      TEST(a_ranks_own_errands_go_after_searches_and_before_older_lots),
      TEST(searches_spare_the_newest_depot_if_there_is_another),
      TEST(the_searcher_is_no_depot_and_takes_no_lot),
      TEST(short_news_reaches_free_ranks_only_when_it_is_spread)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
