/* The Stokes problem that fem/ is given: for flow minus series, over the plan's scale.
 *
 * In the paper's variables, with S = eps^(K + 2), psi the term of order K and psi- the one before it, the
 * defect's pressure and the curl w of its velocity satisfy
 *
 *   p_x + w_y = S psi_xxy,    p_y - eps^2 w_x = -S (psi_xyy + psi-_xxx + eps^2 psi_xxx).
 *
 * Each wall has the part of its speed that the series leaves out, and the given dp or flux is zero. With no
 * series, it is the flow.
 */
#ifndef TG_VALIDATE_DEFECT_H
#define TG_VALIDATE_DEFECT_H

#include "expansion/blend.h"
#include "fem/stokes.h"
#include "validate/plan.h"

typedef struct {
  const TgPlan *plan;
  TgBlend *force;
} TgDefect;

/* *problem points to *defect, which points to the plan. Destroy the defect also after a failure. */
TgStatus TgDefectCreate(const TgPlan *plan, TgDefect *defect, TgStokesProblem *problem);
void TgDefectDestroy(TgDefect *defect);

#endif
