/* A solution at points: samples, the walls, the grid of the pictures, the nodes of fields.vtu, and the
 * eddies. */
#include <math.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "meshes/columns/columns.h"
#include "study/surfaces.h"
#include "text/number.h"
#include "text/status.h"
#include "validate/flow/pattern.h"
#include "validate/flow/sections.h"

/* ---- At given points ---- */

/* Sampling can be cancelled between batches of this many points. */
enum { POINTS_AT_ONCE = 8192, FIELDS = 4 };

static const char *const field_names[FIELDS] = {"u", "v", "omega", "p"};

typedef struct {
  double x, s, b, h, psi;
  TgFlowPoint flow;
  const TgFields *errors; /* [order] */
} Point;

/* What a table wants at each point, and how it makes a row of that. */
typedef struct Sampler {
  void (*put)(TgResult *result, const struct Sampler *sampler, const Point *point);
  bool has_psi, has_errors;
  int chosen; /* among the orders, for a table of one */
  /* These two are of Sample. */
  int orders;
  char error_names[TG_MOST_ORDERS][FIELDS][16];
} Sampler;

typedef struct {
  TgFlowPoint flow[POINTS_AT_ONCE];
  double psi[POINTS_AT_ONCE];
  TgFields errors[]; /* [POINTS_AT_ONCE][orders] */
} Batch;

static TgStatus AddBatch(const TgSolution *solution, const Sampler *sampler, Batch *batch, size_t count,
                         const double *x, const double *s, TgResult *result)
{
  TgStatus status =
      TgSolutionSampleAll(solution, count, x, s, batch->flow, sampler->orders ? batch->errors : NULL);
  if (!status && sampler->has_psi) status = TgSolutionStreamFunction(solution, count, x, s, batch->psi);
  if (status) return status;
  double b = 0, h = 0;
  for (size_t i = 0; i < count; i++) {
    if (!i || x[i] != x[i - 1]) TgChannelTaylor(TgSeriesChannel(solution->series), x[i], 1, &b, &h);
    TgAddRow(result);
    sampler->put(
        result, sampler,
        &(Point){x[i], s[i], b, h, batch->psi[i], batch->flow[i], batch->errors + i * sampler->orders});
  }
  return TgSolutionAgree(solution, TgProgressPoll());
}

static TgStatus Sample(const TgSolution *solution, Sampler sampler, size_t count, const double *x,
                       const double *s, TgResult *result)
{
  sampler.orders = sampler.has_errors ? solution->order_count - solution->first_wanted : 0;
  for (int k = 0; k < sampler.orders; k++)
    for (int i = 0; i < FIELDS; i++)
      (void)snprintf(sampler.error_names[k][i], sizeof sampler.error_names[k][i], "%s_err_%d", field_names[i],
                     solution->orders[solution->first_wanted + k] % 100);
  Batch *const batch = calloc(1, sizeof *batch + (size_t)sampler.orders * POINTS_AT_ONCE * sizeof(TgFields));
  TgStatus status = TgSolutionAgree(solution, batch ? TgCheckCount(count, TG_MOST_VALUES) : TgOutOfMemory());
  if (!status) sampler.put(result, &sampler, &(Point){.errors = batch->errors}); /* which makes the columns */
  for (size_t first = 0; first < count && !status; first += POINTS_AT_ONCE)
    status =
        AddBatch(solution, &sampler, batch, count - first < POINTS_AT_ONCE ? count - first : POINTS_AT_ONCE,
                 x + first, s + first, result);
  free(batch);
  return status;
}

static void PutPlace(TgResult *result, const Point *point)
{
  TgPutNumber(result, "x", point->x);
  TgPutNumber(result, "s", point->s);
  TgPutNumber(result, "y", point->b + point->s * point->h);
}

void TgPutPlace(TgResult *result, const TgChannel *channel, double x, double s)
{
  Point point = {.x = x, .s = s};
  TgChannelTaylor(channel, x, 1, &point.b, &point.h);
  PutPlace(result, &point);
}

