#include "app/batch/heartbeat.h"

#include <stdio.h>

#include "base/progress.h"
#include "text/phrase.h"

static const double LONGEST_SILENCE = 2;

static struct {
  bool shows_steps;
  double start, last_line;
  TgPhrase untold; /* the latest step since that line */
} heartbeat;

void TgSayStep(const char *line)
{
  (void)fprintf(stderr, "%s\n", line);
  heartbeat.last_line = TgClockSeconds();
  heartbeat.untold = (TgPhrase){""};
}

static bool Beat(const char *step, void *context)
{
  (void)context;
  if (step && heartbeat.shows_steps) TgSayStep(step);
  else if (step) heartbeat.untold = TgPhraseOf("%s", step);
  const double now = TgClockSeconds();
  if (now - heartbeat.last_line >= LONGEST_SILENCE)
    TgSayStep(TgPhraseOf("... %s (%.0f s)", *heartbeat.untold.text ? heartbeat.untold.text : "working",
                         now - heartbeat.start)
                  .text);
  return true;
}

void TgStartHeartbeat(bool shows_steps)
{
  if (heartbeat.start == 0) heartbeat.start = heartbeat.last_line = TgClockSeconds();
  heartbeat.shows_steps = shows_steps;
  TgProgressWatch((TgWatcher){Beat, NULL});
}
