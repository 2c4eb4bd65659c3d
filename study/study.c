/* A study: its options, and their reading for one call. */
#include "study/private.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel/parallel.h"
#include "expansion/series.h"
#include "text/number.h"
#include "text/status.h"

/* ---- The series of the last few channels, so that the cases of one channel share its terms ---- */

enum { CACHED_SERIES = 8 };

struct TgSeriesCache {
  int users;
  TgSeries *series[CACHED_SERIES]; /* the last used first */
};

static bool AreSameCurve(const TgCurve *a, const TgCurve *b)
{
  return a == b || (a && b && !strcmp(TgCurveFormula(a), TgCurveFormula(b)));
}

/* The members of a family each have their own curves, even where only their eps differs. */
static bool Serves(const TgSeries *series, const TgChannel *channel)
{
  if (!series) return false;
  TgChannel held = *TgSeriesChannel(series);
  if (!AreSameCurve(held.gap, channel->gap) || !AreSameCurve(held.bottom, channel->bottom)) return false;
  held.gap = channel->gap;
  held.bottom = channel->bottom;
  return TgChannelsAreSame(&held, channel);
}

/* A study that shares with none keeps one. */
static TgStatus FindSeries(TgSeriesCache *cache, const TgChannel *channel, TgSeries **series)
{
  int slot = 0;
  while (cache->users > 1 && slot < CACHED_SERIES - 1 && !Serves(cache->series[slot], channel)) slot++;
  *series = cache->series[slot];
  if (!Serves(*series, channel)) {
    const TgStatus status = TgSeriesOfChannel(channel, series);
    if (status) return status;
    TgSeriesDestroy(cache->series[slot]);
  }
  for (; slot > 0; slot--) cache->series[slot] = cache->series[slot - 1];
  cache->series[0] = *series;
  return TG_OK;
}

static void ReleaseCache(TgSeriesCache *cache)
{
  if (!cache || --cache->users > 0) return;
  for (int i = 0; i < CACHED_SERIES; i++) TgSeriesDestroy(cache->series[i]);
  free(cache);
}

/* ---- Its life ---- */

static TgStatus Create(const TgOptions *options, TgStudy *partner, TgStudy **place)
{
  TgStudy *const study = *place = calloc(1, sizeof *study);
  if (!study) return TgOutOfMemory();
  study->comm = MPI_COMM_NULL;
  study->is_of_program = options != NULL;
  study->problem.warnings = json_array();
  study->cache = partner ? partner->cache : calloc(1, sizeof *study->cache);
  if (study->cache) study->cache->users++;
  if (!study->cache || !study->problem.warnings) return TgOutOfMemory();
  return options ? TgOptionsCopy(options, options->use, &study->problem.options)
                 : TgOptionsCreate(TG_FOR_ANY, &study->problem.options);
}

TgStatus TgStudyCreate(TgStudy **study)
{
  if (!study) return TgRefuseNull();
  const TgStatus status = Create(NULL, NULL, study);
  if (status) TgStudyDestroy(*study);
  if (status) *study = NULL;
  return status;
}

TgStatus TgStudyOfOptions(const TgOptions *options, TgStudy *partner, TgStudy **study)
{
  const TgStatus status = Create(options, partner, study);
  if (!status && partner && TgDigestOfWalls(options) == TgDigestOfWalls(&partner->problem.options))
    TgProblemShareWalls(&(*study)->problem, &partner->problem);
  return status ? status : TgStudyCheck(*study);
}

static void ClearShape(TgGivenShape *shape)
{
  TgCurveRelease(shape->curve);
  free(shape->x);
  free(shape->z);
  *shape = (TgGivenShape){0};
}

void TgStudyDestroy(TgStudy *study)
{
  if (!study) return;
  TgProblem *const problem = &study->problem;
  TgMeshDestroy(study->mesh);
  ReleaseCache(study->cache);
  TgProblemForgetWalls(problem);
  TgOptionsClear(&problem->options);
  for (int i = 0; i < TG_SHAPE_OPTIONS; i++) ClearShape(&problem->shapes[i]);
  free(problem->asked.eps.values);
  json_decref(problem->warnings);
  free(study);
}

/* ---- Setting ---- */

TgStatus TgCheckCount(size_t count, size_t most)
{
  return count <= most ? TG_OK
                       : TgFail(TG_BAD_INPUT, "%zu values are given, and the limit is %zu", count, most);
}

