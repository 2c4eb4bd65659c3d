#include "app/batch/stored_case.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/json.h"

#define CHECKSUM_FORMAT "\nchecksum %016" PRIx64 "\n"
enum { FORMAT_VERSION = 2, CHECKSUM_SIZE = 27 };

/* A place in the document. One walk over a case either writes it or reads it, so each name stands once. */
typedef struct {
  json_t *object;
  bool writing;
  bool *broken;
} Place;

static void Require(Place place, bool condition)
{
  if (!condition) *place.broken = true;
}

static void Put(Place place, const char *name, json_t *value)
{
  Require(place, !json_object_set_new(place.object, name, value));
}

static void Number(Place place, const char *name, double *value)
{
  if (place.writing) {
    if (!isnan(*value))
      Put(place, name, isinf(*value) ? json_string(*value > 0 ? "inf" : "-inf") : json_real(*value));
    return;
  }
  const json_t *found = json_object_get(place.object, name);
  if (json_is_string(found)) *value = *json_string_value(found) == '-' ? -INFINITY : INFINITY;
  else *value = json_is_number(found) ? json_number_value(found) : NAN;
}

/* One that is missing is 0. */
static int64_t Whole(Place place, const char *name, int64_t value, int64_t low, int64_t high)
{
  if (place.writing) Put(place, name, json_integer(value));
  else value = json_integer_value(json_object_get(place.object, name));
  Require(place, value >= low && value <= high);
  return *place.broken ? low : value;
}

static void Text(Place place, const char *name, char *text, size_t size)
{
  const char *found = json_string_value(json_object_get(place.object, name));
  if (place.writing) Put(place, name, TgJsonText(text));
  else snprintf(text, size, "%s", found ? found : "");
}

static Place Part(Place place, const char *name)
{
  if (place.writing) Put(place, name, json_object());
  place.object = json_object_get(place.object, name);
  return place;
}

/* A list of *count objects, which Item visits. */
static void List(Place place, const char *name, int *count, int most)
{
  if (place.writing) Put(place, name, json_array());
  json_t *list = json_object_get(place.object, name);
  for (int i = 0; place.writing && i < *count; i++)
    Require(place, !json_array_append_new(list, json_object()));
  Require(place, json_array_size(list) <= (size_t)most);
  *count = *place.broken ? 0 : (int)json_array_size(list);
}

static Place Item(Place place, const char *name, int index)
{
  place.object = json_array_get(json_object_get(place.object, name), (size_t)index);
  return place;
}

/* A member that is stored under its own name. Renaming one must keep that text. */
#define MEMBER(place, record, name) Number(place, #name, &(record)->name)

static void WalkSummary(Place place, TgFlowSummary *summary)
{
  MEMBER(place, summary, Q);
  MEMBER(place, summary, omega_norm);
  MEMBER(place, summary, p_norm);
  MEMBER(place, summary, shear_bottom);
  MEMBER(place, summary, flux_spread);
  MEMBER(place, summary, fe_error);
  MEMBER(place, summary, seconds);
  summary->method = (TgMethod)Whole(place, "method", summary->method, TG_METHOD_AUTO, TG_METHOD_RITZ);
  summary->series_order = (int)Whole(place, "series_order", summary->series_order, -1, INT32_MAX);
  summary->across = (int)Whole(place, "across", summary->across, 0, INT32_MAX);
  summary->along = (int)Whole(place, "along", summary->along, 0, INT32_MAX);
  summary->iterations = (int)Whole(place, "iterations", summary->iterations, 0, INT32_MAX);
  summary->unknowns = Whole(place, "unknowns", summary->unknowns, 0, INT64_MAX);
}

static void WalkInterval(Place place, TgInterval *interval)
{
  MEMBER(place, interval, lo);
  MEMBER(place, interval, hi);
}

static void WalkIntervals(Place place, TgErrorIntervals *intervals)
{
  WalkInterval(Part(place, "u"), &intervals->u);
  WalkInterval(Part(place, "omega"), &intervals->omega);
  WalkInterval(Part(place, "p"), &intervals->p);
  WalkInterval(Part(place, "Q"), &intervals->Q);
  WalkInterval(Part(place, "dp"), &intervals->dp);
  MEMBER(place, intervals, width);
}

static void WalkRow(Place place, TgCaseRow *row)
{
  row->errors.order = (int)Whole(place, "order", row->errors.order, 0, TG_MAX_ORDER);
  Number(place, "err_u", &row->errors.u);
  Number(place, "err_omega", &row->errors.omega);
  Number(place, "err_p", &row->errors.p);
  Number(place, "err_Q", &row->errors.Q);
  MEMBER(place, &row->errors, fe_error);
  MEMBER(place, row, fe_estimate);
  MEMBER(place, &row->bounds, bound);
  MEMBER(place, &row->bounds, bound_sharp);
  MEMBER(place, &row->bounds, bound_p);
  row->bounds.within_theorem = Whole(place, "within_theorem", row->bounds.within_theorem, 0, 1);
  row->intervals.order = row->errors.order;
  row->enclosed = row->enclosed || json_object_get(place.object, "intervals");
  if (row->enclosed) WalkIntervals(Part(place, "intervals"), &row->intervals);
}

