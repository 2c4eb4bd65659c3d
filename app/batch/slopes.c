#include "app/batch/slopes.h"

#include <math.h>

/* A least-squares line, updated point by point in Welford's manner. */
typedef struct {
  int count;
  double mean_x, mean_y, xx, xy;
} Line;

static void AddPoint(Line *line, double eps, double error)
{
  if (error <= 0) return;
  const double x = log(eps), y = log(error), dx = x - line->mean_x;
  line->count++;
  line->mean_x += dx / line->count;
  line->mean_y += (y - line->mean_y) / line->count;
  line->xx += dx * (x - line->mean_x);
  line->xy += dx * (y - line->mean_y);
}

static double Slope(Line line)
{
  return line.xx > 0 ? line.xy / line.xx : NAN;
}

TgSlopes TgSlopesFit(int count, const TgCase *cases, const TgOutcome *outcomes, int row, int max_points)
{
  Line u = {0}, omega = {0}, p = {0};
  int points = 0, order = 0;
  double min_ratio = NAN;
  for (int i = 0; i < count && points < max_points; i++) {
    const TgCaseRow *point = &outcomes[i].rows[row];
    if (row >= outcomes[i].row_count || !TgRowIsTrusted(point)) continue;
    points++;
    order = point->errors.order;
    AddPoint(&u, cases[i].eps, point->errors.u);
    AddPoint(&omega, cases[i].eps, point->errors.omega);
    AddPoint(&p, cases[i].eps, point->errors.p);
    if (point->errors.u > 0) min_ratio = fmin(min_ratio, point->bounds.bound / point->errors.u);
  }
  const double root = points ? pow(min_ratio, 1.0 / (order + 2)) : NAN;
  return (TgSlopes){Slope(u), Slope(omega), Slope(p), points, min_ratio, root};
}
