/* Proved numbers of a curve: its extremes, the integrals I_m, and the paper's radii r_k. */
#include <math.h>

#include "geometry/curve/piece.h"
#include "text/status.h"

/* ---- Taylor models ----
 *
 * A function of -1 <= t <= 1 that is within a remainder of a polynomial. Each operation adds its own
 * round-off to the remainder. */

enum { TERMS = TG_CELL_TERMS, NEWTON_STEPS = 8 };

typedef struct {
  long double c[TERMS], remainder;
} Model;

/* Models (the l-th derivative of h) / l! on the cell. */
static Model Derivative(const TgCoverCell *cell, int l)
{
  const int length = FLINT_MIN(TERMS, cell->terms - l);
  Model f = {.remainder = TgCellTail(cell, l, length)};
  long double weight = ldexpl(1, -l * ilogb(cell->radius)); /* l + j over j, over radius^l */
  for (int j = 0; j < length; j++, weight = weight * (l + j) / j) {
    f.c[j] = weight * cell->jet[l + j].value;
    f.remainder += weight * cell->jet[l + j].error;
  }
  return f;
}

/* Bounds the size of the function. */
static long double Size(const Model *f)
{
  long double size = f->remainder;
  for (int j = 0; j < TERMS; j++) size += fabsl(f->c[j]);
  return size;
}

static Model Product(const Model *f, const Model *g)
{
  const long double f_size = Size(f), g_size = Size(g);
  Model product = {.remainder = f_size * g->remainder + g_size * (f->remainder + TG_ROUNDING * f_size)};
  long double beyond = 0; /* the coefficients of g that f->c[j] takes past the last power */
  for (int j = 0; j < TERMS; j++) {
    long double sum = 0;
    for (int i = 0; i <= j; i++) sum += f->c[i] * g->c[j - i];
    product.c[j] = sum;
    product.remainder += fabsl(f->c[j]) * beyond;
    beyond += fabsl(g->c[TERMS - 1 - j]);
  }
  return product;
}

/* f g^power. */
static Model TimesPower(Model f, Model g, int power)
{
  for (; power > 0; power /= 2) {
    if (power % 2) f = Product(&f, &g);
    if (power > 1) g = Product(&g, &g);
  }
  return f;
}

/* For any polynomial q, with e = 1 - f q, 1/f = q (1 + e + e^2 + ...). */
static Model Reciprocal(const Model *f)
{
  Model q = {0};
  for (int j = 0; j < TERMS; j++) {
    long double sum = j == 0;
    for (int i = 0; i < j; i++) sum -= q.c[i] * f->c[j - i];
    q.c[j] = sum / f->c[0];
  }
  Model miss = Product(f, &q);
  miss.c[0] -= 1;
  const long double e = Size(&miss);
  q.remainder = e < 0.5L ? 2 * e * Size(&q) : INFINITY;
  return q;
}

static TgBall Mean(const Model *f)
{
  TgBall mean = {0, f->remainder + TG_ROUNDING * Size(f)};
  for (int j = 0; j < TERMS; j += 2) mean.value += f->c[j] / (j + 1);
  return mean;
}

typedef struct {
  long double value, slope, bend; /* the last is half the second derivative */
} Parabola;

static Parabola ParabolaAt(const Model *f, long double t)
{
  Parabola p = {0};
  for (int j = TERMS - 1; j >= 0; j--)
    p = (Parabola){p.value * t + f->c[j], p.slope * t + p.value, p.bend * t + p.slope};
  return p;
}

typedef struct {
  long double t;     /* near the function's highest point */
  TgBall height;     /* there */
  long double bound; /* of all its values */
} Peak;

/* p(t + d) <= p(t) + p'(t) d + convexity d^2, which is largest at an end of the cell. That holds for any t,
 * and Newton's method finds one for which it is tight. */
static Peak PeakOf(const Model *f)
{
  long double t = 0, before = 2;
  Parabola p = ParabolaAt(f, t);
  for (int step = 0; step < NEWTON_STEPS && fabsl(t - before) > DBL_EPSILON; step++) {
    before = t;
    t = fmaxl(-1, fminl(1, p.bend < 0 ? t - p.slope / (2 * p.bend) : copysignl(1, p.slope)));
    p = ParabolaAt(f, t);
  }
  long double convexity = f->c[2], variation = 0, terms = fabsl(f->c[0]);
  for (int j = 1; j < TERMS; j++) {
    if (j > 2) convexity += j * (j - 1) * fabsl(f->c[j]) / 2;
    variation += fabsl(f->c[j]);
    terms += j * j * fabsl(f->c[j]);
  }
  convexity = fmaxl(convexity, 0);
  const long double error = f->remainder + TG_ROUNDING * (terms + f->remainder);
  const long double rise =
      fmaxl((p.slope + convexity * (1 - t)) * (1 - t), (convexity * (1 + t) - p.slope) * (1 + t));
  return (Peak){t, {p.value, error}, fminl(p.value + rise, f->c[0] + variation) + error};
}

/* ---- Largest values ----
 *
 * Largest values over a piece, enclosed by branch and bound on Taylor models. */

