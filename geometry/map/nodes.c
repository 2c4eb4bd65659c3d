#include "geometry/map/nodes.h"

#include "base/legendre.h"
#include "text/status.h"

/* A root's operand may be this far below zero. */
static const double ROUND_OFF = 1e-13;

/* ---- Values with two derivatives ---- */

static TgJet Multiply(TgJet u, TgJet v)
{
  return (TgJet){u.y * v.y,
                 u.x * v.y + u.y * v.x,
                 u.z * v.y + u.y * v.z,
                 u.xx * v.y + 2 * u.x * v.x + u.y * v.xx,
                 u.xz * v.y + u.x * v.z + u.z * v.x + u.y * v.xz,
                 u.zz * v.y + 2 * u.z * v.z + u.y * v.zz};
}

static TgJet Exp(TgJet u)
{
  const double e = exp(u.y);
  return TgJetChain(u, e, e, e);
}

static TgJet Log(TgJet u)
{
  return TgJetChain(u, log(u.y), 1 / u.y, -1 / (u.y * u.y));
}

static TgJet Quotient(TgJet u, TgJet v)
{
  const double r = 1 / v.y;
  TgJet quotient = Multiply(u, TgJetChain(v, r, -r * r, 2 * r * r * r));
  quotient.y = u.y / v.y;
  return quotient;
}

/* tan for the sign 1, and tanh for -1. t is its value. */
static TgJet Tangent(TgJet u, double t, double sign)
{
  return TgJetChain(u, t, 1 + sign * t * t, 2 * sign * t * (1 + sign * t * t));
}

