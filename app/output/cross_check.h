/* The defect method leans on the series being right, and the direct method does not: so they check each
 * other. */
#ifndef TG_REPORTS_CROSS_CHECK_H
#define TG_REPORTS_CROSS_CHECK_H

#include "app/batch/tables.h"

typedef struct {
  int compared;    /* rows whose direct value is trusted */
  int disagreeing; /* those in which a norm differs by more than 3 times the two fe_error, plus 1e-9, relative
                    */
  double worst;    /* the largest difference, over what is allowed */
  double worst_eps;
  int worst_order;
} TgCrossCheck;

/* Both hold the same cases and orders. */
TgCrossCheck TgCrossCheckResults(TgResults results, TgResults direct);

#endif
