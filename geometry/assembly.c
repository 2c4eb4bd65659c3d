/* Makes a curve of its pieces: admits each, and drops the breaks at which nothing happens. */
#include <math.h>

#include "base/status.h"
#include "geometry/curve_private.h"

TgCurve *TgCurveBegin(TgCurveRole role)
{
  TgCurve *const draft = flint_malloc(sizeof *draft);
  *draft = (TgCurve){.references = 1, .role = role};
  return draft;
}

TgPiece *TgCurveAppendPiece(TgCurve *draft, double right)
{
  if (draft->piece_count == draft->piece_capacity) {
    draft->piece_capacity = 2 * draft->piece_capacity + 1;
    draft->pieces = flint_realloc(draft->pieces, (size_t)draft->piece_capacity * sizeof *draft->pieces);
  }
  TgPiece *const piece = &draft->pieces[draft->piece_count];
  const double left = draft->piece_count++ ? piece[-1].right : 0;
  *piece = (TgPiece){.role = draft->role, .left = left, .right = right};
  return piece;
}

static TgEnclosure Exactly(double value)
{
  return (TgEnclosure){value, value, value};
}

static void DescribeLine(TgPiece *piece)
{
  piece->degree = piece->line[0] != piece->line[1];
  piece->minimum = Exactly(fmin(piece->line[0], piece->line[1]));
  piece->maximum = Exactly(fmax(piece->line[0], piece->line[1]));
}

static void Straighten(TgPiece *piece)
{
  double start[TG_CELL_TERMS], end[TG_CELL_TERMS];
  /* Long jets come from balls, and so are rounded once. */
  TgPieceTaylor(piece, piece->left, TG_CELL_TERMS, start);
  TgPieceTaylor(piece, piece->right, TG_CELL_TERMS, end);
  TgPieceClear(piece);
  piece->line[0] = start[0];
  piece->line[1] = end[0];
}

static TgStatus AdmitPieces(TgCurve *curve, TgSeamRule rule)
{
  /* So far the size is that of a sum's terms, which may be rounded differently. */
  const double round_off = TG_HEIGHT_ROUND_OFF * curve->size;
  for (int i = 0; i < curve->piece_count; i++) {
    TgPiece *const piece = &curve->pieces[i];
    if (!TgPieceIsLine(piece)) {
      const TgStatus status = TgPieceAdmit(piece, rule, round_off);
      if (status) return status;
      if (rule == TG_MAY_HAVE_CORNERS && piece->degree < 2 && !piece->fourier) Straighten(piece);
    }
    if (TgPieceIsLine(piece)) DescribeLine(piece);
    curve->size = fmax(curve->size, fmax(fabs(piece->minimum.value), fabs(piece->maximum.value)));
  }
  return TG_OK;
}

static TgStatus CheckLines(const TgCurve *curve)
{
  const double round_off = TG_HEIGHT_ROUND_OFF * curve->size;
  TgStatus status = TG_OK;
  for (const TgPiece *piece = curve->pieces; piece < curve->pieces + curve->piece_count; piece++)
    for (int end = 0; end < 2 && !status && TgPieceIsLine(piece); end++)
      status = TgCheckHeight(curve->role, Exactly(piece->line[end]), round_off, TgPiecePlace(piece, end));
  return status;
}

/* The last piece of the longest run from the first on whose vertices all lie on its chord. The chord's slope
 * must suit every vertex passed, so a finely sampled arc does not drift into a line. */
static int EndOfLine(const TgCurve *curve, int first)
{
  const TgPiece *const pieces = curve->pieces;
  const double x = pieces[first].left, y = pieces[first].line[0];
  const double round_off = TG_HEIGHT_ROUND_OFF * curve->size;
  double lowest = -INFINITY, steepest = INFINITY;
  int last = first;
  for (; last + 1 < curve->piece_count; last++) {
    const TgPiece *const piece = &pieces[last], *const next = piece + 1;
    if (!TgPieceIsLine(piece) || !TgPieceIsLine(next) || fabs(next->line[0] - piece->line[1]) > round_off)
      break;
    const double run = piece->right - x, slope = (piece->line[1] - y) / run;
    const double slack = (round_off + 2 * DBL_EPSILON * fabs(slope)) / run;
    lowest = fmax(lowest, slope - slack);
    steepest = fmin(steepest, slope + slack);
    const double chord = (next->line[1] - y) / (next->right - x);
    if (chord < lowest || chord > steepest) break;
  }
  return last;
}

static void JoinLines(TgCurve *curve)
{
  int count = 0;
  for (int first = 0, last; first < curve->piece_count; first = last + 1) {
    last = EndOfLine(curve, first);
    TgPiece piece = curve->pieces[first];
    piece.right = curve->pieces[last].right;
    piece.line[1] = curve->pieces[last].line[1];
    if (TgPieceIsLine(&piece)) {
      const bool is_level = fabs(piece.line[1] - piece.line[0]) <= TG_HEIGHT_ROUND_OFF * curve->size;
      if (is_level && TgPieceIsWhole(&piece)) piece.line[1] = piece.line[0];
      DescribeLine(&piece);
    }
    curve->pieces[count++] = piece;
  }
  curve->piece_count = count;
}

static bool JoinsItself(const TgPiece *piece)
{
  if (!TgPieceIsWhole(piece) || piece->line[0] != piece->line[1]) return false;
  return !piece->formula || (!TgPieceCheckSeamValue(piece) && !TgPieceCheckSeamDerivatives(piece));
}

static TgEnclosure Extreme(double (*pick)(double, double), TgEnclosure a, TgEnclosure b)
{
  return (TgEnclosure){pick(a.value, b.value), pick(a.lower, b.lower), pick(a.upper, b.upper)};
}

static void Survey(TgCurve *curve)
{
  curve->breaks = flint_calloc((size_t)curve->piece_count + 1, sizeof *curve->breaks);
  curve->minimum = Exactly(INFINITY);
  curve->maximum = Exactly(-INFINITY);
  for (int i = 0; i < curve->piece_count; i++) {
    curve->breaks[i + 1] = curve->pieces[i].right;
    curve->minimum = Extreme(fmin, curve->minimum, curve->pieces[i].minimum);
    curve->maximum = Extreme(fmax, curve->maximum, curve->pieces[i].maximum);
  }
}

TgStatus TgCurveFinish(TgStatus status, TgCurve *draft, TgSeamRule rule, TgCurve **curve)
{
  *curve = NULL;
  if (!status && !draft->text) status = TgOutOfMemory();
  if (!status) status = AdmitPieces(draft, rule);
  if (!status) status = CheckLines(draft);
  if (status) {
    TgCurveRelease(draft);
    return status;
  }
  JoinLines(draft);
  draft->has_corners = rule == TG_MAY_HAVE_CORNERS && !JoinsItself(draft->pieces);
  Survey(draft);
  TgCurveFindSpans(draft);
  *curve = draft;
  return TG_OK;
}
