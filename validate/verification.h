/* The elements' norms against the intervals, which share no discretisation with them. */
#ifndef TG_VALIDATE_VERIFICATION_H
#define TG_VALIDATE_VERIFICATION_H

#include "validate/estimate.h"
#include "validate/intervals.h"

/* The digits that intervals need in order to confirm a relative error. */
int TgDigitsToVerify(double error);

/* Corrects the estimate wherever the intervals know better. A norm's true error lies between its distances
 * from the near and the far end of its interval. The estimate becomes the second if it lies outside those
 * two, or if the interval is narrow beside it or beside the tolerance. So no norm is further outside its
 * interval than its estimate says. */
void TgVerify(const TgPlan *plan, const TgIntervals *intervals, double tolerance, const TgNorms *norms,
              TgEstimate *estimate);

/* For norms that were found earlier: raises their fe_error, by the same rule, if the intervals refute it.
 * Returns the largest relative error that the intervals leave possible. */
double TgVerifyErrors(const TgErrorIntervals *intervals, TgErrors *errors);

#endif
