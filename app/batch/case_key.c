#include "app/batch/case_key.h"

#include <inttypes.h>
#include <string.h>

#include "text/number.h"
#include "validate/solve/solution.h"

enum { EPS_DIGITS = 10 };

uint64_t TgDigest(const void *bytes, size_t size)
{
  uint64_t digest = 0xcbf29ce484222325;
  for (size_t i = 0; i < size; i++) digest = (digest ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
  return digest;
}

uint64_t TgDigestOfText(const char *text)
{
  return TgDigest(text, strlen(text));
}

TgCaseKey TgChannelKey(const TgChannel *channel, double eps)
{
  return (TgCaseKey){.gap = TgDigestOfText(TgCurveFormula(channel->gap)),
                     .bottom = channel->bottom ? TgDigestOfText(TgCurveFormula(channel->bottom)) : 0,
                     .drive = channel->drive,
                     .ambient_at = channel->stated.ambient_at,
                     .loads_top = TgChannelLoadsTop(channel),
                     .eps = eps};
}

static void Add(TgKeyText *key, const char *name, const char *value)
{
  const size_t used = strlen(key->text);
  snprintf(key->text + used, sizeof key->text - used, "%s%s=%s", used ? " " : "", name, value);
}

static void AddDigest(TgKeyText *key, const char *name, uint64_t digest)
{
  char text[17];
  snprintf(text, sizeof text, "%016" PRIx64, digest);
  if (digest) Add(key, name, text);
}

static void AddNumber(TgKeyText *key, const char *name, double value)
{
  if (value != 0) Add(key, name, TgFormatRounded(value, 17).text);
}

TgKeyText TgCaseKeyText(const TgCaseKey *key)
{
  TgKeyText text = {""};
  AddDigest(&text, "gap", key->gap);
  AddDigest(&text, "bottom", key->bottom);
  AddNumber(&text, "v0", key->drive.speeds.bottom);
  AddNumber(&text, "v1", key->drive.speeds.top);
  if (key->drive.kind == TG_DRIVE_FLUX) Add(&text, "drive", "flux");
  AddNumber(&text, "value", key->drive.value);
  AddNumber(&text, "ambient_at", key->ambient_at);
  if (key->loads_top) Add(&text, "load", "top");
  Add(&text, "eps", TgFormatRounded(key->eps, EPS_DIGITS).text);
  if (key->method) Add(&text, "method", TgMethodName(key->method));
  AddNumber(&text, "across", key->across);
  AddNumber(&text, "along", key->along);
  AddDigest(&text, "mesh", key->mesh);
  AddDigest(&text, "solver", key->solver);
  return text;
}
