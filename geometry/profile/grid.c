#include "geometry/profile/grid.h"

#include <float.h>
#include <math.h>

enum { DOUBLE_DIGITS = 16 };

/* Powers of ten above 1 are exact, so divide by them rather than multiply by their inverses. */
static double Shift(double value, int places)
{
  return places < 0 ? value / pow(10, -places) : value * pow(10, places);
}

static double Roundest(double low, double high, double near, int *digits)
{
  const int top = (int)floor(log10(high));
  for (*digits = 1; *digits < DOUBLE_DIGITS; ++*digits) {
    const int place = top + 1 - *digits;
    const double first = ceil(Shift(low, -place)), last = floor(Shift(high, -place));
    if (first <= last) return Shift(fmax(first, fmin(last, round(Shift(near, -place)))), place);
  }
  return near;
}

double TgRoundestBetween(double low, double high, double near)
{
  int digits;
  return Roundest(low, high, near, &digits);
}

double TgSnapToRound(double value, double doubt)
{
  int digits;
  const double roundest = Roundest(value - doubt, value + doubt, value, &digits);
  return Shift(1, (int)floor(log10(roundest)) + 1 - digits) >= 20 * doubt ? roundest : value;
}

int TgCountDigits(double value)
{
  int digits;
  (void)Roundest(value * (1 - 1e-7), value * (1 + 1e-7), value, &digits);
  return digits;
}

/* The least-squares line of x on rank. */
static void FitLine(const TgProfilePoints *points, TgGrid *grid)
{
  const double *x = points->x, *rank = points->rank, count = (double)points->count;
  double mean_rank = 0, mean_offset = 0, variance = 0, covariance = 0;
  const double chord = grid->span / (rank[points->count - 1] - rank[0]); /* taken out, to keep the digits */
  for (size_t i = 0; i < points->count; i++) {
    mean_rank += rank[i] / count;
    mean_offset += (x[i] - x[0] - chord * (rank[i] - rank[0])) / count;
  }
  for (size_t i = 0; i < points->count; i++) {
    variance += (rank[i] - mean_rank) * (rank[i] - mean_rank);
    covariance += (rank[i] - mean_rank) * (x[i] - x[0] - chord * (rank[i] - rank[0]) - mean_offset);
  }
  const double correction = covariance / variance;
  grid->step = chord + correction;
  for (size_t i = 0; i < points->count; i++) {
    const double offset = x[i] - x[0] - chord * (rank[i] - rank[0]) - mean_offset;
    grid->deviation = fmax(grid->deviation, fabs(offset - correction * (rank[i] - mean_rank)));
  }
}

TgGrid TgGridOf(const TgProfilePoints *points)
{
  const size_t last = points->count - 1;
  const double steps = points->rank[last] - points->rank[0];
  TgGrid grid = {.span = points->x[last] - points->x[0]};
  grid.mean_step = grid.span / steps;
  grid.closed_period = grid.span;
  grid.open_period = grid.span + grid.mean_step;
  double narrowest = grid.span;
  for (size_t i = 0; i < last; i++) {
    const double step = points->x[i + 1] - points->x[i];
    grid.widest_step = fmax(grid.widest_step, step);
    if (step > 0) narrowest = fmin(narrowest, step);
  }
  FitLine(points, &grid);
  /* Rounding that is coarser than the step repeats values, and shows as the narrowest step. */
  if (grid.deviation > 0.75 * fmax(grid.step, narrowest)) grid.step = 0;
  if (grid.step == 0) return grid;

  const double doubt = grid.deviation * fmin(1, 6 / sqrt(steps)) + 4 * DBL_EPSILON * grid.span;
  const double closed = steps * grid.step, open = closed + grid.step;
  grid.closed_period = TgSnapToRound(closed, doubt);
  grid.open_period = TgSnapToRound(open, doubt);
  return grid;
}

bool TgGridLooksClosed(const TgGrid *grid, const TgProfilePoints *points)
{
  const double z = points->z[0], slack = 1.5 * points->resolution + 16 * DBL_EPSILON * fabs(z);
  return fabs(points->z[points->count - 1] - z) <= slack &&
         TgCountDigits(grid->closed_period) <= TgCountDigits(grid->open_period);
}

/* A power of ten is rounder than any other number of one digit. */
static int Roughness(double value)
{
  return fabs(remainder(log10(value), 1)) < 1e-9 ? 0 : TgCountDigits(value);
}

double TgPeriodOfCorners(const TgProfilePoints *points, bool sampled, bool *is_guess)
{
  const TgGrid grid = TgGridOf(points);
  const size_t last = points->count - 1;
  const double *x = points->x, step = x[last] - x[last - 1];
  *is_guess = false;
  if (points->count < TG_PROFILE_LEAST_POINTS) return grid.span;
  const bool even_end =
      step > 0 &&
      fabs(x[last - 1] - x[last - 2] - step) + fabs(x[last - 2] - x[last - 3] - step) <= 1e-6 * step;
  const bool on_grid = grid.step > 0 && (!even_end || fabs(step - grid.step) <= 1e-6 * step ||
                                         grid.deviation < 0.1 * grid.step);
  if (!even_end && !on_grid) return grid.span;
  const double open = on_grid ? grid.open_period : grid.span + step;
  const int excess = Roughness(open) - Roughness(on_grid ? grid.closed_period : grid.span);
  if (!sampled && points->count <= TG_FEW_ROWS && excess > -2) return grid.span;
  *is_guess = excess == 0 && step > 0.01 * grid.span;
  const bool closed = excess > 0 || (excess == 0 && (!sampled || points->z[0] == points->z[last]));
  return closed ? fmax(grid.span, on_grid ? grid.closed_period : 0) : open;
}
