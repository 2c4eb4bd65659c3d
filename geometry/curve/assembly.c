/* Makes a curve of pieces, of a Fourier series, or of two other curves. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/legendre.h"
#include "geometry/curve/piece.h"
#include "text/number.h"
#include "text/status.h"

/* ---- Spans ----
 *
 * Spans are unions of cells on which a polynomial of low degree still sees all of h, of its fourth derivative
 * and of 1/h. Cells are often far smaller than that, because ball arithmetic is pessimistic; but no feature
 * hides from their Taylor coefficients. */

enum { NODES = 16, CHECKS_PER_CELL = 3, DERIVATIVE = 4, FIRST_HIGH_TERM = 8 };

/* The most that a straight gap may grow by over a span. */
static const double MAX_RATIO = 4;

/* What the polynomial may miss: of the piece's range, of its largest derivative, and of 1/h. */
static const double HEIGHT_TOLERANCE = 1e-8, DERIVATIVE_TOLERANCE = 1e-5, RECIPROCAL_TOLERANCE = 1e-5;

/* A function that is resolved on a span has Taylor series that converge over this share of its width. */
static const double CONVERGENCE_SHARE = 0.375;

typedef struct {
  const TgPiece *piece;
  double range, largest_derivative;
} Scales;

typedef struct {
  double x[NODES], weight[NODES], jet[NODES][DERIVATIVE + 1];
} Interpolant;

static Scales MeasurePiece(const TgPiece *piece)
{
  Scales scales = {piece, piece->maximum.value - piece->minimum.value, 0};
  for (int i = 0; i < 2 * piece->cell_count; i++) {
    const double *const ends = piece->cell_breaks + i / 2;
    double jet[DERIVATIVE + 1];
    TgPieceTaylor(piece, TgPiecePlace(piece, ends[0] + (ends[1] - ends[0]) * (i % 2) / 2), DERIVATIVE + 1,
                  jet);
    scales.largest_derivative = fmax(scales.largest_derivative, fabs(jet[DERIVATIVE]));
  }
  return scales;
}

static Interpolant InterpolateAtChebyshevPoints(const TgPiece *piece, double left, double right)
{
  Interpolant interpolant;
  for (int j = 0; j < NODES; j++) {
    const double angle = TG_PI * (j + 0.5) / NODES;
    interpolant.x[j] = (left + right) / 2 + (right - left) / 2 * cos(angle);
    interpolant.weight[j] = j % 2 ? -sin(angle) : sin(angle);
    TgPieceTaylor(piece, interpolant.x[j], DERIVATIVE + 1, interpolant.jet[j]);
  }
  return interpolant;
}

static bool Predicts(const Scales *scales, const Interpolant *interpolant, double x)
{
  double jet[DERIVATIVE + 1], sum = 0, height = 0, derivative = 0, reciprocal = 0;
  TgPieceTaylor(scales->piece, x, DERIVATIVE + 1, jet);
  for (int j = 0; j < NODES; j++) {
    if (x == interpolant->x[j]) return true;
    const double weight = interpolant->weight[j] / (x - interpolant->x[j]);
    sum += weight;
    height += weight * interpolant->jet[j][0];
    derivative += weight * interpolant->jet[j][DERIVATIVE];
    reciprocal += weight / interpolant->jet[j][0];
  }
  const double round_off = 1e-14 * fabs(jet[0]);
  return fabs(height / sum - jet[0]) <= HEIGHT_TOLERANCE * scales->range + round_off &&
         fabs(derivative / sum - jet[DERIVATIVE]) <=
             DERIVATIVE_TOLERANCE * scales->largest_derivative + round_off &&
         (scales->piece->role == TG_CURVE_WALL ||
          fabs(jet[0] * reciprocal / sum - 1) <= RECIPROCAL_TOLERANCE);
}

/* A narrow bump may be too low to show in any value, and still rule the high derivatives that the series
 * needs. */
static bool HoldsNarrowFeature(const Scales *scales, int cell, double width)
{
  const TgPiece *const piece = scales->piece;
  const double ratio =
      2 * CONVERGENCE_SHARE * width / (piece->cell_breaks[cell + 1] - piece->cell_breaks[cell]);
  double allowed = (scales->range + DBL_EPSILON * fabs(piece->maximum.value)) / pow(ratio, FIRST_HIGH_TERM);
  for (int l = FIRST_HIGH_TERM; l < TG_CELL_TERMS; l++, allowed /= ratio)
    if (fabs(piece->polynomials[cell][l]) > allowed) return true;
  return false;
}

static bool IsSpan(const Scales *scales, int first, int end)
{
  const TgPiece *const piece = scales->piece;
  const double *breaks = piece->cell_breaks;
  for (int i = first; i < end; i++)
    if (HoldsNarrowFeature(scales, i, breaks[end] - breaks[first])) return false;
  const Interpolant interpolant = InterpolateAtChebyshevPoints(piece, TgPiecePlace(piece, breaks[first]),
                                                               TgPiecePlace(piece, breaks[end]));
  for (int i = first; i < end; i++)
    for (int j = 0; j < CHECKS_PER_CELL; j++) {
      const double u = breaks[i] + (breaks[i + 1] - breaks[i]) * j / CHECKS_PER_CELL;
      if (!Predicts(scales, &interpolant, TgPiecePlace(piece, u))) return false;
    }
  return true;
}

