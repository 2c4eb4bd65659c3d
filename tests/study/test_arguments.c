/* Every public function, with NULL in each place in turn, and with values outside its enums. */
#include "check.h"

#include <stdio.h>

#include "text/status.h"

static TgGap *gap;
static TgSeries *series;
static TgSolution *solution;
static TgStudy *study;
static TgResult *result;

static double Wavy(double x, void *context)
{
  (void)context;
  return 0.7 + 0.1 * cos(2 * M_PI * x);
}

static int Make(void **state)
{
  (void)state;
  return TgGapCreateSine(0.8, &gap) || TgSeriesCreate(gap, (TgSpeeds){1, 0}, &series) ||
         TgStudyCreate(&study) ||
         TgSolve(MPI_COMM_NULL, series, 0.1, &(TgSettings){(int[]){0}, 1, .method = TG_METHOD_RITZ},
                 &solution) ||
         TgSolutionTable(solution, "summary", &result);
}

/* In the order of their making, which is the wrong one for objects that only borrow. */
static int Destroy(void **state)
{
  (void)state;
  TgGapDestroy(gap);
  TgSeriesDestroy(series);
  TgFields fields;
  const TgStatus status = TgSolutionSample(solution, 1, &(double){0.3}, &(double){0}, &fields);
  TgSolutionDestroy(solution);
  TgStudyDestroy(study);
  TgResultDestroy(result);
  return status || fabs(fields.u - 1) > 1e-6;
}

static char called[4096];
static int null_place, places;

/* Each pass of REFUSES puts NULL for the next argument that is marked N. The order of the marks is
 * immaterial. */
static bool IsNull(void)
{
  return places++ == null_place;
}

#define N(pointer) (IsNull() ? NULL : (pointer))
#define CALLED(function) (void)snprintf(strchr(called, '\0'), 64, " %s(", #function)
#define REFUSES(function, ...)                                                                               \
  CALLED(function);                                                                                          \
  null_place = 0;                                                                                            \
  do {                                                                                                       \
    places = 0;                                                                                              \
    TgSetLastError("%s", "");                                                                                \
    assert_fails(function(__VA_ARGS__), TG_BAD_INPUT, "");                                                   \
    assert_true(*TgLastError());                                                                             \
  } while (++null_place < places)
#define TAKES(function, ...) (CALLED(function), (void)function(__VA_ARGS__))

static const double x[] = {0, 1}, y[] = {0.5, 0.5};

static void ReleaseOneRefusesNull(void **state)
{
  (void)state;
  TgGap *new_gap;
  TgSeries *new_series;
  TgSolution *new_solution;
  double number;
  TgFields fields;
  TgBounds bounds;
  TgErrors errors;
  const TgSettings ritz = {.method = TG_METHOD_RITZ};
  REFUSES(TgGapCreateSine, 0.5, N(&new_gap));
  REFUSES(TgGapCreateFormula, N("1"), N(&new_gap));
  REFUSES(TgGapCreateCallback, N(Wavy), NULL, N(&new_gap));
  REFUSES(TgSeriesCreate, N(gap), (TgSpeeds){1, 0}, N(&new_series));
  REFUSES(TgSeriesFlux, N(series), 0, N(&number));
  REFUSES(TgSeriesTerm, N(series), 0, 0.5, 0.5, N(&fields));
  REFUSES(TgSeriesBounds, N(series), 0.1, 0, N(&bounds));
  REFUSES(TgSolve, MPI_COMM_NULL, N(series), 0.1, &ritz, N(&new_solution));
  REFUSES(TgSolutionErrors, N(solution), 0, N(&errors));
  REFUSES(TgSolutionSample, N(solution), 1, N(x), N(y), N(&fields));
  CALLED(TgSolutionSummary);
  assert_true(isnan(TgSolutionSummary(NULL).Q));
}

