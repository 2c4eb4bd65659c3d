/* A study's options, and their reading by the rules of the program. */
#include "validate/api/study.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel/parallel.h"
#include "text/number.h"
#include "validate/api/arguments.h"
#include "validate/api/search.h"
#include "validate/problem/channel_options.h"
#include "validate/problem/spelling.h"

const TgRequest tg_walls_request = {{tg_eps_list_options}, TG_NEEDS_WALLS};
const TgRequest tg_drive_request = {{tg_eps_list_options}, TG_NEEDS_DRIVE};
const TgRequest tg_series_request = {{tg_eps_list_options, tg_max_order_options}, TG_NEEDS_DRIVE};

static const TgGrammar EVERY_OPTION = {
    .groups = {tg_gap_options, tg_speed_options, tg_eps_list_options, tg_order_options, tg_accuracy_options,
               tg_resolution_options, tg_mesh_options, tg_max_order_options, tg_search_options},
    .writes_nothing = true};
static const TgGrammar CHANNEL_OPTIONS = {.groups = {tg_gap_options, tg_speed_options},
                                          .writes_nothing = true};

TgStatus TgStudyCreate(TgStudy **study)
{
  if (!study) return TgRefuseNull();
  TgStudy *const created = calloc(1, sizeof *created);
  const TgStatus status = created ? TgOptionsCreate(&EVERY_OPTION, &created->options) : TgOutOfMemory();
  if (status) free(created);
  else created->comm = MPI_COMM_NULL;
  *study = status ? NULL : created;
  return status;
}

TgStudy TgStudyOfProblem(const TgOptions *options, const TgProblem *problem)
{
  TgStudy study = {.comm = MPI_COMM_NULL, .request = options, .problem = *problem};
  memset(study.problem.cautions, 0, sizeof study.problem.cautions);
  return study;
}

static void ClearShape(TgStudyShape *given)
{
  TgCurveRelease(given->shape.curve);
  free((double *)given->shape.x);
  free((double *)given->shape.z);
  *given = (TgStudyShape){0};
}

void TgStudyDestroy(TgStudy *study)
{
  if (!study) return;
  TgProblemClear(&study->problem);
  TgOptionsDestroy(study->gathered);
  TgOptionsDestroy(study->options);
  for (int i = 0; i < TG_SHAPE_OPTIONS; i++) ClearShape(&study->shapes[i]);
  free(study);
}

TgStatus TgStudyCheckIdle(const TgStudy *study)
{
  return study->is_busy ? TgFail(TG_BAD_INPUT, "the channel is in use by the call that reports its progress")
                        : TG_OK;
}

/* ---- Setting ---- */

static TgStatus CheckName(const char *name)
{
  if (TgGrammarFind(&EVERY_OPTION, name)) return TG_OK;
  TgSpelling spelling = {.word = name};
  const TgOption *option;
  for (int i = 0; (option = TgGrammarOption(&EVERY_OPTION, i)); i++)
    TgSpellingConsider(&spelling, option->name);
  if (spelling.best)
    return TgFail(TG_BAD_INPUT, "-%.80s: no such option; did you mean -%s?", name, spelling.best);
  return TgFail(TG_BAD_INPUT, "-%.80s: no such option in the library", name);
}

TgStatus TgStudyUnset(TgStudy *study, const char *name)
{
  if (!study || !name) return TgRefuseNull();
  TgStatus status = TgStudyCheckIdle(study);
  if (!status) status = CheckName(name);
  if (status) return status;
  if (TgGrammarFind(&CHANNEL_OPTIONS, name)) TgProblemClear(&study->problem);
  TgOptionsUnset(study->options, name);
  for (TgStudyShape *given = study->shapes; given < study->shapes + TG_SHAPE_OPTIONS; given++)
    if (given->name && !strcmp(given->name, name)) ClearShape(given);
  return TG_OK;
}

