#include "app/output/profile_tables.h"

#include "text/csv.h"
#include "text/file.h"
#include "text/json.h"
#include "text/unit.h"

#include <math.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1, MOST_STRETCHES = 10000, WALL_STEPS = 2048 };

const char *const tg_profile_sides[] = {"", "bottom_"};

TgPhrase TgProfileUnit(const TgProfileColumn *column)
{
  return TgPhraseOf("%s%s", column->metres > 0 ? " " : "", TgLengthSymbol(column->metres));
}

static void WritePoint(const TgProfile *profile, size_t i, TgCsv *csv)
{
  const double gap = profile->shape.offset + profile->rows.z[i];
  TgCsvNumber(csv, profile->rows.t[i] * profile->period);
  TgCsvNumber(csv, gap);
  TgCsvNumber(csv, gap - profile->residuals[i]);
}

/* Of each stretch of a long profile, the points farthest below and above the fit, so that no spike is lost.
 */
static TgStatus WritePoints(const TgProfile *profile, const char *folder, const char *side)
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(folder, TgPhraseOf("%sprofile_fit.csv", side).text, "x,data,fit", &csv);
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

static TgStatus WriteWall(const TgProfile *profile, const char *folder, const char *side)
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(folder, TgPhraseOf("%sprofile_wall.csv", side).text, "x,gap", &csv);
  if (status) return status;
  const TgPolyline *polygon = &profile->polygon;
  for (size_t i = 0; i < polygon->count; i++) {
    TgCsvNumber(csv, polygon->t[i] * profile->period);
    TgCsvNumber(csv, profile->shape.offset + polygon->z[i]);
  }
  for (int i = 0; !profile->shape.is_polygon && i <= WALL_STEPS; i++) {
    const double t = (double)i / WALL_STEPS;
    TgCsvNumber(csv, t * profile->period);
    TgCsvNumber(csv, TgProfileAt(profile, t));
  }
  return TgCsvFinish(csv, TG_OK);
}

static const char *ValuesName(const TgMeasured *measured, const TgProfile *profile)
{
  if (profile->values == TG_VALUES_Y) return "y";
  const bool alone = !(measured->top && measured->bottom) && !measured->input.other;
  return profile->values == TG_VALUES_GAP || alone ? "gap" : "depth";
}

/* gap_min, gap_max and eps are the channel's. */
static TgStatus WriteRecord(const TgMeasured *measured, const TgProfile *profile, const char *folder,
                            const char *side)
{
  const TgProfilePoints *points = &profile->points;
  const TgProfileShape *shape = &profile->shape;
  const double unit = TgLengthIn((TgLength){.value = 1, .unit = measured->leading->points.z_column.metres},
                                 points->z_column.metres);
  json_t *record = json_pack(
      "{si sI sI si si ss ss sf so sf sf sb sf so si sf sf sI ss sI so so}", "format_version", FORMAT_VERSION,
      "rows", (json_int_t)points->count, "invalid_rows", (json_int_t)points->invalid, "x_column",
      points->x_column.index + 1, "gap_column", points->z_column.index + 1, "x_unit",
      TgLengthSymbol(points->x_column.metres), "gap_unit", TgLengthSymbol(points->z_column.metres), "period",
      profile->period, "eps", TgJsonNumber(TgProfileUnitsAreUnclear(profile) ? NAN : measured->scaled.eps),
      "gap_min", unit * measured->scaled.smallest, "gap_max", unit * measured->scaled.largest, "periodic",
      profile->is_smooth, "tilt", profile->tilt, "cutoff",
      TgJsonNumber(shape->cutoff > 0 ? shape->cutoff : NAN), "modes", shape->waves.modes, "residual_rms",
      profile->rms_residual, "residual_max", fabs(profile->residuals[profile->worst]), "dropouts",
      (json_int_t)points->dropouts, "values", ValuesName(measured, profile), "vertices",
      (json_int_t)profile->polygon.count, "gap_min_change", TgJsonNumber(profile->change.smallest_gap),
      "flux_change", TgJsonNumber(profile->change.flux));
  const TgStatus status = TgJsonWrite(folder, TgPhraseOf("%sprofile_fit.json", side).text, record);
  json_decref(record);
  return status;
}

TgStatus TgWriteProfileFits(const TgMeasured *measured, const char *folder)
{
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < TG_PROFILE_SIDES; i++) {
    const TgProfile *profile = i ? measured->bottom : measured->top;
    if (!profile) continue;
    status = WritePoints(profile, folder, tg_profile_sides[i]);
    if (!status) status = WriteWall(profile, folder, tg_profile_sides[i]);
    if (!status) status = WriteRecord(measured, profile, folder, tg_profile_sides[i]);
  }
  return status;
}

bool TgHasProfileFit(const char *folder, const char *side)
{
  return access(TgPathJoin(folder, TgPhraseOf("%sprofile_fit.json", side).text).text, F_OK) == 0;
}

TgStatus TgRemoveProfileFits(const char *folder)
{
  static const char *const ends[] = {"fit.svg", "fit.png", "fit.pdf", "fit.csv", "wall.csv", "fit.json"};
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < TG_PROFILE_SIDES; i++) {
    if (!TgHasProfileFit(folder, tg_profile_sides[i])) continue;
    status = TgFileRemove(folder, "si.csv");
    for (size_t j = 0; !status && j < sizeof ends / sizeof *ends; j++)
      status = TgFileRemove(folder, TgPhraseOf("%sprofile_%s", tg_profile_sides[i], ends[j]).text);
  }
  return status;
}
