#include "validate/pattern_columns.h"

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
