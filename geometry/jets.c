/* Taylor jets of a curve at any x: short ones from its cells' polynomials, long ones from ball arithmetic. */
#include <math.h>

#include "base/arrays.h"
#include "geometry/curve_private.h"

enum { MAX_SHORT_JET = 8 };

static void AddLine(const TgPiece *piece, const arb_t x, slong count, slong precision, arb_ptr jet)
{
  arb_ptr start = _arb_vec_init(4), slope = start + 1, left = start + 2, run = start + 3;
  arb_set_d(start, piece->line[0]);
  arb_set_d(slope, piece->line[1]);
  arb_set_d(left, piece->left);
  arb_set_d(run, piece->right);
  arb_sub(slope, slope, start, precision);
  arb_sub(run, run, left, precision);
  arb_div(slope, slope, run, precision);
  arb_sub(run, x, left, precision);
  arb_addmul(start, slope, run, precision);
  _arb_vec_add(jet, jet, start, FLINT_MIN(count, 2), precision);
  _arb_vec_clear(start, 4);
}

void TgPieceAddLineAndFourier(const TgPiece *piece, const arb_t x, slong count, slong precision, arb_ptr jet)
{
  if (piece->line[0] != 0 || piece->line[1] != 0) AddLine(piece, x, count, precision, jet);
  if (!piece->fourier) return;
  arb_ptr part = _arb_vec_init(count);
  TgFourierJet(piece->fourier, x, count, precision, part);
  _arb_vec_add(jet, jet, part, count, precision);
  _arb_vec_clear(part, count);
}

void TgPieceTaylorBall(const TgPiece *piece, const arb_t x, slong count, slong precision, arb_ptr taylor)
{
  if (piece->formula) TgFormulaJet(piece->formula, x, count, precision, taylor);
  else _arb_vec_zero(taylor, count);
  TgPieceAddLineAndFourier(piece, x, count, precision, taylor);
}

void TgCurveTaylorBall(const TgCurve *curve, const arb_t x, slong count, slong precision, arb_ptr taylor)
{
  if (count < 1) return;
  arb_t reduced;
  arb_init(reduced);
  if (TgCurveIsFlat(curve)) {
    _arb_vec_zero(taylor, count);
    count = 1;
  } else {
    /* A formula is checked on [0, 1] only; the gap is its periodic continuation. */
    if (!arf_is_one(arb_midref(x))) arf_floor(arb_midref(reduced), arb_midref(x));
    arb_sub(reduced, x, reduced, precision);
  }
  const int piece = TgCurvePieceAt(curve, arf_get_d(arb_midref(reduced), ARF_RND_FLOOR));
  TgPieceTaylorBall(&curve->pieces[piece], reduced, count, precision, taylor);
  arb_clear(reduced);
}

static void LongJet(const TgPiece *piece, double x, int count, double *taylor)
{
  arb_ptr jet = _arb_vec_init(count);
  arb_t ball;
  arb_init(ball);
  arb_set_d(ball, piece->degree == 0 ? piece->left : x);
  TgPieceTaylorBall(piece, ball, piece->degree < 2 ? piece->degree + 1 : count,
                    TG_CURVE_PRECISION + 2L * count, jet);
  for (int l = 0; l < count; l++) taylor[l] = arf_get_d(arb_midref(jet + l), ARF_RND_NEAR);
  arb_clear(ball);
  _arb_vec_clear(jet, count);
}

static void ShortJet(const TgPiece *piece, double u, int count, double *taylor)
{
  const int cell = TgFindInterval(piece->cell_count, piece->cell_breaks, u);
  const double left = piece->cell_breaks[cell], radius = (piece->cell_breaks[cell + 1] - left) / 2;
  const double t = (u - (left + radius)) / radius, unit = radius * (piece->right - piece->left);
  double jet[MAX_SHORT_JET] = {0}, scale = 1;
  for (int j = TG_CELL_TERMS - 1; j >= 0; j--) {
    for (int l = MAX_SHORT_JET - 1; l > 0; l--) jet[l] = jet[l] * t + jet[l - 1];
    jet[0] = jet[0] * t + piece->polynomials[cell][j];
  }
  for (int l = 0; l < count; l++, scale /= unit) taylor[l] = jet[l] * scale;
}

/* From the nearer end, so that both ends are exact and a narrow gap keeps its digits. */
double TgPieceLineAt(const TgPiece *piece, double x)
{
  const int end = x - piece->left > piece->right - x;
  const double share = (x - TgPiecePlace(piece, end)) / (piece->right - piece->left);
  return piece->line[end] + (piece->line[1] - piece->line[0]) * share;
}

void TgPieceTaylor(const TgPiece *piece, double x, int count, double *taylor)
{
  const double width = piece->right - piece->left;
  x = x < piece->left ? piece->left : x > piece->right ? piece->right : x;
  if (TgPieceIsLine(piece))
    for (int l = 0; l < count; l++)
      taylor[l] = l == 0 ? TgPieceLineAt(piece, x) : l == 1 ? (piece->line[1] - piece->line[0]) / width : 0;
  else if (count <= MAX_SHORT_JET) ShortJet(piece, (x - piece->left) / width, count, taylor);
  else LongJet(piece, x, count, taylor);
}

void TgCurvePieceTaylor(const TgCurve *curve, int piece, double x, int count, double *taylor)
{
  TgPieceTaylor(&curve->pieces[piece], x, count, taylor);
}

void TgCurveTaylor(const TgCurve *curve, double x, int count, double *taylor)
{
  /* x = 1 becomes x = 0, so that the two ends agree to the bit. */
  x -= floor(x);
  TgCurvePieceTaylor(curve, TgCurvePieceAt(curve, x), x, count, taylor);
}

TgEnclosure TgEnclosureOf(const arb_t ball)
{
  arf_t lower, upper;
  arf_init(lower);
  arf_init(upper);
  arb_get_interval_arf(lower, upper, ball, TG_CURVE_PRECISION);
  const TgEnclosure enclosure = {arf_get_d(arb_midref(ball), ARF_RND_NEAR), arf_get_d(lower, ARF_RND_FLOOR),
                                 arf_get_d(upper, ARF_RND_CEIL)};
  arf_clear(lower);
  arf_clear(upper);
  return enclosure;
}
