#include "app/cli/bound_verdict.h"

#include <stdlib.h>

#include "app/cli/sweep_summary.h"
#include "app/output/answer_tables.h"

static TgStatus WriteVerdict(const TgRun *run, const TgProblem *problem, TgResults sweep)
{
  const TgOrders orders = TgOrdersToCompare(run->options, problem);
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
