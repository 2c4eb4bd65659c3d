#include "app/output/profile_tables.h"

#include "app/output/stored_table.h"
#include "text/csv.h"
#include "text/file.h"
#include "text/json.h"
#include "text/table_cell.h"

#include <math.h>

enum { FORMAT_VERSION = 1, MOST_STRETCHES = 10000, WALL_STEPS = 2048 };

TgPhrase TgProfileUnit(const TgProfileColumn *column)
{
  return TgPhraseOf("%s%s", column->metres > 0 ? " " : "", TgLengthSymbol(column->metres));
}

static void WritePoint(const TgProfile *profile, size_t i, TgCsv *csv)
{
  const double gap =
      profile->shape.offset + profile->shape.sign * TgSurfaceLevelled(&profile->wall, &profile->points, i);
  TgCsvNumber(csv, TgSurfacePosition(&profile->wall, &profile->points, i));
  TgCsvNumber(csv, gap);
  TgCsvNumber(csv, gap - profile->residuals[i]);
}

/* Of each stretch of a long profile, the points farthest below and above the fit, so that no spike is lost.
 */
static TgStatus WritePoints(const TgProfile *profile, const char *folder)
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(folder, "profile_fit.csv", "x,data,fit", &csv);
  if (status) return status;
  const double *residuals = profile->residuals;
  const size_t count = profile->fitted,
               stretch = count <= 2 * (size_t)MOST_STRETCHES ? 1 : (count - 1) / MOST_STRETCHES + 1;
  for (size_t start = 0; start < count; start += stretch) {
    size_t low = start, high = start;
    for (size_t i = start; i < start + stretch && i < count; i++) {
      if (residuals[i] < residuals[low]) low = i;
      if (residuals[i] > residuals[high]) high = i;
    }
    WritePoint(profile, low < high ? low : high, csv);
    if (low != high) WritePoint(profile, low < high ? high : low, csv);
  }
  return TgCsvFinish(csv, TG_OK);
}

static TgStatus WriteWall(const TgProfile *profile, const char *folder)
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(folder, "profile_wall.csv", "x,gap", &csv);
  if (status) return status;
  for (int i = 0; i <= WALL_STEPS; i++) {
    const double t = (double)i / WALL_STEPS;
    double h;
    TgWavesEvaluate(&profile->shape.h, 1, &t, &h);
    TgCsvNumber(csv, t * profile->wall.period);
    TgCsvNumber(csv, h * profile->shape.largest);
  }
  return TgCsvFinish(csv, TG_OK);
}

static TgStatus WriteRecord(const TgProfile *profile, const char *folder)
{
  const TgProfilePoints *points = &profile->points;
  const TgProfileShape *shape = &profile->shape;
  json_t *record = json_pack(
      "{si sI sI si si ss ss sf so sf sf sb sf so si sf sf}", "format_version", FORMAT_VERSION, "rows",
      (json_int_t)points->count, "invalid_rows", (json_int_t)points->invalid, "x_column",
      points->x_column.index + 1, "gap_column", points->z_column.index + 1, "x_unit",
      TgLengthSymbol(points->x_column.metres), "gap_unit", TgLengthSymbol(points->z_column.metres), "period",
      profile->wall.period, "eps", TgJsonNumber(TgProfileUnitsAreUnclear(profile) ? NAN : shape->eps),
      "gap_min", shape->smallest, "gap_max", shape->largest, "periodic", profile->wall.periodic, "tilt",
      profile->wall.tilt, "cutoff", TgJsonNumber(shape->cutoff > 0 ? shape->cutoff : NAN), "modes",
      shape->h.modes, "residual_rms", profile->rms_residual, "residual_max",
      fabs(profile->residuals[profile->worst]));
  const TgStatus status = TgJsonWrite(folder, "profile_fit.json", record);
  json_decref(record);
  return status;
}

TgStatus TgWriteProfileFit(const TgProfile *profile, const char *folder)
{
  TgStatus status = WritePoints(profile, folder);
  if (!status) status = WriteWall(profile, folder);
  return status ? status : WriteRecord(profile, folder);
}

TgStatus TgRemoveProfileFit(const char *folder)
{
  static const char *const names[] = {"si.csv",
                                      "profile_fit.svg",
                                      "profile_fit.png",
                                      "profile_fit.csv",
                                      "profile_wall.csv",
                                      "profile_fit.json",
                                      NULL};
  return TgIsStored(folder, "profile_fit.json") ? TgFilesRemove(folder, names) : TG_OK;
}
