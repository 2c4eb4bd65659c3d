/* The rows of bounds.csv: the paper's bounds, and the intervals that hold the true errors. */
#ifndef TG_VALIDATE_BOUND_COLUMNS_H
#define TG_VALIDATE_BOUND_COLUMNS_H

#include "base/status.h"
#include "text/named.h"
#include "validate/solve/intervals.h"

/* Of one eps. */
typedef struct {
  double eps;
  TgBounds bounds[TG_MAX_ORDER / 2 + 1];
  bool enclosed;
  TgIntervals intervals;        /* its orders are set in any case */
  char remark[TG_MESSAGE_SIZE]; /* why the intervals are wide or missing; otherwise empty */
} TgBoundRows;

/* With digits = 0, intervals that are wide or missing only leave a remark. With digits given, wide ones are
 * TG_INACCURATE, with whole rows, and missing ones are a failure. */
TgStatus TgBoundRowsCompute(TgSeries *series, double eps, int order_count, const int *orders, int digits,
                            TgBoundRows *rows);

/* Appends the columns of the i-th order. */
void TgNameBoundRow(TgNamedRow *row, const TgBoundRows *rows, int i);

/* Appends err_u_lo to err_Q_hi, which are empty for NULL. */
void TgNameIntervals(TgNamedRow *row, const TgErrorIntervals *intervals);

/* Appends Q_lo, Q_hi, dp_lo and dp_hi, likewise. */
void TgNameFlowIntervals(TgNamedRow *row, const TgIntervals *intervals);

#endif
