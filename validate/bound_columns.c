#include "validate/bound_columns.h"

#include <math.h>
#include <stdio.h>

#include "base/progress.h"
#include "expansion/bounds.h"

TgStatus TgBoundRowsCompute(TgSeries *series, double eps, int order_count, const int *orders, int digits,
                            TgBoundRows *rows)
{
  *rows = (TgBoundRows){.eps = eps};
  TgStatus status = TG_OK;
  for (int i = 0; i < order_count && !status; i++)
    status = TgSeriesBoundsAmong(series, eps, orders[i], orders[order_count - 1], &rows->bounds[i]);
  if (status) return status;
  status = TgSeriesIntervals(series, eps, order_count, orders, digits, &rows->intervals);
  rows->enclosed = status == TG_OK || status == TG_INACCURATE;
  rows->intervals.order_count = order_count;
  for (int i = 0; i < order_count; i++) rows->intervals.errors[i].order = orders[i];
  if (status) (void)snprintf(rows->remark, sizeof rows->remark, "%s", TgLastError());
  /* A failure that was the watcher's is not passed over. */
  return digits || !status ? status : TgProgressPoll();
}

static void NamePair(TgNamedRow *row, const char *lo, const char *hi, const TgInterval *interval)
{
  TgNameNumber(row, lo, interval ? interval->lo : NAN);
  TgNameNumber(row, hi, interval ? interval->hi : NAN);
}

void TgNameIntervals(TgNamedRow *row, const TgErrorIntervals *intervals)
{
  NamePair(row, "err_u_lo", "err_u_hi", intervals ? &intervals->u : NULL);
  NamePair(row, "err_omega_lo", "err_omega_hi", intervals ? &intervals->omega : NULL);
  NamePair(row, "err_p_lo", "err_p_hi", intervals ? &intervals->p : NULL);
  NamePair(row, "err_Q_lo", "err_Q_hi", intervals ? &intervals->Q : NULL);
}

void TgNameFlowIntervals(TgNamedRow *row, const TgIntervals *intervals)
{
  NamePair(row, "Q_lo", "Q_hi", intervals ? &intervals->Q : NULL);
  NamePair(row, "dp_lo", "dp_hi", intervals ? &intervals->dp : NULL);
}

void TgNameBoundRow(TgNamedRow *row, const TgBoundRows *rows, int i)
{
  const TgErrorIntervals *const intervals = &rows->intervals.errors[i];
  TgNameNumber(row, "eps", rows->eps);
  TgNameInteger(row, "order", intervals->order);
  TgNameNumber(row, "bound", rows->bounds[i].bound);
  TgNameNumber(row, "bound_p", rows->bounds[i].bound_p);
  TgNameNumber(row, "bound_sharp", rows->bounds[i].bound_sharp);
  TgNameFlag(row, "within_theorem", rows->bounds[i].within_theorem);
  TgNameIntervals(row, rows->enclosed ? intervals : NULL);
  NamePair(row, "err_dp_lo", "err_dp_hi", rows->enclosed ? &intervals->dp : NULL);
}
