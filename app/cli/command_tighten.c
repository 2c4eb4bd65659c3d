/* thingap tighten: the gaps on which the a priori bound is tightest. */
#include <limits.h>
#include <stdio.h>

#include "app/cli/command.h"
#include "app/output/worst_tables.h"

static const TgOption own_options[] = {
    {"orders", "LIST", "0,2,4,10", "even truncation orders, up to 20"},
    {"seed", "N", "1", "of the random starting shapes"},
    {"modes", "N", "5", "Fourier modes of a gap, 1 to 16"},
    {"starts", "N", "16", "local searches for each order"},
    {"steps", "N", "50", "the most steps of a local search"},
    {"max_eps", "EPS", "4", "the largest eps to try, 0.01 to 10; the theorem's limit holds too"},
    {0}};

enum { MAX_SEARCH_ORDER = 20, MAX_STARTS = 60000, MAX_STEPS = 10000 };

typedef struct {
  TgOrders orders;
  TgSearchEffort effort;
  double max_eps;
} Request;

static TgStatus ReadRequest(const TgOptions *options, Request *request)
{
  TgOrders *orders = &request->orders;
  TgStatus status = TgOptionBlame(TgParseOrders(TgOptionText(options, "orders"), orders), "orders");
  if (!status && orders->values[orders->count - 1] > MAX_SEARCH_ORDER)
    status = TgFail(TG_BAD_INPUT, "-orders: tighten searches up to order %d", MAX_SEARCH_ORDER);
  if (!status) status = TgOptionInteger(options, "seed", 0, INT_MAX, &request->effort.seed);
  if (!status) status = TgOptionInteger(options, "modes", 1, TG_MAX_SHAPE_MODES, &request->effort.modes);
  if (!status) status = TgOptionInteger(options, "starts", 1, MAX_STARTS, &request->effort.starts);
  if (!status) status = TgOptionInteger(options, "steps", 1, MAX_STEPS, &request->effort.steps);
  if (!status) status = TgOptionPositive(options, "max_eps", &request->max_eps);
  if (!status && (request->max_eps < 0.01 || request->max_eps > 10))
    status = TgFail(TG_BAD_INPUT, "-max_eps %g: must be from 0.01 to 10", request->max_eps);
  return status;
}

static void PrintCase(const TgRun *run, const TgWorstCase *worst)
{
  const TgLadder *ladder = &worst->ladders[worst->regime];
  TgRunPrint(run, "order %d: bound/err_u = %.6g (FE error %.0e), so rho_%d could rise %.4g times at most\n",
             worst->order, TgWorstRatio(worst), worst->winner.fe_error, worst->order / 2, TgWorstRoot(worst));
  TgRunPrint(run, "  -eps %g -v0 %g -v1 %g -gap \"%s\"\n", worst->winner.eps, ladder->speeds.bottom,
             ladder->speeds.top, ladder->formula);
  if (TgWorstRatio(worst) < 1)
    TgRunWarn(run, "THE BOUND IS VIOLATED at order %d, inside the theorem", worst->order);
  (void)fflush(stdout);
}

/* The tables are written after each order, so that an interrupted search keeps what it has found. */
static TgStatus Search(const TgRun *run, const Request *request, TgWorstCase *cases)
{
  TgStatus status = TG_OK;
  for (int i = 0; i < request->orders.count && !status; i++) {
    const int order = request->orders.values[i];
    if (run->rank == 0)
      (void)fprintf(stderr, "searching order %d, %d of %d\n", order, i + 1, request->orders.count);
    status = TgFindWorstCase(MPI_COMM_WORLD, request->effort, request->max_eps, order, &cases[i]);
    if (status && status != TG_INACCURATE) break;
    PrintCase(run, &cases[i]);
    const TgStatus written = TgRunAgree(run, run->rank ? TG_OK : TgWriteWorstCases(run->out, i + 1, cases));
    if (written) status = written;
  }
  return status;
}

static TgStatus Run(TgRun *run)
{
  Request request;
  TgWorstCase cases[MAX_SEARCH_ORDER / 2 + 1];
  TgStatus status = ReadRequest(run->options, &request);
  if (!status) status = TgRunBegin(run, NULL);
  if (!status) status = Search(run, &request, cases);
  if (!status) status = TgRunAgree(run, run->rank ? TG_OK : TgRunDraw(run, TG_OK));
  return status;
}

const TgCommand tg_command_tighten = {
    .name = "tighten",
    .summary = "search for the gaps on which the a priori bound is tightest",
    .description =
        "Searches Fourier gaps, wall speeds and eps inside the theorem for the smallest bound/err_u,\n"
        "and confirms each winner by a six-digit solve. Writes tighten.csv, trials.csv and a picture.\n"
        "The same seed finds the same gaps. The defaults take minutes; ranks share the work.\n\n"
        "  thingap tighten -orders 0,2 -modes 3 -starts 4 -seed 7",
    .grammar = {.groups = {own_options}, .solver = true},
    .run = Run};
