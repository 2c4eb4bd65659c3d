#include "app/batch/earlier_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/file.h"
#include "text/json.h"
#include "text/number.h"
#include "text/table.h"

/* A fitted wall is scaled to a gap of 1, and its fit loses a few digits at most. */
static const double FIT_ROUND_OFF = 1e-13;

static uint64_t NoteWall(TgEarlierRun *earlier, const char *formula)
{
  if (!formula || !*formula || !strcmp(formula, "0")) return 0;
  formula += *formula == '\''; /* as text/csv.h guards a cell */
  json_object_set_new_nocheck(earlier->walls, formula, json_true());
  return TgDigestOfText(formula);
}

static void NoteCase(TgEarlierRun *earlier, const char *name, const TgCaseKey *key)
{
  const TgCaseLabel label = TgCaseDescribe(&(TgCase){.name = name, .eps = key->eps});
  json_object_set_new(earlier->cases, TgCaseKeyText(key).text, TgJsonText(label.text));
}

static double CellNumber(const TgTable *table, size_t row, const char *column)
{
  double value = 0;
  return TgParseNumber(TgTableNamedCell(table, row, column), &value) ? 0 : value;
}

static TgTable *OpenTable(const char *folder, const char *name, const char *column)
{
  TgTable *table = NULL;
  return TgTableReadRecords(TgPathJoin(folder, name).text, (const char *[]){column, NULL}, &table) ? NULL
                                                                                                   : table;
}

static void ReadBatch(const char *folder, TgEarlierRun *earlier)
{
  TgTable *table = OpenTable(folder, "cases.csv", "status");
  for (size_t row = 0; table && row < TgTableRows(table); row++) {
    if (!strcmp(TgTableNamedCell(table, row, "status"), "failed")) continue;
    const bool flux = *TgTableNamedCell(table, row, "flux") != '\0';
    const TgCaseKey key = {.gap = NoteWall(earlier, TgTableNamedCell(table, row, "gap")),
                           .bottom = NoteWall(earlier, TgTableNamedCell(table, row, "bottom")),
                           .drive = {{CellNumber(table, row, "v0"), CellNumber(table, row, "v1")},
                                     flux ? TG_DRIVE_FLUX : TG_DRIVE_DP,
                                     CellNumber(table, row, flux ? "flux" : "dp")},
                           .eps = CellNumber(table, row, "eps")};
    NoteCase(earlier, TgTableNamedCell(table, row, "case"), &key);
  }
  TgTableDestroy(table);
}

/* A sweep that was killed has no tables, but a shard's run.json names its wall. */
static void ReadSweep(const char *folder, TgEarlierRun *earlier)
{
  NoteWall(earlier, json_string_value(json_object_get(json_object_get(earlier->record, "options"), "gap")));
  json_t *sweep = NULL;
  if (TgJsonRead(folder, "sweep.json", &sweep)) return;
  const bool flux = json_object_get(sweep, "flux");
  TgCaseKey key = {.gap = NoteWall(earlier, json_string_value(json_object_get(sweep, "gap"))),
                   .bottom = NoteWall(earlier, json_string_value(json_object_get(sweep, "bottom"))),
                   .drive = {{TgJsonNumberAt(sweep, "v0"), TgJsonNumberAt(sweep, "v1")},
                             flux ? TG_DRIVE_FLUX : TG_DRIVE_DP,
                             TgJsonNumberAt(sweep, flux ? "flux" : "dp")}};
  TgTable *table = OpenTable(folder, "solves.csv", "unknowns");
  for (size_t row = 0; table && row < TgTableRows(table); row++) {
    key.eps = CellNumber(table, row, "eps");
    NoteCase(earlier, NULL, &key);
  }
  TgTableDestroy(table);
  json_decref(sweep);
}

TgEarlierRun TgEarlierRunRead(const char *folder)
{
  TgEarlierRun earlier = {.cases = json_object(), .walls = json_object()};
  if (TgJsonRead(folder, "run.json", &earlier.record)) earlier.record = NULL;
  ReadBatch(folder, &earlier);
  ReadSweep(folder, &earlier);
  return earlier;
}

void TgEarlierRunClear(TgEarlierRun *earlier)
{
  json_decref(earlier->record);
  json_decref(earlier->cases);
  json_decref(earlier->walls);
  *earlier = (TgEarlierRun){0};
}

/* The program's locale is C. Reads a term such as -0.25*cos(2*pi*x), which comes at `place` in the order of
 * the terms; the mean is at 0, and the end of the text at infinity. NULL if it is anything else. */
static const char *ReadTerm(const char *text, double *amplitude, double *place)
{
  char *end;
  *amplitude = strtod(text, &end);
  *place = *text ? 0 : INFINITY;
  if (*end != '*') return end > text || !*text ? end : NULL;
  const bool sine = !strncmp(end, "*sin(", 5);
  if (!sine && strncmp(end, "*cos(", 5) != 0) return NULL;
  *place = strtod(end + 5, &end) + sine;
  return strncmp(end, "*pi*x)", 6) ? NULL : end + 6;
}

static bool AreSameFit(const char *first, const char *second)
{
  while (*first || *second) {
    double a, b, first_place, second_place;
    const char *after_first = ReadTerm(first, &a, &first_place),
               *after_second = ReadTerm(second, &b, &second_place);
    if (!after_first || !after_second || isnan(first_place + second_place)) return false;
    if (first_place <= second_place) first = after_first;
    else a = 0;
    if (second_place <= first_place) second = after_second;
    else b = 0;
    if (!(fabs(a - b) <= FIT_ROUND_OFF)) return false;
  }
  return true;
}

static const char *SameFit(const TgEarlierRun *earlier, const char *formula)
{
  if (json_object_get(earlier->walls, formula)) return formula;
  for (void *wall = json_object_iter(earlier->walls); wall;
       wall = json_object_iter_next(earlier->walls, wall))
    if (AreSameFit(formula, json_object_iter_key(wall))) return json_object_iter_key(wall);
  return formula;
}

TgCaseKey TgEarlierRunKey(const TgEarlierRun *earlier, const TgCase *item)
{
  TgCaseKey key = TgChannelKey(&item->channel, item->eps);
  if (!item->fitted) return key;
  key.gap = TgDigestOfText(SameFit(earlier, TgCurveFormula(item->channel.gap)));
  if (key.bottom) key.bottom = TgDigestOfText(SameFit(earlier, TgCurveFormula(item->channel.bottom)));
  return key;
}

json_t *TgEarlierRunLeftOver(const TgEarlierRun *earlier, int count, const TgCase *cases)
{
  json_t *left = json_copy(earlier->cases);
  for (int i = 0; i < count && json_object_size(left) > 0; i++) {
    const TgCaseKey key = TgEarlierRunKey(earlier, &cases[i]);
    json_object_del(left, TgCaseKeyText(&key).text);
  }
  return left;
}
