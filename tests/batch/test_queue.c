#include "check.h"

#include <sys/wait.h>
#include <unistd.h>

#include "app/batch/queue.h"

enum { TICKETS = 2003, TAKERS = 5 };

static void TakeAll(const char *path, int seat, int pipe_end)
{
  TgQueue queue = TgQueueDeal(TICKETS, seat, TAKERS);
  TgQueueOpen(&queue, path);
  int ticket;
  while (!TgQueueTake(&queue, &ticket) && ticket < TICKETS)
    if (write(pipe_end, &ticket, sizeof ticket) < 0) break;
  _exit(0);
}

static void CheckEachIsTakenOnce(const char *path)
{
  int ends[2], taken[TICKETS] = {0};
  assert_int_equal(pipe(ends), 0);
  for (int i = 0; i < TAKERS; i++)
    if (fork() == 0) TakeAll(path, i, ends[1]);
  close(ends[1]);
  for (int ticket; read(ends[0], &ticket, sizeof ticket) > 0;) taken[ticket]++;
  while (wait(NULL) > 0) continue;
  for (int i = 0; i < TICKETS; i++) assert_int_equal(taken[i], 1);
}

static void EachTicketIsTakenOnce(void **state)
{
  (void)state;
  TgPath file;
  assert_ok(TgQueueCreateFile(".", &file));
  CheckEachIsTakenOnce(file.text);
  assert_int_equal(unlink(file.text), 0);
  CheckEachIsTakenOnce(file.text); /* now they are dealt */
}

static void DrainingStopsTheOthers(void **state)
{
  (void)state;
  TgPath file;
  TgQueue first = TgQueueDeal(5, 0, 2), second = TgQueueDeal(5, 1, 2);
  int ticket;
  assert_ok(TgQueueCreateFile(".", &file));
  assert_true(TgQueueOpen(&first, file.text) && TgQueueOpen(&second, file.text));
  assert_ok(TgQueueTake(&second, &ticket));
  assert_int_equal(ticket, 0);
  TgQueueDrain(&second);
  assert_ok(TgQueueTake(&first, &ticket));
  assert_int_equal(ticket, 5);
  TgQueueClose(&first);
  TgQueueClose(&second);
  assert_int_equal(unlink(file.text), 0);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(EachTicketIsTakenOnce),
                                     cmocka_unit_test(DrainingStopsTheOthers)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
