#include "check.h"

#include <sys/wait.h>
#include <unistd.h>

#include "app/batch/queue.h"

enum { TICKETS = 2000, TAKERS = 5 };

static void TakeAll(TgQueue queue, int pipe_end)
{
  int ticket;
  while (!TgQueueTake(&queue, &ticket) && ticket < TICKETS)
    if (write(pipe_end, &ticket, sizeof ticket) < 0) break;
  _exit(0);
}

static void EachTicketIsTakenOnce(void **state)
{
  (void)state;
  char folder[] = "queue-XXXXXX";
  assert_non_null(mkdtemp(folder));
  TgQueue queue;
  assert_ok(TgQueueCreate(folder, TICKETS, &queue));
  int ends[2], taken[TICKETS] = {0};
  assert_int_equal(pipe(ends), 0);
  for (int i = 0; i < TAKERS; i++)
    if (fork() == 0) TakeAll(queue, ends[1]);
  close(ends[1]);
  for (int ticket; read(ends[0], &ticket, sizeof ticket) > 0;) taken[ticket]++;
  while (wait(NULL) > 0) continue;
  for (int i = 0; i < TICKETS; i++) assert_int_equal(taken[i], 1);
  TgQueueRemove(&queue);
  assert_int_equal(rmdir(folder), 0);
}

static void DrainingStopsTheOthers(void **state)
{
  (void)state;
  TgQueue first, second;
  int ticket;
  assert_ok(TgQueueCreate(".", 5, &first));
  second = first;
  assert_ok(TgQueueTake(&first, &ticket));
  assert_int_equal(ticket, 0);
  TgQueueDrain(&second);
  assert_ok(TgQueueTake(&first, &ticket));
  assert_int_equal(ticket, 5);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(EachTicketIsTakenOnce),
                                     cmocka_unit_test(DrainingStopsTheOthers)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
