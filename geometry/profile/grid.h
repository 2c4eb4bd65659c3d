/* What the spacing of a profile's x suggests: an even grid behind rounded values, and a period. */
#ifndef TG_GEOMETRY_PROFILE_GRID_H
#define TG_GEOMETRY_PROFILE_GRID_H

#include "geometry/profile/points.h"

typedef struct {
  double span, mean_step, widest_step;
  double step;      /* of the even grid that x could be rounded from; 0 if there is none */
  double deviation; /* of x from that grid, at most */
  /* The period if the last point repeats the first, and if one more step would. */
  double closed_period, open_period;
} TgGrid;

TgGrid TgGridOf(const TgProfilePoints *points);

/* The number of fewest digits from low to high; of several, the nearest to `near`. All three are positive. */
double TgRoundestBetween(double low, double high, double near);

/* A number within doubt of value that is too round to be there by chance, or else value. */
double TgSnapToRound(double value, double doubt);

/* The significant digits of a positive number, up to about 7. */
int TgCountDigits(double value);

/* Whether the last point is likelier a repeat of the first than one step short of it: the two have the same
 * z, and the open period is not the rounder number. */
bool TgGridLooksClosed(const TgGrid *grid, const TgProfilePoints *points);

/* The period of a polygon: the span, or one step more if the rows are samples at even steps and that is the
 * rounder number. For few rows that are not known to be samples, it must be far rounder. */
double TgPeriodOfCorners(const TgProfilePoints *points, bool sampled, bool *is_guess);

#endif