/* The relative width to aim for, in h or in the l-th root of a norm. */
static const double SEARCH_TOLERANCE = 2e-14;

/* The function is sign h for l = 0, and |h^(l-1) (l-th derivative of h) / l!| for other l, with sign = 0. */
typedef struct {
  int l, sign;
  long double slack; /* a width that serves however small the value is */
  long double lower; /* a value that the function is known to reach */
  long double upper; /* bounds it on the cells that are settled */
  long double best;  /* the estimate where lower was found */
  double u;          /* that place */
} Search;

/* Raises the search's lower bound, and returns an upper one for the cell. */
static long double Examine(Search *search, const TgCoverCell *cell)
{
  const int l = search->l;
  if (cell->fault) return INFINITY;
  /* The factors' own bounds are enough to dismiss most cells, at little cost. */
  const long double rough =
      l ? powl(TgCellTail(cell, 0, 0), l - 1) * TgCellTail(cell, l, 0)
        : search->sign * cell->jet[0].value + cell->jet[0].error + TgCellTail(cell, 0, 1);
  if (rough <= search->lower) return rough;
  Model f = l > 1 ? TimesPower(Derivative(cell, l), Derivative(cell, 0), l - 1) : Derivative(cell, l);
  if (!isfinite(Size(&f))) return INFINITY;
  long double bound = -INFINITY;
  for (int sign = -1; sign <= 1; sign += 2) {
    for (int j = 0; j < TERMS; j++) f.c[j] = -f.c[j];
    if (sign == -search->sign) continue;
    const Peak peak = PeakOf(&f);
    bound = fmaxl(bound, peak.bound);
    if (peak.height.value - peak.height.error <= search->lower) continue;
    search->lower = peak.height.value - peak.height.error;
    search->best = peak.height.value;
    search->u = (double)(cell->centre + peak.t * cell->radius);
  }
  return bound;
}

/* Splitting gains nothing once a derivative varies by less than its round-off. */
static bool IsSettled(const Search *search, const TgCoverCell *cell)
{
  const int l = search->l;
  const long double width = SEARCH_TOLERANCE * FLINT_MAX(l, 1) * fabsl(search->lower) + search->slack;
  if (cell->bound <= search->lower + width) return true;
  return isfinite(cell->bound) &&
         ldexpl(TgCellTail(cell, l, 1), l * ilogb(cell->radius)) <= cell->jet[l].error;
}

/* Examines the cells, and then the halves of all that are not settled. */
static void Maximize(TgCover *cover, Search *search, int count, TgCoverCell *const *cells)
{
  TgCoverCell **const halves = flint_malloc(2 * (size_t)count * sizeof(TgCoverCell *));
  int half_count = 0;
  for (int i = 0; i < count; i++) cells[i]->bound = Examine(search, cells[i]);
  for (int i = 0; i < count; i++) {
    if (!IsSettled(search, cells[i]) && TgCellSplit(cover, cells[i])) {
      halves[half_count++] = cells[i]->halves[0];
      halves[half_count++] = cells[i]->halves[1];
    } else search->upper = fmaxl(search->upper, cells[i]->bound);
  }
  if (half_count) Maximize(cover, search, half_count, halves);
  flint_free(halves);
}

/* An extreme of zero has no relative width. A wall's is measured against its other heights, and the search
 * of a gap stops far below the smallest that is allowed. */
TgEnclosure TgCoverExtreme(TgCover *cover, int sign, double *u)
{
  Search search = {.sign = sign, .slack = 1e-15 * TG_MIN_HEIGHT, .lower = -INFINITY, .upper = -INFINITY};
  for (int i = 0; cover->piece->role == TG_CURVE_WALL && i < cover->count; i++)
    search.slack = fmaxl(search.slack, DBL_EPSILON * TgCellTail(cover->cells[i], 0, 0));
  Maximize(cover, &search, cover->count, cover->cells);
  *u = search.u;
  return TgEnclosureOf(fminl(search.best, search.upper), search.lower, search.upper);
}

/* ---- Integrals ----
 *
 * I_m, as the sum over cells of the integral of a Taylor model of h^-m. A line has a closed form. */

enum { POWERS = 3, MAX_HALVINGS = 6 };

static const double INTEGRAL_TOLERANCE = 2.5e-14;

static void AddMeans(const TgBall *means, long double width, TgBall *sums)
{
  for (int m = 0; m < POWERS; m++) {
    sums[m].value += width * means[m].value;
    sums[m].error += width * (means[m].error + TG_ROUNDING * means[m].value) + LDBL_EPSILON * sums[m].value;
  }
}

static void AddCell(TgCover *cover, TgCoverCell *cell, int halvings, TgBall *sums)
{
  const Model h = Derivative(cell, 0), first = Reciprocal(&h), second = Product(&first, &first),
              third = Product(&second, &first);
  const TgBall means[POWERS] = {Mean(&first), Mean(&second), Mean(&third)};
  const long double round_off = 16 * cell->jet[0].error / cell->jet[0].value; /* which no halving removes */
  const bool is_tight = means[2].error <= (INTEGRAL_TOLERANCE + round_off) * means[2].value;
  if (is_tight || halvings == MAX_HALVINGS || !TgCellSplit(cover, cell))
    AddMeans(means, 2 * cell->radius * ((long double)cover->piece->right - cover->piece->left), sums);
  else
    for (int side = 0; side < 2; side++) AddCell(cover, cell->halves[side], halvings + 1, sums);
}

