#include "app/output/flow_tables.h"

#include "base/status.h"
#include "fem/collective.h"
#include "geometry/curve.h"
#include "text/csv.h"
#include "text/number.h"

#include <math.h>
#include <string.h>

typedef struct {
  TgCsv *csv;
  const TgGap *gap;
} Table;

static TgStatus WriteTable(TgStatus status, const TgSolved *solved, TgPoints points, bool with_errors,
                           TgChunkWriter write, const char *folder, const char *name, const char *header)
{
  Table table = {NULL, solved->channel->gap};
  if (!status && TgSolvedWrites(solved)) status = TgCsvCreate(folder, name, header, &table.csv);
  status = TgSampleInChunks(status, solved, points, with_errors, write, &table);
  return TgAgree(solved->comm, TgCsvFinish(table.csv, status));
}

static double Height(const TgGap *gap, double x)
{
  double h = 0;
  TgCurveTaylor(gap, x, 1, &h);
  return h;
}

/* The first of least, 2 least, 4 least, ... that gives the gap's shortest piece four intervals, up to most.
 */
static int EvenIntervals(const TgGap *gap, double length, int least, int most)
{
  const double *breaks = NULL;
  const int pieces = TgCurveSpans(gap, &breaks);
  int intervals = least;
  for (int i = 0; i < pieces; i++)
    while (intervals < most && 4 * length > intervals * (breaks[i + 1] - breaks[i])) intervals *= 2;
  return intervals;
}

static void WriteProbeRows(const TgChunk *chunk, void *context)
{
  const Table *table = context;
  for (size_t i = 0; i < chunk->count; i++) {
    const TgFlowPoint flow = chunk->flow[i];
    TgCsvNumbers(table->csv, 6, (double[]){chunk->x[i], chunk->s[i], flow.u, flow.v, flow.omega, flow.p});
  }
}

TgStatus TgWriteProbes(const TgSolved *solved, TgPoints probes, const char *folder)
{
  return WriteTable(TG_OK, solved, probes, false, WriteProbeRows, folder, "probes.csv", "x,s,u,v,omega,p");
}

static double Shear(TgFlowPoint flow)
{
  return (flow.tau - flow.omega) / 2;
}

/* Points come in pairs, bottom then top, and a chunk's size is even. */
static void WriteWallRows(const TgChunk *chunk, void *context)
{
  const Table *table = context;
  for (size_t i = 0; i < chunk->count; i += 2) {
    const TgFlowPoint bottom = chunk->flow[i], top = chunk->flow[i + 1];
    TgCsvNumbers(
        table->csv, 6,
        (double[]){chunk->x[i], Height(table->gap, chunk->x[i]), bottom.p, top.p, Shear(bottom), Shear(top)});
  }
}

/* Evenly spaced columns of points, each at the Chebyshev points of s. */
static TgStatus MakeGrid(double left, double right, int intervals, int rows, TgPoints *points)
{
  const TgStatus status = TgPointsAllocate((size_t)(intervals + 1) * rows, points);
  for (int column = 0; column <= intervals && !status; column++)
    for (int row = 0; row < rows; row++) {
      points->x[column * rows + row] = left + (right - left) * column / intervals;
      points->s[column * rows + row] = (1 - cos(M_PI * row / (rows - 1))) / 2;
    }
  return status;
}

TgStatus TgWriteWalls(const TgSolved *solved, const char *folder)
{
  TgPoints points;
  TgStatus status = MakeGrid(0, 1, EvenIntervals(solved->channel->gap, 1, 512, 16384), 2, &points);
  status = WriteTable(status, solved, points, false, WriteWallRows, folder, "walls.csv",
                      "x,h,p_bottom,p_top,shear_bottom,shear_top");
  TgPointsFree(&points);
  return status;
}

static void WriteRounded(TgCsv *csv, double value, int digits)
{
  if (isfinite(value)) (void)TgParseNumber(TgFormatRounded(value, digits).text, &value);
  TgCsvNumber(csv, value);
}

static void WriteContourRows(const TgChunk *chunk, void *context)
{
  const Table *table = context;
  double h = 0;
  for (size_t i = 0; i < chunk->count; i++) {
    if (!i || chunk->x[i] != chunk->x[i - 1]) h = Height(table->gap, chunk->x[i]);
    const TgFlowPoint flow = chunk->flow[i];
    const double values[] = {chunk->x[i], chunk->s[i], h, flow.u, flow.v, flow.omega, flow.p};
    for (size_t j = 0; j < sizeof values / sizeof *values; j++)
      WriteRounded(table->csv, values[j], j < 3 ? 6 : 4);
    for (int j = 0; j < chunk->order_count; j++) {
      WriteRounded(table->csv, chunk->errors[i * chunk->order_count + j].omega, 4);
      WriteRounded(table->csv, chunk->errors[i * chunk->order_count + j].p, 4);
    }
  }
}

TgStatus TgWriteContourTable(const TgSolved *solved, double left, double right, const char *folder,
                             const char *name)
{
  char header[1024] = "x,s,h,u,v,omega,p";
  int order = 0;
  for (int i = 0; i < solved->settings->order_count; i++) {
    order = solved->settings->orders[i];
    (void)sprintf(header + strlen(header), ",omega_err_%d,p_err_%d", order, order);
  }
  TgPoints points;
  TgStatus status = MakeGrid(left, right, EvenIntervals(solved->channel->gap, right - left, 128, 1024),
                             21 + order / 2, &points);
  status = WriteTable(status, solved, points, true, WriteContourRows, folder, name, header);
  TgPointsFree(&points);
  return status;
}
