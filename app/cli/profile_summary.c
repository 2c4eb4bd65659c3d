#include "app/cli/profile_summary.h"

#include "app/cli/profile_advice.h"
#include "app/output/profile_plot.h"
#include "app/output/profile_tables.h"
#include "geometry/profile/profile.h"
#include "text/file.h"
#include "validate/problem/profile_options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void PrintColumn(const TgRun *run, const char *role, const TgProfileColumn *column)
{
  TgRunPrint(run, "%s in column %d", role, column->index + 1);
  if (column->metres > 0) TgRunPrint(run, " (%s)", TgProfileUnit(column).text + 1);
}

static void PrintReading(const TgRun *run, const TgProfile *profile)
{
  const TgProfilePoints *points = &profile->points;
  TgRunPrint(run, "Profile: %zu rows, lines %u to %u; ", points->count, (unsigned)TgProfileFirstLine(profile),
             (unsigned)fmax(points->line[0], points->line[points->count - 1]));
  PrintColumn(run, "x", &points->x_column);
  PrintColumn(run, profile->clearance > 0 ? ", heights" : ", the gap", &points->z_column);
  if (!TgProfileHasUnits(profile)) TgRunPrint(run, "; no units, so taken as alike");
  if (points->invalid) TgRunPrint(run, "; %zu more marked invalid", points->invalid);
  TgRunPrint(run, "\n");
}

static void PrintFit(const TgRun *run, const TgProblem *problem)
{
  const TgProfile *profile = problem->profile;
  const TgSurface *wall = &profile->wall;
  const TgProfileShape *shape = &profile->shape;
  const TgPhrase x_unit = TgProfileUnit(&profile->points.x_column),
                 z_unit = TgProfileUnit(&profile->points.z_column);
  TgRunPrint(run, "  period    %.9g%s\n", wall->period, x_unit.text);
  TgRunPrint(run, "  gap       %.6g to %.6g%s\n", shape->smallest, shape->largest, z_unit.text);
  if (!TgProfileUnitsAreUnclear(profile))
    TgRunPrint(run, "  eps       %.9g%s\n", shape->eps,
               problem->eps.count && !TgEpsIsFromProfile(problem) ? ", replaced by -eps" : "");
  TgRunPrint(run, "  fit       %d Fourier mode%s; ", shape->h.modes, shape->h.modes == 1 ? "" : "s");
  if (wall->periodic) TgRunPrint(run, "periodic as it stands");
  else
    TgRunPrint(run, "levelled by %.3g%s over the period, closed", fabs(wall->tilt) * wall->period,
               z_unit.text);
  if (shape->cutoff > 0) TgRunPrint(run, ", filtered at cutoff %.6g%s", shape->cutoff, x_unit.text);
  TgRunPrint(run, "\n  residual  %.2g%s rms, %.2g%s at most (line %u)\n", profile->rms_residual, z_unit.text,
             fabs(profile->residuals[profile->worst]), z_unit.text,
             (unsigned)profile->points.line[profile->worst]);
  TgRunPrint(run, "All results are for this fitted wall; profile_fit.png sets it against the data.\n");
}

static void WarnOfDoubts(const TgRun *run, const TgProfile *profile)
{
  const TgProfileShape *shape = &profile->shape;
  const double rise = fabs(profile->wall.tilt) * profile->wall.period;
  if (profile->wall.period_is_guess)
    TgRunWarn(run, "the data is flat at its ends, so the period %.9g is a guess; give -period",
              profile->wall.period);
  if (profile->fitted < profile->points.count)
    TgRunWarn(run, "%zu rows lie beyond -period and were left out", profile->points.count - profile->fitted);
  if (profile->clearance == 0 && rise > 0.1 * shape->largest)
    TgRunWarn(
        run,
        "the gap's ends differ by %.0f%% of its size, and levelling took that wedge away; if it is real, "
        "add the rows that lead back to the first gap",
        100 * rise / shape->largest);
  if (profile->clearance == 0 && shape->eps > 1 && shape->smallest > 0.99 * shape->largest)
    TgRunWarn(
        run, "the gap is wider than its period and nearly flat; if the table holds heights, give -clearance");
  if (fabs(profile->residuals[profile->worst]) > shape->smallest)
    TgRunWarn(
        run, "the data strays from the fit by more than the smallest gap, so the real wall's flow may be far "
             "from the fitted one's; a shorter -cutoff follows it more closely");
}

TgStatus TgSummarizeProfile(const TgRun *run, const TgProblem *problem)
{
  TgStatus status = TgRemoveProfileFit(run->out);
  if (status || !problem || !problem->profile) return status;
  PrintReading(run, problem->profile);
  PrintFit(run, problem);
  WarnOfDoubts(run, problem->profile);
  status = TgAdviseOnTheorem(run, problem);
  (void)fflush(stdout); /* so that a log shows the fit while the solves run */
  if (!status) status = TgWriteProfileFit(problem->profile, run->out);
  if (!status && TgDrawProfileFit(run->out))
    TgRunWarn(run, "%s; `thingap plot` draws the profile from its tables", TgLastError());
  return status;
}

static TgStatus SummarizeEntry(const TgRun *run, const TgSweepEntry *entry, int number)
{
  const TgPath folder = TgPathJoin(run->out, TgPhraseOf("profiles/%d", number).text);
  TgRun part = *run;
  part.out = folder.text;
  if (entry->problem.profile) TgRunPrint(run, "%s, in %s:\n", entry->name, part.out);
  const TgStatus status = entry->problem.profile ? TgFolderCreate(part.out) : TG_OK;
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
