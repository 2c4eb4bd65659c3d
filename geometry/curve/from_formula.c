/* A curve from a formula. It has a piece for each stretch on which abs, min, max, step and mod keep their
 * sides; their changes are found from the innermost out.
 *
 * A switch follows the level of its selector g: floor(g) for mod, and else whether g >= 0. Cells are halved
 * until ball arithmetic shows that on each the level is constant or g is monotone, so no change hides between
 * the ends of a cell. Bisection then places each change at the nearest double.
 */
#include <math.h>
#include <string.h>

#include "geometry/curve/piece.h"
#include "text/status.h"

enum {
  SELECTOR_TERMS = 16,
  TIE_EXPONENT = -100,  /* a selector that is constant to within this power of 2 is constant */
  MAX_BLIND_CELLS = 32, /* in a row. A few lie where sqrt(max(0, u)) starts; more show a true fault */
  CELL_COST = 8,        /* of a step on a cell, in steps that are copied or run at a point */
  MAX_WORK = 1 << 23    /* in such steps, so that no formula takes unbounded time */
};

/* Narrower cells and brackets hold nothing that would count as a piece. */
static const double NARROWEST_CELL = TG_SAME_PLACE / 8, NARROWEST_BRACKET = 1e-32;
/* Doubles count exactly up to here. */
static const double MAX_LEVEL = 0x1p52;

typedef struct {
  TgCurve *draft;
  long work;
} Finder;

/* One switch, followed from left to right. Levels are NAN where g is not defined. */
typedef struct {
  Finder *finder;
  const TgFormula *formula;
  int at;         /* the switch's step */
  TgPiece domain; /* with the selector as its formula */
  TgCover cover;
  int blind_cells;
  double x, level; /* the last point with a level */
  double start;    /* of the stretch at that level */
} Walk;

static TgStatus Split(Finder *finder, const TgFormula *formula, double left, double right);

static TgStatus Spend(Finder *finder, long work)
{
  finder->work += work;
  if (finder->work <= MAX_WORK && finder->draft->piece_count <= TG_MAX_FORMULA_PIECES) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "%s(x) has more than %d pieces, or is too intricate for its breaks to be found; use fewer, or "
      "give the wall as a polygon",
      TgRoleSymbol(finder->draft->role), TG_MAX_FORMULA_PIECES);
}

static double Level(const Walk *walk, long double g)
{
  if (!isfinite(g)) return NAN;
  return walk->formula->steps[walk->at].operation == TG_OP_MOD ? (double)floorl(g) : g >= 0;
}

/* At the exact middle of a and b. A g that cannot be told from a threshold has reached it. */
static double LevelBetween(Walk *walk, double a, double b)
{
  arb_ptr x = _arb_vec_init(2), g = x + 1;
  arb_set_d(x, a);
  arb_set_d(g, b);
  arb_add(x, x, g, TG_CURVE_PRECISION);
  arb_mul_2exp_si(x, x, -1);
  TgFormulaJet(walk->domain.formula, x, 1, TG_CURVE_PRECISION, g);
  walk->finder->work += walk->domain.formula->step_count;
  arb_get_ubound_arf(arb_midref(x), g, TG_CURVE_PRECISION);
  const double level = Level(walk, arf_get_d(arb_midref(x), ARF_RND_FLOOR));
  _arb_vec_clear(x, 2);
  return level;
}

/* Ends the present stretch at x, and splits its branch in turn. */
static TgStatus EndStretch(Walk *walk, double x)
{
  if (fabs(walk->level) > MAX_LEVEL) return Spend(walk->finder, MAX_WORK);
  TgFormula *branch = NULL;
  TgStatus status = Spend(walk->finder, walk->formula->step_count);
  if (!status) status = TgFormulaBranch(walk->formula, walk->at, walk->level, &branch);
  if (!status) status = Split(walk->finder, branch, walk->start, x);
  TgFormulaDestroy(branch);
  walk->start = x;
  return status;
}

/* Moves on to x, which has the given level, through every change on the way. */
static TgStatus Advance(Walk *walk, double x, double level)
{
  if (isnan(level)) return TG_OK;
  TgStatus status = Spend(walk->finder, 1);
  while (!status && !isnan(walk->level) && level != walk->level) {
    const double middle = (walk->x + x) / 2;
    if (middle > walk->x && middle < x && x - walk->x > NARROWEST_BRACKET) {
      const double between = LevelBetween(walk, middle, middle);
      status = Advance(walk, middle, isnan(between) ? walk->level : between);
      continue;
    }
    const double place = LevelBetween(walk, walk->x, x) == walk->level ? x : walk->x;
    /* A change at the very end is left to what follows, and a sliver takes the level after it. */
    if (walk->domain.right - place <= TG_SAME_PLACE) level = walk->level;
    else if (place - walk->start > TG_SAME_PLACE) status = EndStretch(walk, place);
    break;
  }
  walk->x = x;
  walk->level = level;
  return status;
}

static bool IsTie(const TgCoverCell *cell)
{
  for (int l = 1; l < cell->terms; l++)
    if (fabsl(cell->jet[l].value) > cell->jet[l].error) return false;
  return TgCellTail(cell, 0, 1) <= ldexp(1, TIE_EXPONENT);
}

