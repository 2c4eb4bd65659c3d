/* A row is the true errors of one order at one eps, beside their bounds. */
#ifndef TG_VALIDATE_ROWS_H
#define TG_VALIDATE_ROWS_H

#include "base/range.h"
#include "validate/solve/solution.h"

typedef struct {
  TgOrderErrors errors;
  TgBounds bounds;
  bool enclosed; /* it has intervals; a wall with corners has none */
  TgErrorIntervals intervals;
  double fe_estimate; /* fe_error as the elements alone put it, if intervals have checked it; otherwise 0 or
                         NaN */
} TgCaseRow;

/* For one of the orders that were asked for. Not collective. */
TgStatus TgSolutionRow(const TgSolution *solution, int order, TgCaseRow *row);

/* The row as the elements alone would have it, for a check that must not lean on the intervals. */
TgCaseRow TgRowUnchecked(const TgCaseRow *row);

/* The estimated FE error is under 1%. */
bool TgRowIsTrusted(const TgCaseRow *row);

/* Inside the theorem's range, a trusted error exceeds its bound by more than the FE error can explain. */
bool TgRowViolatesBound(const TgCaseRow *row);

typedef struct {
  int rows, trusted;
  int inside;     /* the theorem's range */
  int tested;     /* trusted, and inside the theorem's range */
  int violations; /* of a bound, among those */
  double largest_error;
  double largest_fe_error;    /* of the trusted rows */
  TgRange ratio, ratio_sharp; /* bound/err_u and bound_sharp/err_u, over the tested rows */
  int norms;                  /* that have an interval: three in a row */
  int enclosed, confirmed;    /* those inside it; and those outside by no more than the elements own up to */
  double widest, furthest;    /* the largest relative width of an interval, and distance outside one */
} TgTally;

TgTally TgTallyEmpty(void);
void TgTallyAdd(TgTally *tally, const TgCaseRow *row);

#endif
