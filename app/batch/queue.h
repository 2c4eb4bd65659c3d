/* Hands out the tickets 0, 1, 2, ... to groups of ranks, each ticket once, with no rank set aside to do it.
 *
 * MPI's one-sided calls may wait until their target next enters MPI, which a solving rank seldom does. So the
 * next ticket is a number in a file, which a taker locks, reads and raises. A lock also makes NFS refresh its
 * cache. Where a taker cannot do that, the tickets are dealt out beforehand. */
#ifndef TG_APP_BATCH_QUEUE_H
#define TG_APP_BATCH_QUEUE_H

#include "text/file.h"

typedef struct {
  int length;
  bool shared; /* the file is open; otherwise the tickets are dealt */
  int descriptor;
  int seat, seat_count, round;
} TgQueue;

/* One process creates the file, and removes it once nobody takes tickets any more. Its name is new, so no
 * machine remembers it as missing. */
TgStatus TgQueueCreateFile(const char *folder, TgPath *path);

/* The share of one of seat_count takers. */
TgQueue TgQueueDeal(int length, int seat, int seat_count);

/* Takes tickets from the file from now on. False, with no change, unless this process can lock and read it.
 * Either all takers do this or none; closing goes back to the dealt share. */
bool TgQueueOpen(TgQueue *queue, const char *path);
void TgQueueClose(TgQueue *queue);

/* For a probe of the file system, on an open queue: takes its lock unless that means waiting. */
bool TgQueueTryLock(const TgQueue *queue);
void TgQueueUnlock(const TgQueue *queue);

/* *ticket is the queue's length when none is left. */
TgStatus TgQueueTake(TgQueue *queue, int *ticket);

/* Takes all that are left in the file. */
void TgQueueDrain(TgQueue *queue);

#endif
