/* The survey of a formula in x and z.
 *
 * The square is cut into boxes until, on each, interval arithmetic shows that no operation covers more than
 * half of the range that samples of it have shown. A bump is an operation of its own before it is scaled or
 * added to anything, so it is found however low and narrow it is, and takes at least four boxes. A first pass
 * learns the ranges. A second one sizes the boxes by them, and looks for kinks in each.
 */
#include "geometry/map/sheet.h"

#include <string.h>

#include "geometry/map/nodes.h"
#include "text/status.h"

enum { FEWEST_PANELS = 2, MOST_PANELS = 8192, MOST_SIDES = 16, HALVINGS = 60, KINK_BOXES = 32 };
static const double MOST_WORK = 4e8; /* operations */
/* Shares of a range. A root's operand that comes nearer to zero makes a kink. Smaller changes are no feature,
 * and smaller jumps no step or kink. */
static const double TOUCHING = 1e-5, NEGLIGIBLE = 1e-9, NO_JUMP = 1e-7;

typedef struct {
  TgRange side[2];
} Box;

typedef struct {
  TgSheet *sheet;
  bool is_second_pass;
  double work;
  int finest_boxes;
} Survey;

/* ---- Points ---- */

static TgJet At(TgSheet *sheet, const double at[2], bool is_rounded)
{
  TgJet jet;
  TgNodesRun(sheet, (size_t[]){1, 1}, (const double *[]){&at[0], &at[1]}, is_rounded, &jet);
  return jet;
}

static double Slope(TgJet jet, int axis)
{
  return axis ? jet.z : jet.x;
}

static double Middle(TgRange range)
{
  return (range.low + range.high) / 2;
}

/* What changes of the wall are measured by. */
static double Relief(const TgSheet *sheet)
{
  const TgRange heights = sheet->nodes[sheet->wall].seen;
  return fmax(TgRangeSpan(heights), TOUCHING * TgRangeSize(heights));
}

static TgStatus RefuseValue(const TgNode *node, const double at[2])
{
  const TgOperation operation = node->operation;
  const char *const reason = operation == TG_OP_DIVIDE || operation == TG_OP_MOD ? "this divides by zero"
                             : operation == TG_OP_SQRT
                                 ? "this is the root of a negative number; write sqrt(max(0,u)) for sqrt(u)"
                             : operation == TG_OP_LOG   ? "log needs a positive number"
                             : operation == TG_OP_POWER ? "this power has no finite value"
                                                        : "this has no finite value";
  return TgFail(TG_BAD_INPUT, "column %d: near x = %.4g, z = %.4g, %s", node->column, at[0], at[1], reason);
}

/* Adds a point to what has been seen of each node. */
static TgStatus Look(TgSheet *sheet, const double at[2])
{
  (void)At(sheet, at, false);
  for (TgNode *node = sheet->nodes; node < sheet->nodes + sheet->count; node++) {
    if (!isfinite(node->jets->y)) return RefuseValue(node, at);
    if (node->is_root && node->jets->y < node->seen.low) node->crossing = (TgCrossing){{at[0], at[1]}, 0};
    if (TgIsSwitch(node->operation)) TgRangeAdd(&node->selector, TgNodeSelector(sheet, node).y);
    TgRangeAdd(&node->seen, node->jets->y);
  }
  return TG_OK;
}

/* ---- Finding kinks ---- */

static bool IsKinkedRoot(const TgSheet *sheet, const TgNode *node)
{
  const TgRange operand = sheet->nodes[node->u].seen;
  return node->is_root && operand.low <= TOUCHING * operand.high;
}

static double LevelAt(TgSheet *sheet, const TgNode *node, const double at[2])
{
  (void)At(sheet, at, false);
  const double selector = TgNodeSelector(sheet, node).y;
  return node->operation == TG_OP_MOD ? floor(selector) : selector >= 0;
}