static TgStatus CheckIdle(const TgStudy *study)
{
  return study->is_busy ? TgFail(TG_BAD_INPUT, "the channel is in use by the call that reports its progress")
                        : TG_OK;
}

static TgStatus CheckName(const char *name)
{
  const TgOption *const option = TgFindOption(TG_FOR_ANY, name);
  return option && option->part != TG_OF_RUN ? TG_OK : TgRefuseOption(TG_FOR_ANY, name);
}

TgStatus TgStudyUnset(TgStudy *study, const char *name)
{
  if (!study || !name) return TgRefuseNull();
  TgStatus status = CheckIdle(study);
  if (!status) status = CheckName(name);
  if (status) return status;
  TgProblem *const problem = &study->problem;
  if (TgFindOption(TG_FOR_ANY, name)->part >= TG_OF_WALLS) TgProblemForgetWalls(problem);
  study->read_for = 0;
  json_object_del(problem->options.values, name);
  for (TgGivenShape *shape = problem->shapes; shape < problem->shapes + TG_SHAPE_OPTIONS; shape++)
    if (shape->name && !strcmp(shape->name, name)) ClearShape(shape);
  return TG_OK;
}

TgStatus TgStudySet(TgStudy *study, const char *name, const char *text)
{
  if (!study || !name || !text) return TgRefuseNull();
  if (!*text && !CheckName(name)) return TgFail(TG_BAD_INPUT, "-%s: needs a value", name);
  const TgStatus status = TgStudyUnset(study, name);
  return status ? status : TgOptionsSet(&study->problem.options, name, text, NULL);
}

TgStatus TgStudySetNumbers(TgStudy *study, const char *name, size_t count, const double *values)
{
  if (!study || !name || !values) return TgRefuseNull();
  if (TgCheckCount(count, TG_MAX_LIST_LENGTH)) return TgOptionBlame(TG_BAD_INPUT, name);
  char *const text = malloc((count + 1) * sizeof((TgNumberText){0}.text)), *end = text;
  if (!text) return TgOutOfMemory();
  *text = '\0';
  for (size_t i = 0; i < count; i++)
    end += sprintf(end, "%s%s", i ? "," : "", TgFormatNumber(values[i]).text);
  const TgStatus status = TgStudySet(study, name, text);
  free(text);
  return status;
}

TgStatus TgStudySetNumber(TgStudy *study, const char *name, double value)
{
  return study && name ? TgStudySetNumbers(study, name, 1, &value) : TgRefuseNull();
}

TgStatus TgStudySetShape(TgStudy *study, TgGivenShape shape)
{
  const TgStatus status = TgStudySet(study, shape.name, "the given values");
  TgGivenShape *slot = study->problem.shapes;
  while (!status && slot->name) slot++;
  if (status) ClearShape(&shape);
  else *slot = shape;
  return status;
}

TgStudy *TgStudyAt(TgStudy *study, double eps)
{
  study->only_eps = eps;
  study->has_room = false;
  return study;
}

/* ---- Its ranks ---- */

TgStatus TgStudySetCommunicator(TgStudy *study, MPI_Comm comm)
{
  if (!study) return TgRefuseNull();
  int is_inter = 0;
  if (comm != MPI_COMM_NULL &&
      (!comm || !TgMpiIsRunning() || MPI_Comm_test_inter(comm, &is_inter) || is_inter))
    return TgFail(TG_BAD_INPUT,
                  "the communicator must be a live one within one group, and MPI must be running");
  study->comm = comm;
  return TG_OK;
}

TgStatus TgStudySetFortranCommunicator(TgStudy *study, int handle)
{
  if (!study) return TgRefuseNull();
  if (!TgMpiIsRunning())
    return TgFail(TG_BAD_INPUT, "MPI is not running, or the communicator is from another MPI than thingap's");
  return TgStudySetCommunicator(study, MPI_Comm_f2c(handle));
}

TgStatus TgStudyUnsetCommunicator(TgStudy *study)
{
  return study ? TgStudySetCommunicator(study, MPI_COMM_NULL) : TgRefuseNull();
}

int TgStudyRanks(const TgStudy *study)
{
  int ranks = 1;
  if (study->comm != MPI_COMM_NULL && TgMpiIsRunning()) MPI_Comm_size(study->comm, &ranks);
  return ranks;
}

TgStatus TgStudyStartMpi(const TgStudy *study, MPI_Comm *comm)
{
  *comm = study->comm == MPI_COMM_NULL ? MPI_COMM_SELF : study->comm;
  return study->comm == MPI_COMM_NULL ? TgStartMpiForHost() : TG_OK;
}

