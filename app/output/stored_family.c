#include "app/output/stored_family.h"

#include "app/output/plot_style.h"
#include "app/output/stored_table.h"
#include "base/arrays.h"

#include <stdlib.h>
#include <string.h>

/* Positive values that span this ratio get a logarithmic axis, if they are spaced more evenly on it. */
static const double WIDE_RATIO = 8;

/* A case's name holds "period = 0.001 m" where the values were lengths with units. */
static const char *UnitOf(const TgSubject *subject, const TgTable *table, const char *name)
{
  static const char *const units[][2] = {
      {"v0", "m/s"}, {"v1", "m/s"}, {"dp", "Pa"}, {"flux", "m²/s"}, {"viscosity", "Pa s"}};
  const char *member = TgTableNamedCell(table, 0, "case");
  const TgPhrase start = TgPhraseOf("%s = ", name);
  for (const char *part = member; part; part = strstr(part, ", ") ? strstr(part, ", ") + 2 : NULL)
    if (!strncmp(part, start.text, strlen(start.text)) && part[strcspn(part, ",") - 1] == 'm') return "m";
  for (size_t i = 0; i < sizeof units / sizeof *units; i++)
    if (!strcmp(name, units[i][0]) && TgIsStored(subject->folder, "si.csv")) return units[i][1];
  return NULL;
}

static void Distinguish(size_t rows, const double *column, TgFamilyAxis *axis)
{
  memcpy(axis->values, column, rows * sizeof *column);
  qsort(axis->values, rows, sizeof *column, TgCompareDoubles);
  for (size_t i = 0; i < rows; i++)
    if (!axis->count || axis->values[i] != axis->values[axis->count - 1])
      axis->values[axis->count++] = axis->values[i];
  for (size_t i = 0; i < rows; i++)
    axis->places[i] = (int)((const double *)bsearch(&column[i], axis->values, (size_t)axis->count,
                                                    sizeof *column, TgCompareDoubles) -
                            axis->values);
  const double low = axis->values[0], high = axis->values[axis->count - 1];
  const double middle = (axis->values[(axis->count - 1) / 2] + axis->values[axis->count / 2]) / 2;
  axis->is_log = low > 0 && (axis->is_eps ||
                             (high > WIDE_RATIO * low && 4 * middle < low + high + 2 * sqrt(low * high)));
}

/* name is NULL for eps. */
static TgStatus ReadAxis(const TgSubject *subject, const TgTable *table, const char *name, TgFamilyAxis *axis)
{
  const size_t rows = TgTableRows(table);
  const TgPhrase given = TgPhraseOf("given_%s", name ? name : "");
  *axis = (TgFamilyAxis){TgPhraseOf("%s", name ? name : "ε"),
                         {1, ""},
                         !name,
                         .values = calloc(rows, sizeof(double)),
                         .places = calloc(rows, sizeof(int))};
  if (!axis->values || !axis->places) return TgOutOfMemory();
  double *column = NULL;
  const TgStatus status = TgStoredColumn(table,
                                         !name                                 ? "eps"
                                         : TgTableFind(table, given.text) >= 0 ? given.text
                                                                               : name,
                                         &column);
  if (status) return status;
  Distinguish(rows, column, axis);
  free(column);
  const char *unit = name ? UnitOf(subject, table, name) : NULL;
  if (unit) axis->unit = TgShowSi(unit, fmax(-axis->values[0], axis->values[axis->count - 1]) / 2);
  for (int i = 0; i < axis->count; i++) axis->values[i] *= axis->unit.factor;
  return TG_OK;
}

static void ClearAxis(TgFamilyAxis *axis)
{
  free(axis->values);
  free(axis->places);
  *axis = (TgFamilyAxis){0};
}

static bool MemberHasSeveralEps(const TgTable *table, const TgFamilyAxis *eps)
{
  const int column = TgTableFind(table, "case");
  for (size_t i = 1; i < TgTableRows(table); i++)
    if (eps->places[i] != eps->places[i - 1] &&
        !strcmp(TgTableCell(table, i, column), TgTableCell(table, i - 1, column)))
      return true;
  return false;
}

TgStatus TgStoredFamilyLoad(const TgSubject *subject, const char *name, TgStoredFamily *family)
{
  *family = (TgStoredFamily){0};
  TgStatus status = TgStoredTableRead(subject->folder, name, "eps", &family->table);
  if (!status && !TgTableRows(family->table))
    status = TgFail(TG_BAD_INPUT, "%s has no rows to draw", TgTablePath(family->table));
  const json_t *varied = json_object_get(subject->record, "varied");
  for (size_t i = 0; i + 1 < TG_FAMILY_AXES && json_is_string(json_array_get(varied, i)) && !status; i++) {
    TgFamilyAxis *axis = &family->axes[family->count];
    status = ReadAxis(subject, family->table, json_string_value(json_array_get(varied, i)), axis);
    if (axis->count > 1) family->count++;
    else ClearAxis(axis);
  }
  TgFamilyAxis *eps = &family->axes[family->count];
  if (!status) status = ReadAxis(subject, family->table, NULL, eps);
  if (status) return status;
  family->eps = (TgRange){eps->values[0], eps->values[eps->count - 1]};
  family->count += !family->count || MemberHasSeveralEps(family->table, eps);
  return TG_OK;
}

void TgStoredFamilyClear(TgStoredFamily *family)
{
  for (int i = 0; i < TG_FAMILY_AXES; i++) ClearAxis(&family->axes[i]);
  TgTableDestroy(family->table);
}

void TgPlotFamilyAxis(TgPlot *plot, const char *which, const TgFamilyAxis *axis, TgBox frame, bool tight)
{
  const TgRange range = {axis->values[0], axis->values[axis->count - 1]};
  if (axis->is_log) TgPlotLogAxis(plot, which, range);
  else TgPlotLinearAxis(plot, which, TgRangePadded(range), *which == 'x' ? frame.width : frame.height);
  if (tight) TgPlotPrint(plot, "set %srange [%.9g:%.9g]\n", which, range.low, range.high);
  const TgQuoted label = TgPlotQuote(TgUnitLabel(axis->name.text, axis->unit).text);
  if (*which == 'x') TgPlotPrint(plot, "set xlabel %s offset 0,0.5\n", label.text);
  else TgPlotLabelYWith(plot, frame, label.text, !axis->is_eps && (axis->name.text[1] || *axis->unit.symbol));
}

TgPhrase TgEpsText(TgRange eps)
{
  return eps.low < eps.high ? TgPhraseOf("ε from %.4g to %.4g", eps.low, eps.high)
                            : TgPhraseOf("ε = %.4g", eps.low);
}

TgPhrase TgTitleWith(const TgSubject *subject, const char *note)
{
  const char *title = subject->title.text;
  const bool both = *title && *note && strlen(title) + strlen(note) + 8 < sizeof(TgPhrase);
  return both ? TgPhraseOf("%s,   %s", title, note) : TgPhraseOf("%s", *note ? note : title);
}
