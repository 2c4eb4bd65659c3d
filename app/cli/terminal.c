#include "app/cli/terminal.h"

#include <pthread.h>
#include <signal.h>

#include "text/number.h"
#include "text/words.h"

static const double LONGEST_SILENCE = 2;

static bool is_muted;
static TgStepKind least_shown;

/* Shared with the heartbeat's thread, under the lock. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
  bool is_beating;
  double start, last_line;
  TgPhrase step, case_in_hand;
} work;

void TgMuteTerminal(void)
{
  is_muted = true;
}

void TgSay(const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  if (!is_muted) TgPrintPlain(stdout, format, arguments);
  va_end(arguments);
}

static void WriteLine(const char *lead, const char *format, va_list arguments)
{
  if (is_muted) return;
  (void)fflush(stdout);
  pthread_mutex_lock(&lock);
  (void)fputs(lead, stderr);
  TgPrintPlain(stderr, format, arguments);
  (void)fputc('\n', stderr);
  work.last_line = TgClockSeconds();
  pthread_mutex_unlock(&lock);
}

void TgInform(const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  WriteLine("", format, arguments);
  va_end(arguments);
}

void TgCaution(const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  WriteLine("thingap: warning: ", format, arguments);
  va_end(arguments);
}

/* ---- Progress ---- */

static void Note(TgPhrase *place, const char *text)
{
  pthread_mutex_lock(&lock);
  *place = TgPhraseStart(text, sizeof place->text);
  pthread_mutex_unlock(&lock);
}

static bool Watch(TgStepKind kind, const char *step, void *context)
{
  (void)context;
  const bool is_shown = least_shown != TG_STEP_POLL && kind >= least_shown;
  if (is_shown) TgInform("%s", step);
  if (step) Note(&work.step, is_shown ? "" : step);
  return true;
}

void TgShowSteps(TgStepKind least)
{
  least_shown = least;
}

void TgNameCase(const char *line, bool is_shown)
{
  if (is_shown) (void)fprintf(stderr, "%s\n", line);
  Note(&work.case_in_hand, is_shown ? "" : line);
}

static void *Beat(void *unused)
{
  for (bool goes_on = true; goes_on;) {
    (void)nanosleep(&(struct timespec){.tv_nsec = 200000000}, NULL);
    pthread_mutex_lock(&lock);
    const double now = TgClockSeconds();
    const char *const doing = *work.case_in_hand.text ? work.case_in_hand.text : work.step.text;
    goes_on = work.is_beating;
    if (goes_on && now - work.last_line >= LONGEST_SILENCE) {
      (void)fprintf(stderr, "... %s (%.0f s)\n", *doing ? doing : "working", now - work.start);
      work.last_line = now;
    }
    pthread_mutex_unlock(&lock);
  }
  return unused;
}

/* The thread takes no signal. If it cannot start, the work goes on in silence. */
void TgStartHeartbeat(void)
{
  if (is_muted) return;
  work.is_beating = true;
  work.start = work.last_line = TgClockSeconds();
  TgProgressWatch((TgWatcher){Watch, NULL});
  sigset_t all, before;
  pthread_t thread;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  if (!pthread_create(&thread, NULL, Beat, NULL)) pthread_detach(thread);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void TgStopHeartbeat(void)
{
  pthread_mutex_lock(&lock);
  work.is_beating = false;
  pthread_mutex_unlock(&lock);
}
