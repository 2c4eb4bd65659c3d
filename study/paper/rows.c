#include "study/paper/rows.h"

#include "text/words.h"

#include <string.h>

/* An estimate is honest if the truth is within this many times it. */
static const double ESTIMATE_SLACK = 3;

static const char *const norms[TG_NORMS] = {"err_u", "err_omega", "err_p"};

bool TgIsTrusted(const TgResult *errors, size_t row)
{
  return TgCell(errors, "fe_error", row) < TG_TRUSTED_ERROR;
}

static bool IsInside(const TgResult *errors, size_t row)
{
  return TgCell(errors, "within_theorem", row) == 1;
}

bool TgViolatesBound(const TgResult *errors, size_t row)
{
  const double slack = 1 + ESTIMATE_SLACK * TgCell(errors, "fe_error", row) + 1e-9;
  const double largest = fmax(fmax(TgCell(errors, "err_u", row), TgCell(errors, "err_omega", row)),
                              sqrt(3) * fabs(TgCell(errors, "err_Q", row)));
  const double bound = fmin(TgCell(errors, "bound", row), TgCell(errors, "bound_sharp", row));
  return IsInside(errors, row) && TgIsTrusted(errors, row) &&
         (largest > slack * bound || TgCell(errors, "err_p", row) > slack * TgCell(errors, "bound_p", row));
}

TgRows TgAllRows(const TgResult *table)
{
  return (TgRows){table, 0, TgRowCount(table)};
}

TgRows TgRowsOfCase(const TgResult *table, size_t first)
{
  size_t end = first;
  while (end < TgRowCount(table) && !strcmp(TgCellText(table, "case", end), TgCellText(table, "case", first)))
    end++;
  return (TgRows){table, first, end};
}

/* fe_error as the elements alone put it, for a check that must not lean on the intervals. */
static double UncheckedError(const TgResult *errors, size_t row)
{
  const double estimate = TgCell(errors, "fe_estimate", row);
  return estimate > 0 ? estimate : TgCell(errors, "fe_error", row);
}

/* ---- The tally ---- */

static void TallyInterval(TgRowTally *tally, const TgResult *errors, size_t row, const char *name)
{
  const double norm = TgCell(errors, name, row), lo = TgCell(errors, TgPhraseOf("%s_lo", name).text, row),
               hi = TgCell(errors, TgPhraseOf("%s_hi", name).text, row);
  if (isnan(hi)) return;
  const double allowed = fmin(TgCell(errors, "fe_error", row), ESTIMATE_SLACK * UncheckedError(errors, row));
  const double outside = fmax(lo - norm, norm - hi);
  tally->norms++;
  tally->enclosed += outside <= 0;
  tally->confirmed += outside <= allowed * norm;
  if (hi == 0) return;
  tally->widest = fmax(tally->widest, 1 - lo / hi);
  tally->furthest = fmax(tally->furthest, outside / hi);
}

TgRowTally TgTallyRows(TgRows rows)
{
  const TgResult *errors = rows.table;
  TgRowTally tally = {.ratio = TgRangeEmpty(), .ratio_sharp = TgRangeEmpty()};
  for (size_t row = rows.first; row < rows.end; row++) {
    tally.rows++;
    tally.inside += IsInside(errors, row);
    tally.violations += TgViolatesBound(errors, row);
    for (int i = 0; i < TG_NORMS; i++) {
      tally.largest_error = fmax(tally.largest_error, TgCell(errors, norms[i], row));
      TallyInterval(&tally, errors, row, norms[i]);
    }
    if (!TgIsTrusted(errors, row)) continue;
    tally.trusted++;
    tally.largest_fe_error = fmax(tally.largest_fe_error, TgCell(errors, "fe_error", row));
    if (!IsInside(errors, row)) continue;
    tally.tested++;
    TgRangeAddPositive(&tally.ratio, TgCell(errors, "bound", row) / TgCell(errors, "err_u", row));
    TgRangeAddPositive(&tally.ratio_sharp, TgCell(errors, "bound_sharp", row) / TgCell(errors, "err_u", row));
  }
  return tally;
}

/* ---- The slopes ---- */

/* Of a least-squares line, updated point by point in Welford's manner. */
typedef struct {
  int count;
  double mean_x, mean_y, xx, xy;
} Sums;

static void AddPoint(Sums *sums, double eps, double error)
{
  if (error <= 0) return;
  const double x = log(eps), y = log(error), dx = x - sums->mean_x;
  sums->count++;
  sums->mean_x += dx / sums->count;
  sums->mean_y += (y - sums->mean_y) / sums->count;
  sums->xx += dx * (x - sums->mean_x);
  sums->xy += dx * (y - sums->mean_y);
}

TgOrderFit TgFitOrder(TgRows rows, int order, int most_points)
{
  const TgResult *errors = rows.table;
  TgOrderFit fit = {.min_ratio = NAN, .max_ratio = NAN};
  Sums sums[TG_NORMS] = {{0}};
  for (size_t row = rows.first; row < rows.end && fit.points < most_points; row++) {
    if (TgCell(errors, "order", row) != order || !TgIsTrusted(errors, row)) continue;
    fit.points++;
    fit.largest_fe_error = fmax(fit.largest_fe_error, TgCell(errors, "fe_error", row));
    for (int i = 0; i < TG_NORMS; i++)
      AddPoint(&sums[i], TgCell(errors, "eps", row), TgCell(errors, norms[i], row));
    const double error = TgCell(errors, "err_u", row),
                 ratio = error > 0 ? TgCell(errors, "bound", row) / error : NAN;
    fit.min_ratio = fmin(fit.min_ratio, ratio);
    fit.max_ratio = fmax(fit.max_ratio, ratio);
  }
  for (int i = 0; i < TG_NORMS; i++)
    fit.lines[i] =
        (TgLogLine){sums[i].xx > 0 ? sums[i].xy / sums[i].xx : NAN, exp(sums[i].mean_x), exp(sums[i].mean_y)};
  fit.min_ratio_root = pow(fit.min_ratio, 1.0 / (order + 2));
  return fit;
}

/* ---- The cross-check ---- */

TgCrossCheck TgCheckAgainstDirect(const TgResult *errors, const TgResult *direct)
{
  TgCrossCheck check = {0};
  for (size_t row = 0; row < TgRowCount(direct); row++) {
    /* The intervals start from the series too, so a wrong term would only make them excuse the difference. */
    if (!(UncheckedError(direct, row) < TG_TRUSTED_ERROR)) continue;
    double difference = 0;
    for (int i = 0; i < TG_NORMS; i++) {
      const double a = TgCell(errors, norms[i], row), b = TgCell(direct, norms[i], row);
      if (a != b) difference = fmax(difference, fabs(a - b) / fmax(a, b));
    }
    const double share =
        difference / (ESTIMATE_SLACK * (UncheckedError(errors, row) + UncheckedError(direct, row)) + 1e-9);
    check.compared++;
    check.disagreeing += share > 1;
    if (share <= check.worst) continue;
    check.worst = share;
    check.worst_row = row;
  }
  return check;
}
