#include "app/output/stored_sweep.h"

#include "app/output/stored_table.h"
#include "text/file.h"

#include <math.h>
#include <string.h>

static bool HaveSameCases(TgResults a, TgResults b)
{
  if (a.count != b.count || a.outcomes[0].row_count != b.outcomes[0].row_count) return false;
  for (int i = 0; i < a.count; i++)
    if (a.cases[i].eps != b.cases[i].eps) return false;
  return true;
}

TgStatus TgStoredSweepLoad(const char *folder, TgStoredSweep *sweep)
{
  *sweep = (TgStoredSweep){0};
  TgStatus status = TgStoredResultsReadSweep(folder, &sweep->storage[0]);
  if (!status && (TgJsonRead(folder, "sweep.json", &sweep->record) ||
                  TgJsonRead(folder, "geometry.json", &sweep->geometry)))
    status = TG_BAD_INPUT;
  if (!status && TgIsStored(folder, "direct/errors.csv"))
    status = TgStoredResultsReadSweep(TgPathJoin(folder, "direct").text, &sweep->storage[1]);
  sweep->results = TgStoredResultsView(&sweep->storage[0]);
  sweep->direct = TgStoredResultsView(&sweep->storage[1]);
  if (!status && sweep->direct.count && !HaveSameCases(sweep->results, sweep->direct))
    status = TgFail(TG_BAD_INPUT, "%s: direct/errors.csv and errors.csv hold different cases", folder);
  return status;
}

void TgStoredSweepClear(TgStoredSweep *sweep)
{
  for (int i = 0; i < 2; i++) TgStoredResultsClear(&sweep->storage[i]);
  json_decref(sweep->record);
  json_decref(sweep->geometry);
  *sweep = (TgStoredSweep){0};
}

static double NumberOrInfinity(const json_t *value)
{
  return json_is_number(value) ? json_number_value(value) : INFINITY;
}

double TgStoredSweepGeometry(const TgStoredSweep *sweep, const char *key)
{
  return NumberOrInfinity(json_object_get(sweep->geometry, key));
}

double TgStoredSweepRadius(const TgStoredSweep *sweep, int k)
{
  return NumberOrInfinity(json_array_get(json_object_get(sweep->geometry, "r_k"), (size_t)k));
}

double TgStoredSweepLimit(const TgStoredSweep *sweep)
{
  return TgStoredSweepGeometry(sweep, "eps_limit");
}
