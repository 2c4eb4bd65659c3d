#include "geometry/map/nodes.h"

#include "base/legendre.h"
#include "base/status.h"

typedef TgSheetJet Jet;

/* A root's operand may be this far below zero. */
static const double ROUND_OFF = 1e-13;

/* ---- Values with two derivatives ---- */

static Jet Combine(double a, Jet u, double b, Jet v)
{
  return (Jet){a * u.y + b * v.y,   a * u.x + b * v.x,   a * u.z + b * v.z,
               a * u.xx + b * v.xx, a * u.xz + b * v.xz, a * u.zz + b * v.zz};
}

static Jet Multiply(Jet u, Jet v)
{
  return (Jet){u.y * v.y,
               u.x * v.y + u.y * v.x,
               u.z * v.y + u.y * v.z,
               u.xx * v.y + 2 * u.x * v.x + u.y * v.xx,
               u.xz * v.y + u.x * v.z + u.z * v.x + u.y * v.xz,
               u.zz * v.y + 2 * u.z * v.z + u.y * v.zz};
}

/* f(u), from the value and the two derivatives of f there. */
static Jet Chain(Jet u, double f, double first, double second)
{
  return (Jet){f,
               first * u.x,
               first * u.z,
               first * u.xx + second * u.x * u.x,
               first * u.xz + second * u.x * u.z,
               first * u.zz + second * u.z * u.z};
}

static Jet Exp(Jet u)
{
  const double e = exp(u.y);
  return Chain(u, e, e, e);
}

static Jet Log(Jet u)
{
  return Chain(u, log(u.y), 1 / u.y, -1 / (u.y * u.y));
}

static Jet Reciprocal(Jet u)
{
  const double r = 1 / u.y;
  return Chain(u, r, -r * r, 2 * r * r * r);
}

/* tan for the sign 1, and tanh for -1. t is its value. */
static Jet Tangent(Jet u, double t, double sign)
{
  return Chain(u, t, 1 + sign * t * t, 2 * sign * t * (1 + sign * t * t));
}

static Jet Power(Jet u, double p)
{
  if (p == 2) return Multiply(u, u);
  if (p == 0 || p == 1) return p == 0 ? (Jet){.y = 1} : u;
  const double lower = pow(u.y, p - 2);
  return Chain(u, lower * u.y * u.y, p * lower * u.y, p * (p - 1) * lower);
}

/* ---- Kinks ----
 *
 * Every kink is a function of the distance d from it: |u|, |u - v|, or the way to the nearest jump of a mod
 * or edge of the period. Within the band's width w, with t = d/w, d becomes
 *
 *     w (3 + 6 t^2 - t^4)/8,     or     w (6 t^3 - 8 t^4 + 3 t^5) if the band is pinned.
 *
 * Both come to rest at the kink, so two sides that meet there meet with two derivatives. The first is
 * gentler, and so needs fewer cells. The second leaves the kink itself in place, as it must if the sides are
 * no mirror images. */

static Jet Ease(Jet d, TgBand band)
{
  if (!(d.y < band.width)) return d;
  const double w = band.width, t = d.y / w;
  if (!band.is_pinned)
    return Chain(d, w * (3 + t * t * (6 - t * t)) / 8, t * (3 - t * t) / 2, 1.5 * (1 - t * t) / w);
  return Chain(d, w * t * t * t * (6 - 8 * t + 3 * t * t), t * t * (18 - 32 * t + 15 * t * t),
               t * (36 - 96 * t + 60 * t * t) / w);
}

static Jet Abs(Jet u, TgBand band)
{
  return Ease(u.y < 0 ? Combine(-1, u, 0, u) : u, band);
}

/* For 0 <= u <= 1. */
static Jet EaseEnds(Jet u, TgBand band)
{
  const Jet one = {.y = 1};
  return 1 - u.y < band.width ? Combine(1, one, -1, Ease(Combine(1, one, -1, u), band)) : Ease(u, band);
}

/* max for the sign 1, and min for -1. */
static Jet Extreme(Jet u, Jet v, double sign, TgBand band)
{
  if (fabs(u.y - v.y) >= band.width) return sign * (u.y - v.y) >= 0 ? u : v;
  return Combine(1, Combine(0.5, u, 0.5, v), sign / 2, Abs(Combine(1, u, -1, v), band));
}

static Jet Quotient(Jet u, Jet v)
{
  Jet quotient = Multiply(u, Reciprocal(v));
  quotient.y = u.y / v.y;
  return quotient;
}

