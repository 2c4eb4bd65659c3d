/* How work is going: a failure's status and message, and the steps of long work. Both are the calling
 * thread's.
 *
 * Steps are chained as `if (!status) status = Next();`, so that a function has one exit and cleans up there.
 */
#ifndef TG_TEXT_STATUS_H
#define TG_TEXT_STATUS_H

#include <time.h>

#include "thingap.h"

/* ---- Failures ---- */

enum { TG_MESSAGE_SIZE = 1024 };

/* Sets what TgLastError returns. The arguments may include TgLastError() itself. */
void TgSetLastError(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Evaluates to status, and records the message. A macro, so that static analysis sees the value. */
#define TgFail(status, ...) (TgSetLastError(__VA_ARGS__), (TgStatus)(status))

#define TgOutOfMemory() TgFail(TG_FAILED, "out of memory")
#define TgRefuseNull() TgFail(TG_BAD_INPUT, "%s: an argument is NULL", __func__)

/* Returns status. If it is a failure, first puts "where: " before the message. */
static inline TgStatus TgBlame(TgStatus status, const char *where)
{
  if (status) TgSetLastError("%s: %s", where, TgLastError());
  return status;
}

/* A status with its message, kept while other work goes on. */
typedef struct {
  TgStatus status;
  char message[TG_MESSAGE_SIZE];
} TgOutcome;

TgOutcome TgKeepOutcome(TgStatus status);

/* Returns `later` if that is a failure, and otherwise the outcome's status, with its message. */
static inline TgStatus TgRecall(const TgOutcome *outcome, TgStatus later)
{
  return later || !outcome->status ? later : TgFail(outcome->status, "%s", outcome->message);
}

/* ---- Progress ---- */

/* Wall-clock seconds since some moment in the past, without MPI. */
static inline double TgClockSeconds(void)
{
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A poll has no message: the work only asks whether to go on. A method's step says how the flow is sought. */
typedef enum { TG_STEP_POLL, TG_STEP_DETAIL, TG_STEP_METHOD } TgStepKind;

/* Returning false cancels the work. */
typedef struct {
  bool (*call)(TgStepKind kind, const char *message, void *context);
  void *context;
} TgWatcher;

/* Sets the watcher, or none with {0}. Returns the one before, for the caller to put back. */
TgWatcher TgProgressWatch(TgWatcher watcher);

/* Each gives TG_FAILED if the watcher cancels. None is collective, so ranks must agree on the status. */
TgStatus TgProgressStep(TgStepKind kind, const char *format, ...) __attribute__((format(printf, 2, 3)));
#define TgProgressReport(...) TgProgressStep(TG_STEP_DETAIL, __VA_ARGS__)
TgStatus TgProgressPoll(void);

#endif
