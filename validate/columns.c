#include "validate/columns.h"

#include <math.h>

#include "validate/bound_columns.h"
#include "validate/solve/solution.h"

void TgNameFluxTerm(TgNamedRow *row, int order, TgFluxTerm term)
{
  TgNameInteger(row, "order", order);
  TgNameNumber(row, "Q", term.Q);
  TgNameNumber(row, "Q_error", term.Q_error);
  TgNameNumber(row, "dp", term.dp);
  TgNameNumber(row, "dp_error", term.dp_error);
}

void TgNameFields(TgNamedRow *row, const TgChannel *channel, double x, double s, int order, TgFields fields)
{
  double b, h;
  TgChannelTaylor(channel, x, 1, &b, &h);
  TgNameNumber(row, "x", x);
  TgNameNumber(row, "s", s);
  TgNameNumber(row, "y", b + s * h);
  if (order >= 0) TgNameInteger(row, "order", order);
  TgNameNumber(row, "u", fields.u);
  TgNameNumber(row, "v", fields.v);
  TgNameNumber(row, "omega", fields.omega);
  TgNameNumber(row, "p", fields.p);
}

void TgNameSummary(TgNamedRow *row, double eps, const TgFlowSummary *summary)
{
  TgNameNumber(row, "eps", eps);
  TgNameNumber(row, "Q", summary->Q);
  TgNameNumber(row, "omega_norm", summary->omega_norm);
  TgNameNumber(row, "p_norm", summary->p_norm);
  TgNameNumber(row, "shear_bottom", summary->shear_bottom);
  TgNameNumber(row, "flux_spread", summary->flux_spread);
  TgNameNumber(row, "fe_error", summary->fe_error);
  TgNameText(row, "method", TgMethodName(summary->method));
  TgNameInteger(row, "series_order", summary->series_order < 0 ? (double)NAN : summary->series_order);
  TgNameInteger(row, "across", summary->across);
  TgNameInteger(row, "along", summary->along);
  TgNameInteger(row, "unknowns", (double)summary->unknowns);
  TgNameInteger(row, "iterations", summary->iterations);
  TgNameNumber(row, "seconds", summary->seconds);
}

void TgNameNorms(TgNamedRow *row, const TgOrderErrors *errors)
{
  TgNameInteger(row, "order", errors->order);
  TgNameNumber(row, "err_u", errors->u);
  TgNameNumber(row, "err_omega", errors->omega);
  TgNameNumber(row, "err_p", errors->p);
  TgNameNumber(row, "err_Q", errors->Q);
}

void TgNameCaseRow(TgNamedRow *row, double eps, TgMethod method, const TgCaseRow *values)
{
  TgNameNumber(row, "eps", eps);
  TgNameNorms(row, &values->errors);
  TgNameNumber(row, "bound", values->bounds.bound);
  TgNameNumber(row, "bound_p", values->bounds.bound_p);
  TgNameFlag(row, "within_theorem", values->bounds.within_theorem);
  TgNameFlag(row, "trusted", TgRowIsTrusted(values));
  TgNameText(row, "method", TgMethodName(method));
  TgNameNumber(row, "bound_sharp", values->bounds.bound_sharp);
  TgNameNumber(row, "fe_error", values->errors.fe_error);
  TgNameIntervals(row, values->enclosed ? &values->intervals : NULL);
  TgNameNumber(row, "fe_estimate", values->fe_estimate > 0 ? values->fe_estimate : NAN);
}