static Jet Mod(Jet u, Jet v, TgBand band)
{
  Jet share = Quotient(u, v);
  share.y -= floor(share.y);
  return Multiply(v, EaseEnds(share, band));
}

/* A root has no slope at zero, so its operand is kept above w: it is w (1 + 2 t^3 - t^4), with t = u/(2 w).
 */
static Jet Root(Jet u, double p, double w)
{
  if (w > 0 && u.y < 2 * w) {
    const double t = fmax(u.y, 0) / (2 * w);
    u = Chain(u, w * (1 + t * t * t * (2 - t)), t * t * (3 - 2 * t), 3 * t * (1 - t) / w);
  }
  if (u.y <= 0 && u.y >= -ROUND_OFF) return (Jet){0};
  const double f = p == 0.5 ? sqrt(u.y) : pow(u.y, p);
  return Chain(u, f, p * f / u.y, p * (p - 1) * f / u.y / u.y);
}

/* ---- Running on points ---- */

static bool IsConstant(const TgNode *node)
{
  return !node->varies[0] && !node->varies[1];
}

bool TgNodeIsRoot(const TgSheet *sheet, const TgNode *node)
{
  const TgNode *const exponent = &sheet->nodes[node->v];
  const double p = exponent->jets->y;
  return node->operation == TG_OP_SQRT ||
         (node->operation == TG_OP_POWER && IsConstant(exponent) && p > 0 && p != floor(p));
}

static Jet Operate(const TgSheet *sheet, const TgNode *node, Jet u, Jet v, TgBand band)
{
  switch (node->operation) {
  case TG_OP_ADD: return Combine(1, u, 1, v);
  case TG_OP_SUBTRACT: return Combine(1, u, -1, v);
  case TG_OP_MULTIPLY: return Multiply(u, v);
  case TG_OP_DIVIDE: return Quotient(u, v);
  case TG_OP_MIN: return Extreme(u, v, -1, band);
  case TG_OP_MAX: return Extreme(u, v, 1, band);
  case TG_OP_MOD: return Mod(u, v, band);
  case TG_OP_POWER:
    if (TgNodeIsRoot(sheet, node)) return Root(u, v.y, band.width);
    return IsConstant(&sheet->nodes[node->v]) ? Power(u, v.y) : Exp(Multiply(v, Log(u)));
  case TG_OP_ABS: return Abs(u, band);
  case TG_OP_STEP: return (Jet){.y = u.y >= 0};
  case TG_OP_SIN: return Chain(u, sin(u.y), cos(u.y), -sin(u.y));
  case TG_OP_COS: return Chain(u, cos(u.y), -sin(u.y), -cos(u.y));
  case TG_OP_TAN: return Tangent(u, tan(u.y), 1);
  case TG_OP_EXP: return Exp(u);
  case TG_OP_LOG: return Log(u);
  case TG_OP_SQRT: return Root(u, 0.5, band.width);
  case TG_OP_SINH: return Chain(u, sinh(u.y), cosh(u.y), sinh(u.y));
  case TG_OP_COSH: return Chain(u, cosh(u.y), sinh(u.y), cosh(u.y));
  case TG_OP_TANH: return Tangent(u, tanh(u.y), -1);
  case TG_OP_ATAN: return Chain(u, atan(u.y), 1 / (1 + u.y * u.y), -2 * u.y / pow(1 + u.y * u.y, 2));
  default: return Combine(-1, u, 0, u);
  }
}

static void RunNode(const TgSheet *sheet, TgNode *node, size_t lanes, bool is_rounded)
{
  const TgNode *const u = &sheet->nodes[node->u], *const v = &sheet->nodes[node->v];
  for (size_t i = 0; i < (node->varies[0] ? lanes : 1); i++)
    node->jets[i] = Operate(sheet, node, u->jets[u->varies[0] ? i : 0], v->jets[v->varies[0] ? i : 0],
                            is_rounded ? node->band : (TgBand){0});
}

static Jet Variable(const TgSheet *sheet, int axis, double at, bool is_rounded)
{
  const Jet jet = {.y = at == 1 ? 1 : at - floor(at), .x = axis == 0, .z = axis == 1};
  return EaseEnds(jet, is_rounded ? sheet->nodes[axis].band : (TgBand){0});
}

