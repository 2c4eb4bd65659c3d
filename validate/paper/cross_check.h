/* The defect method leans on the series being right, and the direct method does not: so they check each
 * other. */
#ifndef TG_VALIDATE_PAPER_CROSS_CHECK_H
#define TG_VALIDATE_PAPER_CROSS_CHECK_H

#include "validate/rows.h"

typedef struct {
  int compared;    /* rows whose direct value is trusted */
  int disagreeing; /* those in which a norm differs by more than 3 times their own estimates, plus 1e-9,
                    * relative
                    */
  double worst;    /* the largest difference, over what is allowed */
  double worst_eps;
  int worst_order;
} TgCrossCheck;

/* Adds a row, and that of the direct solve at the same eps and order. Start from {0}. */
void TgCrossCheckAdd(TgCrossCheck *check, double eps, const TgCaseRow *row, const TgCaseRow *direct);

#endif