void TgPutFields(TgResult *result, TgFields fields)
{
  const double values[FIELDS] = {fields.u, fields.v, fields.omega, fields.p};
  for (int i = 0; i < FIELDS; i++) TgPutNumber(result, field_names[i], values[i]);
}

static void PutFlow(TgResult *result, const Sampler *sampler, const Point *point)
{
  PutPlace(result, point);
  TgPutFields(result, (TgFields){point->flow.u, point->flow.v, point->flow.omega, point->flow.p});
  TgPutNumber(result, "psi", point->psi);
  TgPutNumber(result, "tau", point->flow.tau);
  TgPutNumber(result, "gamma", point->flow.gamma);
  for (int k = 0; k < sampler->orders; k++) {
    const TgFields error = point->errors[k];
    const double values[FIELDS] = {error.u, error.v, error.omega, error.p};
    for (int i = 0; i < FIELDS; i++) TgPutNumber(result, sampler->error_names[k][i], values[i]);
  }
}

static void PutProbe(TgResult *result, const Sampler *sampler, const Point *point)
{
  (void)sampler;
  TgPutNumber(result, "x", point->x);
  TgPutNumber(result, "s", point->s);
  TgPutFields(result, (TgFields){point->flow.u, point->flow.v, point->flow.omega, point->flow.p});
}

TgStatus TgSolutionProbes(const TgSolution *solution, size_t count, const double *x, const double *s,
                          TgResult **result)
{
  *result = TgResultCreate();
  return TgResultFinish(result, Sample(solution, (Sampler){.put = PutProbe}, count, x, s, *result));
}

static void PutError(TgResult *result, const Sampler *sampler, const Point *point)
{
  PutPlace(result, point);
  TgPutFields(result, point->errors[sampler->chosen]);
}

TgStatus TgSolutionFields(const TgSolution *solution, int order, size_t count, const double *x,
                          const double *s, TgResult **result)
{
  if (result) *result = NULL;
  if (!solution || !x || !s || !result) return TgRefuseNull();
  if (TgCaseOfSurface(solution)) return TgRefuseForSurface("a point (x, s)");
  Sampler sampler = {PutFlow, .has_psi = true};
  for (int i = solution->first_wanted; i < solution->order_count; i++)
    if (solution->orders[i] == order)
      sampler = (Sampler){PutError, .has_errors = true, .chosen = i - solution->first_wanted};
  if (!sampler.has_errors && order != TG_WHOLE_FLOW)
    return TgFail(TG_BAD_INPUT, "order %d was not among the orders of the solve", order);
  *result = TgResultCreate();
  return TgResultFinish(result, Sample(solution, sampler, count, x, s, *result));
}

/* ---- On sections ---- */

/* A column of `rows` points on each section, from wall to wall. Where the sections are very many, they get
 * fewer rows. */
static TgStatus SampleSections(const TgSolution *solution, TgSectionRule rule, int rows, Sampler sampler,
                               TgResult **samples)
{
  enum { MOST_POINTS = 100000, ENOUGH_ROWS = 21 };
  int sections = 0;
  double *places = NULL;
  TgStatus status =
      TgChannelSections(TgSeriesChannel(solution->series), solution->eps, rule, &sections, &places);
  if (!status && rows > ENOUGH_ROWS)
    rows = (int)fmax(ENOUGH_ROWS, fmin(rows, (double)MOST_POINTS / sections));
  const size_t count = status ? 0 : (size_t)sections * (size_t)rows;
  double *const x = calloc(count + 1, sizeof *x), *const s = calloc(count + 1, sizeof *s);
  if (!status && !(x && s)) status = TgOutOfMemory();
  for (size_t i = 0; i < count && !status; i++) {
    x[i] = places[i / (size_t)rows];
    s[i] = TgSectionRow((int)(i % (size_t)rows), rows);
  }
  *samples = TgResultCreate();
  status = TgSolutionAgree(solution, status);
  if (!status) status = Sample(solution, sampler, count, x, s, *samples);
  free(places);
  free(x);
  free(s);
  return TgResultFinish(samples, status);
}

