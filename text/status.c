#include "text/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_error[TG_MESSAGE_SIZE];

void TgSetLastError(const char *format, ...)
{
  char message[TG_MESSAGE_SIZE] = "";
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  memcpy(last_error, message, sizeof message);
}

const char *TgLastError(void)
{
  return last_error;
}

TgOutcome TgKeepOutcome(TgStatus status)
{
  TgOutcome outcome = {.status = status};
  (void)snprintf(outcome.message, sizeof outcome.message, "%s", TgLastError());
  return outcome;
}

static _Thread_local TgWatcher current;

TgWatcher TgProgressWatch(TgWatcher watcher)
{
  const TgWatcher before = current;
  current = watcher;
  return before;
}

static TgStatus Call(TgStepKind kind, const char *message)
{
  return !current.call || current.call(kind, message, current.context) ? TG_OK
                                                                       : TgFail(TG_FAILED, "cancelled");
}

TgStatus TgProgressStep(TgStepKind kind, const char *format, ...)
{
  char message[TG_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  return Call(kind, message);
}

TgStatus TgProgressPoll(void)
{
  return Call(TG_STEP_POLL, NULL);
}
