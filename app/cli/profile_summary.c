#include "app/cli/profile_summary.h"

#include "app/batch/result_file.h"
#include "app/output/profile_tables.h"
#include "app/reports/reports.h"
#include "expansion/bounds.h"
#include "text/file.h"
#include "text/number.h"
#include "validate/api/study.h"
#include "validate/problem/profile_options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void PrintColumn(const TgRun *run, const char *role, const TgProfileColumn *column)
{
  if (column->index >= 0) TgRunPrint(run, "%s in column %d", role, column->index + 1);
  if (column->index >= 0 && column->metres > 0) TgRunPrint(run, " (%s)", TgProfileUnit(column).text + 1);
}

static void PrintReading(const TgRun *run, const char *title, const TgProfile *profile)
{
  const TgProfilePoints *points = &profile->points;
  TgRunPrint(run, "%s: %zu rows, lines %u to %u; ", title, points->count,
             (unsigned)TgProfileFirstLine(profile),
             (unsigned)fmax(points->line[0], points->line[points->count - 1]));
  if (profile->is_counted) TgRunPrint(run, "x at even steps over the period");
  else PrintColumn(run, "x", &points->x_column);
  PrintColumn(run,
              profile->points.named == TG_VALUES_DEPTH ? ", depths"
              : TgProfileIsRelief(profile)             ? ", heights"
              : profile->values == TG_VALUES_Y         ? ", y"
                                                       : ", the gap",
              &points->z_column);
  if (!TgProfileHasUnits(profile)) TgRunPrint(run, "; no units, so taken as alike");
  if (points->invalid) TgRunPrint(run, "; %zu more marked invalid", points->invalid);
  if (points->dropouts)
    TgRunPrint(run, "; %zu dropout%s skipped", points->dropouts, points->dropouts == 1 ? "" : "s");
  TgRunPrint(run, "\n");
}

static void PrintScales(const TgRun *run, const TgProblem *problem)
{
  const TgProfile *leading = problem->measured->leading;
  const TgScaledChannel *scaled = &problem->measured->scaled;
  TgRunPrint(run, "  period    %.9g%s\n", scaled->period, TgProfileUnit(&leading->points.x_column).text);
  TgRunPrint(run, "  gap       %.6g to %.6g%s\n", scaled->smallest, scaled->largest,
             TgProfileUnit(&leading->points.z_column).text);
  if (!TgProfileUnitsAreUnclear(leading))
    TgRunPrint(run, "  eps       %.9g%s\n", scaled->eps,
               problem->eps.count && !TgEpsIsFromProfile(problem) ? ", replaced by -eps" : "");
}

/* To so many digits, but 120 and not 1.2e+02. */
static double Rounded(double value, int digits)
{
  (void)TgParseNumber(TgFormatRounded(value, digits).text, &value);
  return value;
}

static void PrintFit(const TgRun *run, const TgProfile *profile)
{
  const TgProfileShape *shape = &profile->shape;
  const TgPolyline *polygon = &profile->polygon;
  const TgPhrase x_unit = TgProfileUnit(&profile->points.x_column),
                 z_unit = TgProfileUnit(&profile->points.z_column);
  if (shape->is_polygon) TgRunPrint(run, "  fit       a polygon of %zu vertices; ", polygon->count);
  else
    TgRunPrint(run, "  fit       %d Fourier mode%s; ", shape->waves.modes,
               shape->waves.modes == 1 ? "" : "s");
  if (profile->tilt == 0) TgRunPrint(run, "not levelled");
  else
    TgRunPrint(run, "levelled by %g%s over the period", Rounded(fabs(profile->tilt) * profile->period, 3),
               z_unit.text);
  const double step = shape->is_polygon ? fabs(polygon->z[0] - polygon->z[polygon->count - 1]) : 0;
  if (step > 0) TgRunPrint(run, ", with a step of %g%s at the ends", step, z_unit.text);
  if (shape->cutoff > 0) TgRunPrint(run, ", filtered at cutoff %.6g%s", shape->cutoff, x_unit.text);
  TgRunPrint(run, "\n  residual  %g%s rms, %g%s at most (line %u)\n", Rounded(profile->rms_residual, 2),
             z_unit.text, Rounded(fabs(profile->residuals[profile->worst]), 2), z_unit.text,
             (unsigned)profile->points.line[profile->worst]);
}

