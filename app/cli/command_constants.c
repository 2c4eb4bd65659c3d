/* thingap constants: the universal constants, and with -exact the matrices and flux formulas behind them. */
#include <string.h>

#include "app/cli/run.h"

enum { DEFAULT_EXACT_ORDER = 30 };

static TgStatus ComputeExactly(TgRun *run, int max_order, TgResult **table)
{
  const TgPath folder = TgPathJoin(run->out, "exact");
  const char *const cas = TgOptionText(run->options, "cas"), *const ending =
                                                                 strcmp(cas, "maxima") ? "py" : "mac";
  TgStatus status = TgRunWrite(run, NULL);
  if (!status) status = TgWriteExactSeries(folder.text, cas, max_order, table);
  if (!status)
    TgRunPrint(run, "Exact to order %d, in %s: flux.%s, and matrices_NN.%s for each order NN\n", max_order,
               folder.text, ending, ending);
  return status;
}

static void PrintConstants(const TgRun *run, const TgResult *table)
{
  TgRunPrint(run, "  k  order     d_2k     rho_k      theta_k\n");
  for (size_t k = 0; k < TgRowCount(table); k++)
    TgRunPrint(run, "%3zu %6zu %8.0f %9.6f %12.5e\n", k, 2 * k, TgCell(table, "d_2k", k),
               TgCell(table, "rho", k), TgCell(table, "theta", k));
  TgRunPrint(run, "These, kappa, K and K-tilde are in %s\n", TgPathJoin(run->out, "constants.csv").text);
}

static TgStatus Run(TgRun *run)
{
  const bool is_exact = TgOptionGiven(run->options, "exact");
  int max_order = is_exact ? DEFAULT_EXACT_ORDER : TG_MAX_ORDER;
  TgResult *table = NULL, *const tables = TgResultCreate();
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgReadOption(run->options, "max_order", &max_order);
  if (!status && is_exact) status = TgCheckExactSeries(TgOptionText(run->options, "cas"), max_order);
  if (!status) status = TgRunOpen(run, NULL);
  json_object_set_new(json_object_get(run->record, "options"), "max_order", json_integer(max_order));
  if (!status)
    status = is_exact ? ComputeExactly(run, max_order, &table) : TgRunTable(run, "constants", &table);
  TgAddRows(TgMakePart(tables, "constants"), table, "order");
  if (!status) status = TgRunWrite(run, tables);
  if (!status) PrintConstants(run, table);
  TgResultDestroy(table);
  TgResultDestroy(tables);
  return status;
}

const TgCommand tg_command_constants = {
    .name = "constants",
    .use = TG_FOR_CONSTANTS,
    .summary = "the universal constants kappa, K, K-tilde, rho and theta",
    .description =
        "Computes the universal matrices A0, A1 and B, and writes their constants to constants.csv.\n\n"
        "  thingap constants\n"
        "  thingap constants -exact -max_order 6 -cas maxima",
    .run = Run};