static TgJet Power(TgJet u, double p)
{
  if (p == 2) return Multiply(u, u);
  if (p == 0 || p == 1) return p == 0 ? (TgJet){.y = 1} : u;
  const double lower = pow(u.y, p - 2);
  return TgJetChain(u, lower * u.y * u.y, p * lower * u.y, p * (p - 1) * lower);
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

static TgJet Ease(TgJet d, TgBand band)
{
  if (!(d.y < band.width)) return d;
  const double w = band.width, t = d.y / w;
  if (!band.is_pinned)
    return TgJetChain(d, w * (3 + t * t * (6 - t * t)) / 8, t * (3 - t * t) / 2, 1.5 * (1 - t * t) / w);
  return TgJetChain(d, w * t * t * t * (6 - 8 * t + 3 * t * t), t * t * (18 - 32 * t + 15 * t * t),
                    t * (36 - 96 * t + 60 * t * t) / w);
}

static TgJet Abs(TgJet u, TgBand band)
{
  return Ease(u.y < 0 ? TgJetSum(-1, u, 0, u) : u, band);
}

/* For 0 <= u <= 1. */
static TgJet EaseEnds(TgJet u, TgBand band)
{
  const TgJet one = {.y = 1};
  return 1 - u.y < band.width ? TgJetSum(1, one, -1, Ease(TgJetSum(1, one, -1, u), band)) : Ease(u, band);
}

/* max for the sign 1, and min for -1. */
static TgJet Extreme(TgJet u, TgJet v, double sign, TgBand band)
{
  if (fabs(u.y - v.y) >= band.width) return sign * (u.y - v.y) >= 0 ? u : v;
  return TgJetSum(1, TgJetSum(0.5, u, 0.5, v), sign / 2, Abs(TgJetSum(1, u, -1, v), band));
}

static TgJet Mod(TgJet u, TgJet v, TgBand band)
{
  TgJet share = Quotient(u, v);
  share.y -= floor(share.y);
  return Multiply(v, EaseEnds(share, band));
}

/* A root has no slope at zero, so its operand is kept above w. */
static TgJet Root(TgJet u, double p, double w)
{
  if (w > 0) u = TgJetKeepAbove(u, w);
  if (u.y <= 0 && u.y >= -ROUND_OFF) return (TgJet){0};
  const double f = p == 0.5 ? sqrt(u.y) : pow(u.y, p);
  return TgJetChain(u, f, p * f / u.y, p * (p - 1) * f / u.y / u.y);
}

/* ---- Running on points ---- */

static bool IsConstant(const TgNode *node)
{
  return !node->varies[0] && !node->varies[1];
}

/* Inline, so that the jets stay in registers, and so that no derivative is found where none is read. */
static inline __attribute__((always_inline)) TgJet Operate(TgOperation operation, const TgNode *node, TgJet u,
                                                           TgJet v, TgBand band)
{
  switch (operation) {
  case TG_OP_ADD: return TgJetSum(1, u, 1, v);
  case TG_OP_SUBTRACT: return TgJetSum(1, u, -1, v);
  case TG_OP_MULTIPLY: return Multiply(u, v);
  case TG_OP_DIVIDE: return Quotient(u, v);
  case TG_OP_MIN: return Extreme(u, v, -1, band);
  case TG_OP_MAX: return Extreme(u, v, 1, band);
  case TG_OP_MOD: return Mod(u, v, band);
  case TG_OP_SQRT:
  case TG_OP_POWER:
    if (isnan(node->power)) return Exp(Multiply(v, Log(u)));
    return node->is_root ? Root(u, node->power, band.width) : Power(u, node->power);
  case TG_OP_ABS: return Abs(u, band);
  case TG_OP_STEP: return (TgJet){.y = u.y >= 0};
  case TG_OP_SIN: return TgJetChain(u, sin(u.y), cos(u.y), -sin(u.y));
  case TG_OP_COS: return TgJetChain(u, cos(u.y), -sin(u.y), -cos(u.y));
  case TG_OP_TAN: return Tangent(u, tan(u.y), 1);
  case TG_OP_EXP: return Exp(u);
  case TG_OP_LOG: return Log(u);
  case TG_OP_SINH: return TgJetChain(u, sinh(u.y), cosh(u.y), sinh(u.y));
  case TG_OP_COSH: return TgJetChain(u, cosh(u.y), sinh(u.y), cosh(u.y));
  case TG_OP_TANH: return Tangent(u, tanh(u.y), -1);
  case TG_OP_ATAN: return TgJetChain(u, atan(u.y), 1 / (1 + u.y * u.y), -2 * u.y / pow(1 + u.y * u.y, 2));
  default: return TgJetSum(-1, u, 0, u);
  }
}

static void RunNode(const TgSheet *sheet, TgNode *node, size_t lanes, bool is_rounded)
{
  const TgNode *const u = &sheet->nodes[node->u], *const v = &sheet->nodes[node->v];
  for (size_t i = 0; i < (node->varies[0] ? lanes : 1); i++)
    node->jets[i] = Operate(node->operation, node, u->jets[u->varies[0] ? i : 0],
                            v->jets[v->varies[0] ? i : 0], is_rounded ? node->band : (TgBand){0});
}

static TgJet Variable(const TgSheet *sheet, int axis, double at, bool is_rounded)
{
  const TgJet jet = {.y = at == 1 ? 1 : at - floor(at), .x = axis == 0, .z = axis == 1};
  return EaseEnds(jet, is_rounded ? sheet->nodes[axis].band : (TgBand){0});
}

/* What does not vary with z is worked out for the first row alone. */
void TgNodesRun(TgSheet *sheet, const size_t count[2], const double *const at[2], bool is_rounded,
                TgJet *jets)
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

TgJet TgNodeSelector(const TgSheet *sheet, const TgNode *node)
{
  const TgJet u = *sheet->nodes[node->u].jets, v = *sheet->nodes[node->v].jets;
  return node->operation == TG_OP_ABS   ? u
         : node->operation == TG_OP_MOD ? Quotient(u, v)
                                        : TgJetSum(1, u, -1, v);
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
    node->power = step->operation == TG_OP_SQRT                     ? 0.5
                  : step->operation == TG_OP_POWER && IsConstant(v) ? v->jets->y
                                                                    : NAN;
    node->is_root = node->power > 0 && node->power != floor(node->power);
    if (IsConstant(node)) RunNode(sheet, node, 1, false);
  }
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
      node = (TgNode){TG_OP_NUMBER, .column = node.column, .bounds = {node.jets->y, node.jets->y},
                      .jets = {{node.jets->y}}};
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

/* Between its turning points and poles, an operation is monotone in each operand. Those in u are at 0, or
 * else pi apart. */
static TgRange Enclose(TgOperation operation, const TgNode *node, TgRange u, TgRange v)
{
  const bool is_wave = operation == TG_OP_SIN || operation == TG_OP_COS || operation == TG_OP_TAN;
  const double phase = operation == TG_OP_COS ? 0 : TG_PI / 2;
  const double turn = is_wave ? phase + TG_PI * ceil((u.low - phase) / TG_PI) : 0;
  if ((operation == TG_OP_TAN && turn <= u.high) ||
      (operation == TG_OP_DIVIDE && v.low <= 0 && v.high >= 0) ||
      (operation == TG_OP_POWER && isnan(node->power) && u.low <= 0))
    return UNBOUNDED;
  if (node->is_root) u = (TgRange){fmax(u.low, 0), fmax(u.high, 0)};
  const double places[] = {u.low, u.high, turn, turn + TG_PI};
  const int sides = TgOperandCount(operation) == 2 && v.low < v.high ? 2 : 1;
  TgRange range = TgRangeEmpty();
  for (int i = 0; i < (is_wave ? 4 : 3); i++)
    for (int side = 0; side < sides && (i < 2 || (places[i] > u.low && places[i] < u.high)); side++) {
      const double y =
          Operate(operation, node, (TgJet){.y = places[i]}, (TgJet){.y = side ? v.high : v.low}, (TgBand){0})
              .y;
      if (!isfinite(y)) return UNBOUNDED;
      range = (TgRange){y < range.low ? y : range.low, y > range.high ? y : range.high};
    }
  return range;
}

static TgRange EncloseMod(const TgNode *node, TgRange u, TgRange v, unsigned sides, int *jumps)
{
  const TgRange ratio = Enclose(TG_OP_DIVIDE, node, u, v);
  const double level = floor(ratio.low);
  TgRange share = {ratio.low - level, ratio.high - level};
  if (!(share.high < 2)) share = isfinite(level) ? (TgRange){0, 1} : UNBOUNDED;
  else if (share.high > 1)
    share = sides >> ((*jumps)++ % 32) & 1 ? (TgRange){0, share.high - 1} : (TgRange){share.low, 1};
  return Enclose(TG_OP_MULTIPLY, node, share, v);
}

int TgNodesEnclose(TgSheet *sheet, const TgRange box[2], unsigned sides)
{
  TgNode *const nodes = sheet->nodes;
  int jumps = 0;
  for (int axis = 0; axis < 2; axis++) nodes[axis].bounds = box[axis];
  for (TgNode *node = nodes + 2; node < nodes + sheet->count; node++) {
    if (IsConstant(node)) continue;
    const TgRange u = nodes[node->u].bounds, v = nodes[node->v].bounds;
    node->bounds = node->operation == TG_OP_MOD ? EncloseMod(node, u, v, sides, &jumps)
                                                : Enclose(node->operation, node, u, v);
  }
  return jumps;
}
