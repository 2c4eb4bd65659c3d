/* The points of a measured profile, as a table or two arrays give them. */
#ifndef TG_GEOMETRY_PROFILE_POINTS_H
#define TG_GEOMETRY_PROFILE_POINTS_H

#include "base/status.h"
#include "geometry/profile/point_data.h"

/* A Fourier series needs the second. */
enum { TG_PROFILE_LEAST_CORNERS = 2, TG_PROFILE_LEAST_POINTS = 5 };
/* As many as someone would type. */
enum { TG_FEW_ROWS = 12 };

/* A file, or else arrays. Zero is the default of every member. */
typedef struct {
  const char *path;
  size_t count;
  const double *x, *z;         /* x may be NULL, for even steps over the period; a NaN in z is a dropout */
  const char *columns, *units; /* such as "2,gap" and "mm,um": they say what the file does not */
  const char *encoding, *lines, *dropout; /* the values of -encoding, -data_lines and -dropout */
  TgProfileValues values;                 /* what z is, where no clearance makes it heights */
} TgProfileSource;

/* Clear the points even after a failure. */
TgStatus TgProfilePointsRead(const TgProfileSource *source, TgProfilePoints *points);
void TgProfilePointsClear(TgProfilePoints *points);

/* The greatest z less the least. */
double TgProfileRange(const TgProfilePoints *points);
/* Whether z takes so few values that they must be meant, and cannot be a rounded curve. */
bool TgProfileIsCoarse(const TgProfilePoints *points);

/* Sets x at even steps over the period. */
void TgProfilePointsSpread(TgProfilePoints *points, double period);

/* Puts the file's name, if there is one, and point i's line or place before the last error. */
TgStatus TgProfileBlame(TgStatus status, const TgProfileSource *source, const TgProfilePoints *points,
                        size_t i);

#endif