TgStatus TgStudySet(TgStudy *study, const char *name, const char *text)
{
  if (!study || !name || !text) return TgRefuseNull();
  if (!*text && !CheckName(name)) return TgFail(TG_BAD_INPUT, "-%s: needs a value", name);
  const TgStatus status = TgStudyUnset(study, name);
  return status ? status : TgOptionsSet(study->options, name, text, NULL);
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

TgStatus TgStudySetShape(TgStudy *study, TgStudyShape shape)
{
  TgStatus status = TgStudyUnset(study, shape.name);
  TgStudyShape *slot = study->shapes;
  while (!status && slot->name) slot++;
  if (!status) status = TgOptionsSetShape(study->options, shape.name, &slot->shape);
  if (status) ClearShape(&shape);
  else *slot = shape;
  return status;
}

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

/* ---- Reading ---- */

static TgStatus GatherRequest(TgStudy *study, const TgRequest *request)
{
  TgOptionsDestroy(study->gathered);
  study->grammar = CHANNEL_OPTIONS;
  memcpy(study->grammar.groups + 2, request->groups, sizeof request->groups);
  TgStatus status = TgOptionsCreate(&study->grammar, &study->gathered);
  study->request = study->gathered;
  const TgOption *option;
  for (int i = 0; !status && (option = TgGrammarOption(&study->grammar, i)); i++) {
    const TgGivenShape *const shape = TgOptionShape(study->options, option->name);
    status = shape ? TgOptionsSetShape(study->gathered, option->name, shape)
                   : TgOptionsCopy(study->gathered, study->options, option->name);
  }
  return status;
}

/* A call that does not depend on eps must not be refused for the lack of one. */
static TgStatus SetAnyEps(TgOptions *options, TgNeed need)
{
  const bool in_si = TgOptionGiven(options, "viscosity");
  const bool has_own = TgIsMeasured(options) ? in_si : TgOptionGiven(options, "period");
  if (TgOptionGiven(options, "eps") || has_own || need == TG_NEEDS_EPS || (need == TG_NEEDS_DRIVE && in_si))
    return TG_OK;
  return TgOptionsSet(options, "eps", "1", NULL);
}

TgStatus TgStudyBegin(TgStudy *study, const TgRequest *request)
{
  TgStatus status = TgStudyCheckIdle(study);
  if (!study->options) return status;
  study->has_room = false;
  if (!status) status = GatherRequest(study, request);
  if (!status) status = SetAnyEps(study->gathered, request->need);
  if (status) return status;
  study->is_busy = true;
  const bool had_walls = study->problem.channel.gap != NULL;
  status = TgProblemReadAgain(study->request, &study->problem);
  if (status && !had_walls) TgProblemClear(&study->problem);
  return status ? TgStudyEnd(study, status) : TG_OK;
}

TgStatus TgStudyEnd(TgStudy *study, TgStatus status)
{
  study->is_busy = false;
  return status;
}

TgStatus TgStudyBeginTogether(TgStudy *study, const TgRequest *request)
{
  if (study->comm != MPI_COMM_NULL && !TgMpiIsRunning())
    return TgFail(TG_BAD_INPUT, "there is a communicator, but MPI has been ended");
  const TgStatus own = TgStudyBegin(study, request), status = TgAgree(study->comm, own);
  return status && !own ? TgStudyEnd(study, status) : status;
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

void TgStudyRemark(TgStudy *study, const char *text)
{
  (void)snprintf(study->remark, sizeof study->remark, "%s", text);
  TgProblemCaution(&study->problem, study->remark);
}

TgStatus TgStudyCheck(TgStudy *study)
{
  static const TgRequest SETTINGS = {
      {tg_eps_list_options, tg_order_options, tg_accuracy_options, tg_resolution_options, tg_mesh_options},
      TG_NEEDS_WALLS};
  if (!study) return TgRefuseNull();
  const TgStatus status = TgStudyBegin(study, &SETTINGS);
  return status ? status : TgStudyEnd(study, TG_OK);
}

TgStatus TgStudyWarning(const TgStudy *study, size_t index, const char **text)
{
  if (!study || !text) return TgRefuseNull();
  *text = index < TG_MAX_CAUTIONS ? study->problem.cautions[index] : NULL;
  return TG_OK;
}