static void NoteCrossing(const TgSheet *sheet, TgNode *node, TgCrossing crossing, double bend,
                         double selector_slope)
{
  const double strength = fabs(bend) / fmax(fabs(selector_slope), NEGLIGIBLE);
  if (!(fabs(bend) > NO_JUMP * Relief(sheet) && strength > node->strength)) return;
  node->strength = strength;
  node->is_upright = fabs(bend) > Relief(sheet) / TOUCHING;
  node->crossing = crossing;
}

/* Finds where the switch changes sides on the box's middle line along that axis, if it does. */
static TgStatus Cross(Survey *survey, TgNode *node, Box box, int axis)
{
  TgSheet *const sheet = survey->sheet;
  double before[2] = {Middle(box.side[0]), Middle(box.side[1])}, after[2] = {before[0], before[1]};
  before[axis] = box.side[axis].low;
  after[axis] = box.side[axis].high;
  const double level = LevelAt(sheet, node, before);
  survey->work += 2 * sheet->count;
  if (LevelAt(sheet, node, after) == level) return TG_OK;
  for (int i = 0; i < HALVINGS; i++) {
    const double middle[2] = {(before[0] + after[0]) / 2, (before[1] + after[1]) / 2};
    (LevelAt(sheet, node, middle) == level ? before : after)[axis] = middle[axis];
  }
  survey->work += HALVINGS * sheet->count;
  const TgJet left = At(sheet, before, false), right = At(sheet, after, false);
  NoteCrossing(sheet, node, (TgCrossing){{after[0], after[1]}, axis}, Slope(right, axis) - Slope(left, axis),
               Slope(TgNodeSelector(sheet, node), axis));
  if (node->operation != TG_OP_MOD || !(fabs(right.y - left.y) > NO_JUMP * Relief(sheet))) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "column %d: mod makes the wall jump by %.3g at x = %.4g, z = %.4g, and a surface cannot have a "
      "vertical step; give the step a slope, with min or max",
      node->column, fabs(right.y - left.y), after[0], after[1]);
}

/* By the bounds on a box. */
static bool MaySwitch(const TgSheet *sheet, const TgNode *node)
{
  if (!TgIsSwitch(node->operation)) return false;
  const TgRange u = sheet->nodes[node->u].bounds;
  const TgRange v = node->operation == TG_OP_ABS ? (TgRange){0, 0} : sheet->nodes[node->v].bounds;
  if (node->operation != TG_OP_MOD) return u.low <= v.high && v.low <= u.high;
  return floor(u.low / v.high) != floor(u.high / v.low) || floor(u.low / v.low) != floor(u.high / v.high);
}

/* Compares the two edges that lie across an axis, and notes a kink there. Returns the largest jump. */
static double CompareEdges(TgSheet *sheet, int axis, bool is_rounded, double *place)
{
  const int samples = 8 * FLINT_MAX(sheet->facts.panels[1 - axis], KINK_BOXES / 2);
  double largest = 0;
  sheet->nodes[axis].strength = 0;
  for (int i = 0; i < samples; i++) {
    TgCrossing crossing = {.axis = axis};
    crossing.at[1 - axis] = (i + 0.5) / samples;
    const TgJet start = At(sheet, crossing.at, is_rounded);
    crossing.at[axis] = 1;
    const TgJet end = At(sheet, crossing.at, is_rounded);
    NoteCrossing(sheet, &sheet->nodes[axis], crossing, Slope(end, axis) - Slope(start, axis), 1);
    if (fabs(end.y - start.y) <= largest) continue;
    largest = fabs(end.y - start.y);
    *place = crossing.at[1 - axis];
  }
  return largest;
}

/* ---- Boxes ---- */

