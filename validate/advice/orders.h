/* Which order meets an absolute tolerance: by the intervals, at any eps, and by the paper's bounds. The
 * tolerance is that of expansion/advice.h. */
#ifndef TG_VALIDATE_ADVICE_ORDERS_H
#define TG_VALIDATE_ADVICE_ORDERS_H

#include "expansion/advice.h"

typedef struct {
  double eps;
  int order;    /* the lowest whose intervals lie within the tolerance, or TG_NO_ORDER */
  double error; /* the upper end of that order's; for none, the least of any. NaN without intervals */
} TgIntervalAdvice;

typedef struct {
  double tolerance;
  double limit;   /* the largest eps of the paper's theorem; 0 if it does not apply */
  int last_order; /* that was examined */
  int count;
  TgOrderAdvice *by_bounds;
  TgIntervalAdvice *by_intervals;
  TgReynoldsAdvice reynolds;
  double reynolds_eps; /* the largest eps found at which order 0's intervals lie within it; NaN for none */
} TgAdvice;

/* Clear *advice also after a failure. */
TgStatus TgAdviceCompute(TgSeries *series, double tolerance, int count, const double *eps, TgAdvice *advice);
void TgAdviceClear(TgAdvice *advice);

#endif
