#include "validate/api/slopes_table.h"

#include "validate/api/arguments.h"
#include "validate/api/result.h"

typedef struct {
  TgSlopeFit fit;
  double last_eps; /* 0 until the order has had a row */
} OrderFit;

TgStatus TgTabulateSlopes(int order, TgSlopes slopes, TgResult **result)
{
  TgNamedRow row = {0};
  TgNameInteger(&row, "order", order);
  TgNameNumber(&row, "slope_u", slopes.slope_u);
  TgNameNumber(&row, "slope_omega", slopes.slope_omega);
  TgNameNumber(&row, "slope_p", slopes.slope_p);
  TgNameInteger(&row, "points", slopes.points);
  TgNameNumber(&row, "min_ratio", slopes.min_ratio);
  TgNameNumber(&row, "min_ratio_root", slopes.min_ratio_root);
  return TgResultAppend(result, &row);
}

static TgStatus AddErrors(const TgResult *errors, OrderFit *fits)
{
  enum { EPS, ORDER, U, OMEGA, P, FE_ERROR, BOUND, COLUMNS };
  static const char *const NAMES[COLUMNS] = {"eps",   "order",    "err_u", "err_omega",
                                             "err_p", "fe_error", "bound"};
  const double *column[COLUMNS] = {NULL};
  size_t rows = 0, width = 0;
  TgStatus status = TgResultSize(errors, &rows, &width);
  for (int i = 0; i < COLUMNS && !status; i++) status = TgResultNumbers(errors, NAMES[i], &column[i]);
  if (status) return status;
  for (size_t i = 0; i < rows; i++) {
    const double eps = column[EPS][i];
    const TgCaseRow row = {.errors = {(int)column[ORDER][i], column[U][i], column[OMEGA][i], column[P][i],
                                      .fe_error = column[FE_ERROR][i]},
                           .bounds.bound = column[BOUND][i]};
    OrderFit *const its = &fits[row.errors.order / 2];
    if (eps <= its->last_eps)
      return TgFail(TG_BAD_INPUT, "slopes need ascending eps, but %g follows %g", eps, its->last_eps);
    its->last_eps = eps;
    if (its->fit.points < TG_SLOPE_POINTS) TgSlopeFitAdd(&its->fit, eps, &row);
  }
  return TG_OK;
}

TgStatus TgFitSlopes(size_t count, const TgResult *const *errors, TgResult **result)
{
  if (result) *result = NULL;
  if (!errors || !result) return TgRefuseNull();
  OrderFit fits[TG_MAX_ORDER / 2 + 1] = {0};
  TgStatus status = TG_OK;
  for (size_t i = 0; i < count && !status; i++)
    status = errors[i] ? AddErrors(errors[i], fits) : TgRefuseNull();
  for (int k = 0; 2 * k <= TG_MAX_ORDER && !status; k++)
    if (fits[k].last_eps > 0) status = TgTabulateSlopes(2 * k, TgSlopeFitResult(&fits[k].fit), result);
  if (!status && !*result) status = TgFail(TG_BAD_INPUT, "slopes need a row of errors, and there is none");
  return TgResultFinish(result, status);
}
