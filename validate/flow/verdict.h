/* Whether Reynolds' equation is good enough, and which order is.
 *
 * It judges the flux or else dp, the flux that a travelling wave pumps, the pressure, the drag on a flat wall
 * that slides, and the load if the user has said where the film is at ambient pressure. */
#ifndef TG_VALIDATE_FLOW_VERDICT_H
#define TG_VALIDATE_FLOW_VERDICT_H

#include "text/quantity.h"
#include "validate/flow/cavitation.h"

typedef enum {
  TG_MISSES,
  TG_MEETS,
  TG_UNDECIDED /* the solve's own error, or a cavity, could tip it */
} TgJudgement;

/* All are relative errors, and what is not known is NaN. */
typedef struct {
  double tolerance;
  TgRelativeErrors reynolds; /* NaN too for what is not judged. `drag` is the sliding wall's */
  double worst;              /* the largest of them in size */
  TgJudgement judgement;
  int lowest_order;    /* of those compared, the lowest that surely meets the tolerance; -1 if none does */
  double lowest_worst; /* its largest error */
  int highest_order;   /* that was compared */
  double pumped;       /* Reynolds' error in the flux that a travelling wave pumps */
} TgVerdict;

/* The largest judged error that each cause brings, in size; NaN for a cause that was not looked into. */
typedef struct {
  double shape;      /* Reynolds against Stokes */
  double inertia;    /* Stokes against Navier-Stokes */
  double cavitation; /* Reynolds against the cavitating film */
  int best; /* the model of the flow that was solved for, or the cavitating one if that is further from
               Reynolds */
} TgCauses;

/* The comparison may be empty. */
TgCauses TgCausesOf(const TgComparison *comparison, const TgCavitation *cavitation, const TgChannel *channel);

/* Against the best model. fe_error is the estimated relative error of the flow that was solved for. No order
 * meets the tolerance unless the film stays full. The comparison must not be empty. */
TgVerdict TgJudge(const TgComparison *comparison, const TgCavitation *cavitation, const TgChannel *channel,
                  double fe_error, double tolerance);

/* ---- With no mesh, from the Ritz solve: the part that its intervals guarantee. Not collective ---- */

/* Reynolds' relative errors lie within these. NaN where TgVerdict's are. Load and drag have no interval. */
typedef struct {
  TgInterval Q, dp, p;
  int order; /* the lowest compared at which all three are surely within the tolerance; -1 if there is none */
} TgGuarantee;

typedef struct {
  TgFlowSummary summary;
  TgComparison comparison;
} TgMeshFreeFlow;

/* It takes as many digits as the tolerance needs. If they are out of reach, the summary's fe_error and the
 * intervals are larger, and still true. */
TgStatus TgCompareWithoutMesh(TgSeries *series, double eps, const TgOrders *orders, double tolerance,
                              TgMeshFreeFlow *flow, TgGuarantee *guarantee);

#endif
