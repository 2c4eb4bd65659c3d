#include "app/batch/case.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/parallel/parallel.h"
#include "text/number.h"
#include "validate/solve/solution.h"

/* The SHA-256 of the sources that compute a result. The build generates it. */
extern const char tg_source_digest[];

static void NameThisBuild(char *name, size_t size)
{
  snprintf(name, size, "%s %.16s", TgVersion(), tg_source_digest);
}

bool TgIsThisBuild(const TgOutcome *outcome)
{
  char name[sizeof outcome->build];
  NameThisBuild(name, sizeof name);
  return !strcmp(outcome->build, name);
}

bool TgIsRelease1(const TgOutcome *outcome)
{
  return !strcmp(outcome->build, TG_RELEASE_1);
}

bool TgCaseUsesElements(const TgCase *item)
{
  return item->settings.method != TG_METHOD_RITZ;
}

static TgStatus ReadResult(MPI_Comm comm, const TgCase *item, const TgSolution *solution, TgOutcome *outcome)
{
  TgStatus status = TG_OK;
  outcome->summary = solution->summary;
  outcome->row_count = item->settings.order_count;
  for (int i = 0; i < outcome->row_count && !status; i++)
    status = TgSolutionRow(solution, item->settings.orders[i], &outcome->rows[i]);
  status = TgAgree(comm, status);
  if (!status) status = TgSolutionCompare(solution, &outcome->comparison);
  if (status || !item->has_probe) return status;
  return TgSolutionSample(solution, 1, &item->probe_x, &item->probe_s, &outcome->probe);
}

/* Without the eps that it may start with, which the case's label has. */
static void KeepMessage(TgOutcome *outcome)
{
  const char *message = TgLastError(), *colon = strstr(message, ": ");
  if (colon && !strncmp(message, "eps = ", 6)) message = colon + 2;
  snprintf(outcome->message, sizeof outcome->message, "%s", message);
}

void TgCaseRecordFailure(TgOutcome *outcome)
{
  *outcome = (TgOutcome){.state = TG_CASE_FAILED};
  KeepMessage(outcome);
}

TgSolveSettings TgCaseSettings(const TgCase *item)
{
  TgSolveSettings settings = item->settings;
  settings.goal = TG_GOAL_ERRORS;
  return settings;
}

void TgCaseSolve(MPI_Comm comm, const TgCase *item, TgSeries *series, TgOutcome *outcome)
{
  const TgSolveSettings settings = TgCaseSettings(item);
  TgSolution *solution = NULL;
  const TgStatus status = TgSolveFlow(comm, series, item->eps, &settings, &solution);
  if (status && status != TG_INACCURATE) {
    TgCaseRecordFailure(outcome);
    return;
  }
  *outcome = (TgOutcome){.state = status ? TG_CASE_INACCURATE : TG_CASE_DONE};
  if (status) KeepMessage(outcome);
  NameThisBuild(outcome->build, sizeof outcome->build);
  if (ReadResult(comm, item, solution, outcome)) TgCaseRecordFailure(outcome);
  TgSolutionDestroy(solution);
}

TgCaseLabel TgCaseName(const TgCase *item)
{
  TgCaseLabel label;
  snprintf(label.text, sizeof label.text, "%.80s", item->name ? item->name : "");
  for (char *c = label.text; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  return label;
}

TgCaseLabel TgCaseDescribe(const TgCase *item)
{
  TgCaseLabel label;
  snprintf(label.text, sizeof label.text, "%.80s%seps = %s", TgCaseName(item).text, item->name ? ", " : "",
           TgFormatRounded(item->eps, 6).text);
  return label;
}
