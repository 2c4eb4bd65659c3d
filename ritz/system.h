/* One side's normal equations, factored: each panel is condensed onto its two nodes, and then the ring of
 * nodes is solved. */
#ifndef TG_RITZ_SYSTEM_H
#define TG_RITZ_SYSTEM_H

#include "ritz/arrow.h"
#include "ritz/state.h"

enum { TG_FIELD_BAND = 4, TG_WINDOW = TG_FIELD_BAND + 1 };

/* The misfit that a unit of a field's d-th derivative in t makes: [d][component][mode of its window]. It is
 * weighted so that sums of products are integrals. */
typedef struct {
  TgQuad at[3][2][TG_WINDOW];
} TgStencil;

typedef void (*TgMisfitOnCut)(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);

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
