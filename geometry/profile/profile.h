/* A gap from a measured profile: a table of x and either the gap or the height of a rough wall.
 *
 * Data that is smooth and periodic is fitted down to its noise. Any other is levelled, closed and filtered.
 * docs/own-geometry.md states the rules. Lengths here are in the units of the table's columns.
 */
#ifndef TG_GEOMETRY_PROFILE_PROFILE_H
#define TG_GEOMETRY_PROFILE_PROFILE_H

#include "geometry/profile/surface.h"

/* Zero is the default of every member. */
typedef struct {
  const char *columns, *units; /* as for TgProfilePointsRead */
  double period;
  double clearance; /* z is a wall's height, whose highest peak comes this near to the flat wall */
  double cutoff;    /* the wavelength that the filter halves */
} TgProfileSettings;

/* The wall after the filter, as a gap: about offset + sign z, for a levelled z. */
typedef struct {
  double cutoff; /* 0 if there is no filter */
  double offset, sign;
  double smallest, largest;
  double eps; /* the largest gap over the period; as if they had the same unit, unless both are known */
  TgWaves h;  /* the gap over the largest gap */
} TgProfileShape;

/* To read, not to change. */
typedef struct {
  TgProfilePoints points;
  TgSurface wall;
  TgProfileShape shape;
  double clearance;
  double *residuals; /* [points.count]: the data's gap less the fitted one */
  size_t fitted;     /* the points that count: all, unless rough data runs on beyond a given period */
  double rms_residual;
  size_t worst; /* the point with the largest residual */
} TgProfile;

TgStatus TgProfileCreate(const char *path, const TgProfileSettings *settings, TgProfile **profile);
void TgProfileDestroy(TgProfile *profile);

/* The shape that another cutoff would give, exactly. Fails if it is not positive. */
TgStatus TgProfileRefilter(const TgProfile *profile, double cutoff, TgProfileShape *shape);

/* The caller destroys *gap. */
TgStatus TgProfileShapeGap(const TgProfileShape *shape, TgGap **gap);

/* The line of the file on which the points start. */
size_t TgProfileFirstLine(const TgProfile *profile);

/* Whether both columns have a known unit; and whether the file gives units that are of no use for eps. */
bool TgProfileHasUnits(const TgProfile *profile);
bool TgProfileUnitsAreUnclear(const TgProfile *profile);

#endif
