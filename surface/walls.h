/* The walls as the solve sees them: surveyed, interpolated, rounded, and in true lengths. */
#ifndef TG_SURFACE_WALLS_H
#define TG_SURFACE_WALLS_H

#include "surface/surface.h"

/* Four points, in neighbouring cells along x. It may start at any double. */
enum { TG_LANES = 4 };
typedef double TgLanes __attribute__((vector_size(TG_LANES * sizeof(double)), aligned(8), may_alias));

/* The gap h and the surface midway between the walls. Lengths are in heights. */
typedef struct {
  TgLanes h, inverse, h_d[2], h_dd[3]; /* d is x, z; dd is xx, xz, zz */
  TgLanes mid, mid_d[2], mid_dd[3];
} TgFilmGap;

typedef struct {
  bool varies[2];
  double waves[2];  /* how many typical waves of the walls' slope lie along the sample */
  double panels[2]; /* so many Gauss rules along the sample miss no feature */
  double slope[2];  /* of the gap, or of the walls if they have kinks: the rms derivative in x and in z */
  double mean_gap, least_gap, contact;
  /* Unit vectors that span the directions in which a path is open. If there are two, they are x and z. */
  int directions;
  double direction[2][2];
} TgFilmSurvey;

typedef struct {
  TgSurfaceProblem problem;
  TgFilmSurvey survey;
  double *splines[2]; /* the coefficients of the maps' bottom and top, or NULL for y = 0 */
  double rounding;
  bool has_floor; /* the gap is kept above the rounding */
} TgFilmWalls;

/* Checks the problem, and fills in all of the survey but the directions. It takes one pass over a map. */
TgStatus TgFilmSurveyWalls(const TgSurfaceProblem *problem, TgFilmSurvey *survey);
TgStatus TgFilmFindPaths(TgFilmWalls *walls);

/* A gap that closes to 1% of its mean is rounded like one in contact, unless that would spoil the drag, or
 * all the flow must pass there. */
static inline bool TgFilmNeedsFloor(const TgFilmWalls *walls, double h)
{
  const TgFilmSurvey *const survey = &walls->survey;
  const bool may_round =
      walls->problem.slider == TG_SURFACE_AT_REST && survey->varies[0] && survey->varies[1];
  return h <= (may_round ? 0.01 * survey->mean_gap : 0);
}

/* Finds the splines. The caller destroys the walls, also after a failure. */
TgStatus TgFilmWallsInterpolate(TgFilmWalls *walls);
void TgFilmWallsDestroy(TgFilmWalls *walls);

/* The walls as they were given, but for the rounding of kinks. */
TgStatus TgFilmWallsJets(const TgFilmWalls *walls, TgSurfacePoints points, double rounding,
                         TgSurfaceJet *bottom, TgSurfaceJet *top);

/* The shares of h^3 that the rounding has added and taken. Both walls may have moved, so both may count. */
typedef struct {
  TgLanes added, taken;
} TgFilmShift;

/* The rounded walls, at points whose count[0] is a multiple of TG_LANES. shift may be NULL. TG_INACCURATE
 * says that the gap needs a floor and has none: the survey missed that spot. */
TgStatus TgFilmWallsSample(const TgFilmWalls *walls, TgSurfacePoints points, TgFilmGap *gap,
                           TgFilmShift *shift);

enum { TG_MOST_TAPS = 7 };

/* weights[d][i] is the d-th derivative of the i-th uniform B-spline that is not zero in a cell, at 0 <= t
 * <= 1. An even degree makes number degree/2 the one that is centred on the cell. */
void TgFilmSplineWeights(int degree, double t, double weights[3][TG_MOST_TAPS]);

/* Which of `count` cells the index i stands for, outside them too. *is_image says that it is seen in a
 * mirror. */
static inline int TgFilmFold(int i, int count, bool mirrored, bool *is_image)
{
  const int period = mirrored ? 2 * count : count, folded = (i % period + period) % period;
  *is_image = folded >= count;
  return *is_image ? period - 1 - folded : folded;
}

#endif
