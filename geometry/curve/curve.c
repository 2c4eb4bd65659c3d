/* What a finished curve tells: its pieces, its Taylor jets, and its joints. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/legendre.h"
#include "geometry/curve/piece.h"
#include "text/arrays.h"
#include "text/status.h"

void TgPieceClear(TgPiece *piece)
{
  TgFormulaDestroy(piece->formula);
  free(piece->cell_breaks);
  free(piece->polynomials);
  *piece = (TgPiece){.role = piece->role, .left = piece->left, .right = piece->right};
}

const TgCurve *TgCurveRetain(const TgCurve *curve)
{
  if (curve) atomic_fetch_add(&((TgCurve *)curve)->references, 1);
  return curve;
}

void TgCurveRelease(const TgCurve *curve)
{
  TgCurve *const last = (TgCurve *)curve;
  if (!last || atomic_fetch_sub(&last->references, 1) > 1) return;
  for (int i = 0; i < last->piece_count; i++) TgPieceClear(&last->pieces[i]);
  TgFourierRelease(last->fourier);
  free(last->text);
  flint_free(last->pieces);
  flint_free(last->breaks);
  flint_free(last->span_breaks);
  flint_free(last);
}

void TgGapDestroy(TgGap *gap)
{
  TgCurveRelease(gap);
}

bool TgCurveIsFlat(const TgCurve *curve)
{
  return !curve->has_corners && curve->pieces->degree == 0;
}

const char *TgCurveFormula(const TgCurve *curve)
{
  return curve->text;
}

TgEnclosure TgCurveMinimum(const TgCurve *curve)
{
  return curve->minimum;
}

TgEnclosure TgCurveMaximum(const TgCurve *curve)
{
  return curve->maximum;
}

bool TgCurveHasCorners(const TgCurve *curve)
{
  return curve && curve->has_corners;
}

int TgCurveBreaks(const TgCurve *curve, const double **breaks)
{
  *breaks = curve->breaks;
  return curve->piece_count;
}

int TgCurvePieceAt(const TgCurve *curve, double x)
{
  return TgFindInterval(curve->piece_count, curve->breaks, x);
}

int TgCurveSpans(const TgCurve *curve, const double **breaks)
{
  *breaks = curve->span_breaks;
  return curve->span_count;
}

/* ---- Jets ----
 *
 * Taylor jets of a curve at any x: short ones from its cells' polynomials, long ones from ball arithmetic. */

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

/* In a narrow gap the modes cancel, and the table then leaves too few digits. A long series makes do with 13,
 * since its exact jets are so dear. */
void TgPieceAddLineAndFourier(const TgPiece *piece, const arb_t x, slong count, slong precision,
                              bool is_rough, arb_ptr jet)
{
  if (piece->line[0] != 0 || piece->line[1] != 0) AddLine(piece, x, count, precision, jet);
  if (!piece->fourier) return;
  arb_ptr part = _arb_vec_init(count + 1), height = part + count;
  is_rough &= count <= TG_FOURIER_ORDERS;
  if (is_rough) TgFourierRoughJet(piece->fourier, x, count, part);
  arb_add(height, jet, part, precision);
  const int least_bits = piece->fourier->modes > 64 ? 43 : 48;
  if (!is_rough || (piece->role == TG_CURVE_GAP && arb_rel_accuracy_bits(height) < least_bits))
    TgFourierJet(piece->fourier, x, count, precision, part);
  _arb_vec_add(jet, jet, part, count, precision);
  _arb_vec_clear(part, count + 1);
}

static void TaylorBall(const TgPiece *piece, const arb_t x, slong count, slong precision, bool is_rough,
                       arb_ptr taylor)
{
  if (piece->formula) TgFormulaJet(piece->formula, x, count, precision, taylor);
  else _arb_vec_zero(taylor, count);
  TgPieceAddLineAndFourier(piece, x, count, precision, is_rough, taylor);
}

void TgCurveJet(const TgCurve *curve, const arb_t x, slong count, slong precision, bool is_rough,
                arb_ptr taylor)
{
  if (count < 1) return;
  TG_LOCAL(arb, reduced);
  if (TgCurveIsFlat(curve)) {
    _arb_vec_zero(taylor, count);
    count = 1;
  } else {
    /* A formula is checked on [0, 1] only; the gap is its periodic continuation. */
    if (!arf_is_one(arb_midref(x))) arf_floor(arb_midref(reduced), arb_midref(x));
    arb_sub(reduced, x, reduced, precision);
  }
  const int piece = TgCurvePieceAt(curve, arf_get_d(arb_midref(reduced), ARF_RND_FLOOR));
  TaylorBall(&curve->pieces[piece], reduced, count, precision, is_rough, taylor);
}

