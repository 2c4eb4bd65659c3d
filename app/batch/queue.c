#include "app/batch/queue.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/status.h"

typedef struct {
  char text[TG_PATH_SIZE + 16];
} Name;

/* The first name is the one that mkstemp made unique. */
static Name NameAt(const TgQueue *queue, int counter)
{
  Name name;
  if (counter == 0) snprintf(name.text, sizeof name.text, "%s", queue->stem.text);
  else snprintf(name.text, sizeof name.text, "%s-%d", queue->stem.text, counter);
  return name;
}

TgStatus TgQueueCreate(const char *folder, int length, TgQueue *queue)
{
  *queue = (TgQueue){.stem = TgPathJoin(folder, ".queue-XXXXXX"), .length = length};
  const int descriptor = mkstemp(queue->stem.text);
  if (descriptor < 0)
    return TgFail(TG_FAILED, "cannot write in the folder %.400s: %s", folder, strerror(errno));
  close(descriptor);
  return TG_OK;
}

/* The counter only rises, so a name that is missing has been passed. */
TgStatus TgQueueTake(TgQueue *queue, int *ticket)
{
  while ((*ticket = queue->next) < queue->length) {
    queue->next++;
    if (rename(NameAt(queue, *ticket).text, NameAt(queue, queue->next).text) == 0) break;
    if (errno != ENOENT)
      return TgFail(TG_FAILED, "cannot rename %.400s: %s", queue->stem.text, strerror(errno));
  }
  return TG_OK;
}

void TgQueueDrain(TgQueue *queue)
{
  for (; queue->next < queue->length; queue->next++)
    if (unlink(NameAt(queue, queue->next).text) == 0) queue->next = queue->length - 1;
}

void TgQueueRemove(TgQueue *queue)
{
  unlink(NameAt(queue, queue->length).text);
}
