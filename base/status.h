/* Failures: a status for the caller, and a message for the user.
 *
 * Steps are chained as `if (!status) status = Next();`, so that a function has one exit and cleans up there.
 */
#ifndef TG_BASE_STATUS_H
#define TG_BASE_STATUS_H

#include "thingap.h"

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

#endif
