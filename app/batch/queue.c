#include "app/batch/queue.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "text/status.h"

TgStatus TgQueueCreateFile(const char *folder, TgPath *path)
{
  *path = TgPathJoin(folder, ".queue-XXXXXX");
  const int descriptor = mkstemp(path->text), first = 0;
  const bool written = descriptor >= 0 && write(descriptor, &first, sizeof first) == sizeof first;
  if (descriptor >= 0 && !close(descriptor) && written) return TG_OK;
  TgSetLastError("cannot write in the folder %.400s: %s", folder, strerror(errno));
  if (descriptor >= 0) unlink(path->text);
  return TG_FAILED;
}

TgQueue TgQueueDeal(int length, int seat, int seat_count)
{
  return (TgQueue){.length = length, .seat = seat, .seat_count = seat_count};
}

static bool SetLock(int descriptor, short type)
{
  while (fcntl(descriptor, F_SETLKW, &(struct flock){.l_type = type, .l_whence = SEEK_SET}))
    if (errno != EINTR) return false;
  return true;
}

/* Takes `count` tickets, or as many as are left, starting with *first. */
static bool Advance(const TgQueue *queue, int count, int *first)
{
  if (!SetLock(queue->descriptor, F_WRLCK)) return false;
  errno = EIO; /* for a file that is cut short */
  bool done = pread(queue->descriptor, first, sizeof *first, 0) == sizeof *first && *first >= 0 &&
              *first <= queue->length;
  if (done && count > 0 && *first < queue->length) {
    const int next = *first + count < queue->length ? *first + count : queue->length;
    done = pwrite(queue->descriptor, &next, sizeof next, 0) == sizeof next;
  }
  return SetLock(queue->descriptor, F_UNLCK) && done;
}

bool TgQueueOpen(TgQueue *queue, const char *path)
{
  queue->descriptor = open(path, O_RDWR | O_CLOEXEC);
  queue->shared = queue->descriptor >= 0;
  if (queue->shared && !Advance(queue, 0, &(int){0})) TgQueueClose(queue);
  return queue->shared;
}

bool TgQueueTryLock(const TgQueue *queue)
{
  return !fcntl(queue->descriptor, F_SETLK, &(struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET});
}

void TgQueueUnlock(const TgQueue *queue)
{
  SetLock(queue->descriptor, F_UNLCK);
}

void TgQueueClose(TgQueue *queue)
{
  if (queue->shared) close(queue->descriptor);
  queue->shared = false;
}

/* Every other round runs backwards, since the first tickets cost most. */
static int NextDealt(TgQueue *queue)
{
  const int round = queue->round++;
  const int ticket =
      round * queue->seat_count + (round % 2 ? queue->seat_count - 1 - queue->seat : queue->seat);
  return ticket < queue->length ? ticket : queue->length;
}

TgStatus TgQueueTake(TgQueue *queue, int *ticket)
{
  if (!queue->shared) *ticket = NextDealt(queue);
  else if (!Advance(queue, 1, ticket))
    return TgFail(TG_FAILED, "cannot take a case from the queue in the output folder: %s", strerror(errno));
  return TG_OK;
}

void TgQueueDrain(TgQueue *queue)
{
  if (queue->shared) Advance(queue, queue->length, &(int){0});
}
