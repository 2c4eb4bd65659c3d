#include "app/batch/store.h"

#include <dirent.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/batch/format1.h"
#include "validate/flow/upgrade.h"

/* Files are named KEY-REQUEST.case, and release 1's DIGEST.case. */
enum { DIGEST_LENGTH = 16 };
static const char ENDING[] = ".case";

/* Two eps this near are one, as two machines round it. */
static const double EPS_ROUND_OFF = 1e-13;

typedef struct {
  char text[DIGEST_LENGTH + 2];
} Entry;

/* Release 1's files have entries of their own, since their keys lack the solver's options. */
static Entry EntryOf(const TgKeyText *key, bool release_1)
{
  Entry entry;
  snprintf(entry.text, sizeof entry.text, "%016" PRIx64 "%s", TgDigestOfText(key->text),
           release_1 ? "1" : "");
  return entry;
}

/* Options that only make the solver print change no result. Their order does not matter. */
static uint64_t DigestOfOptions(json_t *options)
{
  uint64_t digest = 0;
  for (void *option = json_object_iter(options); option; option = json_object_iter_next(options, option)) {
    const char *name = json_object_iter_key(option),
               *value = json_string_value(json_object_iter_value(option));
    if (!strstr(name, "_view") && !strstr(name, "_monitor") && !strstr(name, "_converged_reason"))
      digest += TgDigestOfText(name) * (2 * TgDigestOfText(value ? value : "") + 1);
  }
  return digest;
}

TgStore TgStoreLocate(const char *out, json_t *solver_options)
{
  return (TgStore){.folder = TgPathJoin(out, "store"), .solver = DigestOfOptions(solver_options)};
}

void TgStoreClear(TgStore *store)
{
  TgEarlierRunClear(&store->earlier);
  json_decref(store->index);
  store->index = NULL;
}

static bool IsRelease1(const char *name)
{
  return strlen(name) == DIGEST_LENGTH + strlen(ENDING);
}

static bool ReadFile(const TgStore *store, const char *name, TgStoredCase *stored)
{
  char *bytes;
  size_t size;
  if (TgFileRead(TgPathJoin(store->folder.text, name).text, TG_MOST_STORED_BYTES, &bytes, &size))
    return false;
  const bool whole = (IsRelease1(name) ? TgFormat1Decode : TgStoredCaseDecode)(bytes, size, stored);
  free(bytes);
  return whole;
}

static TgStatus Enter(TgStore *store, const char *name)
{
  const size_t length = strlen(name);
  if (length < DIGEST_LENGTH + strlen(ENDING) || strcmp(name + length - strlen(ENDING), ENDING) != 0)
    return TG_OK;
  Entry entry;
  snprintf(entry.text, sizeof entry.text, "%.*s", DIGEST_LENGTH, name);
  if (IsRelease1(name)) {
    TgStoredCase stored;
    if (!ReadFile(store, name, &stored)) return TG_OK;
    entry = EntryOf(&stored.key, true);
  }
  if (!json_object_get(store->index, entry.text))
    json_object_set_new_nocheck(store->index, entry.text, json_array());
  return json_array_append_new(json_object_get(store->index, entry.text), json_string_nocheck(name))
             ? TgOutOfMemory()
             : TG_OK;
}

TgStatus TgStoreRead(TgStore *store, const char *out)
{
  store->earlier = TgEarlierRunRead(out);
  store->index = json_object();
  struct dirent **files = NULL;
  const int count = scandir(store->folder.text, &files, NULL, alphasort);
  TgStatus status = TG_OK;
  for (int i = 0; i < count; i++) {
    if (!status) status = Enter(store, files[i]->d_name);
    free(files[i]);
  }
  free(files);
  return status;
}

/* Adds the settings to the key of the case's channel. */
static TgStatus CompleteKey(const TgStore *store, const TgCase *item, TgCaseKey *key)
{
  const TgSolveSettings *settings = &item->settings;
  char *bytes = NULL;
  size_t size = 0;
  const TgStatus status =
      settings->mesh_file ? TgFileRead(settings->mesh_file, SIZE_MAX, &bytes, &size) : TG_OK;
  key->mesh = bytes ? TgDigest(bytes, size) : 0;
  free(bytes);
  key->method = settings->method;
  key->across = settings->across;
  key->along = settings->along;
  key->solver = TgCaseUsesElements(item) ? store->solver : 0;
  return status;
}

/* Keeps the rows and the models of the case's orders. False if one is missing. */
static bool KeepOrders(const TgSolveSettings *settings, TgOutcome *outcome)
{
  uint64_t wanted = 0;
  for (int i = 0; i < settings->order_count; i++) wanted |= UINT64_C(1) << settings->orders[i];
  int rows = 0, models = 0;
  for (int i = 0; i < outcome->row_count; i++)
    if (rows < settings->order_count && outcome->rows[i].errors.order == settings->orders[rows])
      outcome->rows[rows++] = outcome->rows[i];
  TgComparison *comparison = &outcome->comparison;
  for (int i = 0; i < comparison->count; i++)
    if (comparison->models[i].order <= 0 || wanted >> comparison->models[i].order & 1)
      comparison->models[models++] = comparison->models[i];
  outcome->row_count = rows;
  comparison->count = models;
  return rows == settings->order_count;
}

