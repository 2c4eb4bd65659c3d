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
  const TgSolved *solved;
  TgStatus status;
} Table;

static TgStatus WriteTable(TgStatus status, const TgSolved *solved, TgPoints points, bool with_errors,
                           TgChunkWriter write, const char *folder, const char *name, const char *header)
{
  Table table = {NULL, solved, TG_OK};
  if (!status && TgSolvedWrites(solved)) status = TgCsvCreate(folder, name, header, &table.csv);
  status = TgSampleInChunks(status, solved, points, with_errors, write, &table);
  return TgAgree(solved->comm, TgCsvFinish(table.csv, status ? status : table.status));
}

/* The first of least, 2 least, 4 least, ... that gives either wall's shortest span four intervals, up to
 * most. */
static int EvenIntervals(const TgChannel *channel, double length, int least, int most)
{
  const TgCurve *const curves[] = {channel->gap, channel->bottom};
  int intervals = least;
  for (int curve = 0; curve < 2 && curves[curve]; curve++) {
    const double *breaks = NULL;
    const int spans = TgCurveSpans(curves[curve], &breaks);
    for (int i = 0; i < spans; i++)
      while (intervals < most && 4 * length > intervals * (breaks[i + 1] - breaks[i])) intervals *= 2;
  }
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

static const struct {
  const char *name, *si_suffix;
  TgUnit unit;
} wall_columns[] = {{"x", "m", TG_UNIT_X},
                    {"h", "m", TG_UNIT_Y},
                    {"p_bottom", "Pa", TG_UNIT_PRESSURE},
                    {"p_top", "Pa", TG_UNIT_PRESSURE},
                    {"shear_bottom", "Pa", TG_UNIT_SHEAR},
                    {"shear_top", "Pa", TG_UNIT_SHEAR},
                    {"bottom", "m", TG_UNIT_Y},
                    {"reynolds_p", "Pa", TG_UNIT_PRESSURE},
                    {"reynolds_shear_bottom", "Pa", TG_UNIT_SHEAR},
                    {"reynolds_shear_top", "Pa", TG_UNIT_SHEAR}};
enum { WALL_COLUMNS = sizeof wall_columns / sizeof *wall_columns };

/* Points come in pairs, bottom then top, and a chunk's size is even. At order 0, omega is -u_y. */
static void WriteWallRows(const TgChunk *chunk, void *context)
{
  Table *table = context;
  const TgSolved *solved = table->solved;
  for (size_t i = 0; i < chunk->count && !table->status; i += 2) {
    const TgFlowPoint bottom = chunk->flow[i], top = chunk->flow[i + 1];
    const double x = chunk->x[i];
    double b = 0, h = 0;
    TgChannelTaylor(solved->channel, x, 1, &b, &h);
    TgFields reynolds[2] = {0};
    for (int s = 0; s < 2 && !table->status; s++)
      table->status = TgSeriesTerm(solved->series, 0, x, s, &reynolds[s]);
    const double row[WALL_COLUMNS] = {x,
                                      h,
                                      bottom.p,
                                      top.p,
                                      Shear(bottom),
                                      Shear(top),
                                      b,
                                      reynolds[0].p,
                                      -reynolds[0].omega,
                                      -reynolds[1].omega};
    TgCsvNumbers(table->csv, WALL_COLUMNS, row);
    for (int j = 0; j < WALL_COLUMNS && solved->scales.viscosity > 0; j++)
      TgCsvNumber(table->csv, row[j] * TgUnitInSi(solved->scales, solved->eps, wall_columns[j].unit));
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
  TgStatus status = MakeGrid(0, 1, EvenIntervals(solved->channel, 1, 512, 16384), 2, &points);
  char header[64 * WALL_COLUMNS], *end = header;
  for (int i = 0; i < WALL_COLUMNS; i++) end += sprintf(end, "%s%s", i ? "," : "", wall_columns[i].name);
  for (int i = 0; i < WALL_COLUMNS && solved->scales.viscosity > 0; i++)
    end += sprintf(end, ",%s_%s", wall_columns[i].name, wall_columns[i].si_suffix);
  status = WriteTable(status, solved, points, false, WriteWallRows, folder, "walls.csv", header);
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
  double b = 0, h = 0;
  for (size_t i = 0; i < chunk->count; i++) {
    if (!i || chunk->x[i] != chunk->x[i - 1]) TgChannelTaylor(table->solved->channel, chunk->x[i], 1, &b, &h);
    const TgFlowPoint flow = chunk->flow[i];
    const double values[] = {chunk->x[i], chunk->s[i], h, flow.u, flow.v, flow.omega, flow.p};
    for (size_t j = 0; j < sizeof values / sizeof *values; j++)
      WriteRounded(table->csv, values[j], j < 3 ? 6 : 4);
    for (int j = 0; j < chunk->order_count; j++) {
      WriteRounded(table->csv, chunk->errors[i * chunk->order_count + j].omega, 4);
      WriteRounded(table->csv, chunk->errors[i * chunk->order_count + j].p, 4);
    }
    WriteRounded(table->csv, b, 9);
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
  (void)sprintf(header + strlen(header), ",bottom");
  TgPoints points;
  TgStatus status =
      MakeGrid(left, right, EvenIntervals(solved->channel, right - left, 128, 1024), 21 + order / 2, &points);
  status = WriteTable(status, solved, points, true, WriteContourRows, folder, name, header);
  TgPointsFree(&points);
  return status;
}
