#include "validate/columns.h"

#include <math.h>

#include "validate/bound_columns.h"
#include "validate/solution.h"

void TgNameFluxTerm(TgNamedRow *row, int order, TgFluxTerm term)
{
  TgNameInteger(row, "order", order);
  TgNameNumber(row, "Q", term.Q);
  TgNameNumber(row, "Q_error", term.Q_error);
  TgNameNumber(row, "dp", term.dp);
  TgNameNumber(row, "dp_error", term.dp_error);
}

void TgNameSummary(TgNamedRow *row, double eps, const TgSummary *summary)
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

void TgNameCaseRow(TgNamedRow *row, double eps, TgMethod method, const TgCaseRow *values)
{
  TgNameNumber(row, "eps", eps);
  TgNameInteger(row, "order", values->errors.order);
  TgNameNumber(row, "err_u", values->errors.u);
  TgNameNumber(row, "err_omega", values->errors.omega);
  TgNameNumber(row, "err_p", values->errors.p);
  TgNameNumber(row, "err_Q", values->errors.Q);
  TgNameNumber(row, "bound", values->bounds.bound);
  TgNameNumber(row, "bound_p", values->bounds.bound_p);
  TgNameFlag(row, "within_theorem", values->bounds.within_theorem);
  TgNameFlag(row, "trusted", TgRowIsTrusted(values));
  TgNameText(row, "method", TgMethodName(method));
  TgNameNumber(row, "bound_sharp", values->bounds.bound_sharp);
  TgNameNumber(row, "fe_error", values->errors.fe_error);
  TgNameIntervals(row, values->enclosed ? &values->intervals : NULL);
}

static void NameMetres(TgNamedRow *row, double x, double y, TgScales scales, double eps)
{
  if (scales.height == 0) return;
  TgNameNumber(row, "x_m", x * TgUnitInSi(scales, eps, TG_UNIT_X));
  TgNameNumber(row, "y_m", y * TgUnitInSi(scales, eps, TG_UNIT_Y));
}

void TgNameSeparation(TgNamedRow *row, const TgSeparation *point, TgScales scales, double eps)
{
  TgNameText(row, "wall", point->on_top ? "top" : "bottom");
  TgNameText(row, "kind", TgSeparationKind(point));
  TgNameNumber(row, "x", point->x);
  TgNameNumber(row, "y", point->y);
  NameMetres(row, point->x, point->y, scales, eps);
}

void TgNameEddy(TgNamedRow *row, const TgEddy *eddy, TgScales scales, double eps)
{
  TgNameText(row, "turn", TgEddyTurn(eddy));
  TgNameNumber(row, "x", eddy->x);
  TgNameNumber(row, "y", eddy->y);
  TgNameNumber(row, "psi", eddy->psi);
  TgNameNumber(row, "psi_rim", eddy->rim);
  TgNameNumber(row, "x_min", eddy->left);
  TgNameNumber(row, "x_max", eddy->right);
  TgNameNumber(row, "y_min", eddy->low);
  TgNameNumber(row, "y_max", eddy->high);
  NameMetres(row, eddy->x, eddy->y, scales, eps);
}
