/* Release 1 vouched for some wrong numbers. A case of its is checked once, with no finite elements, before it
 * is vouched for again. */
#ifndef TG_APP_BATCH_REVIEW_H
#define TG_APP_BATCH_REVIEW_H

#include "app/batch/case.h"

/* Corrects the bounds and raises fe_error where they are wrong. The outcome's message then says so. */
void TgReviewOutcome(const TgCase *item, TgSeries *series, TgOutcome *outcome);

#endif
