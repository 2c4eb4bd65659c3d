/* thingap tighten: the gaps on which the a priori bound is tightest. */
#include "app/cli/run.h"

static void PrintWinner(const TgRun *run, int order, const TgResult *winner)
{
  TgRunPrint(run, "order %d: bound/err_u = %.6g (FE error %.0e), so rho_%d could rise %.4g times at most\n",
             order, TgCell(winner, "ratio", 0), TgCell(winner, "fe_error", 0), order / 2,
             TgCell(winner, "ratio_root", 0));
  TgRunPrint(run, "  -eps %g -v0 %g -v1 %g -gap \"%s\"\n", TgCell(winner, "eps", 0), TgCell(winner, "v0", 0),
             TgCell(winner, "v1", 0), TgCellText(winner, "gap", 0));
  if (TgCell(winner, "ratio", 0) < 1)
    TgRunWarn(run, "THE BOUND IS VIOLATED at order %d, inside the theorem", order);
  (void)fflush(stdout);
}

/* The tables are written after each order, so that an interrupted search keeps what it has found. */
static TgStatus Search(TgRun *run, TgOrders orders)
{
  TgResult *const tables = TgResultCreate();
  TgStatus status = TgStudySetCommunicator(run->study, run->ranks.comm);
  for (int i = 0; i < orders.count && !status; i++) {
    TgResult *winner = NULL;
    if (run->ranks.rank == 0)
      (void)fprintf(stderr, "searching order %d, %d of %d\n", orders.values[i], i + 1, orders.count);
    status = TgStudySetNumber(run->study, "orders", orders.values[i]);
    if (!status) status = TgStudyTighten(run->study, &winner);
    if (!winner) break;
    const TgOutcome accuracy = TgKeepOutcome(status);
    PrintWinner(run, orders.values[i], winner);
    TgAddRows(TgMakePart(tables, "trials"), TgPart(winner, "trials"), NULL);
    TgAddRows(TgMakePart(tables, "tighten"), winner, NULL);
    TgResultDestroy(winner);
    status = TgRecall(&accuracy, TgRunAgree(run, TgRunWrite(run, tables)));
  }
  TgResultDestroy(tables);
  return status;
}

static TgStatus Run(TgRun *run)
{
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgRunStartSolver(run, true);
  if (!status) status = TgRunOpen(run, NULL);
  if (!status) status = Search(run, TgStudyRequest(run->study).orders);
  return status ? status : TgRunAgree(run, TgRunDraw(run, TG_OK));
}

const TgCommand tg_command_tighten = {
    .name = "tighten",
    .use = TG_FOR_TIGHTEN,
    .summary = "search for the gaps on which the a priori bound is tightest",
    .description =
        "Searches Fourier gaps, wall speeds and eps inside the theorem for the smallest bound/err_u,\n"
        "and confirms each winner by a six-digit solve. Writes tighten.csv, trials.csv and a picture.\n"
        "The same seed finds the same gaps. The defaults take minutes; ranks share the work.\n\n"
        "  thingap tighten -orders 0,2 -modes 3 -starts 4 -seed 7",
    .run = Run};