static void StudiesRefuseNull(void **state)
{
  (void)state;
  TgStudy *new_study;
  TgSolution *new_solution;
  TgResult *table;
  const char *text;
  REFUSES(TgStudyCreate, N(&new_study));
  REFUSES(TgStudySet, N(study), N("a"), N("0.5"));
  REFUSES(TgStudySetNumber, N(study), N("a"), 0.5);
  REFUSES(TgStudySetNumbers, N(study), N("eps"), 2, N(y));
  REFUSES(TgStudyUnset, N(study), N("a"));
  REFUSES(TgStudySetFunction, N(study), N("gap"), N(Wavy), NULL, 0);
  REFUSES(TgStudySetFourier, N(study), N("gap"), 1, N(y), N(x));
  REFUSES(TgStudySetPoints, N(study), N("polygon"), 2, N(x), N(y));
  REFUSES(TgStudySetMap, N(study), N("surface"), 1, 2, N(y));
  REFUSES(TgStudyCheck, N(study));
  REFUSES(TgStudyWarning, N(study), 0, N(&text));
  REFUSES(TgStudyTable, N(study), N("flux"), N(&table));
  REFUSES(TgStudyWalls, N(study), 2, N(x), N(&table));
  REFUSES(TgStudyTerm, N(study), 0, 2, N(x), N(y), N(&table));
  REFUSES(TgStudyGradient, N(study), N("top"), N(&table));
  REFUSES(TgStudySolve, N(study), TG_GOAL_FIELDS, N(&new_solution));
  REFUSES(TgStudyWriteMesh, N(study), N("mesh.msh"), N(&table));
  REFUSES(TgStudyTighten, N(study), N(&table));
  REFUSES(TgStudySetCommunicator, N(study), MPI_COMM_NULL);
  REFUSES(TgStudySetFortranCommunicator, N(study), 0);
  REFUSES(TgStudyUnsetCommunicator, N(study));
  REFUSES(TgSolutionTable, N(solution), N("summary"), N(&table));
  REFUSES(TgSolutionFields, N(solution), TG_WHOLE_FLOW, 2, N(x), N(y), N(&table));
  REFUSES(TgSolutionSections, N(solution), 2, N(x), 2, N(y), N(&table));
  REFUSES(TgSolutionGradient, N(solution), N("top"), N(&table));
  REFUSES(TgWriteExactSeries, N("exact"), N("sympy"), 2, N(&table));
}

static void SlopesNeedErrorsInAscendingEps(void **state)
{
  (void)state;
  TgResult *errors, *slopes;
  assert_ok(TgSolutionTable(solution, "errors", &errors));
  const TgResult *const twice[] = {errors, errors}, *const others[] = {result, NULL};
  REFUSES(TgFitSlopes, 1, N(twice), N(&slopes));
  assert_fails(TgFitSlopes(0, twice, &slopes), TG_BAD_INPUT, "there is none");
  assert_fails(TgFitSlopes(2, twice, &slopes), TG_BAD_INPUT, "ascending eps");
  assert_fails(TgFitSlopes(1, others, &slopes), TG_BAD_INPUT, "order");
  assert_fails(TgFitSlopes(1, others + 1, &slopes), TG_BAD_INPUT, "NULL");
  assert_null(slopes);
  TgResultDestroy(errors);
}

static void ResultsRefuseNullAndWhatTheyLack(void **state)
{
  (void)state;
  size_t rows, columns;
  const char *text;
  const double *values;
  TgColumnKind kind;
  REFUSES(TgResultSize, N(result), N(&rows), N(&columns));
  REFUSES(TgResultColumn, N(result), 0, N(&text), N(&kind));
  REFUSES(TgResultNumbers, N(result), N("Q"), N(&values));
  REFUSES(TgResultText, N(result), N("method"), 0, N(&text));
  const TgResult *part;
  REFUSES(TgResultPart, N(result), 0, N(&text), N(&part));
  assert_ok(TgResultPart(result, SIZE_MAX, &text, &part));
  assert_true(!text && !part);
  assert_ok(TgResultSize(result, &rows, &columns));
  assert_fails(TgResultColumn(result, columns, &text, &kind), TG_BAD_INPUT, "counted from 0");
  assert_fails(TgResultText(result, "method", rows, &text), TG_BAD_INPUT, "counted from 0");
  assert_fails(TgResultNumbers(result, "method", &values), TG_BAD_INPUT, "holds text");
  assert_fails(TgResultNumbers(result, "q", &values), TG_BAD_INPUT, "eps,Q,");
}

static void TheRestTakeNull(void **state)
{
  (void)state;
  TAKES(TgGapDestroy, NULL);
  TAKES(TgSeriesDestroy, NULL);
  TAKES(TgSolutionDestroy, NULL);
  TAKES(TgStudyDestroy, NULL);
  TAKES(TgResultDestroy, NULL);
  TAKES(TgSetProgress, NULL, NULL);
  CALLED(TgLastError);
  CALLED(TgVersion);
  assert_memory_equal(TgVersion(), "1.", 2);
}