/* u_y. */
static double Shear(const TgResult *samples, size_t row)
{
  return (TgCell(samples, "tau", row) - TgCell(samples, "omega", row)) / 2;
}

/* The row is on the lower wall, and the next on the upper. At order 0, omega is -u_y. */
static TgStatus AddSection(const TgSolution *solution, const TgResult *samples, size_t row, TgResult *result)
{
  const double x = TgCell(samples, "x", row);
  double b = 0, h = 0;
  TgFields reynolds[2];
  TgChannelTaylor(TgSeriesChannel(solution->series), x, 1, &b, &h);
  for (int s = 0; s < 2; s++) {
    const TgStatus status = TgSeriesTerm(solution->series, 0, x, s, &reynolds[s]);
    if (status) return status;
  }
  const struct {
    const char *name, *si_name;
    TgUnit unit;
    double value;
  } columns[] = {{"x", "x_m", TG_UNIT_X, x},
                 {"h", "h_m", TG_UNIT_Y, h},
                 {"p_bottom", "p_bottom_Pa", TG_UNIT_PRESSURE, TgCell(samples, "p", row)},
                 {"p_top", "p_top_Pa", TG_UNIT_PRESSURE, TgCell(samples, "p", row + 1)},
                 {"shear_bottom", "shear_bottom_Pa", TG_UNIT_SHEAR, Shear(samples, row)},
                 {"shear_top", "shear_top_Pa", TG_UNIT_SHEAR, Shear(samples, row + 1)},
                 {"bottom", "bottom_m", TG_UNIT_Y, b},
                 {"reynolds_p", "reynolds_p_Pa", TG_UNIT_PRESSURE, reynolds[0].p},
                 {"reynolds_shear_bottom", "reynolds_shear_bottom_Pa", TG_UNIT_SHEAR, -reynolds[0].omega},
                 {"reynolds_shear_top", "reynolds_shear_top_Pa", TG_UNIT_SHEAR, -reynolds[1].omega}};
  const size_t count = sizeof columns / sizeof *columns;
  TgAddRow(result);
  for (size_t i = 0; i < count; i++) TgPutNumber(result, columns[i].name, columns[i].value);
  for (size_t i = 0; i < count && solution->scales.viscosity > 0; i++)
    TgPutNumber(result, columns[i].si_name,
                columns[i].value * TgUnitInSi(solution->scales, solution->eps, columns[i].unit));
  return TG_OK;
}

/* Adds columns to the table's rows, if the film is one that cavitates. */
static TgStatus PutCavitatingFilm(const TgSolution *solution, TgResult *result)
{
  const size_t rows = TgRowCount(result);
  const double margin = TgCavitationMargin(solution->scales, solution->eps);
  TgCavitation cavitation;
  TgStatus status = TgCheckCavitation(solution->series, margin, NULL, &cavitation);
  if (status || !cavitation.is_solved) return status;
  double *const p = calloc(2 * rows, sizeof *p), *const fill = p + rows;
  if (!p) return TgOutOfMemory();
  status = TgSampleCavitation(solution->series, margin, rows, TgNumbers(result, "x"), p, fill);
  for (size_t row = 0; row < rows; row++) {
    TgSelectRow(result, row);
    TgPutNumber(result, "cavitating_p", p[row]);
    TgPutNumber(result, "cavitating_p_Pa",
                p[row] * TgUnitInSi(solution->scales, solution->eps, TG_UNIT_PRESSURE));
    TgPutNumber(result, "fill", fill[row]);
  }
  free(p);
  return status;
}

TgStatus TgTabulateWalls(const TgSolution *solution, TgResult *result)
{
  TgResult *samples = NULL;
  TgStatus status = SampleSections(solution, (TgSectionRule){512, 16384, 0, 1, .per_span = 16}, 2,
                                   (Sampler){.put = PutFlow}, &samples);
  for (size_t row = 0; row < TgRowCount(samples) && !status; row += 2)
    status = AddSection(solution, samples, row, result);
  if (!status && solution->scales.viscosity > 0) status = PutCavitatingFilm(solution, result);
  TgResultDestroy(samples);
  return TgSolutionAgree(solution, status);
}

