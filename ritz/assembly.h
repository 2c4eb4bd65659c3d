/* One panel's part in a side's normal equations. A field couples only with the four before and after it. */
#ifndef TG_RITZ_ASSEMBLY_H
#define TG_RITZ_ASSEMBLY_H

#include "ritz/arrow.h"
#include "ritz/state.h"

enum { TG_FIELD_BAND = 4, TG_WINDOW = TG_FIELD_BAND + 1 };

/* The misfit that a unit of a field's d-th derivative in t makes: [d][component][mode of its window]. It is
 * weighted so that sums of products are integrals. */
typedef struct {
  TgQuad at[3][2][TG_WINDOW];
} TgStencil;

/* The length of a panel's stencils, which are [cut of the solving rule][field]. */
size_t TgStencilCount(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side);
void TgStencilsFill(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side, TgStencil *stencils);

/* The arrow's blocks are the inner shapes of TG_FIELD_BAND fields each, and its border is the node shapes. It
 * must start as zeros. Its diagonal is multiplied by 1 + shift. */
void TgAssembleMatrix(const TgRitz *ritz, const TgStencil *stencils, double shift, const TgArrow *arrow);

typedef void (*TgMisfitOnCut)(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);

/* The panel's right side, for the step that most reduces this misfit. */
void TgAssembleDescent(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side, const TgStencil *stencils,
                       TgMisfitOnCut misfit, double *descent);

#endif
