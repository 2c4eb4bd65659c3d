/* The polygon that a profile's points stand for. */
#ifndef TG_GEOMETRY_PROFILE_OUTLINE_H
#define TG_GEOMETRY_PROFILE_OUTLINE_H

#include "geometry/profile/surface.h"

/* x runs from 0 to the period. A repeated x is a vertical step, and so are unequal ends. */
typedef struct {
  size_t count; /* 0 if there is no polygon */
  double *x, *z;
  double period;
  bool period_is_guess; /* one step more or less would be as round a number */
  double grid_step;     /* as in TgSurface */
  double rms;           /* of the points about it */
  double tilt;          /* of a noisy trace whose ends would meet if its longest piece were level; else 0 */
} TgProfileOutline;

/* Pass 0 for no period; points beyond a given one do not count. Clear the outline even after a failure. */

/* Joins the points by straight lines. */
TgStatus TgOutlineOfRows(const TgProfilePoints *points, double period, TgProfileOutline *outline);
/* The polygon of which the points are samples, if there is one. */
TgStatus TgOutlineOfSamples(const TgProfilePoints *points, double period, TgProfileOutline *outline);
void TgProfileOutlineClear(TgProfileOutline *outline);

/* z at 0 <= x <= period; at a step, on its right. */
double TgProfileOutlineAt(const TgProfileOutline *outline, double x);
/* How far z lies above the outline at x, where a step covers all heights between its ends. */
double TgProfileOutlineMiss(const TgProfileOutline *outline, double x, double z);

/* Whether the points are a list of corners: surely, or unless a smooth wall passes through them. */
typedef enum { TG_NO_LIST, TG_PERHAPS_LIST, TG_SURELY_LIST } TgListing;
TgListing TgListingOf(const TgProfilePoints *points);

#endif
