#include "app/cli/profile_summary.h"

#include "app/batch/result_file.h"
#include "app/output/channel_text.h"
#include "app/output/profile_plot.h"
#include "app/output/profile_tables.h"
#include "expansion/bounds.h"
#include "text/file.h"
#include "text/number.h"
#include "validate/api/study.h"
#include "validate/problem/profile_options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A fit that changes the smallest gap or the flux by more is worth a warning. */
#define NOTABLE_CHANGE 0.01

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
  if (points->spread) TgRunPrint(run, "x at even steps over the period");
  else PrintColumn(run, "x", &points->x_column);
  PrintColumn(run,
              profile->values == TG_VALUES_HEIGHTS ? ", heights"
              : profile->values == TG_VALUES_Y     ? ", y"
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
  const TgSurface *wall = &profile->wall;
  const TgProfileShape *shape = &profile->shape;
  const TgProfileOutline *outline = &profile->outline;
  const TgPhrase x_unit = TgProfileUnit(&profile->points.x_column),
                 z_unit = TgProfileUnit(&profile->points.z_column);
  if (profile->is_polygon) TgRunPrint(run, "  fit       a polygon of %zu vertices; ", outline->count);
  else TgRunPrint(run, "  fit       %d Fourier mode%s; ", shape->h.modes, shape->h.modes == 1 ? "" : "s");
  if (wall->periodic) TgRunPrint(run, "periodic as it stands");
  else if (wall->tilt == 0) TgRunPrint(run, "not levelled");
  else
    TgRunPrint(run, "levelled by %g%s over the period", Rounded(fabs(wall->tilt) * wall->period, 3),
               z_unit.text);
  if (!wall->periodic && !profile->is_polygon) TgRunPrint(run, ", closed");
  if (profile->is_polygon && outline->z[0] != outline->z[outline->count - 1])
    TgRunPrint(run, ", with a step of %g%s at the ends", fabs(outline->z[0] - outline->z[outline->count - 1]),
               z_unit.text);
  if (shape->cutoff > 0) TgRunPrint(run, ", filtered at cutoff %.6g%s", shape->cutoff, x_unit.text);
  TgRunPrint(run, "\n  residual  %g%s rms, %g%s at most (line %u)\n", Rounded(profile->rms_residual, 2),
             z_unit.text, Rounded(fabs(profile->residuals[profile->worst]), 2), z_unit.text,
             (unsigned)profile->points.line[profile->worst]);
}

static void WarnOfChange(const TgRun *run, const char *which, const TgProfile *profile, bool smoothed_to_move)
{
  const TgFitChange change = profile->change;
  if (profile->outline.count && smoothed_to_move)
    TgRunWarn(
        run,
        "the rows make a wall with corners. The paper's default speeds move that wall, so the corners were "
        "rounded; give the drive, as in -v0 1 -v1 0 or -dp 1, to keep them");
  if (isnan(change.flux))
    TgRunWarn(
        run,
        "the %sdata strays from the fit by more than the smallest gap, so the real wall's flow may be far "
        "from the fitted one's; a shorter -cutoff follows it more closely, and -fit lines joins the rows as "
        "they are",
        which);
  else if (fmax(fabs(change.smallest_gap), fabs(change.flux)) > NOTABLE_CHANGE)
    TgRunWarn(run,
              "the fit changes the %sdata's smallest gap by %+.1f%% and Reynolds' flux by %+.1f%%; -fit "
              "lines joins the rows as they are",
              which, 100 * change.smallest_gap, 100 * change.flux);
}

static bool HasStrayLines(const TgProfilePoints *points)
{
  const size_t last = points->count - 1;
  const double lines = points->line[last] - points->line[0];
  return points->x_column.index < 0 && fmod(lines, points->rank[last] - points->rank[0]) != 0;
}

static void WarnOfDoubts(const TgRun *run, const TgMeasured *measured, const TgProfile *profile)
{
  if (!profile) return;
  const TgScaledChannel *scaled = &measured->scaled;
  const char *which = profile == measured->bottom ? "lower " : "";
  const double rise = fabs(profile->wall.tilt) * profile->wall.period / profile->shape.largest;
  const bool is_gap = profile->values == TG_VALUES_GAP;
  if (profile->wall.period_is_guess)
    TgRunWarn(run, "the %sdata %s, so the period %.9g is a guess; give -period", which,
              profile->outline.count ? "may end at the period or one step before it" : "is flat at its ends",
              profile->wall.period);
  if (HasStrayLines(&profile->points))
    TgRunWarn(run,
              "blank lines or comments among the %sheights were passed over; if one stands for a missing "
              "value, write NaN there, since x comes from counting the rows",
              which);
  if (profile->fitted < profile->points.count)
    TgRunWarn(run, "%zu %srows lie beyond -period and were left out", profile->points.count - profile->fitted,
              which);
  if (is_gap && rise > 0.1)
    TgRunWarn(run,
              "the gap's ends differ by %.0f%% of its size, and levelling took that wedge away; if it is "
              "real, give -level off",
              100 * rise);
  if (is_gap && scaled->eps > 1 && scaled->smallest > 0.99 * scaled->largest)
    TgRunWarn(
        run, "the gap is wider than its period and nearly flat; if the table holds heights, give -clearance");
  WarnOfChange(run, which, profile, measured->input.settings.smooth && !profile->is_polygon);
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
  WarnOfDoubts(run, measured, measured->top);
  WarnOfDoubts(run, measured, measured->bottom);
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
