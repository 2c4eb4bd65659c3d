/* The caller's progress function as the thread's watcher. */
#include "base/progress.h"

/* Work asks far more often, and a call may be dear: in Python it waits for the interpreter's lock. */
static const double SECONDS_BETWEEN_POLLS = 0.02;

static _Thread_local TgProgressFunction caller;
static _Thread_local double next_poll;

static bool Relay(const char *message, void *context)
{
  if (!message && TgClockSeconds() < next_poll) return true;
  const bool goes_on = caller(message, context);
  next_poll = goes_on ? TgClockSeconds() + SECONDS_BETWEEN_POLLS : 0;
  return goes_on;
}

void TgSetProgress(TgProgressFunction function, void *context)
{
  caller = function;
  next_poll = 0;
  TgProgressWatch((TgWatcher){function ? Relay : NULL, context});
}