/* Whether its bounds on a box leave room for a feature that is narrower than the box. */
static bool IsUnresolved(const Survey *survey, const TgNode *node)
{
  const TgSheet *const sheet = survey->sheet;
  const TgNode *const u = &sheet->nodes[node->u], *const v = &sheet->nodes[node->v];
  const TgOperation operation = node->operation;
  if (operation == TG_OP_NUMBER) return false;
  if (!isfinite(TgRangeSpan(node->bounds))) return true;
  /* A root bends sharply where its operand is small, and must not hide a place where that is negative. */
  if (node->is_root && !IsKinkedRoot(sheet, node) && u->bounds.high > 16 * u->bounds.low) return true;
  if (node->is_root && !survey->is_second_pass && u->bounds.low < -TOUCHING * u->seen.high) return true;
  const bool is_linear =
      operation == TG_OP_ADD || operation == TG_OP_SUBTRACT || operation == TG_OP_NEGATE ||
      (operation == TG_OP_MULTIPLY && u->operation == TG_OP_NUMBER) ||
      ((operation == TG_OP_MULTIPLY || operation == TG_OP_DIVIDE) && v->operation == TG_OP_NUMBER);
  /* The far tail of an exponential is steep, but is no feature. */
  const double least = NEGLIGIBLE * (operation == TG_OP_EXP ? 1 : TgRangeSize(node->seen));
  return !is_linear && TgRangeSpan(node->bounds) > fmax(TgRangeSpan(node->seen) / 2, least);
}

/* The axis along which the node changes more, or the box's longer side if its middle lines do not tell. */
static int ChooseAxis(TgSheet *sheet, const TgNode *node, Box box, unsigned sides)
{
  if (node->varies[0] != node->varies[1]) return node->varies[1];
  const double whole = TgRangeSpan(node->bounds);
  double change[2];
  for (int axis = 0; axis < 2; axis++) {
    Box line = box;
    line.side[1 - axis].low = line.side[1 - axis].high = Middle(box.side[1 - axis]);
    (void)TgNodesEnclose(sheet, line.side, sides);
    change[axis] = TgRangeSpan(node->bounds);
  }
  const bool tells =
      isfinite(whole) && fmax(change[0], change[1]) > fmax(whole / 4, 1.5 * fmin(change[0], change[1]));
  return tells ? change[1] > change[0] : TgRangeSpan(box.side[1]) > TgRangeSpan(box.side[0]);
}

/* The first node that the box does not resolve, or NULL. */
static const TgNode *FindUnresolved(Survey *survey, Box box, unsigned *sides)
{
  TgSheet *const sheet = survey->sheet;
  int jumps = 0;
  for (*sides = 0; *sides < MOST_SIDES && !(*sides >> FLINT_MIN(jumps, MOST_SIDES)); ++*sides) {
    const int found = TgNodesEnclose(sheet, box.side, *sides);
    jumps = FLINT_MAX(jumps, found);
    survey->work += 3 * sheet->count;
    for (const TgNode *node = sheet->nodes + 2; node < sheet->nodes + sheet->count; node++)
      if (IsUnresolved(survey, node)) return node;
  }
  return NULL;
}

static TgStatus Visit(Survey *survey, Box box);

static TgStatus Halve(Survey *survey, Box box, int axis)
{
  Box other = box;
  box.side[axis].high = other.side[axis].low = Middle(box.side[axis]);
  const TgStatus status = Visit(survey, box);
  return status ? status : Visit(survey, other);
}

/* On a box that resolves every node, and whose bounds are set. */
static TgStatus FindKinks(Survey *survey, Box box)
{
  TgSheet *const sheet = survey->sheet;
  TgStatus status = TG_OK;
  for (TgNode *node = sheet->nodes + 2; !status && node < sheet->nodes + sheet->count; node++) {
    if (!MaySwitch(sheet, node)) continue;
    for (int axis = 0; axis < 2; axis++)
      if (sheet->nodes[sheet->wall].varies[axis] && TgRangeSpan(box.side[axis]) * KINK_BOXES > 1)
        return Halve(survey, box, axis);
    for (int axis = 0; !status && axis < 2; axis++) status = Cross(survey, node, box, axis);
  }
  return status;
}