static void PrintProfiles(const TgRun *run, const TgProblem *problem)
{
  const TgMeasured *measured = problem->measured;
  const bool both = measured->top && measured->bottom;
  PrintReading(run, both ? "Upper profile" : measured->top ? "Profile" : "Lower profile", measured->leading);
  if (both) {
    PrintFit(run, measured->top);
    PrintReading(run, "Lower profile", measured->bottom);
    PrintFit(run, measured->bottom);
    TgRunPrint(run, "Between them%s%s:\n",
               measured->top->values == TG_VALUES_HEIGHTS ? ", with the peaks of each toward the other" : "",
               measured->starts_aligned ? ", starting both at x = 0 since their ranges lie apart" : "");
  }
  PrintScales(run, problem);
  if (!both) PrintFit(run, measured->leading);
  if (both)
    TgRunPrint(run, "All results are for these fitted walls; profile_fit.png and bottom_profile_fit.png set "
                    "them against the data.\n");
  else
    TgRunPrint(run, "All results are for this fitted wall; %sprofile_fit.png sets it against the data.\n",
               tg_profile_sides[!measured->top]);
}

static void PrintRoughness(const TgRun *run, const TgProfile *profile, const TgResult *advice)
{
  TgRunPrint(run,
             "This wall is too rough for the theorem, which needs eps <= %s and has %.4g: the paper's "
             "bounds guarantee nothing. The intervals hold all the same.\n",
             TgFormatLimit(TgCell(advice, "eps_limit", 0)).text, TgCell(advice, "eps", 0));
  if (TgCell(advice, "cutoff", 0) > 0)
    TgRunPrint(run, "With -cutoff %s the wall is smoother, and within the theorem.\n",
               TgFormatNumber(TgCell(advice, "cutoff", 0)).text);
  else
    TgRunPrint(run,
               "No cutoff up to the period cures that, since the longest wave is too steep for this gap.%s\n",
               TgProfileHasUnits(profile) ? "" : " If x and the gap differ in unit, give -units or -eps.");
}

static TgStatus AdviseOnTheorem(const TgRun *run, const TgProblem *problem)
{
  if (problem->eps.count == 0 || !problem->series || TgTheoremObstacle(&problem->channel)) return TG_OK;
  TgStudy study = TgStudyOfProblem(NULL, problem);
  TgResult *advice = NULL;
  const TgStatus status = TgStudyTable(&study, "cutoff", &advice);
  if (!status && TgCell(advice, "within_theorem", 0) == 0)
    PrintRoughness(run, problem->measured->leading, advice);
  TgResultDestroy(advice);
  return status;
}

TgStatus TgSummarizeProfile(const TgRun *run, const TgProblem *problem)
{
  TgStatus status = TgRemoveProfileFits(run->out);
  if (status || !problem || !problem->measured) return status;
  const TgMeasured *measured = problem->measured;
  PrintProfiles(run, problem);
  status = AdviseOnTheorem(run, problem);
  (void)fflush(stdout); /* so that a log shows the fit while the solves run */
  if (!status) status = TgWriteProfileFits(measured, run->out);
  if (!status && TgDrawProfileFits(run->out))
    TgRunWarn(run, "%s; `thingap plot` draws the profile from its tables", TgLastError());
  return status;
}

static TgStatus SummarizeEntry(const TgRun *run, const TgSweepEntry *entry, int number)
{
  const TgPath folder = TgPathJoin(run->out, TgPhraseOf("profiles/%d", number).text);
  TgRun part = *run;
  part.out = folder.text;
  if (entry->problem.measured) TgRunPrint(run, "%s, in %s:\n", entry->name, part.out);
  const TgStatus status = entry->problem.measured ? TgFolderCreate(part.out) : TG_OK;
  return status ? status : TgSummarizeProfile(&part, &entry->problem);
}

TgStatus TgSummarizeBatchProfiles(const TgRun *run, const TgCaseList *list)
{
  const TgSweepEntry **entries = calloc(list->count, sizeof(const TgSweepEntry *)); /* the last first */
  if (!entries) return TgOutOfMemory();
  int count = 0;
  for (const TgSweepEntry *entry = list->last; entry; entry = entry->previous) entries[count++] = entry;
  TgStatus status = TG_OK;
  for (int i = 1; !status && i <= count; i++) status = SummarizeEntry(run, entries[count - i], i);
  free(entries);
  return status;
}
