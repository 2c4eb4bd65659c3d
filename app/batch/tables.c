/* The tables of finished cases. */
#include <math.h>
#include <string.h>

#include "app/batch/cases.h"
#include "text/number.h"
#include "text/status.h"

/* ---- Labels. They come last, so each table's part "labels" holds them until it has all its own columns.
 * ---- */

static void AddLabelRow(TgResult *table, json_t *labels)
{
  TgResult *const rows = TgMakePart(table, "labels");
  const char *name;
  json_t *text;
  TgAddRow(rows);
  json_object_foreach(labels, name, text) TgPutText(rows, name, json_string_value(text));
}

/* Of the flows' values, those that only channels have, or only surfaces. Reports know them by their names. */
static const char OF_ONE_KIND[] = "load_N_per_m,load_positive,load_positive_N_per_m,friction_coefficient,"
                                  "best,Q_z,drag_z,aperture_x,aperture_z";

/* A name that the table has already, or could have, becomes given_NAME. None needs quotes, so that any tool
 * splits the header rightly. */
static void AttachLabels(TgResult *table)
{
  const TgResult *const labels = TgPart(table, "labels");
  for (size_t i = 0; i < TgColumnCount(labels); i++) {
    const char *const own = TgColumnName(labels, i);
    const bool is_taken = TgHasColumn(table, own) || !strcmp(own, "case") ||
                          (TgHasColumn(table, "model") && TgIsListed(own, OF_ONE_KIND));
    TgPhrase name = TgPhraseOf("%s%s", is_taken ? "given_" : "", TgPhraseStart(own, 200).text);
    for (char *c = name.text; *c; c++)
      if (strchr(",;\"", *c) || (unsigned char)*c < ' ') *c = '_';
    for (size_t row = 0; row < TgRowCount(labels); row++) {
      TgSelectRow(table, row);
      TgPutText(table, name.text, TgCellText(labels, own, row));
    }
  }
}

void TgLabelParts(TgResult *tables, const char *parts, const TgStudy *study)
{
  json_t *const labels = TgStudyLabels(study);
  const char *name = NULL;
  const TgResult *part = NULL;
  for (size_t i = 0; !TgResultPart(tables, i, &name, &part) && part; i++) {
    if (!TgIsListed(name, parts)) continue;
    for (size_t row = 0; row < TgRowCount(part); row++) AddLabelRow(TgMakePart(tables, name), labels);
    AttachLabels(TgMakePart(tables, name));
  }
  json_decref(labels);
}

/* ---- Gathering ---- */

typedef struct {
  TgResult *tables;
  const TgCase *cases;
  const TgResult *described;
  const char *varied;
  /* Of the sweep in hand. */
  const char *name;
  json_t *labels;
  TgResult *errors;
} Gathering;

static TgResult *StartRow(const Gathering *gathering, const char *part, bool is_named)
{
  TgResult *const table = TgMakePart(gathering->tables, part);
  AddLabelRow(table, gathering->labels);
  TgAddRow(table);
  if (is_named) TgPutText(table, "case", gathering->name);
  return table;
}

static void AddRows(const Gathering *gathering, const char *part, const TgResult *rows)
{
  const bool is_named = gathering->described && strcmp(part, "tightness") != 0;
  for (size_t row = 0; row < TgRowCount(rows); row++)
    TgPutCells(StartRow(gathering, part, is_named), rows, row, NULL, NULL);
}

static void AddStatus(const Gathering *gathering, const TgCase *item)
{
  const size_t row = (size_t)(item - gathering->cases);
  TgResult *const cases = StartRow(gathering, "cases", true);
  TgPutCells(cases, gathering->described, row, "gap,v0,v1,eps", NULL);
  TgPutText(cases, "status", TgCellText(item->numbers, "status", 0));
  TgPutText(cases, "message", TgCellText(item->numbers, "message", 0));
  TgPutCells(cases, gathering->described, row, "bottom,dp,flux,frame_speed,re", NULL);
}

/* A row beside each of the case's verdicts. */
static void AddParameters(const Gathering *gathering, const TgCase *item, const TgResult *verdict)
{
  for (size_t row = 0; row < TgRowCount(verdict); row++) {
    TgResult *const parameters = StartRow(gathering, "case_parameters", true);
    TgPutCells(parameters, verdict, row, "eps", NULL);
    TgPutGivenChannel(parameters, TgCaseStudy(item));
  }
}

static TgStatus AddCase(const Gathering *gathering, const TgCase *item)
{
  TgResult *own = NULL;
  if (gathering->described) AddStatus(gathering, item);
  const TgStatus status =
      TgCaseIs(item, "failed") ? TG_OK : TgStudyCaseTables(TgCaseStudy(item), item->numbers, &own);
  const char *name = NULL;
  const TgResult *part = NULL;
  for (size_t i = 0; own && !TgResultPart(own, i, &name, &part) && part; i++)
    if (strcmp(name, "notes") != 0) AddRows(gathering, name, part);
  if (gathering->described) AddParameters(gathering, item, TgPart(own, "verdict"));
  TgAddRows(TgMakePart(gathering->tables, "notes"), TgPart(own, "notes"), NULL);
  TgAddRows(gathering->errors, TgPart(own, "errors"), NULL);
  TgResultDestroy(own);
  return status;
}

static void AddFits(const Gathering *gathering, const TgResult *errors)
{
  TgResult *const slopes = TgSlopesOf(errors);
  AddRows(gathering, "slopes", slopes);
  TgResultDestroy(slopes);
  if (!gathering->varied || isnan(TgCell(errors, "bound", 0))) return;
  double value = NAN;
  (void)TgParseNumber(json_string_value(json_object_get(gathering->labels, gathering->varied)), &value);
  TgResult *const tightness = TgTightnessOf(errors, gathering->varied, value);
  AddRows(gathering, "tightness", tightness);
  TgResultDestroy(tightness);
}

/* Moves *next past the sweep. */
static TgStatus AddSweep(Gathering *gathering, const TgCase **next, const TgCase *end)
{
  gathering->name = (*next)->name ? (*next)->name : "";
  gathering->labels = TgStudyLabels((*next)->study);
  gathering->errors = TgResultCreate();
  TgStatus status = gathering->labels ? TG_OK : TgOutOfMemory();
  for (; *next < end && !status && (!(*next)->name || !strcmp((*next)->name, gathering->name)); ++*next)
    status = AddCase(gathering, *next);
  status = TgResultFinish(&gathering->errors, status);
  if (!status && TgRowCount(gathering->errors)) AddFits(gathering, gathering->errors);
  TgResultDestroy(gathering->errors);
  json_decref(gathering->labels);
  return status;
}

TgStatus TgGatherTables(int count, const TgCase *cases, const TgResult *described, const char *varied,
                        TgResult *tables)
{
  Gathering gathering = {tables, cases, described, .varied = varied};
  TgStatus status = TG_OK;
  for (const TgCase *next = cases; next < cases + count && !status;) {
    status = AddSweep(&gathering, &next, cases + count);
    if (!status) status = TgProgressReport("%d of %d cases are in the tables", (int)(next - cases), count);
  }
  const char *name = NULL;
  const TgResult *part = NULL;
  for (size_t i = 0; tables && !TgResultPart(tables, i, &name, &part) && part; i++)
    AttachLabels(TgMakePart(tables, name));
  return status;
}
