/* A Ritz solve, started from the series and refined until the wanted intervals are narrow enough. */
#ifndef TG_VALIDATE_ENCLOSURE_H
#define TG_VALIDATE_ENCLOSURE_H

#include "ritz/ritz.h"
#include "validate/error_intervals.h"

typedef struct {
  TgSeries *series;
  double eps;
  int order_count;
  const int *orders;
  int first_wanted; /* the orders before this one get a few digits, whatever the goal */
  TgGoal goal;
  int digits; /* of an error's interval, from end to end; or of the flow's fields, from the middle */
} TgEnclosureRequest;

typedef struct {
  TgRitz *ritz;
  int start_order;
  double height; /* of the gap, at its largest */
  TgRitzRow rows[TG_RITZ_MOST_ROWS];
  long double radii[TG_RITZ_MOST_ROWS][TG_RITZ_MEASURES]; /* the true measure is this near the row's value */
} TgEnclosedFlow;

/* TG_BAD_INPUT, with the reason, for a channel that has no enclosure. */
TgStatus TgEnclosureCheck(const TgSeries *series);

/* All of *flow holds also on TG_INACCURATE. The caller destroys flow->ritz, also after a failure. */
TgStatus TgEncloseFlow(const TgEnclosureRequest *request, TgEnclosedFlow *flow);

/* The largest radius over its value: of the flow's four fields in row 0, and of the three norms in others. */
double TgEnclosedError(const TgEnclosedFlow *flow, int row);

void TgEnclosedIntervals(const TgEnclosedFlow *flow, int order_count, const int *orders,
                         TgIntervals *intervals);

#endif