/* What does not vary with z is worked out for the first row alone. */
void TgNodesRun(TgSheet *sheet, const size_t count[2], const double *const at[2], bool is_rounded, Jet *jets)
{
  TgNode *const nodes = sheet->nodes;
  const TgNode *const wall = &nodes[sheet->wall];
  for (size_t first = 0; first < count[0]; first += TG_SHEET_LANES) {
    const size_t lanes = FLINT_MIN(count[0] - first, TG_SHEET_LANES);
    for (size_t i = 0; i < lanes; i++) nodes[0].jets[i] = Variable(sheet, 0, at[0][first + i], is_rounded);
    for (size_t j = 0; j < count[1]; j++) {
      nodes[1].jets[0] = Variable(sheet, 1, at[1][j], is_rounded);
      for (TgNode *node = nodes + 2; node < nodes + sheet->count; node++)
        if (node->varies[1] || (node->varies[0] && j == 0)) RunNode(sheet, node, lanes, is_rounded);
      for (size_t i = 0; i < lanes; i++) jets[j * count[0] + first + i] = wall->jets[wall->varies[0] ? i : 0];
    }
  }
}

Jet TgNodeSelector(const TgSheet *sheet, const TgNode *node)
{
  const Jet u = *sheet->nodes[node->u].jets, v = *sheet->nodes[node->v].jets;
  return node->operation == TG_OP_ABS   ? u
         : node->operation == TG_OP_MOD ? Quotient(u, v)
                                        : Combine(1, u, -1, v);
}

/* ---- Compiling ---- */

static bool IsZero(const TgNode *node)
{
  return IsConstant(node) && node->jets->y == 0;
}

static double NumberOf(const TgStep *step)
{
  arf_t number;
  arf_init(number);
  arf_set_fmpq(number, step->number, 53, ARF_RND_NEAR);
  const double value = arf_get_d(number, ARF_RND_NEAR);
  arf_clear(number);
  return value;
}

/* Sets the node, whose operands are set. A factor of 0 switches a term off, as with -set depth=0. */
static void MakeNode(TgSheet *sheet, const TgStep *step, TgNode *node)
{
  const TgNode *const u = &sheet->nodes[node->u], *const v = &sheet->nodes[node->v];
  if (step->operation == TG_OP_NUMBER) node->jets->y = NumberOf(step);
  else if (step->operation == TG_OP_PI) node->jets->y = TG_PI;
  else if (step->operation != TG_OP_MULTIPLY || !(IsZero(u) || IsZero(v))) {
    for (int axis = 0; axis < 2; axis++) node->varies[axis] = u->varies[axis] || v->varies[axis];
    if (IsConstant(node)) node->jets->y = Operate(sheet, node, *u->jets, *v->jets, (TgBand){0}).y;
  }
  node->bounds = (TgRange){node->jets->y, node->jets->y};
}

/* The nodes of a constant's operands are needed no more, so it takes the place of the first. */
TgStatus TgNodesCompile(const TgFormula *formula, TgSheet *sheet)
{
  typedef struct {
    int node, first; /* of the nodes that make it */
  } Operand;
  TgNode *const nodes = sheet->nodes = calloc(formula->step_count + 2, sizeof *nodes);
  Operand *const stack = calloc(formula->stack_size, sizeof *stack), *top = stack;
  if (!nodes || !stack) return free(stack), TgOutOfMemory();
  nodes[0] = (TgNode){TG_OP_X, .varies = {true, false}};
  nodes[1] = (TgNode){TG_OP_Z, .varies = {false, true}};
  sheet->count = 2;
  for (const TgStep *step = formula->steps; step < formula->steps + formula->step_count; step++) {
    if (step->operation == TG_OP_X || step->operation == TG_OP_Z) {
      *top++ = (Operand){step->operation == TG_OP_Z, sheet->count};
      continue;
    }
    const int operands = TgOperandCount(step->operation),
              first = operands ? top[-operands].first : sheet->count;
    TgNode node = {step->operation, operands ? top[-operands].node : 0, operands ? top[-1].node : 0,
                   .column = step->column};
    MakeNode(sheet, step, &node);
    if (IsConstant(&node)) {
      sheet->count = first;
      node.operation = TG_OP_NUMBER;
    }
    top -= operands;
    *top++ = (Operand){sheet->count, first};
    nodes[sheet->count++] = node;
  }
  sheet->wall = stack->node;
  free(stack);
  return TG_OK;
}

/* ---- Running on boxes ---- */

static const TgRange UNBOUNDED = {-INFINITY, INFINITY};

static TgRange Between(double a, double b)
{
  return isfinite(a + b) ? (TgRange){fmin(a, b), fmax(a, b)} : UNBOUNDED;
}

