#include "app/batch/sweep_gap.h"

#include <stdlib.h>

#include "app/batch/geometry_file.h"
#include "app/batch/series_cache.h"
#include "geometry/channel.h"
#include "text/csv.h"
#include "text/json.h"
#include "validate/api/study.h"
#include "validate/flow/sections.h"

enum { FORMAT_VERSION = 1, SAMPLES = 512 };

/* Even within each of the channel's spans, which are short where it has narrow features. A step has a row
 * on each side. */
static TgStatus WriteSamples(const char *folder, const TgChannel *channel)
{
  double *breaks;
  int spans;
  TgCsv *csv = NULL;
  TgStatus status = TgChannelSpans(channel, &spans, &breaks);
  if (!status) status = TgCsvCreate(folder, "gap.csv", "x,h,bottom", &csv);
  for (int span = 0; span < spans && !status; span++) {
    const double width = breaks[span + 1] - breaks[span];
    const int steps = width * SAMPLES > 8 ? (int)(width * SAMPLES) : 8;
    const bool has_corners = TgChannelHasCorners(channel);
    for (int i = span > 0 && !has_corners; i <= steps; i++) {
      double x = breaks[span] + width * i / steps, b, h;
      TgChannelTaylor(channel, x - (has_corners && i == steps) * TG_BESIDE_BREAK, 1, &b, &h);
      TgCsvNumbers(csv, 3, (const double[]){x, h, b});
    }
  }
  free(breaks);
  return TgCsvFinish(csv, status);
}

static TgStatus WriteRecord(const char *folder, TgResults sweep)
{
  int violations = 0;
  for (int i = 0; i < sweep.count; i++)
    for (int j = 0; j < sweep.outcomes[i].row_count; j++)
      violations += TgRowViolatesBound(&sweep.outcomes[i].rows[j]);
  const TgChannel *channel = &sweep.cases->channel;
  const TgDrive drive = channel->drive;
  json_t *record = json_pack("{si so so* sf sf sf si so*}", "format_version", FORMAT_VERSION, "gap",
                             TgJsonText(TgCurveFormula(channel->gap)), "bottom",
                             channel->bottom ? TgJsonText(TgCurveFormula(channel->bottom)) : NULL, "v0",
                             TgChannelGivenSpeeds(channel).bottom, "v1", TgChannelGivenSpeeds(channel).top,
                             drive.kind == TG_DRIVE_FLUX ? "flux" : "dp", drive.value, "violations",
                             violations, "rescaled", TgSweepRescaled(sweep));
  const TgStatus status = TgJsonWrite(folder, "sweep.json", record);
  json_decref(record);
  return status;
}

TgStatus TgWriteSweepGap(const char *folder, TgResults results)
{
  TgSeriesCache cache = {0};
  TgProblem problem = {.channel = results.cases->channel, .settings = results.cases->settings};
  TgStatus status = TgSeriesCacheGet(&cache, results.cases, &problem.series);
  TgStudy study = TgStudyOfProblem(NULL, &problem);
  if (!status) status = TgWriteGeometry(folder, &study, results);
  if (!status) status = WriteRecord(folder, results);
  if (!status) status = WriteSamples(folder, &results.cases->channel);
  TgSeriesCacheClear(&cache);
  return status;
}