static void AddPiece(const TgPiece *piece, TgBall *sums)
{
  if (TgPieceIsLine(piece)) {
    const long double a = piece->minimum.value, b = piece->maximum.value;
    const TgBall means[POWERS] = {{.value = a == b ? 1 / a : log1pl((b - a) / a) / (b - a)},
                                  {.value = 1 / (a * b)},
                                  {.value = (a + b) / (2 * a * a * b * b)}};
    AddMeans(means, (long double)piece->right - piece->left, sums);
    return;
  }
  TgCover cover = TgCoverCreate(piece, TERMS, TG_CURVE_PRECISION);
  for (int i = 0; i < cover.count; i++) AddCell(&cover, cover.cells[i], 0, sums);
  TgCoverDestroy(&cover);
}

/* Fails unless the enclosure of the number with that name and index has ten digits. */
static TgStatus CheckTight(TgEnclosure found, const char *name, int index, const char *cure)
{
  if (found.upper <= found.lower * (1 + 1e-10)) return TG_OK;
  return TgFail(TG_FAILED, "%s_%d could only be placed between %.10g and %.10g; simplify the gap%s", name,
                index, found.lower, found.upper, cure);
}

TgStatus TgGapIntegrals(const TgGap *gap, TgEnclosure integrals[3])
{
  TgBall sums[POWERS] = {0};
  for (int i = 0; i < gap->piece_count; i++) AddPiece(&gap->pieces[i], sums);
  TgStatus status = TG_OK;
  for (int m = 0; m < POWERS && !status; m++) {
    integrals[m] = TgEnclosureOf(sums[m].value, sums[m].value - sums[m].error, sums[m].value + sums[m].error);
    status = CheckTight(integrals[m], "I", m + 1, "");
  }
  return status;
}

/* ---- Radii ----
 *
 * 1/r_k is the largest, over 1 <= l <= 2k + 2, of the l-th root of max |h^(l-1) (l-th derivative of h) / l!|.
 */

/* Those that a model of the highest derivative has. */
enum { SPARE_TERMS = 18 };

/* Jets are made once for each range of k. The ranges are fixed, so r_k does not depend on max_k. */
static const struct {
  int last_k, precision;
} ranges[] = {{5, 128}, {10, 128}, {25, 192}, {TG_MAX_RADIUS_INDEX, 256}};

/* Takes the l-th derivative into the bounds of 1/r. Norms that cannot raise them are not found exactly. */
static void IncludeDerivative(TgCover *cover, int l, long double *lower, long double *upper)
{
  Search search = {.l = l, .lower = powl(*lower, l)};
  Maximize(cover, &search, cover->count, cover->cells);
  *lower = fmaxl(*lower, powl(search.lower, 1.0L / l) * (1 - TG_ROUNDING));
  *upper = fmaxl(*upper, powl(search.upper, 1.0L / l) * (1 + TG_ROUNDING));
}

TgStatus TgGapRadii(const TgGap *gap, int max_k, TgEnclosure *radii)
{
  if (max_k < 0 || max_k > TG_MAX_RADIUS_INDEX)
    return TgFail(TG_BAD_INPUT, "r_k is available for k = 0 to %d, not %d", TG_MAX_RADIUS_INDEX, max_k);
  if (gap->has_corners)
    return TgFail(TG_BAD_INPUT, "the gap has corners, where its derivatives jump, so it has no r_k and the "
                                "paper's bounds do not apply; solve it instead, or round the corners off");
  for (int k = 0; k <= max_k; k++) radii[k] = (TgEnclosure){INFINITY, INFINITY, INFINITY};
  long double lower = 0, upper = 0;
  TgStatus status = TG_OK;
  for (int range = 0, k = 0; k <= max_k && !status && !TgCurveIsFlat(gap); range++) {
    const int last_k = ranges[range].last_k;
    /* A formula's remainders grow pessimistic with the order; further terms make up for it. */
    const int terms = 2 * last_k + 2 + SPARE_TERMS + (gap->fourier ? 0 : last_k);
    TgCover cover = TgCoverCreate(gap->pieces, terms, ranges[range].precision);
    cover.exact_terms = 2 * last_k + 3;
    for (; k <= max_k && k <= last_k && !status; k++) {
      IncludeDerivative(&cover, 2 * k + 1, &lower, &upper);
      IncludeDerivative(&cover, 2 * k + 2, &lower, &upper);
      radii[k] = TgEnclosureOf(1 / lower, 1 / upper, 1 / lower);
      status = CheckTight(radii[k], "r", k, k ? ", or ask for lower orders" : "");
    }
    TgCoverDestroy(&cover);
  }
  return status;
}
