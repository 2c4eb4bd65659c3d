/* One side's normal equations, factored: each panel is condensed onto its two nodes, and then the ring of
 * nodes is solved. */
#ifndef TG_RITZ_SYSTEM_H
#define TG_RITZ_SYSTEM_H

#include "ritz/assembly.h"

typedef struct {
  const TgRitz *ritz;
  TgSide side;
  TgArrow *panels, ring;
  TgStencil **stencils; /* of each panel */
  TgArrowBlock *blocks;
  double *ring_vector;
} TgSystem;

/* About the bytes that a solve takes for one panel. */
double TgSystemPanelBytes(const TgRitz *ritz, int degree);

/* The factors lie in ritz->factors, until the next call. Destroy the system also after a failure. */
TgStatus TgSystemCreate(TgRitz *ritz, TgSide side, TgSystem *system);
void TgSystemDestroy(TgSystem *system);

/* The change in the side's unknowns that most reduces this misfit. Returns the norm of what it removes. */
double TgSystemStep(const TgSystem *system, TgMisfitOnCut misfit, double *step);

#endif
