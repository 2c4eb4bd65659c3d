/* The paper's recursion (eqn:M:recur), on Taylor jets at the nodes of one panel.
 *
 * The flux terms are an input. With them known, a term at x depends on the walls' jets at x alone.
 */
#ifndef TG_EXPANSION_RECURSION_H
#define TG_EXPANSION_RECURSION_H

#include "expansion/term_rows.h"

typedef struct TgRecursion TgRecursion;

/* Room for the terms k = 0 to max_k, which need jets of length TgRecursionJetLength(max_k). */
TgStatus TgRecursionCreate(int max_k, TgRecursion **recursion);
void TgRecursionDestroy(TgRecursion *recursion);

static inline int TgRecursionJetLength(int max_k)
{
  return 2 * max_k + 5;
}

/* The terms [max_k + 1] of the flow with these wall speeds and the flux terms flux[max_k + 1]. The recursion
 * owns them, and they last until its next run. */
TgPanelTerm *TgRecursionRun(TgRecursion *recursion, const TgPanel *panel, TgSpeeds speeds,
                            const long double *flux);

#endif
