#include "text/protected.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/status.h"

/* Paths by identity. Global, so that no writer can be called without it. */
static json_t *protected_files;

typedef struct {
  char text[40];
} Identity;

static bool Identify(const char *path, Identity *identity)
{
  struct stat facts;
  if (stat(path, &facts) || !S_ISREG(facts.st_mode)) return false;
  snprintf(identity->text, sizeof identity->text, "%jx:%jx", (uintmax_t)facts.st_dev,
           (uintmax_t)facts.st_ino);
  return true;
}

TgStatus TgProtectFile(const char *path)
{
  Identity identity;
  if (!Identify(path, &identity) || json_object_get(protected_files, identity.text)) return TG_OK;
  if (!protected_files) protected_files = json_object();
  return json_object_set_new(protected_files, identity.text, json_string_nocheck(path)) ? TgOutOfMemory()
                                                                                        : TG_OK;
}

const char *TgProtectedAs(const char *path)
{
  Identity identity;
  if (!protected_files || !Identify(path, &identity)) return NULL;
  return json_string_value(json_object_get(protected_files, identity.text));
}
