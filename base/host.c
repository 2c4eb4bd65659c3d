#include "base/host.h"

#include "text/status.h"

#include <jansson.h>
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

/* Its values by their names. NULL if memory ran out. */
static json_t *CopyEnvironment(void)
{
  json_t *const copy = json_object();
  bool failed = !copy;
  for (char **entry = environ; !failed && entry && *entry; entry++) {
    const char *const equals = strchr(*entry, '=');
    if (!equals || equals == *entry) continue;
    char *const name = strndup(*entry, (size_t)(equals - *entry));
    failed = json_object_set_new_nocheck(copy, name, json_string_nocheck(equals + 1));
    free(name);
  }
  if (failed) json_decref(copy);
  return failed ? NULL : copy;
}

static bool RestoreEnvironment(json_t *before)
{
  json_t *const now = CopyEnvironment(), *value;
  const char *name;
  bool restored = now;
  json_object_foreach(now, name, value) restored &= json_object_get(before, name) || !unsetenv(name);
  json_object_foreach(before, name, value) restored &=
      json_equal(value, json_object_get(now, name)) || !setenv(name, json_string_value(value), 1);
  json_decref(now);
  return restored;
}

static TgStatus StartAndRestore(TgStatus (*start)(void), json_t *environment, const char *locale)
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
  json_t *const environment = CopyEnvironment();
  char *const locale = strdup(setlocale(LC_ALL, NULL));
  const TgStatus status =
      environment && locale ? StartAndRestore(start, environment, locale) : TgOutOfMemory();
  json_decref(environment);
  free(locale);
  return status;
}