static void WalkRelative(Place place, TgRelativeErrors *relative)
{
  Number(place, "rel_Q", &relative->Q);
  Number(place, "rel_dp", &relative->dp);
  Number(place, "rel_load", &relative->load);
  Number(place, "rel_drag", &relative->drag);
  Number(place, "rel_drag_top", &relative->drag_top);
  Number(place, "rel_p", &relative->p);
}

static void WalkModel(Place place, TgFlowModel *model)
{
  TgQuantities *quantities = &model->quantities;
  model->order = (int)Whole(place, "order", model->order, TG_STOKES_MODEL, TG_MAX_ORDER);
  MEMBER(place, quantities, Q);
  MEMBER(place, quantities, dp);
  MEMBER(place, quantities, shear_bottom);
  MEMBER(place, quantities, drag);
  MEMBER(place, quantities, load);
  MEMBER(place, quantities, load_positive);
  MEMBER(place, quantities, p_min);
  MEMBER(place, quantities, p_max);
  MEMBER(place, quantities, conductance);
  MEMBER(place, quantities, aperture);
  MEMBER(place, quantities, p_start);
  MEMBER(place, quantities, load_cos);
  MEMBER(place, quantities, load_sin);
  MEMBER(place, quantities, load_positive_cos);
  MEMBER(place, quantities, load_positive_sin);
  MEMBER(place, quantities, drag_top);
  MEMBER(place, quantities, p_rms);
  MEMBER(place, quantities, p_size);
  MEMBER(place, model, Q_error);
  MEMBER(place, model, dp_error);
  MEMBER(place, model, p_error);
  WalkRelative(place, &model->relative);
}

static void WalkProbe(Place place, TgStoredCase *stored)
{
  Number(place, "x", &stored->probe_x);
  Number(place, "s", &stored->probe_s);
  MEMBER(place, &stored->outcome.probe, u);
  MEMBER(place, &stored->outcome.probe, v);
  MEMBER(place, &stored->outcome.probe, omega);
  MEMBER(place, &stored->outcome.probe, p);
}

static void WalkCase(Place place, TgStoredCase *stored)
{
  TgOutcome *outcome = &stored->outcome;
  Whole(place, "format_version", FORMAT_VERSION, FORMAT_VERSION, FORMAT_VERSION);
  Text(place, "key", stored->key.text, sizeof stored->key.text);
  MEMBER(place, stored, eps);
  stored->digits = (int)Whole(place, "digits", stored->digits, 0, INT32_MAX);
  Text(place, "build", outcome->build, sizeof outcome->build);
  const bool inaccurate = Whole(place, "inaccurate", outcome->state == TG_CASE_INACCURATE, 0, 1);
  outcome->state = inaccurate ? TG_CASE_INACCURATE : TG_CASE_DONE;
  Text(place, "message", outcome->message, sizeof outcome->message);
  WalkSummary(Part(place, "summary"), &outcome->summary);
  stored->has_probe = stored->has_probe || json_object_get(place.object, "probe");
  if (stored->has_probe) WalkProbe(Part(place, "probe"), stored);
  List(place, "rows", &outcome->row_count, TG_MAX_ORDER / 2 + 1);
  Require(place, outcome->row_count > 0);
  for (int i = 0; i < outcome->row_count; i++) WalkRow(Item(place, "rows", i), &outcome->rows[i]);
  TgComparison *comparison = &outcome->comparison;
  List(place, "models", &comparison->count, TG_MOST_MODELS);
  for (int i = 0; i < comparison->count; i++) WalkModel(Item(place, "models", i), &comparison->models[i]);
  WalkRelative(Part(place, "doubt"), &comparison->doubt);
}

char *TgStoredCaseEncode(const TgStoredCase *stored)
{
  TgStoredCase copy = *stored;
  bool broken = false;
  json_t *document = json_object();
  WalkCase((Place){document, true, &broken}, &copy);
  char *text = broken ? NULL : json_dumps(document, JSON_COMPACT);
  json_decref(document);
  const size_t size = text ? strlen(text) : 0;
  char *sealed = text ? realloc(text, size + CHECKSUM_SIZE + 1) : NULL;
  if (sealed) snprintf(sealed + size, CHECKSUM_SIZE + 1, CHECKSUM_FORMAT, TgDigest(sealed, size));
  else free(text);
  return sealed;
}

bool TgChecksumHolds(const char *bytes, size_t *size)
{
  if (*size < CHECKSUM_SIZE) return false;
  *size -= CHECKSUM_SIZE;
  char checksum[CHECKSUM_SIZE + 1];
  snprintf(checksum, sizeof checksum, CHECKSUM_FORMAT, TgDigest(bytes, *size));
  return !memcmp(bytes + *size, checksum, CHECKSUM_SIZE);
}

bool TgStoredCaseDecode(const char *bytes, size_t size, TgStoredCase *stored)
{
  *stored = (TgStoredCase){0};
  if (!TgChecksumHolds(bytes, &size)) return false;
  bool broken = false;
  json_t *document = json_loadb(bytes, size, 0, NULL);
  WalkCase((Place){document, false, &broken}, stored);
  json_decref(document);
  return !broken;
}