static TgRange Product(TgRange u, TgRange v)
{
  const TgRange a = Between(u.low * v.low, u.low * v.high), b = Between(u.high * v.low, u.high * v.high);
  return (TgRange){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static TgRange Inverse(TgRange u)
{
  return u.low > 0 || u.high < 0 ? Between(1 / u.low, 1 / u.high) : UNBOUNDED;
}

static TgRange Magnitude(TgRange u)
{
  return (TgRange){fmax(0, fmax(u.low, -u.high)), TgRangeSize(u)};
}

static TgRange Monotone(double (*f)(double), TgRange u)
{
  return Between(f(u.low), f(u.high));
}

/* Whether u holds phase + k period, for a whole k. */
static bool Holds(TgRange u, double phase, double period)
{
  return floor((u.high - phase) / period) >= (u.low - phase) / period;
}

/* sin or cos, with a crest at that phase. */
static TgRange Wave(double (*f)(double), TgRange u, double crest)
{
  const TgRange ends = Monotone(f, u);
  return (TgRange){Holds(u, crest + TG_PI, 2 * TG_PI) ? -1 : ends.low,
                   Holds(u, crest, 2 * TG_PI) ? 1 : ends.high};
}

static TgRange RangeOfPower(TgRange u, double p)
{
  if (p != floor(p)) u = (TgRange){fmax(u.low, 0), fmax(u.high, 0)};
  else if (fmod(p, 2) == 0) u = Magnitude(u);
  const TgRange power = Between(pow(u.low, fabs(p)), pow(u.high, fabs(p)));
  return p < 0 ? Inverse(power) : power;
}

static TgRange RangeOfMod(TgRange u, TgRange v, unsigned sides, int *jumps)
{
  const TgRange ratio = Product(u, Inverse(v));
  const double level = floor(ratio.low);
  TgRange share = {ratio.low - level, ratio.high - level};
  if (!(share.high < 2)) share = isfinite(level) ? (TgRange){0, 1} : UNBOUNDED;
  else if (share.high > 1)
    share = sides >> ((*jumps)++ % 32) & 1 ? (TgRange){0, share.high - 1} : (TgRange){share.low, 1};
  return Product(share, v);
}

static TgRange Enclose(const TgSheet *sheet, const TgNode *node, TgRange u, TgRange v)
{
  switch (node->operation) {
  case TG_OP_ADD: return Between(u.low + v.low, u.high + v.high);
  case TG_OP_SUBTRACT: return Between(u.low - v.high, u.high - v.low);
  case TG_OP_MULTIPLY: return Product(u, v);
  case TG_OP_DIVIDE: return Product(u, Inverse(v));
  case TG_OP_MIN: return (TgRange){fmin(u.low, v.low), fmin(u.high, v.high)};
  case TG_OP_MAX: return (TgRange){fmax(u.low, v.low), fmax(u.high, v.high)};
  case TG_OP_POWER:
    return IsConstant(&sheet->nodes[node->v]) ? RangeOfPower(u, v.low)
                                              : Monotone(exp, Product(v, Monotone(log, u)));
  case TG_OP_ABS: return Magnitude(u);
  case TG_OP_SIN: return Wave(sin, u, TG_PI / 2);
  case TG_OP_COS: return Wave(cos, u, 0);
  case TG_OP_TAN: return Holds(u, TG_PI / 2, TG_PI) ? UNBOUNDED : Monotone(tan, u);
  case TG_OP_EXP: return Monotone(exp, u);
  case TG_OP_LOG: return Monotone(log, u);
  case TG_OP_SQRT: return RangeOfPower(u, 0.5);
  case TG_OP_SINH: return Monotone(sinh, u);
  case TG_OP_COSH: return Monotone(cosh, Magnitude(u));
  case TG_OP_TANH: return Monotone(tanh, u);
  case TG_OP_ATAN: return Monotone(atan, u);
  default: return (TgRange){-u.high, -u.low};
  }
}

int TgNodesEnclose(TgSheet *sheet, const TgRange box[2], unsigned sides)
{
  TgNode *const nodes = sheet->nodes;
  int jumps = 0;
  for (int axis = 0; axis < 2; axis++) nodes[axis].bounds = box[axis];
  for (TgNode *node = nodes + 2; node < nodes + sheet->count; node++) {
    if (IsConstant(node)) continue;
    const TgRange u = nodes[node->u].bounds, v = nodes[node->v].bounds;
    node->bounds =
        node->operation == TG_OP_MOD ? RangeOfMod(u, v, sides, &jumps) : Enclose(sheet, node, u, v);
  }
  return jumps;
}
