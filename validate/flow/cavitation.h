/* Whether a film cavitates, and its mass-conserving solution (Jakobsson, Floberg and Olsson). That is a model
 * on Reynolds' level: Stokes has no counterpart. Nothing here is collective, or needs a solve.
 *
 * Reynolds' pressure decides, since the true one is infinite at any corner that sticks into the fluid. */
#ifndef TG_VALIDATE_FLOW_CAVITATION_H
#define TG_VALIDATE_FLOW_CAVITATION_H

#include "validate/flow/quantities.h"

typedef enum { TG_FILM_UNCHECKED, TG_FILM_FULL, TG_FILM_MAY_CAVITATE, TG_FILM_CAVITATES } TgFilmState;

typedef struct {
  TgFilmState state;
  double depth; /* how far the full film falls below ambient; with no ambient place, how far it could */
  /* A film that cavitates has no solution with a given flux, or where dp puts an end below cavitation. */
  bool is_solved;
  TgFlowModel model;
  double share;              /* of the period, that the cavities take */
  TgRelativeErrors reynolds; /* the full film against the model */
} TgCavitation;

static inline bool TgMayHaveCavities(const TgCavitation *cavitation)
{
  return cavitation->state == TG_FILM_MAY_CAVITATE || cavitation->state == TG_FILM_CAVITATES;
}

/* `margin` is the ambient less the cavitation pressure, without dimensions. If only the true flow's pressure
 * on a wall falls that far, the film may cavitate. truth may be NULL. */
TgStatus TgCheckCavitation(TgSeries *series, double margin, const TgQuantities *truth,
                           TgCavitation *cavitation);

/* Of a film that is solved: its pressure, which is Reynolds' at the ambient place, and the share of the gap
 * that the liquid fills, at ascending x from 0 to 1. */
TgStatus TgSampleCavitation(TgSeries *series, double margin, size_t count, const double *x, double *p,
                            double *fill);

#endif
