#include "app/output/paper_tables.h"

#include "app/output/flow_tables.h"
#include "expansion/constants_table.h"
#include "text/csv.h"
#include "text/file.h"

static void WritePoint(TgCsv *csv, double label, TgFields fields)
{
  const double values[] = {label, fields.u, fields.v, fields.omega, fields.p};
  TgCsvNumbers(csv, sizeof values / sizeof *values, values);
}

TgStatus TgWritePointFlow(const char *folder, TgResults results)
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(folder, "point_flow.csv", "eps,u,v,omega,p", &csv);
  for (int i = 0; i < results.count && !status; i++)
    if (results.outcomes[i].row_count) WritePoint(csv, results.cases[i].eps, results.outcomes[i].probe);
  return TgCsvFinish(csv, status);
}

static TgStatus WritePointSeries(const char *folder, const TgGap *gap)
{
  TgSeries *series = NULL;
  TgCsv *csv = NULL;
  TgStatus status = TgSeriesCreate(gap, tg_paper_speeds, &series);
  if (!status) status = TgCsvCreate(folder, "point_series.csv", "order,u,v,omega,p", &csv);
  for (int order = 0; order <= TG_MAX_ORDER && !status; order += 2) {
    TgFields term;
    status = TgSeriesTerm(series, order, TG_PAPER_POINT_X, TG_PAPER_POINT_S, &term);
    if (!status) WritePoint(csv, order, term);
  }
  TgSeriesDestroy(series);
  return TgCsvFinish(csv, status);
}

/* Whatever the sweeps' method, these take the automatic one: a direct solve would show its own noise. */
static TgStatus WriteContours(const char *folder, const TgPaperGap *paper, const TgGap *gap)
{
  const TgPath path = TgPathJoin(folder, paper->folder);
  const TgSettings settings = {.orders = paper->contour_orders,
                               .order_count = paper->contour_order_count,
                               .goal = TG_GOAL_ERRORS,
                               .digits = 5};
  TgSeries *series = NULL;
  TgSolution *solution = NULL;
  TgStatus status = TgSeriesCreate(gap, tg_paper_speeds, &series);
  if (!status) status = TgSolve(MPI_COMM_SELF, series, TG_PAPER_CONTOUR_EPS, &settings, &solution);
  const TgSolved solved = {MPI_COMM_SELF, solution, gap, &settings};
  if (!status) status = TgWriteContourTable(&solved, 0, 1, path.text, "contours.csv");
  if (!status && paper->has_throat)
    status = TgWriteContourTable(&solved, 0.69, 0.81, path.text, "throat.csv");
  TgSolutionDestroy(solution);
  TgSeriesDestroy(series);
  return TgBlame(status, "the solve for the contours");
}

TgStatus TgWritePaperTables(const char *folder, TgGap *const gaps[TG_PAPER_GAPS], int share, int shares)
{
  TgStatus status = share ? TG_OK : TgConstantsWrite(folder, TG_CONSTANTS_COUNT - 1, tg_universal_constants);
  for (int job = share; job <= TG_PAPER_GAPS && !status; job += shares)
    status = job ? WriteContours(folder, &tg_paper_gaps[TG_PAPER_GAPS - job], gaps[TG_PAPER_GAPS - job])
                 : WritePointSeries(folder, gaps[0]);
  return status;
}