/* Four digits show a field. x must tell the two sides of a step apart. psi is not rounded, since a weak eddy
 * is a small change in it. */
enum { FIELD_DIGITS = 4, LENGTH_DIGITS = 9, FINE_DIGITS = 14 };

/* Powers of ten up to 1e22 are doubles, so the quotient is the double of a short decimal, with no text made.
 */
static void PutRounded(TgResult *result, const char *name, double value, int digits)
{
  const double places = digits - 1 - floor(log10(fabs(value))), scale = pow(10, places);
  TgPutNumber(result, name,
              places >= 0 && places <= 22 ? round(value * scale) / scale : TgRounded(value, digits));
}

static void PutContourPoint(TgResult *result, const Sampler *sampler, const Point *point)
{
  enum { OMEGA = 2, P };
  const double values[FIELDS] = {point->flow.u, point->flow.v, point->flow.omega, point->flow.p};
  PutRounded(result, "x", point->x, FINE_DIGITS);
  PutRounded(result, "s", point->s, FIELD_DIGITS + 2);
  PutRounded(result, "h", point->h, LENGTH_DIGITS);
  for (int i = 0; i < FIELDS; i++) PutRounded(result, field_names[i], values[i], FIELD_DIGITS);
  for (int k = 0; k < sampler->orders; k++) {
    PutRounded(result, sampler->error_names[k][OMEGA], point->errors[k].omega, FIELD_DIGITS);
    PutRounded(result, sampler->error_names[k][P], point->errors[k].p, FIELD_DIGITS);
  }
  PutRounded(result, "bottom", point->b, LENGTH_DIGITS);
  if (sampler->has_psi) TgPutNumber(result, "psi", point->psi);
}

/* The rows are enough for the highest order's error; and, where an eddy or a corner is, for that. */
TgStatus TgSolutionContours(const TgSolution *solution, double left, double right, const TgResult *eddies,
                            TgResult **result)
{
  enum { SMOOTH_ROWS = 21, FINE_ROWS = 65 };
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  const int rows = TgRowCount(eddies) || TgChannelHasCorners(channel)
                       ? FINE_ROWS
                       : SMOOTH_ROWS + solution->orders[solution->order_count - 1] / 2;
  return SampleSections(solution, (TgSectionRule){128, 1024, left, right, .per_span = 4}, rows,
                        (Sampler){PutContourPoint, .has_psi = eddies, .has_errors = true}, result);
}

/* ---- fields.vtu, on quartic triangles ---- */

enum { VTK_LAGRANGE_TRIANGLE = 69 };

static TgStatus SampleNodes(const TgSolution *solution, const void *context, size_t first, size_t count,
                            TgResult *samples)
{
  const TgMesh *const mesh = context;
  double *const x = calloc(2 * count, sizeof *x);
  TgStatus status = TgSolutionAgree(solution, x ? TG_OK : TgOutOfMemory());
  for (size_t i = 0; i < count && !status; i++)
    TgMeshNodePlace(mesh, (int32_t)(first + i), x + i, x + count + i);
  if (!status)
    status = Sample(solution, (Sampler){PutFlow, .has_psi = true, .has_errors = true}, count, x, x + count,
                    samples);
  for (size_t i = 0; i < TgRowCount(samples) && !status; i++) {
    TgSelectRow(samples, i);
    TgPutNumber(samples, "x", mesh->nodes[first + i].x);
    TgPutNumber(samples, "y", mesh->nodes[first + i].y);
    if (isnan(TgCell(samples, "u", i) + TgCell(samples, "v", i)))
      status = TgFail(TG_FAILED, "fields.vtu: a field is not a number");
  }
  free(x);
  return status;
}

/* A flow that was found with no mesh gets one that only has to show it. Its nodes are in x and y, where any
 * moderate eps serves. Elements of a higher degree are shown on as many nodes. */
