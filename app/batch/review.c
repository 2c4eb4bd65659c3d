#include "app/batch/review.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Two releases' bounds agree this well unless one has missed a feature of the wall. */
static const double SAME_BOUND = 1e-6;

static void Remark(TgOutcome *outcome, const char *remark)
{
  const size_t used = strlen(outcome->message);
  snprintf(outcome->message + used, sizeof outcome->message - used, "%s%s", used ? "; " : "", remark);
}

static bool Agree(double stored, double fresh)
{
  return stored == fresh || fabs(stored - fresh) <= SAME_BOUND * fresh;
}

static TgStatus ReviewBounds(const TgCase *item, TgSeries *series, TgOutcome *outcome)
{
  bool corrected = false;
  for (TgCaseRow *row = outcome->rows; row < outcome->rows + outcome->row_count; row++) {
    TgBounds fresh;
    const TgStatus status = TgSeriesBounds(series, item->eps, row->errors.order, &fresh);
    if (status) return status;
    if (row->bounds.within_theorem == fresh.within_theorem && Agree(row->bounds.bound, fresh.bound) &&
        Agree(row->bounds.bound_sharp, fresh.bound_sharp) && Agree(row->bounds.bound_p, fresh.bound_p))
      continue;
    row->bounds = fresh;
    corrected = true;
  }
  if (corrected) Remark(outcome, "release 1's bounds or within_theorem were wrong, and are corrected");
  return TG_OK;
}

void TgReviewOutcome(const TgCase *item, TgSeries *series, TgOutcome *outcome)
{
  const TgStatus status = series ? ReviewBounds(item, series, outcome) : TG_FAILED;
  if (!status) return;
  Remark(outcome, "release 1's result could not be checked");
  Remark(outcome, TgLastError());
}
