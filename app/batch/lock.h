/* Keeps two runs out of one folder, also from different machines. The system frees the lock of a process that
 * is killed. Where the file system has no locks, nothing is kept out; where they hold on one node only, only
 * the runs on that node are. */
#ifndef TG_APP_BATCH_LOCK_H
#define TG_APP_BATCH_LOCK_H

#include "text/file.h"

/* Start from {0}. */
typedef struct {
  bool held;
  int descriptor;
  TgPath path;
} TgFolderLock;

/* Fails at once if another process holds the folder, unless both ask to share it. */
TgStatus TgFolderLockTake(const char *folder, bool shared, TgFolderLock *lock);
void TgFolderLockRelease(TgFolderLock *lock);

#endif