static bool HasDigits(const TgOutcome *outcome, int digits)
{
  for (int i = 0; i < outcome->row_count; i++)
    if (!(outcome->rows[i].errors.fe_error <= pow(10, -digits))) return false;
  return digits > 0;
}

/* Cuts a stored case of the same key down to the request. Returns how far it is from what solving would give,
 * or infinity if it does not serve. One that fell short serves the same request, which would fall short
 * again, and any other for digits that it has. */
static double Fit(const TgCase *item, TgStoredCase *stored)
{
  TgOutcome *outcome = &stored->outcome;
  const int digits = item->settings.digits, more_digits = stored->digits - digits,
            more_orders = outcome->row_count - item->settings.order_count;
  if (!(fabs(stored->eps - item->eps) <= EPS_ROUND_OFF * item->eps) || more_digits < 0 ||
      (more_digits && !digits) ||
      (item->has_probe &&
       !(stored->has_probe && stored->probe_x == item->probe_x && stored->probe_s == item->probe_s)) ||
      !KeepOrders(&item->settings, outcome))
    return INFINITY;
  const bool is_outdated = TgComparisonIsOutdated(&outcome->comparison);
  if (is_outdated && !TgComparisonCanBeUpgraded(&item->channel)) return INFINITY;
  if (outcome->state == TG_CASE_INACCURATE && (more_digits || more_orders)) {
    if (!HasDigits(outcome, digits)) return INFINITY;
    outcome->state = TG_CASE_DONE;
    outcome->message[0] = '\0';
  }
  /* In order of weight: a case of release 1, which lacks columns; digits; orders; one to upgrade; and the
   * estimate. */
  return 1e6 * TgIsRelease1(outcome) + 200.0 * more_digits + 4 * more_orders + 2 * is_outdated +
         fmin(outcome->rows[0].errors.fe_error, 1);
}

/* Replaces *outcome by each file of the key that is nearer than *distance. True if one was. */
static bool Search(const TgStore *store, const TgCase *item, TgCaseKey key, bool release_1, double *distance,
                   TgOutcome *outcome)
{
  if (release_1) key.solver = 0;
  const TgKeyText text = TgCaseKeyText(&key);
  const json_t *names = json_object_get(store->index, EntryOf(&text, release_1).text);
  bool found = false;
  for (size_t i = 0; i < json_array_size(names); i++) {
    TgStoredCase stored;
    if (!ReadFile(store, json_string_value(json_array_get(names, i)), &stored) ||
        strcmp(stored.key.text, text.text) != 0)
      continue;
    const double fit = Fit(item, &stored);
    if (fit >= *distance) continue;
    *distance = fit;
    *outcome = stored.outcome;
    found = true;
  }
  return found;
}

TgStored TgStoreLoad(const TgStore *store, const TgCase *item, TgOutcome *outcome)
{
  outcome->state = TG_CASE_MISSING;
  TgCaseKey key = TgChannelKey(&item->channel, item->eps);
  if (json_object_size(store->index) == 0 || CompleteKey(store, item, &key)) return TG_NOT_STORED;
  double distance = INFINITY;
  if (Search(store, item, key, false, &distance, outcome))
    return TgComparisonIsOutdated(&outcome->comparison) ? TG_STORED_OTHERWISE : TG_STORED;
  const TgCaseKey earlier = TgEarlierRunKey(&store->earlier, item);
  const bool refitted = earlier.gap != key.gap || earlier.bottom != key.bottom;
  key.gap = earlier.gap;
  key.bottom = earlier.bottom;
  if (refitted) Search(store, item, key, false, &distance, outcome);
  /* Only run.json tells the solver's options of release 1. A user who sets others wants a new solve. */
  if (!key.solver || key.solver == DigestOfOptions(json_object_get(store->earlier.record, "solver_options")))
    Search(store, item, key, true, &distance, outcome);
  return isinf(distance) ? TG_NOT_STORED : TG_STORED_OTHERWISE;
}

static uint64_t DigestOfRequest(const TgCase *item)
{
  double request[4 + TG_MAX_ORDER / 2 + 1] = {item->eps, item->settings.digits,
                                              item->has_probe ? 1 + item->probe_x : 0, item->probe_s};
  for (int i = 0; i < item->settings.order_count; i++) request[4 + item->settings.orders[i] / 2] = 1;
  return TgDigest(request, sizeof request);
}

/* The checksum shows a file that a power cut has torn, so no case waits for the disk. */
TgStatus TgStoreSave(const TgStore *store, const TgCase *item, const TgOutcome *outcome)
{
  TgCaseKey key = TgChannelKey(&item->channel, item->eps);
  TgStatus status = CompleteKey(store, item, &key);
  const TgStoredCase stored = {
      TgCaseKeyText(&key), item->eps, item->settings.digits, item->has_probe, item->probe_x,
      item->probe_s,       *outcome};
  char name[2 * sizeof(Entry) + sizeof ENDING], *text = TgStoredCaseEncode(&stored);
  snprintf(name, sizeof name, "%s-%016" PRIx64 "%s", EntryOf(&stored.key, false).text, DigestOfRequest(item),
           ENDING);
  TgFile *file = NULL;
  if (!status) status = text ? TgFileCreate(store->folder.text, name, &file) : TgOutOfMemory();
  if (!status) TgFileWrite(file, text, strlen(text));
  free(text);
  return TgFileFinishUnsynced(file, status);
}
