#include "base/host.h"

#include "base/status.h"

#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

extern char **environ;

enum { SIGNALS = 32 }; /* those with names */

void TgOwnRandomBegin(TgOwnRandom *random)
{
  random->hosts = initstate(1, (char *)random->state, sizeof random->state);
}

void TgOwnRandomEnd(TgOwnRandom *random)
{
  if (random->hosts) setstate(random->hosts);
  random->hosts = NULL;
}

/* The names and values in one block, each ended by a zero, and an empty name after the last. */
static char *CopyEnvironment(void)
{
  size_t size = 1;
  for (char **entry = environ; entry && *entry; entry++) size += strlen(*entry) + 1;
  char *const copy = calloc(size, 1), *next = copy;
  for (char **entry = environ; copy && entry && *entry; entry++) {
    char *const end = stpcpy(next, *entry), *const equals = strchr(next, '=');
    if (equals && equals > next) *equals = '\0', next = end + 1;
    *next = '\0';
  }
  return copy;
}

static const char *After(const char *text)
{
  return text + strlen(text) + 1;
}

static bool Holds(const char *copy, const char *name)
{
  while (*copy && strcmp(copy, name) != 0) copy = After(After(copy));
  return *copy;
}

static bool RestoreEnvironment(const char *before)
{
  char *const now = CopyEnvironment();
  bool restored = now;
  for (const char *name = now; restored && *name; name = After(After(name)))
    restored = Holds(before, name) || !unsetenv(name);
  for (const char *name = before; restored && *name; name = After(After(name))) {
    const char *const value = getenv(name);
    restored = (value && !strcmp(value, After(name))) || !setenv(name, After(name), 1);
  }
  free(now);
  return restored;
}

static TgStatus StartAndRestore(TgStatus (*start)(void), const char *environment, const char *locale)
{
  struct sigaction actions[SIGNALS] = {0}, now = {0};
  for (int s = 1; s < SIGNALS; s++) sigaction(s, NULL, &actions[s]);
  struct rlimit stack;
  getrlimit(RLIMIT_STACK, &stack);
  TgOwnRandom random;
  TgOwnRandomBegin(&random);

  const TgStatus status = start();

  TgOwnRandomEnd(&random);
  setrlimit(RLIMIT_STACK, &stack);
  for (int s = 1; s < SIGNALS; s++)
    if (!sigaction(s, NULL, &now) && now.sa_handler != actions[s].sa_handler) sigaction(s, &actions[s], NULL);
  (void)setlocale(LC_ALL, locale);
  return RestoreEnvironment(environment) ? status : TgOutOfMemory();
}

TgStatus TgStartAsGuest(TgStatus (*start)(void))
{
  char *const environment = CopyEnvironment(), *const locale = strdup(setlocale(LC_ALL, NULL));
  const TgStatus status =
      environment && locale ? StartAndRestore(start, environment, locale) : TgOutOfMemory();
  free(environment);
  free(locale);
  return status;
}
