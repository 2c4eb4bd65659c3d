#include "app/cli/bound_verdict.h"

#include <stdlib.h>

#include "app/cli/sweep_summary.h"
#include "app/output/answer_tables.h"
#include "text/quantity.h"

bool TgToleranceIsRelative(const TgOptions *options)
{
  const char *text = TgOptionText(options, "tolerance");
  double tolerance;
  bool is_percentage = false;
  return text && !TgParsePercentage(text, &tolerance, &is_percentage) && is_percentage;
}

/* Unless -orders is given, none below the highest is left out, so that the lowest good one is found. */
static TgOrders OrdersToCompare(const TgRun *run, const TgProblem *problem)
{
  if (TgOptionGiven(run->options, "orders")) return problem->orders;
  TgOrders orders = {.count = problem->orders.values[problem->orders.count - 1] / 2 + 1};
  for (int i = 0; i < orders.count; i++) orders.values[i] = 2 * i;
  return orders;
}

static TgStatus WriteVerdict(const TgRun *run, const TgProblem *problem, TgResults sweep)
{
  const TgOrders orders = OrdersToCompare(run, problem);
  TgOutcome *outcomes = calloc(sweep.count, sizeof *outcomes);
  TgGuarantee *guarantees = calloc(sweep.count, sizeof *guarantees);
  TgStatus status = outcomes && guarantees ? TG_OK : TgOutOfMemory();
  for (int i = 0; i < sweep.count && !status; i++) {
    TgMeshFreeFlow flow;
    status = TgCompareWithoutMesh(problem->series, sweep.cases[i].eps, &orders, problem->tolerance, &flow,
                                  &guarantees[i]);
    if (!status)
      outcomes[i] =
          (TgOutcome){.state = TG_CASE_DONE, .summary = flow.summary, .comparison = flow.comparison};
  }
  if (!status)
    status =
        TgWriteAnswerTables(run->out, (TgResults){sweep.count, sweep.cases, outcomes}, false, guarantees);
  free(outcomes);
  free(guarantees);
  return status;
}

TgStatus TgReportBoundVerdict(const TgRun *run, const TgProblem *problem, TgResults sweep)
{
  const TgStatus status = TgToleranceIsRelative(run->options) ? WriteVerdict(run, problem, sweep)
                                                              : TgWriteReynoldsSi(run->out, sweep);
  return status ? status : TgPrintAnswers(run);
}
