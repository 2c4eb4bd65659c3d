/* What the rows of errors.csv say together: whether the bounds and the intervals hold, and how the errors
 * fall. A row is the true errors of one order at one eps, beside their bounds. */
#ifndef TG_STUDY_PAPER_ROWS_H
#define TG_STUDY_PAPER_ROWS_H

#include "text/arrays.h"
#include "text/result.h"

/* The norms, in the order in which they are listed below: "err_u", "err_omega" and "err_p". */
enum { TG_NORMS = 3 };

/* A row is trusted if its estimated FE error is under this. */
#define TG_TRUSTED_ERROR 0.01
bool TgIsTrusted(const TgResult *errors, size_t row);

/* Inside the theorem's range, a trusted error exceeds its bound by more than the FE error can explain. */
bool TgViolatesBound(const TgResult *errors, size_t row);

/* first <= row < end. */
typedef struct {
  const TgResult *table;
  size_t first, end;
} TgRows;

TgRows TgAllRows(const TgResult *table);

/* Those from `first` on that have the same "case". */
TgRows TgRowsOfCase(const TgResult *table, size_t first);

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
} TgRowTally;

TgRowTally TgTallyRows(TgRows rows);

/* A least-squares line of log error on log eps, and a point on it. NaN if it is not determined. */
typedef struct {
  double slope, eps, error;
} TgLogLine;

/* As many as slopes.csv is fitted to. */
enum { TG_FITTED_POINTS = 10 };

/* What the points do not determine is NaN. */
typedef struct {
  int points;
  TgLogLine lines[TG_NORMS];
  double min_ratio, max_ratio; /* of bound/err_u */
  double min_ratio_root;       /* of degree order + 2 */
  double largest_fe_error;
} TgOrderFit;

/* Of the first trusted rows of that order. */
TgOrderFit TgFitOrder(TgRows rows, int order, int most_points);

/* The defect method leans on the series being right, and the direct method does not: so they check each
 * other. */
typedef struct {
  int compared;    /* rows whose direct value is trusted */
  int disagreeing; /* those in which a norm differs by over 3 times their own estimates, plus 1e-9, relative
                    */
  double worst;    /* the largest difference, over what is allowed */
  size_t worst_row;
} TgCrossCheck;

/* The two tables have the same eps and order in each row. */
TgCrossCheck TgCheckAgainstDirect(const TgResult *errors, const TgResult *direct);

#endif