static void EndSpan(TgCurve *curve, double x)
{
  if (x <= curve->span_breaks[curve->span_count]) return;
  if (curve->span_count == curve->span_capacity) {
    curve->span_capacity = 2 * curve->span_capacity + 1;
    curve->span_breaks =
        flint_realloc(curve->span_breaks, ((size_t)curve->span_capacity + 1) * sizeof(double));
  }
  curve->span_breaks[++curve->span_count] = x;
}

static void AppendSpans(TgCurve *curve, const Scales *scales, int first, int end)
{
  const TgPiece *const piece = scales->piece;
  const double *breaks = piece->cell_breaks;
  if (end - first == 1 || IsSpan(scales, first, end)) {
    EndSpan(curve, TgPiecePlace(piece, breaks[end]));
    return;
  }
  int middle = first + 1;
  while (breaks[middle] < (breaks[first] + breaks[end]) / 2) middle++;
  AppendSpans(curve, scales, first, middle);
  AppendSpans(curve, scales, middle, end);
}

static void AppendLineSpans(TgCurve *curve, const TgPiece *piece)
{
  const double ratio = piece->role == TG_CURVE_GAP ? piece->line[1] / piece->line[0] : 1;
  const int count = (int)ceil(fabs(log(ratio)) / log(MAX_RATIO));
  for (int i = 1; i < count; i++)
    EndSpan(curve, TgPiecePlace(piece, (pow(ratio, (double)i / count) - 1) / (ratio - 1)));
  EndSpan(curve, piece->right);
}

/* Joins cells into spans. */
static void CurveFindSpans(TgCurve *curve)
{
  curve->span_breaks = flint_calloc(1, sizeof *curve->span_breaks);
  for (const TgPiece *piece = curve->pieces; piece < curve->pieces + curve->piece_count; piece++) {
    const Scales scales = MeasurePiece(piece);
    if (TgPieceIsLine(piece)) AppendLineSpans(curve, piece);
    else AppendSpans(curve, &scales, 0, piece->cell_count);
  }
}

/* ---- Assembly ----
 *
 * Makes a curve of its pieces: admits each, and drops the breaks at which nothing happens. */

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
  TgPiece *const end = curve->pieces + curve->piece_count;
  TgStatus status = TG_OK;
  for (TgPiece *piece = curve->pieces; piece < end && !status; piece++) {
    if (!TgPieceIsLine(piece)) status = TgPieceAdmit(piece, round_off);
    if (!status && rule == TG_MAY_HAVE_CORNERS && piece->formula && piece->degree < 2 && !piece->fourier)
      Straighten(piece);
    if (TgPieceIsLine(piece)) DescribeLine(piece);
    curve->size = fmax(curve->size, fmax(fabs(piece->minimum.value), fabs(piece->maximum.value)));
  }
  for (const TgPiece *piece = curve->pieces; piece < end; piece++)
    for (int u = 0; u < 2 && !status && TgPieceIsLine(piece); u++)
      status = TgCheckHeight(curve->role, Exactly(piece->line[u]), TG_HEIGHT_ROUND_OFF * curve->size,
                             TgPiecePlace(piece, u));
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

/* Only a single piece can join itself smoothly. */
static TgStatus JoinEnds(TgCurve *curve, TgSeamRule rule)
{
  const TgPiece *const piece = curve->pieces;
  const bool may_join = TgPieceIsWhole(piece) && piece->line[0] == piece->line[1];
  const TgStatus status =
      may_join && piece->formula && piece->degree > 0 ? TgPieceMeasureSeam(piece, curve->seam_jumps) : TG_OK;
  curve->has_corners = rule == TG_MAY_HAVE_CORNERS && (!may_join || status);
  return rule == TG_MUST_BE_PERIODIC ? status : TG_OK;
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
  if (!status) JoinLines(draft);
  if (!status) status = JoinEnds(draft, rule);
  if (status) {
    TgCurveRelease(draft);
    return status;
  }
  Survey(draft);
  CurveFindSpans(draft);
  *curve = draft;
  return TG_OK;
}

/* The series as a formula; NULL if memory runs out. */
static char *FourierText(const TgFourier *fourier)
{
  char *text = NULL;
  size_t size;
  FILE *const stream = open_memstream(&text, &size);
  if (!stream) return NULL;
  (void)fputs(TgFormatNumber(fourier->cosines[0]).text, stream);
  for (int n = 1; n <= fourier->modes; n++)
    for (int is_sine = 0; is_sine < 2; is_sine++) {
      const double amplitude = (is_sine ? fourier->sines : fourier->cosines)[n];
      if (amplitude != 0)
        (void)fprintf(stream, "%c%s*%s(%d*pi*x)", amplitude < 0 ? '-' : '+',
                      TgFormatNumber(fabs(amplitude)).text, is_sine ? "sin" : "cos", 2 * n);
    }
  if (!fclose(stream)) return text;
  free(text);
  return NULL;
}

