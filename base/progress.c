#include "base/progress.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/status.h"

static _Thread_local TgWatcher current;

TgWatcher TgProgressWatch(TgWatcher watcher)
{
  const TgWatcher before = current;
  current = watcher;
  return before;
}

static TgStatus Call(const char *message)
{
  return !current.call || current.call(message, current.context) ? TG_OK : TgFail(TG_FAILED, "cancelled");
}

TgStatus TgProgressReport(const char *format, ...)
{
  char message[TG_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  return Call(message);
}

TgStatus TgProgressPoll(void)
{
  return Call(NULL);
}
