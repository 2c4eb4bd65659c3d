#include "validate/slopes.h"

#include <math.h>

static void AddPoint(TgFittedLine *line, double eps, double error)
{
  if (error <= 0) return;
  const double x = log(eps), y = log(error), dx = x - line->mean_x;
  line->count++;
  line->mean_x += dx / line->count;
  line->mean_y += (y - line->mean_y) / line->count;
  line->xx += dx * (x - line->mean_x);
  line->xy += dx * (y - line->mean_y);
}

static double Slope(TgFittedLine line)
{
  return line.xx > 0 ? line.xy / line.xx : NAN;
}

void TgSlopeFitAdd(TgSlopeFit *fit, double eps, const TgCaseRow *row)
{
  if (!TgRowIsTrusted(row)) return;
  if (fit->points++ == 0) fit->min_ratio = NAN;
  fit->order = row->errors.order;
  AddPoint(&fit->u, eps, row->errors.u);
  AddPoint(&fit->omega, eps, row->errors.omega);
  AddPoint(&fit->p, eps, row->errors.p);
  if (row->errors.u > 0) fit->min_ratio = fmin(fit->min_ratio, row->bounds.bound / row->errors.u);
}

TgSlopes TgSlopeFitResult(const TgSlopeFit *fit)
{
  const double ratio = fit->points ? fit->min_ratio : NAN;
  return (TgSlopes){Slope(fit->u), Slope(fit->omega),
                    Slope(fit->p), fit->points,
                    ratio,         pow(ratio, 1.0 / (fit->order + 2))};
}
