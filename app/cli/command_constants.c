/* thingap constants: the universal constants, and with -exact the matrices and flux formulas behind them. */
#include "app/cli/command.h"
#include "text/file.h"
#include "validate/api/constants_table.h"

enum { DEFAULT_EXACT_ORDER = 30 };

static const TgOption own_options[] = {
    {"max_order", "N", NULL,
     "the last order: 50 by default and at most; with -exact, 30 by default and 40 at most"},
    {"exact", NULL, NULL, "work in rationals, and write the matrices and the flux formulas into exact/"},
    {"cas", "sympy|maxima", "sympy", "the computer algebra system whose syntax -exact writes"},
    {0}};

typedef struct {
  bool exact;
  TgCas cas;
  int max_order;
} Request;

static TgStatus ReadRequest(const TgOptions *options, Request *request)
{
  request->exact = TgOptionGiven(options, "exact");
  request->max_order = request->exact ? DEFAULT_EXACT_ORDER : TG_MAX_ORDER;
  if (TgOptionGiven(options, "cas") && !request->exact) return TgFail(TG_BAD_INPUT, "-cas: needs -exact");
  const TgStatus status = TgOptionOrder(options, "max_order", &request->max_order);
  if (status || !request->exact) return status;
  return TgCheckExactSeries(TgOptionText(options, "cas"), request->max_order, &request->cas);
}

static TgStatus ComputeExactly(const TgRun *run, const Request *request, TgResult **table)
{
  const TgPath folder = TgPathJoin(run->out, "exact");
  const char *extension = TgCasExtension(request->cas);
  const TgStatus status =
      TgWriteExactSeries(folder.text, TgOptionText(run->options, "cas"), request->max_order, table);
  if (!status)
    TgRunPrint(run, "Exact to order %d, in %s: flux.%s, and matrices_NN.%s for each order NN\n",
               request->max_order, folder.text, extension, extension);
  return status;
}

static TgStatus ComputeInDoubles(int max_k, TgResult **table)
{
  TgConstants constants[TG_CONSTANTS_COUNT];
  const TgStatus status = TgConstantsCompute(max_k, constants);
  return status ? status : TgTabulateConstants(max_k, constants, table);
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
  Request request = {0};
  TgResult *table = NULL;
  TgStatus status = ReadRequest(run->options, &request);
  if (!status) status = TgRunBegin(run, NULL);
  if (status) return status;
  json_object_set_new(json_object_get(run->record, "options"), "max_order", json_integer(request.max_order));
  status =
      request.exact ? ComputeExactly(run, &request, &table) : ComputeInDoubles(request.max_order / 2, &table);
  if (!status) status = TgWriteResult(run->out, "constants.csv", NULL, table, "order");
  if (!status) PrintConstants(run, table);
  TgResultDestroy(table);
  return status;
}

const TgCommand tg_command_constants = {
    .name = "constants",
    .summary = "the universal constants kappa, K, K-tilde, rho and theta",
    .description =
        "Computes the universal matrices A0, A1 and B, and writes their constants to constants.csv.\n\n"
        "  thingap constants\n"
        "  thingap constants -exact -max_order 6 -cas maxima",
    .grammar = {.groups = {own_options}},
    .run = Run};
