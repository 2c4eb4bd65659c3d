/* One wall from a measured profile: a table of x and either the gap or the height of a wall.
 *
 * A list of corners, or samples of straight pieces, become that polygon. Data that is smooth and periodic is
 * fitted down to its noise. Any other is levelled, closed and filtered. docs/own-geometry.md states the
 * rules. Lengths here are in the units of the table's columns. measured.h makes a channel of one profile or
 * two.
 */
#ifndef TG_GEOMETRY_PROFILE_PROFILE_H
#define TG_GEOMETRY_PROFILE_PROFILE_H

#include "geometry/curve.h"
#include "geometry/profile/outline.h"
#include "text/quantity.h"

typedef enum { TG_FIT_AUTO, TG_FIT_FOURIER, TG_FIT_LINES } TgFitKind;
/* By default a tilt is removed from rough data, and not from a polygon. */
typedef enum { TG_LEVEL_AUTO, TG_LEVEL_ON, TG_LEVEL_OFF } TgLevelling;

/* Zero is the default of every member. A length without a unit is in that of its column. */
typedef struct {
  TgLength period;
  TgLength clearance; /* z is a wall's height, whose highest peak comes this near to the other wall */
  TgLength cutoff;    /* the wavelength that the filter halves */
  TgFitKind fit;
  TgLevelling level;
  bool smooth; /* corners are of no use, so the filter rounds those that TG_FIT_AUTO finds */
} TgProfileSettings;

/* The wall after the filter: about offset + sign z, for a levelled z. That is its y for TG_VALUES_Y, and
 * otherwise its gap to a flat wall. */
typedef struct {
  double cutoff; /* 0 if there is no filter */
  double offset, sign;
  double smallest, largest;
  double scale; /* the largest gap, or 1 for TG_VALUES_Y */
  TgWaves h;    /* the wall over that scale, unless it is a polygon */
} TgProfileShape;

/* By what part the fit changes what the rows give when they are joined by lines. */
typedef struct {
  double smallest_gap;
  double flux; /* Reynolds'; NaN if the rows touch the other wall */
} TgFitChange;

/* To read, not to change. */
typedef struct {
  TgProfilePoints points;
  TgProfileValues values; /* never TG_VALUES_UNKNOWN */
  TgSurface wall;
  TgProfileOutline outline; /* the polygon that the rows stand for; it has no vertices if there is none */
  bool is_polygon;          /* the wall is that outline, and not a Fourier series */
  TgProfileShape shape;
  double clearance;
  double *residuals; /* [points.count]: the data's gap less the fitted one */
  size_t fitted;     /* the points that count: all, unless rough data runs on beyond a given period */
  double rms_residual;
  size_t worst;       /* the point with the largest residual */
  TgFitChange change; /* set by TgMeasuredCreate */
} TgProfile;

/* The shape that another cutoff would give, exactly. Fails if a gap is not positive. */
TgStatus TgProfileRefilter(const TgProfile *profile, double cutoff, TgProfileShape *shape);

/* The curve (raise + factor shape(t - shift))/height, of period 1 in t. */
typedef struct {
  double raise, factor, shift, height;
} TgPlacement;

/* The caller releases *curve. */
TgStatus TgProfileCurve(const TgProfile *profile, const TgProfileShape *shape, TgCurveRole role,
                        TgPlacement placement, TgCurve **curve);

/* The profile's shape at t = x/period, with x from the wall's origin. */
double TgProfileAt(const TgProfile *profile, double t);

/* The line of the file on which the points start. */
size_t TgProfileFirstLine(const TgProfile *profile);

/* Whether both columns have a known unit; and whether the file gives units that are of no use for eps. */
bool TgProfileHasUnits(const TgProfile *profile);
bool TgProfileUnitsAreUnclear(const TgProfile *profile);

#endif
