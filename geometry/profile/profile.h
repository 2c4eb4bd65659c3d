/* One wall from the rows of a table, which hold x and either the gap, the wall's y, or its heights.
 *
 * The wall stays within a tolerance of every row. It is a Fourier series if one with at most half as many
 * coefficients as rows does that, and otherwise a polygon. It is levelled or filtered only on request.
 * docs/own-geometry.md states the rules for users. Lengths here are in the units of the table's columns, and
 * t is x over the period, from the first row. measured.h makes a channel of one profile or two.
 */
#ifndef TG_GEOMETRY_PROFILE_PROFILE_H
#define TG_GEOMETRY_PROFILE_PROFILE_H

#include "geometry/profile/points.h"
#include "geometry/profile/waves.h"
#include "text/quantity.h"

typedef enum { TG_FIT_AUTO, TG_FIT_FOURIER, TG_FIT_LINES } TgFitKind;
/* Unasked is off, except that heights whose ends do not meet are refused. */
typedef enum { TG_LEVEL_UNASKED, TG_LEVEL_ON, TG_LEVEL_OFF } TgLevelling;

/* Zero is the default of every member. A length without a unit is in that of its column. */
typedef struct {
  TgLength period;
  TgLength clearance;     /* z is a wall's height, whose highest peak comes this near to the other wall */
  TgLength cutoff;        /* the wavelength that the filter halves */
  TgLength tolerance;     /* how far the wall may miss a row */
  double tolerance_share; /* the same as a share of the local gap or the wall's range, whichever is less */
  TgFitKind fit;
  TgLevelling level;
} TgProfileSettings;

/* Points joined by lines, from t = 0 to 1. A repeated t is a vertical step, and so are unequal ends. */
typedef struct {
  size_t count;
  double *t, *z;
} TgPolyline;

/* z at t, which may lie in any period; at a step, on its right. */
double TgPolylineAt(const TgPolyline *line, double t);

/* The wall is offset + waves(t), or offset + the profile's polygon. That is its y for TG_VALUES_Y, and
 * otherwise its gap to a flat wall. */
typedef struct {
  bool is_polygon;
  TgWaves waves;
  double cutoff; /* 0 if there is no filter */
  double offset, smallest, largest;
} TgProfileShape;

/* By what part the fit changes what the rows give when they are joined by lines. */
typedef struct {
  double smallest_gap;
  double flux; /* Reynolds'; NaN if the rows touch the other wall */
} TgFitChange;

/* To read, not to change. */
typedef struct {
  TgProfilePoints points;
  TgProfileValues values;     /* the gap, y, heights, or depths, which are heights upside down */
  TgProfileSettings settings; /* with every length in its column's unit */
  double origin, period;      /* x at t = 0, and the length of t = 1 */
  double tilt;                /* the slope of z that levelling took away */
  size_t fitted;              /* the points within the period */
  TgPolyline rows;            /* those, levelled, and one more if the last falls short of t = 1 */
  double peak;                /* heights are in the rows as their depth below this one */
  double rounding;            /* the step of z's last digit; 0 if z counts as exact */
  TgWaves spectrum;           /* the series that follows the rows, or else their first modes */
  TgPolyline polygon;         /* the rows, thinned; empty unless that is the wall */
  TgProfileShape shape;
  double *residuals; /* [fitted]: the row less the wall */
  double rms_residual;
  size_t worst;         /* the point with the largest residual */
  TgFitChange change;   /* set by TgMeasuredCreate */
  bool is_counted;      /* x only counts the rows, which were spread over the period */
  bool period_is_guess; /* the last row has the first's z, but was not taken for its repeat */
  bool is_smooth;       /* a Fourier series follows the rows */
  bool strays;          /* the wall misses a row by more than the default tolerance */
} TgProfile;

/* A profile with its points alone. The caller destroys it, even after a failure. */
TgStatus TgProfileRead(const TgProfileSource *source, TgProfile **profile);
void TgProfileDestroy(TgProfile *profile);

/* Finds the period, and sets the rows on it. It may be called again. */
TgStatus TgProfileArrange(TgProfile *profile, const TgProfileSource *source, TgProfileSettings settings,
                          TgProfileValues values);

/* Then makes the wall. gaps[i] is the local gap at rows.t[i]. */
TgStatus TgProfileFit(TgProfile *profile, const double *gaps);

/* The shape that a cutoff would give, exactly. Fails if a gap is not positive. */
TgStatus TgProfileRefilter(const TgProfile *profile, double cutoff, TgProfileShape *shape);

/* The caller releases *curve. */
TgStatus TgProfileCurve(const TgProfile *profile, const TgProfileShape *shape, TgCurveRole role,
                        TgPlacement placement, TgCurve **curve);

bool TgProfileIsFlat(const TgProfile *profile);
/* Whether it holds heights or depths, which a clearance places. */
bool TgProfileIsRelief(const TgProfile *profile);

/* The line of the file on which the points start. */
size_t TgProfileFirstLine(const TgProfile *profile);

/* Whether both columns have a known unit; and whether the file gives units that are of no use for eps. */
bool TgProfileHasUnits(const TgProfile *profile);
bool TgProfileUnitsAreUnclear(const TgProfile *profile);

#endif
