#include "app/output/flow_tables.h"

#include "base/status.h"
#include "fem/collective.h"
#include "geometry/pieces.h"
#include "text/csv.h"
#include "text/number.h"
#include "validate/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  TgCsv *csv;
  const TgSolved *solved;
  TgStatus status;
} Table;

static TgStatus WriteTable(TgStatus status, const TgSolved *solved, TgPoints points, TgExtras extras,
                           TgChunkWriter write, const char *folder, const char *name, const char *header)
{
  Table table = {NULL, solved, TG_OK};
  if (!status && TgSolvedWrites(solved)) status = TgCsvCreate(folder, name, header, &table.csv);
  status = TgSampleInChunks(status, solved, points, extras, write, &table);
  return TgAgree(solved->comm, TgCsvFinish(table.csv, status ? status : table.status));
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
  return WriteTable(TG_OK, solved, probes, (TgExtras){0}, WriteProbeRows, folder, "probes.csv",
                    "x,s,u,v,omega,p");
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

/* A column of points on each section. Where the sections are very many, they get fewer rows. */
static TgStatus MakeGrid(const TgSolved *solved, TgSectionRule rule, int rows, TgPoints *points)
{
  enum { MOST_POINTS = 100000, ENOUGH_ROWS = 21 };
  int columns = 0;
  double *x = NULL;
  *points = (TgPoints){0};
  TgStatus status = TgChannelSections(solved->channel, solved->eps, rule, &columns, &x);
  if (!status && rows > ENOUGH_ROWS) rows = (int)fmax(ENOUGH_ROWS, fmin(rows, (double)MOST_POINTS / columns));
  if (!status) status = TgPointsAllocate((size_t)columns * rows, points);
  for (size_t i = 0; i < points->count && !status; i++) {
    points->x[i] = x[i / rows];
    points->s[i] = TgSectionRow((int)(i % rows), rows);
  }
  free(x);
  return status;
}

TgStatus TgWriteWalls(const TgSolved *solved, const char *folder)
{
  TgPoints points;
  TgStatus status = MakeGrid(solved, (TgSectionRule){512, 16384, 0, 1}, 2, &points);
  char header[64 * WALL_COLUMNS], *end = header;
  for (int i = 0; i < WALL_COLUMNS; i++) end += sprintf(end, "%s%s", i ? "," : "", wall_columns[i].name);
  for (int i = 0; i < WALL_COLUMNS && solved->scales.viscosity > 0; i++)
    end += sprintf(end, ",%s_%s", wall_columns[i].name, wall_columns[i].si_suffix);
  status = WriteTable(status, solved, points, (TgExtras){0}, WriteWallRows, folder, "walls.csv", header);
  TgPointsFree(&points);
  return status;
}

/* Four digits show a field. x must tell the two sides of a step apart. psi is not rounded, since a weak eddy
 * is a small change in it. */
enum { FIELD_DIGITS = 4, LENGTH_DIGITS = 9, FINE_DIGITS = 14 };

static void WriteRounded(TgCsv *csv, double value, int digits)
{
  if (isfinite(value)) (void)TgParseNumber(TgFormatRounded(value, digits).text, &value);
  TgCsvNumberOrEmpty(csv, value);
}

static void WriteContourRows(const TgChunk *chunk, void *context)
{
  const Table *table = context;
  double b = 0, h = 0;
  for (size_t i = 0; i < chunk->count; i++) {
    if (!i || chunk->x[i] != chunk->x[i - 1]) TgChannelTaylor(table->solved->channel, chunk->x[i], 1, &b, &h);
    const TgFlowPoint flow = chunk->flow[i];
    WriteRounded(table->csv, chunk->x[i], FINE_DIGITS);
    const double values[] = {chunk->s[i], h, flow.u, flow.v, flow.omega, flow.p};
    for (size_t j = 0; j < sizeof values / sizeof *values; j++)
      WriteRounded(table->csv, values[j], j == 1 ? LENGTH_DIGITS : j ? FIELD_DIGITS : FIELD_DIGITS + 2);
    for (int j = 0; j < chunk->order_count; j++) {
      WriteRounded(table->csv, chunk->errors[i * chunk->order_count + j].omega, FIELD_DIGITS);
      WriteRounded(table->csv, chunk->errors[i * chunk->order_count + j].p, FIELD_DIGITS);
    }
    WriteRounded(table->csv, b, LENGTH_DIGITS);
    if (chunk->psi) TgCsvNumber(table->csv, chunk->psi[i]);
  }
}

/* Enough for the highest order's error; and, where an eddy or a corner is, for that. */
static int ContourRows(const TgSolved *solved, const TgFlowPattern *pattern, int order)
{
  enum { SMOOTH_ROWS = 21, FINE_ROWS = 65 };
  const bool is_fine = (pattern && pattern->eddy_count) || TgChannelHasCorners(solved->channel);
  return is_fine ? FINE_ROWS : SMOOTH_ROWS + order / 2;
}

TgStatus TgWriteContourTable(const TgSolved *solved, const TgFlowPattern *pattern, double left, double right,
                             const char *folder, const char *name)
{
  char header[1024] = "x,s,h,u,v,omega,p";
  int order = 0;
  for (int i = 0; i < solved->settings->order_count; i++) {
    order = solved->settings->orders[i];
    (void)sprintf(header + strlen(header), ",omega_err_%d,p_err_%d", order, order);
  }
  (void)sprintf(header + strlen(header), ",bottom%s", pattern ? ",psi" : "");
  TgPoints points;
  TgStatus status =
      MakeGrid(solved, (TgSectionRule){128, 1024, left, right}, ContourRows(solved, pattern, order), &points);
  status = WriteTable(status, solved, points, (TgExtras){true, pattern != NULL}, WriteContourRows, folder,
                      name, header);
  TgPointsFree(&points);
  return status;
}