static bool HidesNoChange(const Walk *walk, const TgCoverCell *cell)
{
  const TgBall g = cell->jet[0], slope = cell->jet[1];
  const long double spread = g.error + TgCellTail(cell, 0, 1);
  const bool is_level = Level(walk, g.value - spread) == Level(walk, g.value + spread);
  const bool is_monotone = fabsl(slope.value) - slope.error > cell->radius * TgCellTail(cell, 1, 1);
  return is_level || is_monotone || IsTie(cell);
}

/* Walks over from <= u <= to. */
static TgStatus Cross(Walk *walk, double from, double to)
{
  TgStatus status =
      Spend(walk->finder, (long)CELL_COST * (walk->domain.formula->step_count + SELECTOR_TERMS));
  if (status) return status;
  TgCoverCell *const cell = TgCellCreate(&walk->cover, from, to);
  const TgStep *const fault = cell->fault;
  const bool is_plain = !fault && HidesNoChange(walk, cell);
  TgCellDestroy(cell);
  const double left = TgPiecePlace(&walk->domain, from), right = TgPiecePlace(&walk->domain, to);
  if (!is_plain && right - left > NARROWEST_CELL) {
    status = Cross(walk, from, (from + to) / 2);
    return status ? status : Cross(walk, (from + to) / 2, to);
  }
  walk->blind_cells = fault ? walk->blind_cells + 1 : 0;
  if (isnan(walk->level)) status = Advance(walk, left, LevelBetween(walk, left, left));
  if (!status) status = Advance(walk, right, LevelBetween(walk, right, right));
  const bool is_lost = walk->blind_cells > MAX_BLIND_CELLS || (to == 1 && isnan(walk->level));
  return !status && fault && is_lost ? TgRefuseFault(walk->domain.role, fault, left) : status;
}

/* Whether the piece's formula cannot be told from zero anywhere on it. One point settles most. */
static bool Vanishes(Finder *finder, TgPiece *piece)
{
  arb_ptr x = _arb_vec_init(2), value = x + 1;
  arb_set_d(x, TgPiecePlace(piece, 0.618034));
  const bool may = !TgFormulaJet(piece->formula, x, 1, TG_CURVE_PRECISION, value) && arb_contains_zero(value);
  _arb_vec_clear(x, 2);
  const bool vanishes = may && !TgPieceAdmit(piece, 0) && piece->degree == 0;
  finder->work += (long)CELL_COST * piece->cell_count * (piece->formula->step_count + TG_CELL_TERMS);
  return vanishes;
}

/* A switch whose side does not matter leaves no break: one in a branch that an outer switch drops, or the abs
 * of abs(u)^2. */
static TgStatus Keep(Finder *finder, const TgFormula *formula, double right)
{
  TgCurve *const draft = finder->draft;
  TgPiece *const last = draft->piece_count ? &draft->pieces[draft->piece_count - 1] : NULL;
  bool goes_on = last && TgFormulasAreSame(last->formula, formula);
  if (last && !goes_on) {
    TgPiece difference = {.role = TG_CURVE_WALL, .left = last->right, .right = right};
    goes_on = !TgFormulaSum(last->formula, -1, formula, &difference.formula) && Vanishes(finder, &difference);
    TgPieceClear(&difference);
  }
  if (!goes_on) return TgFormulaSum(formula, 1, NULL, &TgCurveAppendPiece(draft, right)->formula);
  last->right = right;
  return TG_OK;
}

static TgStatus Split(Finder *finder, const TgFormula *formula, double left, double right)
{
  const int at = TgFormulaFirstSwitch(formula);
  if (at < 0) return Keep(finder, formula, right);
  Walk walk = {.finder = finder,
               .formula = formula,
               .at = at,
               .domain = {.role = finder->draft->role, .left = left, .right = right},
               .level = NAN,
               .start = left};
  walk.cover = (TgCover){.piece = &walk.domain, .terms = SELECTOR_TERMS, .precision = TG_CURVE_PRECISION};
  TgStatus status = TgFormulaSelector(formula, at, &walk.domain.formula);
  if (!status) status = Cross(&walk, 0, 1);
  if (!status) status = isnan(walk.level) ? Spend(finder, MAX_WORK) : EndStretch(&walk, right);
  TgFormulaDestroy(walk.domain.formula);
  return status;
}

TgStatus TgCurveOfPlainFormula(TgCurveRole role, const char *formula, int count,
                               const TgParameter *parameters, TgCurve **curve)
{
  TgFormula *parsed;
  TgStatus status = TgFormulaParse(formula, count, parameters, false, &parsed);
  if (status) return status;
  TgCurve *const draft = TgCurveBegin(role);
  draft->text = strdup(parsed->text);
  const TgSeamRule rule = TgFormulaFirstSwitch(parsed) < 0 ? TG_MUST_BE_PERIODIC : TG_MAY_HAVE_CORNERS;
  Finder finder = {draft, 0};
  status = Split(&finder, parsed, 0, 1);
  status = TgCurveFinish(status ? status : Spend(&finder, 0), draft, rule, curve);
  TgFormulaDestroy(parsed);
  return status;
}
