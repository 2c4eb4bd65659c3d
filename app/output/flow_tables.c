#include "app/output/flow_tables.h"

#include "base/parallel/parallel.h"
#include "base/status.h"
#include "geometry/channel.h"
#include "text/csv.h"
#include "text/number.h"
#include "validate/flow/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  TgCsv *csv;
  const TgSolved *solved;
} Table;

static TgStatus WriteTable(TgStatus status, const TgSolved *solved, TgPoints points, TgExtras extras,
                           TgChunkWriter write, const char *folder, const char *name, const char *header)
{
  Table table = {NULL, solved};
  if (!status && TgSolvedWrites(solved)) status = TgCsvCreate(folder, name, header, &table.csv);
  status = TgSampleInChunks(status, solved, points, extras, write, &table);
  return TgAgree(solved->comm, TgCsvFinish(table.csv, status));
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
