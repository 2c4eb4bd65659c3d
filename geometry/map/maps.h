/* The walls of a surface from height maps, without dimensions. docs/surfaces.md has the rules for users.
 *
 * Without a clearance, the upper map alone is the gap over a flat wall, and two maps are both y. With one,
 * they are heights from any level, and a wall that is not given is flat. Nothing is filtered, or levelled
 * unasked.
 */
#ifndef TG_GEOMETRY_MAP_MAPS_H
#define TG_GEOMETRY_MAP_MAPS_H

#include "geometry/profile/measured.h"

enum { TG_MAP_MOST_PIXELS = 100000000, TG_MAP_MOST_XML_MEGABYTES = 100 };

/* A file, or else an array. Zero is the default of every member. */
typedef struct {
  const char *path;
  size_t count[2];
  const double *y;                        /* [j * count[0] + i], with x along a row; NaN is a missing point */
  const char *units, *encoding, *dropout; /* the values of those options */
} TgMapSource;

/* Zero is the default of every member. A bare length is in the unit of the heights, of the upper map if there
 * is one. */
typedef struct {
  TgMapSource top, bottom;
  TgLength pixel[2]; /* the second is the first, unless it is given */
  TgLength period;   /* the sample's length along x, in place of the pixel's */
  TgLength height;   /* what y = 1 stands for; by default, the largest gap */
  TgLength clearance;
  TgLevelling level;
  TgTableFrame frame;
  double memory; /* the bytes that reading may take; 0 for no limit */
} TgMapsInput;

typedef struct {
  int count[2];
  double *bottom, *top; /* [j * count[0] + i]; bottom is NULL for y = 0 */
  double eps;           /* 0 if nothing gives the step; the heights are then as they were given */
  double period_z;      /* the sample's length in z over that in x */
  double height_m;      /* what y = 1 stands for; 0 if that is not known */
  size_t missing;       /* the points that were filled, in both maps */
} TgMaps;

/* A message names the file at fault. The caller clears *maps, which is zero after a failure. */
TgStatus TgMapsCreate(const TgMapsInput *input, TgMaps *maps);
void TgMapsClear(TgMaps *maps);

/* The range of sign top - bottom. */
TgRange TgMapsGap(const TgMaps *maps, double sign);

/* A measured channel's own rows, before any fit, as periodic maps of one row in the channel's variables. The
 * first pixel is its first row. Refused unless the rows are evenly spaced and their ends meet. */
TgStatus TgMapsOfRows(const TgMeasured *measured, TgMaps *maps);

/* Whether the file reads as a map, and has too many rows and columns to be a profile. TgLastError stays. */
bool TgIsMapFile(const char *path, const char *encoding, double memory);

#endif
