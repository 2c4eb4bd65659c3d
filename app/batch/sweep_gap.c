/* The files that describe a sweep's gap, so that its report can be drawn from the folder alone. */
#include "app/batch/tables.h"

#include "app/batch/geometry_file.h"
#include "app/batch/series_cache.h"
#include "expansion/bounds.h"
#include "text/csv.h"
#include "text/json.h"
#include "text/number.h"

enum { FORMAT_VERSION = 1, SAMPLES = 512 };

double TgSweepRescaling(TgResults sweep)
{
  return TgTheoremScale(sweep.cases->gap);
}

/* Even within each of the gap's pieces, which are short where it has narrow features. */
static TgStatus WriteSamples(const char *folder, const TgGap *gap)
{
  const double *breaks;
  const int pieces = TgCurveSpans(gap, &breaks);
  TgCsv *csv;
  const TgStatus status = TgCsvCreate(folder, "gap.csv", "x,h", &csv);
  for (int piece = 0; piece < pieces && !status; piece++) {
    const double width = breaks[piece + 1] - breaks[piece];
    const int steps = width * SAMPLES > 8 ? (int)(width * SAMPLES) : 8;
    for (int i = piece > 0; i <= steps; i++) {
      double x = breaks[piece] + width * i / steps, h;
      TgCurveTaylor(gap, x, 1, &h);
      TgCsvNumber(csv, x);
      TgCsvNumber(csv, h);
    }
  }
  return TgCsvFinish(csv, status);
}

json_t *TgSweepRescaled(TgResults sweep)
{
  const double scale = TgSweepRescaling(sweep);
  if (scale == 1) return NULL;
  json_t *eps = json_array();
  for (int i = 0; i < sweep.count; i++) json_array_append_new(eps, TgJsonNumber(scale * sweep.cases[i].eps));
  json_t *gap = json_sprintf("(%s)/%s", TgCurveFormula(sweep.cases->gap), TgFormatNumber(scale).text);
  return json_pack("{sf so so}", "h_max", scale, "gap", gap, "eps", eps);
}

static TgStatus WriteRecord(const char *folder, TgResults sweep)
{
  int violations = 0;
  for (int i = 0; i < sweep.count; i++)
    for (int j = 0; j < sweep.outcomes[i].row_count; j++)
      violations += TgRowViolatesBound(&sweep.outcomes[i].rows[j]);
  const TgCase *item = sweep.cases;
  json_t *record = json_pack("{si so sf sf si so*}", "format_version", FORMAT_VERSION, "gap",
                             TgJsonText(TgCurveFormula(item->gap)), "v0", item->speeds.bottom, "v1",
                             item->speeds.top, "violations", violations, "rescaled", TgSweepRescaled(sweep));
  const TgStatus status = TgJsonWrite(folder, "sweep.json", record);
  json_decref(record);
  return status;
}

TgStatus TgWriteSweepGap(const char *folder, TgResults results)
{
  TgSeriesCache cache = {0};
  TgSeries *series;
  TgGeometry geometry;
  TgStatus status = TgSeriesCacheGet(&cache, results.cases, &series);
  if (!status) status = TgWriteGeometry(folder, series, results, &geometry);
  if (!status) status = WriteSamples(folder, results.cases->gap);
  if (!status) status = WriteRecord(folder, results);
  TgSeriesCacheClear(&cache);
  return status;
}
