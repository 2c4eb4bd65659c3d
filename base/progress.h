/* How long work reports its progress, and learns that it should stop. Like the last error, the watcher is
 * the calling thread's. */
#ifndef TG_BASE_PROGRESS_H
#define TG_BASE_PROGRESS_H

#include "thingap.h"

#include <time.h>

/* Wall-clock seconds since some moment in the past, without MPI. */
static inline double TgClockSeconds(void)
{
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* message is NULL where the work only asks whether to go on. Returning false cancels it. */
typedef struct {
  bool (*call)(const char *message, void *context);
  void *context;
} TgWatcher;

/* Sets the watcher, or none with {0}. Returns the one before, for the caller to put back. */
TgWatcher TgProgressWatch(TgWatcher watcher);

/* Both give TG_FAILED if the watcher cancels. Neither is collective, so ranks must agree on the status. */
TgStatus TgProgressReport(const char *format, ...) __attribute__((format(printf, 1, 2)));
TgStatus TgProgressPoll(void);

#endif