static TgStatus Visit(Survey *survey, Box box)
{
  TgSheet *const sheet = survey->sheet;
  const double centre[2] = {Middle(box.side[0]), Middle(box.side[1])};
  if (survey->work > MOST_WORK)
    return TgFail(TG_BAD_INPUT,
                  "the formula has too many fine features to check; sample it, and give the map to -surface");
  const TgStatus status = Look(sheet, centre);
  if (status) return status;
  unsigned sides;
  const TgNode *const node = FindUnresolved(survey, box, &sides);
  if (!node) return survey->is_second_pass ? FindKinks(survey, box) : TG_OK;
  const bool is_finite = isfinite(TgRangeSpan(node->bounds));
  const int axis = ChooseAxis(sheet, node, box, sides), panels = (int)(1 / TgRangeSpan(box.side[axis]));
  if (panels <= MOST_PANELS) {
    if (survey->is_second_pass) sheet->facts.panels[axis] = FLINT_MAX(sheet->facts.panels[axis], panels);
    return Halve(survey, box, axis);
  }
  if (!is_finite) return RefuseValue(node, centre);
  /* The first pass may be here only because it has not yet seen the feature's range. */
  if (!survey->is_second_pass && ++survey->finest_boxes < 4 * MOST_PANELS) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "column %d: near x = %.4g, z = %.4g, this changes within 1/%d of the period in %c, which is too "
      "fine for a surface; widen that feature, or take a shorter period",
      node->column, centre[0], centre[1], MOST_PANELS, "xz"[axis]);
}

static TgStatus CheckPeriods(TgSheet *sheet)
{
  for (int axis = 0; axis < 2; axis++) {
    double place = 0;
    const double jump = CompareEdges(sheet, axis, false, &place);
    if (jump <= NO_JUMP * Relief(sheet)) continue;
    const char along = "xz"[axis];
    return TgFail(
        TG_BAD_INPUT,
        "the wall is not periodic in %c: at %c = %.4g, its heights at %c = 0 and 1 differ by %.3g, and a "
        "surface cannot have a vertical step; write it with sin(2*pi*%c), or mirror it with abs(2*%c-1)",
        along, "zx"[axis], place, along, jump, along, along);
  }
  return TG_OK;
}

static TgStatus SurveySheet(TgSheet *sheet)
{
  enum { FIRST_SAMPLES = 8 };
  const TgNode *const wall = &sheet->nodes[sheet->wall];
  for (TgNode *node = sheet->nodes; node < sheet->nodes + sheet->count; node++) {
    node->seen = node->selector = TgRangeEmpty();
    if (node->operation == TG_OP_STEP)
      return TgFail(
          TG_BAD_INPUT,
          "column %d: a surface cannot have a vertical step; write 0.5+0.5*tanh(u/0.05) for a smooth "
          "step(u), or max(0,u) for u*step(u)",
          node->column);
  }
  for (int axis = 0; axis < 2; axis++) sheet->facts.panels[axis] = wall->varies[axis] ? FEWEST_PANELS : 0;
  TgStatus status = TG_OK;
  for (int j = 0; j < FIRST_SAMPLES; j++)
    for (int i = 0; !status && i < FIRST_SAMPLES; i++)
      status = Look(sheet, (double[]){i / (FIRST_SAMPLES - 1.0), j / (FIRST_SAMPLES - 1.0)});
  for (int pass = 0; !status && pass < 2; pass++)
    status = Visit(&(Survey){sheet, pass == 1, 0, 0}, (Box){{{0, 1}, {0, 1}}});
  if (!status) status = CheckPeriods(sheet);
  for (const TgNode *node = sheet->nodes; node < sheet->nodes + sheet->count; node++) {
    sheet->facts.has_kinks |= node->strength > 0 || IsKinkedRoot(sheet, node);
    if (!status && node->is_upright)
      status = TgFail(
          TG_BAD_INPUT,
          "the wall turns upright at x = %.4g, z = %.4g, as a full hemisphere does, and a surface cannot; "
          "cut the arc short, as in max(0,sqrt(max(0,u))-0.1)",
          node->crossing.at[0], node->crossing.at[1]);
  }
  sheet->facts.heights = wall->seen;
  return status;
}

/* ---- Rounding kinks ---- */