/* ---- A call ---- */

/* A caller's study gets its eps call by call, so one that does not depend on eps must not be refused for the
 * lack of it. */
static bool TakesAnyEps(const TgStudy *study, TgNeed need)
{
  const TgOptions *const options = &study->problem.options;
  const bool in_si = TgOptionGiven(options, "viscosity");
  const bool has_own = TgIsMeasured(options) ? in_si : TgOptionGiven(options, "period");
  return !study->is_of_program && !TgOptionGiven(options, "eps") && !has_own &&
         (need == TG_NEEDS_WALLS || (need == TG_NEEDS_DRIVE && !in_si));
}

static TgStatus Read(TgStudy *study, TgNeed need)
{
  TgProblem *const problem = &study->problem;
  const bool takes_any_eps = TakesAnyEps(study, need) && TgFindOption(problem->options.use, "eps");
  TgStatus status = takes_any_eps ? TgOptionsSet(&problem->options, "eps", "1", NULL) : TG_OK;
  problem->seeks_fields = problem->options.use == (study->is_of_program ? TG_FOR_SOLVE : TG_FOR_FLOW);
  if (!status) status = TgProblemRead(problem);
  if (takes_any_eps) json_object_del(problem->options.values, "eps");
  study->read_for = status ? 0 : problem->options.use;
  study->read_need = need;
  study->read_warnings = json_array_size(problem->warnings);
  study->has_room = false;
  return status;
}

TgStatus TgStudyBegin(TgStudy *study, TgUse use, TgNeed need)
{
  TgProblem *const problem = &study->problem;
  TgStatus status = CheckIdle(study);
  if (status) return status;
  study->is_busy = true;
  if (study->is_of_program) need = TG_NEEDS_EPS;
  else problem->options.use = use;
  if (study->read_for != problem->options.use || study->read_need != need) status = Read(study, need);
  while (json_array_size(problem->warnings) > study->read_warnings)
    json_array_remove(problem->warnings, study->read_warnings);
  study->eps = study->only_eps > 0 ? (TgList){1, &study->only_eps} : problem->asked.eps;
  study->series = NULL;
  if (!status && problem->channel.gap && TgFindOption(problem->options.use & ~TG_FOR_MESH, "gap"))
    status = FindSeries(study->cache, &problem->channel, &study->series);
  return status ? TgStudyEnd(study, status) : TG_OK;
}

TgStatus TgStudyEnd(TgStudy *study, TgStatus status)
{
  study->is_busy = false;
  if (!study->is_of_program) study->problem.options.use = TG_FOR_ANY;
  return status;
}

TgStatus TgStudyBeginTogether(TgStudy *study, TgUse use, TgNeed need)
{
  if (study->comm != MPI_COMM_NULL && !TgMpiIsRunning())
    return TgFail(TG_BAD_INPUT, "there is a communicator, but MPI has been ended");
  const TgStatus own = TgStudyBegin(study, use, need), status = TgAgree(study->comm, own);
  return status && !own ? TgStudyEnd(study, status) : status;
}

TgStatus TgStudyCheck(TgStudy *study)
{
  if (!study) return TgRefuseNull();
  const TgStatus status = TgStudyBegin(study, TG_FOR_ENTRY, TG_NEEDS_WALLS);
  return status ? status : TgStudyEnd(study, TG_OK);
}

TgStatus TgStudyWarning(const TgStudy *study, size_t index, const char **text)
{
  if (!study || !text) return TgRefuseNull();
  *text = json_string_value(json_array_get(study->problem.warnings, index));
  return TG_OK;
}

/* ---- The caller's progress function, as the thread's watcher ---- */

/* Work asks far more often, and a call may be dear: in Python it waits for the interpreter's lock. */
static const double SECONDS_BETWEEN_POLLS = 0.02;

static _Thread_local TgProgressFunction caller;
static _Thread_local double next_poll;

static bool Relay(TgStepKind kind, const char *message, void *context)
{
  if (kind == TG_STEP_POLL && TgClockSeconds() < next_poll) return true;
  const bool goes_on = caller(message, context);
  next_poll = goes_on ? TgClockSeconds() + SECONDS_BETWEEN_POLLS : 0;
  return goes_on;
}

void TgSetProgress(TgProgressFunction function, void *context)
{
  caller = function;
  next_poll = 0;
  TgProgressWatch((TgWatcher){function ? Relay : NULL, context});
}
