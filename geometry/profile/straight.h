/* Finds the straight stretches in a profile's points. */
#ifndef TG_GEOMETRY_PROFILE_STRAIGHT_H
#define TG_GEOMETRY_PROFILE_STRAIGHT_H

#include "geometry/profile/regression.h"

typedef struct {
  double x, z, slope;
} TgLine;

static inline double TgLineAt(TgLine line, double x)
{
  return line.z + line.slope * (x - line.x);
}

/* The least-squares line through the samples first to last. With one x only, it is level. */
TgLine TgFitLine(const TgSamples *samples, size_t first, size_t last);

/* The last sample such that a line from the first passes within the tolerance of all up to it. */
size_t TgStraightUpTo(const TgSamples *samples, size_t first, double tolerance);

/* Rounding puts fewer samples than this exactly in line by chance. */
enum { TG_LONG_STRETCH = 8 };

/* Three or more samples in line. */
typedef struct {
  size_t first, last;
  TgLine line;
} TgStretch;

/* Samples between two stretches are loose. */
typedef struct {
  size_t count;
  TgStretch *stretch;
  double rms; /* of the samples about their lines */
} TgStretches;

/* Finds none unless the samples are, to that tolerance, those of straight pieces that meet in corners, and
 * not those of a curve. A corner must stand out by least_corner too. The caller frees found->stretch. */
TgStatus TgFindStretches(const TgSamples *samples, double tolerance, double least_corner, TgStretches *found);

/* The standard deviation of white noise on the samples, which a few corners do not disturb. */
double TgNoiseOf(const TgSamples *samples);

#endif
