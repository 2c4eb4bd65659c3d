#include "app/batch/heartbeat.h"

#include <ctype.h>
#include <stdio.h>

#include "base/progress.h"
#include "text/phrase.h"

static const double LONGEST_SILENCE = 2;

static struct {
  TgShownSteps shown;
  double start, last_line;
  TgPhrase untold; /* the latest step since that line */
  TgPhrase in_hand;
} heartbeat;

static void Say(const char *line)
{
  (void)fprintf(stderr, "%s\n", line);
  heartbeat.last_line = TgClockSeconds();
  heartbeat.untold = (TgPhrase){""};
}

static bool IsShown(TgStepKind kind, const char *step)
{
  return heartbeat.shown == TG_ALL_STEPS ||
         (heartbeat.shown == TG_METHOD_STEPS && (kind == TG_STEP_METHOD || isupper((unsigned char)*step)));
}

static bool Beat(TgStepKind kind, const char *step, void *context)
{
  (void)context;
  if (step && IsShown(kind, step)) Say(step);
  else if (step) heartbeat.untold = TgPhraseOf("%s", step);
  const double now = TgClockSeconds();
  const char *const doing = *heartbeat.in_hand.text ? heartbeat.in_hand.text : heartbeat.untold.text;
  if (now - heartbeat.last_line >= LONGEST_SILENCE)
    Say(TgPhraseOf("... %s (%.0f s)", *doing ? doing : "working", now - heartbeat.start).text);
  return true;
}

void TgStartHeartbeat(void)
{
  heartbeat.start = heartbeat.last_line = TgClockSeconds();
  TgProgressWatch((TgWatcher){Beat, NULL});
}

void TgShowSteps(TgShownSteps shown)
{
  heartbeat.shown = shown;
}

void TgBeginCase(const char *line, bool is_shown)
{
  if (is_shown) Say(line);
  heartbeat.in_hand = TgPhraseOf("%s", is_shown ? "" : line);
}

void TgEndCase(void)
{
  heartbeat.in_hand = (TgPhrase){""};
}