static void LongJet(const TgPiece *piece, double x, int count, double *taylor)
{
  arb_ptr jet = _arb_vec_init(count);
  TG_LOCAL(arb, ball);
  arb_set_d(ball, piece->degree == 0 ? piece->left : x);
  TaylorBall(piece, ball, piece->degree < 2 ? piece->degree + 1 : count, TG_CURVE_PRECISION + 2L * count,
             false, jet);
  for (int l = 0; l < count; l++) taylor[l] = arf_get_d(arb_midref(jet + l), ARF_RND_NEAR);
  _arb_vec_clear(jet, count);
}

static void ShortJet(const TgPiece *piece, double u, int count, double *taylor)
{
  const int cell = TgFindInterval(piece->cell_count, piece->cell_breaks, u);
  const double left = piece->cell_breaks[cell], radius = (piece->cell_breaks[cell + 1] - left) / 2;
  const double t = (u - (left + radius)) / radius, unit = radius * (piece->right - piece->left);
  double jet[TG_SHORT_JET] = {0}, scale = 1;
  for (int j = TG_CELL_TERMS - 1; j >= 0; j--) {
    for (int l = TG_SHORT_JET - 1; l > 0; l--) jet[l] = jet[l] * t + jet[l - 1];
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
  else if (count <= TG_SHORT_JET) ShortJet(piece, (x - piece->left) / width, count, taylor);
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

/* ---- Joints ---- */

/* Smaller jumps, as shares of the heights and of the slopes, are ignored, as at a smooth formula's seam. */
static const double LEAST_STEP = 1e-12, LEAST_KINK = 1e-9;

/* How far round-off in its heights can tilt a piece. */
static double SlopeRoundOff(const TgCurve *curve, const TgPiece *piece)
{
  const bool has_line = piece->line[0] != piece->line[1];
  return has_line ? TG_HEIGHT_ROUND_OFF * curve->size / (piece->right - piece->left) : 0;
}

TgJoint TgCurveJoint(const TgCurve *curve, int i)
{
  const int count = curve->piece_count;
  const TgPiece *const before = &curve->pieces[(i + count - 1) % count], *const after =
                                                                             &curve->pieces[i % count];
  double left[2], right[2];
  TgPieceTaylor(before, before->right, 2, left);
  TgPieceTaylor(after, after->left, 2, right);
  TgJoint joint = {TG_JOINT_TANGENT, curve->breaks[i], {right[0], right[0]}, {left[1], right[1]}};
  if (!curve->has_corners) return joint;
  const double slopes = fabs(left[1]) + fabs(right[1]), range = curve->maximum.value - curve->minimum.value;
  /* Steep pieces part a little where their break is rounded. */
  const double parting = fmin(TG_SAME_PLACE * slopes, LEAST_KINK * curve->size);
  const double tilt = SlopeRoundOff(curve, before) + SlopeRoundOff(curve, after);
  if (fabs(left[0] - right[0]) > LEAST_STEP * curve->size + parting) {
    joint.kind = TG_JOINT_STEP;
    joint.y[0] = left[0];
  } else if (fabs(left[1] - right[1]) > LEAST_KINK * (slopes + range) + tilt) joint.kind = TG_JOINT_KINK;
  return joint;
}

/* Headings are angles from the x axis. A turn to the left narrows the fluid above. */
static double FluidAngle(TgFluidSide side, double heading_in, double heading_out)
{
  return side == TG_FLUID_ABOVE ? TG_PI - (heading_out - heading_in) : TG_PI + (heading_out - heading_in);
}

/* Writes the joint's vertex, or the two of a step. Returns how many. */
static int Trace(const TgCurve *wall, int i, double eps, TgFluidSide side, TgOutlineVertex *vertices)
{
  const TgJoint joint = TgCurveJoint(wall, i);
  const double out = atan(eps * joint.slope[1]);
  double in = joint.kind == TG_JOINT_TANGENT ? out : atan(eps * joint.slope[0]);
  const bool is_step = joint.kind == TG_JOINT_STEP;
  if (is_step) {
    const double face = copysign(TG_PI / 2, joint.y[1] - joint.y[0]);
    *vertices++ = (TgOutlineVertex){joint.x, joint.y[0], FluidAngle(side, in, face), TG_VERTICAL_FACE};
    in = face;
  }
  *vertices = (TgOutlineVertex){joint.x, joint.y[1], FluidAngle(side, in, out), i % wall->piece_count};
  return is_step ? 2 : 1;
}

TgStatus TgCurveOutline(const TgCurve *wall, double eps, TgFluidSide side, int *count,
                        TgOutlineVertex **vertices)
{
  TgOutlineVertex *const made = *vertices =
      calloc(2 * (size_t)(wall ? wall->piece_count : 1) + 1, sizeof *made);
  *count = 0;
  if (!made) return TgOutOfMemory();
  if (!wall) made[++*count] = (TgOutlineVertex){1, 0, TG_PI, 0};
  else
    for (int i = 1; i <= wall->piece_count; i++) *count += Trace(wall, i, eps, side, made + *count + 1);
  made[0] = made[*count];
  made[0].x = 0;
  return TG_OK;
}
