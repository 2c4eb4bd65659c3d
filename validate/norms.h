/* The norms of the flow and of the series' errors. */
#ifndef TG_VALIDATE_NORMS_H
#define TG_VALIDATE_NORMS_H

#include "fem/flow.h"
#include "validate/differences.h"

typedef struct {
  double Q, dp, area;
  double fe_dp;                    /* of the finite-element solution, in its own unit */
  TgFields by_area, by_section;    /* the flow's L2 norms, over the area and over dx ds */
  TgErrors errors[TG_MOST_ORDERS]; /* without fe_error */
  double dp_errors[TG_MOST_ORDERS];
  double p_moments[TG_MOST_ROWS]; /* each row's integral of p x over the area */
} TgNorms;

/* Integrates element by element, and is collective. If flow is NULL, the defect is taken as zero, and each
 * rank integrates the series over its panels. */
TgStatus TgNormsIntegrate(const TgDifferences *differences, const TgFlow *flow, double fe_dp, TgNorms *norms);

#endif
