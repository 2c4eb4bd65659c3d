#include "app/output/paper_tables.h"

#include "app/output/flow_tables.h"
#include "expansion/series.h"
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

TgStatus TgWritePointSeries(const char *folder, const TgFields terms[TG_MAX_ORDER / 2 + 1])
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(folder, "point_series.csv", "order,u,v,omega,p", &csv);
  for (int order = 0; order <= TG_MAX_ORDER && !status; order += 2) WritePoint(csv, order, terms[order / 2]);
  return TgCsvFinish(csv, status);
}

TgStatus TgWritePaperContours(const char *folder, const TgPaperGap *paper, const TgPaperFlow *flow)
{
  const TgPath path = TgPathJoin(folder, paper->folder);
  const TgSolved solved = {MPI_COMM_SELF,   flow->solution, TgSeriesChannel(flow->series),
                           &flow->settings, flow->series,   TG_PAPER_CONTOUR_EPS,
                           {0, 0}};
  const TgStatus status = TgWriteContourTable(&solved, NULL, 0, 1, path.text, "contours.csv");
  if (status || !paper->has_throat) return status;
  return TgWriteContourTable(&solved, NULL, 0.69, 0.81, path.text, "throat.csv");
}
