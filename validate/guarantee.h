/* The verdict with no mesh, from the Ritz solve, and the part of it that its intervals guarantee. Not
 * collective. */
#ifndef TG_VALIDATE_GUARANTEE_H
#define TG_VALIDATE_GUARANTEE_H

#include "text/list.h"
#include "text/named.h"
#include "validate/intervals.h"
#include "validate/quantities.h"

/* Reynolds' relative errors lie within these. NaN where TgVerdict's are. Load and drag have no interval. */
typedef struct {
  TgInterval Q, dp, p;
  int order; /* the lowest compared at which all three are surely within the tolerance; -1 if there is none */
} TgGuarantee;

typedef struct {
  TgSummary summary;
  TgComparison comparison;
} TgMeshFreeFlow;

/* It takes as many digits as the tolerance needs. If they are out of reach, the summary's fe_error and the
 * intervals are larger, and still true. */
TgStatus TgCompareWithoutMesh(TgSeries *series, double eps, const TgOrders *orders, double tolerance,
                              TgMeshFreeFlow *flow, TgGuarantee *guarantee);

void TgNameGuarantee(TgNamedRow *row, const TgGuarantee *guarantee);

#endif