static void TheHeaderHasNoOtherFunction(void **state)
{
  (void)state;
  char line[1024], name[64];
  (void)snprintf(line, sizeof line, "%s/include/thingap.h", getenv("THINGAP_SOURCE"));
  FILE *const header = fopen(line, "r");
  assert_non_null(header);
  int count = 0;
  while (fgets(line, sizeof line, header)) {
    char *const end = strchr(line, '('), *start = end;
    if (strncmp(line, "TG_API ", strlen("TG_API ")) != 0 || !end) continue;
    while (start[-1] != ' ' && start[-1] != '*') start--;
    (void)snprintf(name, sizeof name, " %.*s(", (int)(end - start), start);
    if (!strstr(called, name)) fail_msg("%s) is not tried with NULL", name);
    count++;
  }
  (void)fclose(header);
  assert_true(count > 40);
}

static void EnumsAreChecked(void **state)
{
  (void)state;
  TgSolution *made;
  const int strangers[] = {-1, 5, 1 << 20};
  for (int i = 0; i < 3; i++) {
    const TgSettings settings = {.method = TG_METHOD_RITZ, .goal = (TgGoal)strangers[i]};
    assert_fails(TgSolve(MPI_COMM_NULL, series, 0.1, &settings, &made), TG_BAD_INPUT, "goal");
    assert_fails(TgSolve(MPI_COMM_SELF, series, 0.1, &(TgSettings){.method = (TgMethod)strangers[i]}, &made),
                 TG_BAD_INPUT, "method");
    assert_fails(TgStudySolve(study, (TgGoal)strangers[i], &made), TG_BAD_INPUT, "goal");
    assert_null(made);
  }
}

static bool Meddle(const char *message, void *context)
{
  (void)message;
  *(TgStatus *)context = TgStudySet(study, "a", "0.3");
  return false;
}

static void ProgressCancelsAndCannotMeddle(void **state)
{
  (void)state;
  TgStatus meddled = TG_OK;
  TgResult *table;
  TgSetProgress(Meddle, &meddled);
  assert_fails(TgStudyTable(study, "flux", &table), TG_FAILED, "cancelled");
  assert_int_equal(meddled, TG_BAD_INPUT);
  assert_null(table);
  TgSetProgress(NULL, NULL);
  assert_ok(TgStudyTable(study, "flux", &table));
  TgResultDestroy(table);
}

static void OnlyElementsStartMpi(void **state)
{
  (void)state;
  int started;
  TgResult *table;
  TgSolution *made;
  assert_ok(TgStudySetNumber(study, "a", 0.8));
  assert_ok(TgStudySetNumber(study, "eps", 0.1));
  assert_ok(TgStudySet(study, "orders", "0"));
  assert_ok(TgStudyTable(study, "bounds", &table));
  TgResultDestroy(table);
  MPI_Initialized(&started);
  assert_false(started);
  assert_ok(TgStudySet(study, "method", "direct"));
  assert_ok(TgStudySet(study, "digits", "3"));
  assert_ok(TgStudySetNumber(study, "v0", 1));
  assert_ok(TgStudySetNumber(study, "v1", 0));
  assert_ok(TgStudySolve(study, TG_GOAL_FIELDS, &made));
  assert_relative(TgSolutionSummary(made).Q, TgSolutionSummary(solution).Q, 1e-4);
  TgSolutionDestroy(made);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(ReleaseOneRefusesNull),
                                     cmocka_unit_test(StudiesRefuseNull),
                                     cmocka_unit_test(SlopesNeedErrorsInAscendingEps),
                                     cmocka_unit_test(ResultsRefuseNullAndWhatTheyLack),
                                     cmocka_unit_test(TheRestTakeNull),
                                     cmocka_unit_test(TheHeaderHasNoOtherFunction),
                                     cmocka_unit_test(ProgressCancelsAndCannotMeddle),
                                     cmocka_unit_test(OnlyElementsStartMpi),
                                     cmocka_unit_test(EnumsAreChecked)};
  return cmocka_run_group_tests(tests, Make, Destroy);
}
