/* A solution at points: samples, the walls, the eddies, and the grid of the pictures. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/progress.h"
#include "expansion/series.h"
#include "study/surfaces.h"
#include "text/number.h"
#include "text/phrase.h"
#include "validate/flow/pattern.h"
#include "validate/flow/sections.h"

/* ---- At given points ---- */

/* Sampling can be cancelled between batches of this many points. */
enum { POINTS_AT_ONCE = 8192, FIELDS = 4 };

typedef struct {
  unsigned extras;
  int orders; /* whose errors are sampled */
  char error_names[TG_MOST_ORDERS][FIELDS][16];
  TgFlowPoint flow[POINTS_AT_ONCE];
  double psi[POINTS_AT_ONCE];
  TgFields errors[]; /* [POINTS_AT_ONCE][orders] */
} Batch;

static const char *const field_names[FIELDS] = {"u", "v", "omega", "p"};

void TgPutPlace(TgResult *result, const TgChannel *channel, double x, double s)
{
  double b, h;
  TgChannelTaylor(channel, x, 1, &b, &h);
  TgPutNumber(result, "x", x);
  TgPutNumber(result, "s", s);
  TgPutNumber(result, "y", b + s * h);
}

void TgPutFields(TgResult *result, TgFields fields)
{
  const double values[FIELDS] = {fields.u, fields.v, fields.omega, fields.p};
  for (int i = 0; i < FIELDS; i++) TgPutNumber(result, field_names[i], values[i]);
}

static void PutSample(TgResult *result, const Batch *batch, size_t point)
{
  const TgFlowPoint at = batch->flow[point];
  TgPutFields(result, (TgFields){at.u, at.v, at.omega, at.p});
  if (batch->extras & TG_WITH_PSI) TgPutNumber(result, "psi", batch->psi[point]);
  TgPutNumber(result, "tau", at.tau);
  TgPutNumber(result, "gamma", at.gamma);
  for (int k = 0; k < batch->orders; k++) {
    const TgFields error = batch->errors[point * (size_t)batch->orders + (size_t)k];
    const double values[FIELDS] = {error.u, error.v, error.omega, error.p};
    for (int i = 0; i < FIELDS; i++) TgPutNumber(result, batch->error_names[k][i], values[i]);
  }
}

static TgStatus AddBatch(const TgSolution *solution, Batch *batch, size_t count, const double *x,
                         const double *s, TgResult *result)
{
  TgStatus status =
      TgSolutionSampleAll(solution, count, x, s, batch->flow, batch->orders ? batch->errors : NULL);
  if (!status && (batch->extras & TG_WITH_PSI))
    status = TgSolutionStreamFunction(solution, count, x, s, batch->psi);
  if (status) return status;
  for (size_t i = 0; i < count; i++) {
    TgAddRow(result);
    TgPutPlace(result, TgSeriesChannel(solution->series), x[i], s[i]);
    PutSample(result, batch, i);
  }
  return TgSolutionAgree(solution, TgProgressPoll());
}

TgStatus TgSampleFlow(const TgSolution *solution, unsigned extras, size_t count, const double *x,
                      const double *s, TgResult *result)
{
  const int orders = extras & TG_WITH_ERRORS ? solution->order_count - solution->first_wanted : 0;
  Batch *const batch = calloc(1, sizeof *batch + (size_t)orders * POINTS_AT_ONCE * sizeof(TgFields));
  TgStatus status = TgSolutionAgree(solution, batch ? TgCheckCount(count, TG_MOST_VALUES) : TgOutOfMemory());
  if (!status) {
    batch->extras = extras;
    batch->orders = orders;
    for (int k = 0; k < orders; k++)
      for (int i = 0; i < FIELDS; i++)
        (void)snprintf(batch->error_names[k][i], sizeof batch->error_names[k][i], "%s_err_%d", field_names[i],
                       solution->orders[solution->first_wanted + k] % 100);
    TgPutPlace(result, TgSeriesChannel(solution->series), 0, 0);
    PutSample(result, batch, 0);
  }
  for (size_t first = 0; first < count && !status; first += POINTS_AT_ONCE)
    status = AddBatch(solution, batch, count - first < POINTS_AT_ONCE ? count - first : POINTS_AT_ONCE,
                      x + first, s + first, result);
  free(batch);
  return status;
}