/* How far the node's width moves the wall, on a line across its kink. */
static double Movement(TgSheet *sheet, TgNode *node)
{
  enum { OFFSETS = 64 };
  const double width = node->band.width;
  double largest = 0;
  for (int i = 0; i < 2 * OFFSETS; i++) {
    TgCrossing probe = node->crossing;
    probe.at[probe.axis] += (i < OFFSETS ? 0.5 : -0.5) * exp2(-0.5 * (i % OFFSETS));
    node->band.width = 0;
    const double sharp = At(sheet, probe.at, true).y;
    node->band.width = width;
    const double move = fabs(At(sheet, probe.at, true).y - sharp);
    largest = isfinite(move) ? fmax(largest, move) : INFINITY;
  }
  return largest;
}

static double WidestBand(TgSheet *sheet, TgNode *node, double rounding)
{
  double place;
  if (IsKinkedRoot(sheet, node))
    return sheet->nodes[node->u].seen.high * pow(fmin(rounding / Relief(sheet), 0.1), 2);
  if (node < sheet->nodes + 2) (void)CompareEdges(sheet, (int)(node - sheet->nodes), true, &place);
  if (node->strength == 0) return 0;
  return node < sheet->nodes + 2 || node->operation == TG_OP_MOD ? 0.25 : TgRangeSpan(node->selector) / 4;
}

/* Returns whether the edges of the period still meet, which a kink on or near one may spoil. */
static bool NarrowBand(TgSheet *sheet, TgNode *node, double rounding, bool is_pinned)
{
  enum { MOST_TRIES = 8 };
  node->band = (TgBand){0};
  node->band = (TgBand){WidestBand(sheet, node, rounding), is_pinned};
  for (int halvings = 0, tries = 0; node->band.width > 0 && halvings < HALVINGS; halvings++) {
    const double movement = Movement(sheet, node);
    double place;
    if (movement > rounding) node->band.width *= fmax(0.25, 0.9 * rounding / movement);
    else if (fmax(CompareEdges(sheet, 0, true, &place), CompareEdges(sheet, 1, true, &place)) <=
             NO_JUMP * Relief(sheet))
      break;
    else if (!is_pinned || ++tries == MOST_TRIES) return false;
    else node->band.width /= 2;
  }
  return true;
}

/* From the outermost kink inward, and the edges last, since the other kinks' rounding may smooth or bend
 * them. */
static void ChooseBands(TgSheet *sheet, double rounding)
{
  sheet->rounding = rounding;
  for (int i = 0; i < sheet->count; i++) sheet->nodes[i].band = (TgBand){0};
  for (TgNode *node = sheet->nodes + sheet->count; node-- > sheet->nodes;)
    if (node->operation == TG_OP_MOD || !NarrowBand(sheet, node, rounding, false))
      (void)NarrowBand(sheet, node, rounding, true);
}

/* ---- The whole ---- */

TgStatus TgSheetCreate(const char *text, int count, const TgParameter *parameters, TgSheet **sheet)
{
  TgFormula *formula = NULL;
  TgSheet *const made = calloc(1, sizeof *made);
  TgStatus status = made ? TgFormulaParse(text, count, parameters, true, &formula) : TgOutOfMemory();
  if (!status) status = TgNodesCompile(formula, made);
  if (!status) status = SurveySheet(made);
  if (!status && !(made->facts.text = strdup(formula->text))) status = TgOutOfMemory();
  TgFormulaDestroy(formula);
  if (status) TgSheetDestroy(made);
  *sheet = status ? NULL : made;
  return status;
}

void TgSheetDestroy(TgSheet *sheet)
{
  if (!sheet) return;
  free(sheet->facts.text);
  free(sheet->nodes);
  free(sheet);
}

const TgSheetFacts *TgSheetGetFacts(const TgSheet *sheet)
{
  return &sheet->facts;
}

void TgSheetSample(TgSheet *sheet, const size_t count[2], const double *const at[2], double rounding,
                   TgJet *jets)
{
  const bool is_rounded = rounding > 0 && sheet->facts.has_kinks;
  if (is_rounded && rounding != sheet->rounding) ChooseBands(sheet, rounding);
  TgNodesRun(sheet, count, at, is_rounded, jets);
}
