#include "validate/api/flow_tables.h"

#include <stdlib.h>

#include "expansion/series.h"
#include "validate/api/result.h"
#include "validate/flow/sections.h"
#include "validate/solve/solution.h"

/* ---- Walls ---- */

/* u_y. */
static double Shear(TgFlowPoint flow)
{
  return (flow.tau - flow.omega) / 2;
}

/* flow is on the lower wall, then on the upper. At order 0, omega is -u_y. */
static TgStatus AddSection(const TgSolution *solution, double x, const TgFlowPoint flow[2], TgResult **result)
{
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
                 {"p_bottom", "p_bottom_Pa", TG_UNIT_PRESSURE, flow[0].p},
                 {"p_top", "p_top_Pa", TG_UNIT_PRESSURE, flow[1].p},
                 {"shear_bottom", "shear_bottom_Pa", TG_UNIT_SHEAR, Shear(flow[0])},
                 {"shear_top", "shear_top_Pa", TG_UNIT_SHEAR, Shear(flow[1])},
                 {"bottom", "bottom_m", TG_UNIT_Y, b},
                 {"reynolds_p", "reynolds_p_Pa", TG_UNIT_PRESSURE, reynolds[0].p},
                 {"reynolds_shear_bottom", "reynolds_shear_bottom_Pa", TG_UNIT_SHEAR, -reynolds[0].omega},
                 {"reynolds_shear_top", "reynolds_shear_top_Pa", TG_UNIT_SHEAR, -reynolds[1].omega}};
  const size_t count = sizeof columns / sizeof *columns;
  TgNamedRow row = {0};
  for (size_t i = 0; i < count; i++) TgNameNumber(&row, columns[i].name, columns[i].value);
  for (size_t i = 0; i < count && solution->scales.viscosity > 0; i++)
    TgNameNumber(&row, columns[i].si_name,
                 columns[i].value * TgUnitInSi(solution->scales, solution->eps, columns[i].unit));
  return TgResultAppend(result, &row);
}

TgStatus TgTabulateWalls(const TgSolution *solution, TgResult **result)
{
  int sections = 0;
  double *places = NULL;
  TgStatus status = TgChannelSections(TgSeriesChannel(solution->series), solution->eps,
                                      (TgSectionRule){512, 16384, 0, 1}, &sections, &places);
  const size_t count = status ? 0 : 2 * (size_t)sections;
  double *const x = calloc(count + 1, sizeof *x), *const s = calloc(count + 1, sizeof *s);
  TgFlowPoint *const flow = calloc(count + 1, sizeof *flow);
  if (!status && !(x && s && flow)) status = TgOutOfMemory();
  for (size_t i = 0; i < count && !status; i++) {
    x[i] = places[i / 2];
    s[i] = (double)(i % 2);
  }
  status = TgSolutionAgree(solution, status);
  if (!status) status = TgSolutionSampleAll(solution, count, x, s, flow, NULL);
  for (size_t i = 0; i < count && !status; i += 2) status = AddSection(solution, x[i], flow + i, result);
  free(places);
  free(x);
  free(s);
  free(flow);
  return TgSolutionAgree(solution, status);
}

/* ---- Eddies ---- */

static void NameMetres(TgNamedRow *row, const TgSolution *solution, double x, double y)
{
  if (solution->scales.height == 0) return;
  TgNameNumber(row, "x_m", x * TgUnitInSi(solution->scales, solution->eps, TG_UNIT_X));
  TgNameNumber(row, "y_m", y * TgUnitInSi(solution->scales, solution->eps, TG_UNIT_Y));
}

static void NameSeparation(TgNamedRow *row, const TgSolution *solution, TgSeparation point)
{
  TgNameText(row, "wall", point.on_top ? "top" : "bottom");
  TgNameText(row, "kind", TgSeparationKind(&point));
  TgNameNumber(row, "x", point.x);
  TgNameNumber(row, "y", point.y);
  NameMetres(row, solution, point.x, point.y);
}

static void NameEddy(TgNamedRow *row, const TgSolution *solution, TgEddy eddy)
{
  TgNameText(row, "turn", TgEddyTurn(&eddy));
  TgNameNumber(row, "x", eddy.x);
  TgNameNumber(row, "y", eddy.y);
  TgNameNumber(row, "psi", eddy.psi);
  TgNameNumber(row, "psi_rim", eddy.rim);
  TgNameNumber(row, "x_min", eddy.left);
  TgNameNumber(row, "x_max", eddy.right);
  TgNameNumber(row, "y_min", eddy.low);
  TgNameNumber(row, "y_max", eddy.high);
  NameMetres(row, solution, eddy.x, eddy.y);
}

TgStatus TgTabulatePattern(const TgSolution *solution, const TgFlowPattern *pattern, bool of_eddies,
                           TgResult **result)
{
  TgNamedRow row = {0};
  if (of_eddies) NameEddy(&row, solution, (TgEddy){0});
  else NameSeparation(&row, solution, (TgSeparation){0});
  TgStatus status = TgResultBegin(result, &row);
  for (int i = 0; i < (of_eddies ? pattern->eddy_count : pattern->separation_count) && !status; i++) {
    if (of_eddies) NameEddy(&row, solution, pattern->eddies[i]);
    else NameSeparation(&row, solution, pattern->separations[i]);
    status = TgResultAppend(result, &row);
  }
  return status;
}