TgStatus TgCurveOfFourier(TgCurveRole role, int modes, const double *cosines, const double *sines,
                          TgCurve **curve)
{
  TgCurve *const draft = TgCurveBegin(role);
  const TgStatus status = TgFourierCreate(modes, cosines, sines, &draft->fourier);
  if (!status) draft->text = FourierText(draft->fourier);
  TgCurveAppendPiece(draft, 1)->fourier = draft->fourier;
  return TgCurveFinish(status, draft, TG_IS_PERIODIC, curve);
}

/* ---- Sums ----
 *
 * The sum or difference of two curves, piece by piece between the breaks of both. */

TgStatus TgMergeBreaks(int first_count, const double *first, int second_count, const double *second,
                       double tolerance, int *count, double **breaks)
{
  double *const merged = *breaks = calloc((size_t)first_count + (size_t)second_count + 1, sizeof *merged);
  *count = 0;
  if (!merged) return TgOutOfMemory();
  for (int i = 1, j = 1; i <= first_count; i++) {
    for (; j < second_count && second[j] < first[i] - tolerance; j++)
      if (second[j] > first[i - 1] + tolerance) merged[++*count] = second[j];
    merged[++*count] = first[i];
  }
  return TG_OK;
}

static char *SumText(const char *first, int sign, const char *second)
{
  const size_t size = strlen(first) + strlen(second) + sizeof "+()";
  char *const text = malloc(size);
  if (text) (void)snprintf(text, size, *second ? "%s%c(%s)" : "%s", first, sign < 0 ? '-' : '+', second);
  return text;
}

/* What a curve adds to the sum around x. Beside corners a flat curve is a line, so that lines stay lines. */
static TgPiece Term(const TgCurve *curve, double x, TgSeamRule rule)
{
  if (!curve) return (TgPiece){.right = 1};
  if (rule == TG_MAY_HAVE_CORNERS && TgCurveIsFlat(curve))
    return (TgPiece){.right = 1, .line = {curve->minimum.value, curve->minimum.value}};
  return curve->pieces[TgCurvePieceAt(curve, x)];
}

static TgStatus AddTerms(const TgPiece *a, int sign, const TgPiece *b, const TgFourier *fourier, TgPiece *sum)
{
  for (int end = 0; end < 2; end++) {
    const double x = TgPiecePlace(sum, end);
    sum->line[end] = TgPieceLineAt(a, x) + sign * TgPieceLineAt(b, x);
  }
  sum->fourier = fourier;
  /* With nothing curved added, the same cells resolve it. */
  if (a->cell_count && TgPieceIsLine(b) && a->left == sum->left && a->right == sum->right) {
    const size_t size = ((size_t)a->cell_count + 1) * sizeof *a->cell_breaks;
    if (!(sum->cell_breaks = malloc(size))) return TgOutOfMemory();
    memcpy(sum->cell_breaks, a->cell_breaks, size);
    sum->cell_count = a->cell_count;
  }
  return TgFormulaSum(a->formula, sign, b->formula, &sum->formula);
}

static const TgFourier *FourierTerm(const TgCurve *curve, TgSeamRule rule)
{
  return curve && !(rule == TG_MAY_HAVE_CORNERS && TgCurveIsFlat(curve)) ? curve->fourier : NULL;
}

TgStatus TgCurveOfSum(TgCurveRole role, const TgCurve *first, int sign, const TgCurve *second,
                      TgCurve **curve)
{
  const TgCurve *const other = second ? second : first;
  const TgSeamRule rule = first->has_corners || other->has_corners ? TG_MAY_HAVE_CORNERS : TG_IS_PERIODIC;
  TgCurve *const draft = TgCurveBegin(role);
  draft->text = SumText(first->text, sign, second ? second->text : "");
  draft->size = fmax(first->size, other->size);
  int count;
  double *breaks;
  TgStatus status = TgMergeBreaks(first->piece_count, first->breaks, other->piece_count, other->breaks,
                                  TG_SAME_PLACE, &count, &breaks);
  if (!status)
    status = TgFourierSum(FourierTerm(first, rule), sign, FourierTerm(second, rule), &draft->fourier);
  for (int i = 0; i < count && !status; i++) {
    const double middle = (breaks[i] + breaks[i + 1]) / 2;
    const TgPiece a = Term(first, middle, rule), b = Term(second, middle, rule);
    status = AddTerms(&a, sign, &b, draft->fourier, TgCurveAppendPiece(draft, breaks[i + 1]));
  }
  free(breaks);
  return TgCurveFinish(status, draft, rule, curve);
}
