/* Hands out the tickets 0, 1, 2, ... to groups of ranks, each ticket once, with no rank set aside to do it.
 *
 * MPI's one-sided calls may wait until their target next enters MPI, which a solving rank seldom does. So the
 * counter is the name of an empty file, and a ticket is taken by renaming it, which is atomic. */
#ifndef TG_APP_BATCH_QUEUE_H
#define TG_APP_BATCH_QUEUE_H

#include "text/file.h"

typedef struct {
  TgPath stem; /* the file's path, without the counter */
  int next, length;
} TgQueue;

/* One process creates it, and the others use copies of the struct. */
TgStatus TgQueueCreate(const char *folder, int length, TgQueue *queue);

/* *ticket is the queue's length when none is left. */
TgStatus TgQueueTake(TgQueue *queue, int *ticket);

/* Takes all that are left. */
void TgQueueDrain(TgQueue *queue);

/* Once nobody takes tickets any more. */
void TgQueueRemove(TgQueue *queue);

#endif