static TgStatus MakeDisplayMesh(const TgChannel *channel, const TgMesh *solved, TgMesh **display)
{
  const double *breaks = NULL;
  const int pieces = TgCurveSpans(channel->gap, &breaks);
  if (!solved)
    return TgMeshCreate(channel, 0.1,
                        (TgResolution){.across = 16,
                                       .along = pieces < 32     ? 512
                                                : pieces < 1024 ? 16 * pieces
                                                                : 16384},
                        display);
  const TgResolution its = solved->resolution;
  if (TgResolutionDegree(its) <= 4) return TG_OK;
  return TgMeshCreate(channel, solved->eps,
                      (TgResolution){(int)fmax(16, 2 * its.across), 2 * its.along, .stretch = its.stretch},
                      display);
}

TgStatus TgSolutionWriteVtu(const TgSolution *solution, const char *folder)
{
  if (TgCaseOfSurface(solution)) return TgWriteSurfaceVtu(solution, folder);
  TgMesh *display = NULL;
  TgStatus status =
      TgSolutionAgree(solution, MakeDisplayMesh(TgSeriesChannel(solution->series), solution->mesh, &display));
  const TgMesh *const mesh = display ? display : solution->mesh;
  if (!status)
    status = TgWriteVtu(solution,
                        &(TgVtuGrid){mesh->node_count, mesh->element_count, TG_ELEMENT_NODES,
                                     VTK_LAGRANGE_TRIANGLE, mesh->elements, "omega", SampleNodes, mesh},
                        folder);
  TgMeshDestroy(display);
  return status;
}

/* ---- Eddies ---- */

static void PutMetres(TgResult *result, const TgSolution *solution, double x, double y)
{
  if (solution->scales.height == 0) return;
  TgPutNumber(result, "x_m", x * TgUnitInSi(solution->scales, solution->eps, TG_UNIT_X));
  TgPutNumber(result, "y_m", y * TgUnitInSi(solution->scales, solution->eps, TG_UNIT_Y));
}

static void PutSeparation(TgResult *result, const TgSolution *solution, TgSeparation point)
{
  TgPutText(result, "wall", point.on_top ? "top" : "bottom");
  TgPutText(result, "kind", point.reattaches ? "reattachment" : "separation");
  TgPutNumber(result, "x", point.x);
  TgPutNumber(result, "y", point.y);
  PutMetres(result, solution, point.x, point.y);
}

static void PutEddy(TgResult *result, const TgSolution *solution, TgEddy eddy)
{
  TgPutText(result, "turn", eddy.psi > eddy.rim ? "anticlockwise" : "clockwise");
  TgPutNumber(result, "x", eddy.x);
  TgPutNumber(result, "y", eddy.y);
  TgPutNumber(result, "psi", eddy.psi);
  TgPutNumber(result, "psi_rim", eddy.rim);
  TgPutNumber(result, "x_min", eddy.left);
  TgPutNumber(result, "x_max", eddy.right);
  TgPutNumber(result, "y_min", eddy.low);
  TgPutNumber(result, "y_max", eddy.high);
  PutMetres(result, solution, eddy.x, eddy.y);
}

TgStatus TgTabulatePattern(const TgSolution *solution, TgResult *eddies, TgResult *separations)
{
  TgFlowPattern pattern = {0};
  TgStatus status = TgSolutionAgree(solution, TG_OK);
  if (!status) status = TgSolutionPattern(solution, &pattern);
  PutEddy(eddies, solution, (TgEddy){0});
  PutSeparation(separations, solution, (TgSeparation){0});
  for (int i = 0; i < pattern.eddy_count; i++) {
    TgAddRow(eddies);
    PutEddy(eddies, solution, pattern.eddies[i]);
  }
  for (int i = 0; i < pattern.separation_count; i++) {
    TgAddRow(separations);
    PutSeparation(separations, solution, pattern.separations[i]);
  }
  TgFlowPatternClear(&pattern);
  return status;
}