/* x, s and y, and then the four fields that have this ending in their names. */
static TgStatus SampleFields(const TgSolution *solution, const char *ending, size_t count, const double *x,
                             const double *s, const char *places, TgResult **result)
{
  TgResult *samples = TgResultCreate();
  const TgStatus status =
      TgResultFinish(&samples, TgSampleFlow(solution, *ending ? TG_WITH_ERRORS : 0, count, x, s, samples));
  const double *columns[FIELDS];
  *result = TgResultCreate();
  TgPutCells(*result, samples, 0, places, NULL);
  TgPutFields(*result, (TgFields){0});
  for (int i = 0; i < FIELDS; i++)
    columns[i] = TgNumbers(samples, TgPhraseOf("%s%s", field_names[i], ending).text);
  for (size_t row = 0; row < TgRowCount(samples); row++) {
    TgAddRow(*result);
    TgPutCells(*result, samples, row, places, NULL);
    for (int i = 0; i < FIELDS; i++) TgPutNumber(*result, field_names[i], columns[i][row]);
  }
  TgResultDestroy(samples);
  return TgResultFinish(result, status);
}

TgStatus TgSolutionProbes(const TgSolution *solution, size_t count, const double *x, const double *s,
                          TgResult **result)
{
  return SampleFields(solution, "", count, x, s, "x,s", result);
}

TgStatus TgSolutionFields(const TgSolution *solution, int order, size_t count, const double *x,
                          const double *s, TgResult **result)
{
  if (result) *result = NULL;
  if (!solution || !x || !s || !result) return TgRefuseNull();
  if (TgCaseOfSurface(solution)) return TgRefuseForSurface("a point (x, s)");
  for (int i = solution->first_wanted; i < solution->order_count; i++)
    if (solution->orders[i] == order)
      return SampleFields(solution, TgPhraseOf("_err_%d", order).text, count, x, s, "x,s,y", result);
  if (order != TG_WHOLE_FLOW)
    return TgFail(TG_BAD_INPUT, "order %d was not among the orders of the solve", order);
  *result = TgResultCreate();
  return TgResultFinish(result, TgSampleFlow(solution, TG_WITH_PSI, count, x, s, *result));
}

/* ---- On sections ---- */

/* A column of `rows` points on each section, from wall to wall. Where the sections are very many, they get
 * fewer rows. */
static TgStatus SampleSections(const TgSolution *solution, TgSectionRule rule, int rows, unsigned extras,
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
  if (!status) status = TgSampleFlow(solution, extras, count, x, s, *samples);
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
  TgStatus status = SampleSections(solution, (TgSectionRule){512, 16384, 0, 1}, 2, 0, &samples);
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

static void AddContourPoint(const TgChannel *channel, const TgResult *samples, size_t row, TgResult *result)
{
  double b, h;
  TgChannelTaylor(channel, TgCell(samples, "x", row), 1, &b, &h);
  TgAddRow(result);
  PutRounded(result, "x", TgCell(samples, "x", row), FINE_DIGITS);
  PutRounded(result, "s", TgCell(samples, "s", row), FIELD_DIGITS + 2);
  PutRounded(result, "h", h, LENGTH_DIGITS);
  for (size_t i = 0; i < TgColumnCount(samples); i++) {
    const char *const name = TgColumnName(samples, i);
    if (TgIsListed(name, "u,v,p") || !strncmp(name, "omega", 5) || !strncmp(name, "p_err", 5))
      PutRounded(result, name, TgCell(samples, name, row), FIELD_DIGITS);
  }
  PutRounded(result, "bottom", b, LENGTH_DIGITS);
  TgPutCells(result, samples, row, "psi", NULL);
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
  TgResult *samples = NULL;
  const TgStatus status = SampleSections(solution, (TgSectionRule){128, 1024, left, right}, rows,
                                         TG_WITH_ERRORS | (eddies ? TG_WITH_PSI : 0), &samples);
  *result = TgResultCreate();
  for (size_t row = 0; row < TgRowCount(samples); row++) AddContourPoint(channel, samples, row, *result);
  TgResultDestroy(samples);
  return TgResultFinish(result, status);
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
