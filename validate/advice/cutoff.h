/* The cutoff at which a measured wall is no longer too rough. Each is a short round number that has been
 * tried, and is 0 if none up to the period will do. */
#ifndef TG_VALIDATE_ADVICE_CUTOFF_H
#define TG_VALIDATE_ADVICE_CUTOFF_H

#include "geometry/profile/measured.h"
#include "text/quantity.h"
#include "validate/solve/route.h"

typedef struct {
  const TgMeasured *measured;
  TgSeries *series; /* of the wall as it is */
  TgList eps;
  bool eps_is_own; /* it comes from the profile, and so changes with the cutoff */
} TgRoughCase;

/* With this one the theorem covers the smallest eps. */
TgStatus TgCutoffForTheorem(const TgRoughCase *rough, double *cutoff);

typedef struct {
  bool applies;    /* otherwise no mesh is at fault */
  bool is_refused; /* the largest mesh does not fit in memory */
  double cutoff;   /* with which it fits or, if it did before, has at most half the unknowns */
} TgMeshAdvice;

TgMeshAdvice TgCutoffForMesh(const TgRoughCase *rough, const TgSolveSettings *settings, int ranks,
                             bool only_if_refused);

#endif
