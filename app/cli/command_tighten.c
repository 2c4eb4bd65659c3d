/* thingap tighten: the gaps on which the a priori bound is tightest. */
#include <stdio.h>

#include "app/cli/command.h"
#include "validate/api/search.h"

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

static TgStatus WriteTables(const char *folder, int count, TgResult *const *winners)
{
  TgResultFile trials = {folder, .name = "trials.csv"}, best = {folder, .name = "tighten.csv"};
  TgStatus status = TG_OK;
  for (int i = 0; i < count && !status; i++) {
    status = TgResultFileAdd(&trials, NULL, TgPart(winners[i], "trials"));
    if (!status) status = TgResultFileAdd(&best, NULL, winners[i]);
  }
  return TgResultFileFinish(&best, TgResultFileFinish(&trials, status));
}

/* The tables are written after each order, so that an interrupted search keeps what it has found. */
static TgStatus Search(const TgRun *run, TgStudy *study, const TgOrders *orders)
{
  TgResult *winners[TG_MAX_ORDER / 2 + 1] = {0};
  TgStatus status = TgStudySetCommunicator(study, MPI_COMM_WORLD);
  for (int i = 0; i < orders->count && !status; i++) {
    if (run->rank == 0)
      (void)fprintf(stderr, "searching order %d, %d of %d\n", orders->values[i], i + 1, orders->count);
    status = TgStudySetNumber(study, "orders", orders->values[i]);
    if (!status) status = TgStudyTighten(study, &winners[i]);
    if (!winners[i]) break;
    PrintWinner(run, orders->values[i], winners[i]);
    const TgStatus written = TgRunAgree(run, run->rank ? TG_OK : WriteTables(run->out, i + 1, winners));
    if (written) status = written;
  }
  for (int i = 0; i < orders->count; i++) TgResultDestroy(winners[i]);
  return status;
}

static TgStatus Run(TgRun *run)
{
  TgSearch search;
  TgStudy *study = NULL;
  TgStatus status = TgReadSearch(run->options, &search);
  if (!status) status = TgStudyCreate(&study);
  for (const TgOption *option = tg_search_options; option->name && !status; option++)
    status = TgStudySet(study, option->name, TgOptionText(run->options, option->name));
  if (!status) status = TgRunBegin(run, NULL);
  if (!status) status = Search(run, study, &search.orders);
  if (!status) status = TgRunAgree(run, run->rank ? TG_OK : TgRunDraw(run, TG_OK));
  TgStudyDestroy(study);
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
    .grammar = {.groups = {tg_search_options}, .solver = true},
    .run = Run};
