/* Whether Reynolds' equation is good enough, and which order is.
 *
 * It judges the flux or else dp, the pressure, the drag on a flat wall that slides, and the load if the user
 * has said where the film is at ambient pressure. */
#ifndef TG_VALIDATE_VERDICT_H
#define TG_VALIDATE_VERDICT_H

#include "geometry/channel.h"
#include "validate/quantities.h"

typedef enum { TG_MISSES, TG_MEETS, TG_UNDECIDED /* the solve's own error could tip it */ } TgJudgement;

/* All are relative errors, and what is not known is NaN. */
typedef struct {
  double tolerance;
  TgRelativeErrors reynolds; /* NaN too for what is not judged. `drag` is the sliding wall's */
  double worst;              /* the largest of them in size */
  TgJudgement judgement;
  int lowest_order;    /* of those compared, the lowest that surely meets the tolerance; -1 if none does */
  double lowest_worst; /* its largest error */
  int highest_order;   /* that was compared */
} TgVerdict;

/* fe_error is the estimated relative error of the Stokes flow. The comparison must not be empty. */
TgVerdict TgJudge(const TgComparison *comparison, const TgChannel *channel, double fe_error,
                  double tolerance);

#endif
