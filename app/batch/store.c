#include "app/batch/store.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "app/batch/stored_case.h"
#include "geometry/curve.h"
#include "text/number.h"

enum { FORMAT_VERSION = 1 };

typedef struct {
  char text[TG_KEY_SIZE], file_name[32];
} Key;

static uint64_t DigestOfText(const char *text)
{
  return TgDigest(text, strlen(text));
}

TgStore TgStoreLocate(const char *out, const char *conditions)
{
  const uint64_t parts[] = {DigestOfText(tg_source_digest), DigestOfText(conditions)};
  return (TgStore){TgPathJoin(out, "store"), TgDigest(parts, sizeof parts)};
}

static TgStatus DigestOfMesh(const char *path, uint64_t *digest)
{
  char *bytes = NULL;
  size_t size = 0;
  const TgStatus status = path ? TgFileRead(path, SIZE_MAX, &bytes, &size) : TG_OK;
  *digest = bytes ? TgDigest(bytes, size) : 0;
  free(bytes);
  return status;
}

/* A profile enters through the formula of its fit. */
static TgStatus MakeKey(const TgStore *store, const TgCase *item, Key *key)
{
  const TgSettings *settings = &item->settings;
  const TgChannel *channel = &item->channel;
  uint64_t mesh, orders = 0;
  const TgStatus status = DigestOfMesh(settings->mesh_file, &mesh);
  for (int i = 0; i < settings->order_count; i++) orders |= UINT64_C(1) << settings->orders[i] / 2;
  snprintf(key->text, sizeof key->text,
           "thingap stored case, format %d\n"
           "version %s solver %016" PRIx64 "\n"
           "gap %016" PRIx64 " bottom %016" PRIx64 " v0 %s v1 %s drive %d %s eps %s\n"
           "orders %" PRIx64 " method %d digits %d across %d along %d mesh %" PRIx64 " probe %d %s %s\n",
           FORMAT_VERSION, TgVersion(), store->solver, DigestOfText(TgCurveFormula(channel->gap)),
           DigestOfText(channel->bottom ? TgCurveFormula(channel->bottom) : "0"),
           TgFormatNumber(channel->drive.speeds.bottom).text, TgFormatNumber(channel->drive.speeds.top).text,
           channel->drive.kind, TgFormatNumber(channel->drive.value).text, TgFormatNumber(item->eps).text,
           orders, settings->method, settings->digits, settings->across, settings->along, mesh,
           item->has_probe, TgFormatNumber(item->probe_x).text, TgFormatNumber(item->probe_s).text);
  snprintf(key->file_name, sizeof key->file_name, "%016" PRIx64 ".case", DigestOfText(key->text));
  return status;
}

bool TgStoreLoad(const TgStore *store, const TgCase *item, TgOutcome *outcome)
{
  *outcome = (TgOutcome){0};
  Key key;
  char *bytes = NULL;
  size_t size = 0;
  TgStatus status = MakeKey(store, item, &key);
  if (!status)
    status =
        TgFileRead(TgPathJoin(store->folder.text, key.file_name).text, TG_STORED_CASE_SIZE, &bytes, &size);
  const bool found = !status && TgStoredCaseDecode(key.text, bytes, size, outcome);
  free(bytes);
  return found;
}

TgStatus TgStoreSave(const TgStore *store, const TgCase *item, const TgOutcome *outcome)
{
  Key key;
  TgFile *file = NULL;
  TgStatus status = MakeKey(store, item, &key);
  if (!status) status = TgFileCreate(store->folder.text, key.file_name, &file);
  if (status) return status;
  TgStoredCase stored;
  TgStoredCaseEncode(key.text, outcome, &stored);
  TgFileWrite(file, stored.text, stored.size);
  return TgFileFinish(file, TG_OK);
}
