#include "app/batch/review.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "expansion/series.h"
#include "validate/solve/refinement.h"
#include "validate/solve/solution.h"

/* Two releases' bounds agree this well unless one has missed a feature of the wall. */
static const double SAME_BOUND = 1e-6;

/* A smaller error is not worth the work of confirming. */
static const double LEAST_CHECKED = 1e-7;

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

static TgStatus ReviewNorms(const TgCase *item, TgSeries *series, TgOutcome *outcome)
{
  if (TgSeriesIsExact(series)) return TG_OK;
  double claimed = LEAST_CHECKED, refuted = 0;
  for (int i = 0; i < outcome->row_count; i++) claimed = fmax(claimed, outcome->rows[i].errors.fe_error);
  TgIntervals intervals;
  const TgStatus status = TgSeriesIntervals(series, item->eps, outcome->row_count, item->settings.orders,
                                            TgDigitsToVerify(claimed), &intervals);
  if (status && status != TG_INACCURATE) return status;
  bool confirmed = true;
  for (int i = 0; i < outcome->row_count; i++) {
    TgCaseRow *row = &outcome->rows[i];
    const double before = row->errors.fe_error;
    const TgCaseRow worst = {.errors.fe_error = TgVerifyErrors(&intervals.errors[i], &row->errors) - before};
    if (row->errors.fe_error > before) refuted = fmax(refuted, row->errors.fe_error);
    confirmed = confirmed && (TgRowIsTrusted(&worst) || !TgRowIsTrusted(row));
  }
  if (!confirmed)
    Remark(outcome,
           "the intervals are too wide to confirm release 1's norms to 1%; -fresh solves the case again");
  if (refuted == 0) return TG_OK;
  char remark[160];
  snprintf(remark, sizeof remark,
           "release 1's norms lie outside their intervals, so fe_error is raised to %.2g; -fresh solves the "
           "case again",
           refuted);
  Remark(outcome, remark);
  if (item->settings.digits && refuted > TgSettingsTolerance(&item->settings))
    outcome->state = TG_CASE_INACCURATE;
  return TG_OK;
}

void TgReviewOutcome(const TgCase *item, TgSeries *series, TgOutcome *outcome)
{
  TgStatus status = series ? ReviewBounds(item, series, outcome) : TG_FAILED;
  if (!status) status = ReviewNorms(item, series, outcome);
  if (!status) return;
  Remark(outcome, "release 1's result could not be checked");
  Remark(outcome, TgLastError());
}
