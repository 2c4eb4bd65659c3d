/* The panels and their degrees: the first ones, and how they are refined. */
#include "ritz/state.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double MOST_BYTES = 1e9, NARROWEST_PANEL = 1e-11;
/* A moving wall's u is singular where eps times its slope is i. On a panel, asinh of that varies by at most
 * this. */
static const double MOST_SLOPE_CHANGE = 2;
/* Refinement gives up after this many rounds that each leave this much of eta. */
static const double STALLED = 0.8;
/* It gives up at once from this degree on, if the target is more than this many such rounds away. Degrees
 * grow by half in a round, so even a geometric convergence would not get there below their limit. */
enum { HIGH_DEGREE = 60, HOPELESS_ROUNDS = 8 };
/* A round is dearer than a few more unknowns, so it aims at this share of the target's square; but not below
 * this share of the worst panel's, whose misfit spills over into the others. */
static const double AIM = 0.3, ROUND_RANGE = 1e-8;
/* A wall that needs a high degree also converges slowly in it. */
static const double DEGREES_TO_HALVE_THE_RATE = 6;
/* A smaller part of a panel's share may be an effect of the other. Cutting a panel costs more. */
static const double LEAST_ACROSS = 0.01, LEAST_ALONG = 0.1;
/* The first solve takes its round-off below this too, in units of the scale, since the target may fall. */
static const double FIRST_TARGET = 1e-8;
/* About this much of the square of the series' misfit in the two highest degrees along outlasts a solve. */
static const double LASTING_SHARE = 0.2;
enum { MOST_STALLED_ROUNDS = 3, LEAST_PANELS = 3, MOST_PIECES = 4 };

/* ---- Panels ---- */

static int LowerNodeDegree(const TgRitz *ritz, int panel)
{
  return (int)fmin(TgNodeDegree(ritz, panel, 0), TgNodeDegree(ritz, panel, 1));
}

/* 2 if a moving wall turns too far on the panel, and otherwise 1. */
static int TurnPieces(const TgRitz *ritz, const TgRitzPanel *panel)
{
  const TgSpeeds speeds = ritz->problem.channel->drive.speeds;
  for (int sign = -1; sign <= 1; sign += 2) {
    if ((sign < 0 ? speeds.bottom : speeds.top) == 0) continue;
    double least = INFINITY, most = -INFINITY;
    for (int c = 0; c < ritz->cut_count; c++)
      for (int lane = 0; lane < TG_QUAD; lane++) {
        const double z =
            ritz->problem.eps * (panel->cuts[c].middle[1][lane] + sign * panel->cuts[c].h[1][lane] / 2);
        least = fmin(least, z);
        most = fmax(most, z);
      }
    if (asinh(most) - asinh(least) > MOST_SLOPE_CHANGE) return 2;
  }
  return 1;
}

static void FreePanels(int count, TgRitzPanel *panels)
{
  for (int i = 0; panels && i < count; i++) {
    TgFreeAligned(panels[i].cuts);
    TgFreeAligned(panels[i].system);
  }
  free(panels);
}

/* Cuts each panel into its `pieces`, and fills those that have no cuts yet. */
static TgStatus CutPanels(TgRitz *ritz)
{
  int count = 0;
  for (int i = 0; i < ritz->panel_count; i++) count += ritz->panels[i].pieces;
  TgRitzPanel *const panels = calloc((size_t)count + 1, sizeof *panels), *next = panels;
  free(ritz->breaks);
  ritz->breaks = calloc((size_t)count + 1, sizeof *ritz->breaks);
  TgStatus status = panels && ritz->breaks ? TG_OK : TgOutOfMemory();
  for (int i = 0; i < ritz->panel_count && !status; i++) {
    TgRitzPanel *const old = &ritz->panels[i];
    const int inside = LowerNodeDegree(ritz, i);
    const double width = (old->right - old->left) / old->pieces;
    for (int j = 0; j < old->pieces && !status; j++, next++) {
      *next = (TgRitzPanel){.left = old->left + j * width,
                            .table_panel = old->table_panel,
                            .node_degree = j ? inside : old->node_degree};
      next->right = ritz->breaks[next - panels + 1] =
          j + 1 < old->pieces ? old->left + (j + 1) * width : old->right;
      if (old->pieces == 1 && old->cuts) {
        *next = *old;
        old->cuts = NULL;
        old->system = NULL;
      } else status = TgPanelFillCuts(ritz, next);
      if (!status) status = TgProgressPoll();
    }
  }
  FreePanels(ritz->panel_count, ritz->panels);
  ritz->panels = panels;
  ritz->panel_count = count;
  return status;
}

static double Bytes(const TgRitz *ritz)
{
  const double cuts =
      ritz->cut_count * (double)(sizeof(TgCut) + 2 * (size_t)ritz->start_modes * sizeof(TgQuad));
  double bytes = 0;
  for (int i = 0; i < ritz->panel_count; i++)
    bytes += ritz->panels[i].pieces *
             (cuts + TgSystemPanelBytes(ritz, (int)fmax(TgNodeDegree(ritz, i, 0), TgNodeDegree(ritz, i, 1))));

  return bytes;
}

/* The table's panels, which resolve the walls and every term, cut until they also resolve the wall speeds. */
static TgStatus LayFirstPanels(TgRitz *ritz, int degree)
{
  const TgTerms *const terms = ritz->problem.terms;
  ritz->panels = calloc((size_t)terms->panel_count, sizeof *ritz->panels);
  if (!ritz->panels) return TgOutOfMemory();
  ritz->panel_count = terms->panel_count;
  for (int i = 0; i < terms->panel_count; i++)
    ritz->panels[i] = (TgRitzPanel){terms->breaks[i], terms->breaks[i + 1], i, degree,
                                    .pieces = terms->panel_count < LEAST_PANELS ? LEAST_PANELS : 1};
  TgStatus status = TG_OK;
  for (bool is_resolved = false; !status && !is_resolved;) {
    if (Bytes(ritz) > 2 * MOST_BYTES)
      return TgFail(TG_FAILED, "eps = %g: the walls are too rough for the Ritz solve; use smoother ones",
                    ritz->problem.eps);
    status = CutPanels(ritz);
    is_resolved = true;
    for (int i = 0; i < ritz->panel_count && !status; i++) {
      TgRitzPanel *const panel = &ritz->panels[i];
      panel->pieces = TurnPieces(ritz, panel);
      if (panel->pieces == 1) continue;
      is_resolved = false;
      if (panel->right - panel->left < NARROWEST_PANEL)
        status = TgFail(
            TG_FAILED,
            "eps = %g: a moving wall turns too sharply near x = %.9g for the Ritz solve; use a smaller eps",
            ritz->problem.eps, panel->left);
    }
  }
  return status;
}

/* ---- Where the misfit lies ---- */

/* A misfit that comes from too low a degree in x lies in about this many of the highest degrees, and beyond.
 */
enum { SHAPES_AT_THE_LIMIT = 6 };

/* Integrals of one panel's misfit, lane by lane: by each rule, the squares of the modes that are fitted and
 * of the rest; and by the fine rule, its coefficients on some Legendre polynomials in x. */
typedef struct {
  TgQuad squares[2][2], moments[TG_MOST_MODES][2][TG_MOST_SHAPES];
} Tally;

TG_VECTOR_CLONES static void AddToTally(const TgCut *cut, bool is_fine, int fitted, int first, int end,
                                        const TgMisfit *misfit, Tally *tally)
{
  const TgQuad area = cut->h[0] * cut->dx;
  for (int n = 0; n < misfit->count; n++)
    tally->squares[is_fine][n >= fitted] +=
        area * tg_mode_squares[n] * (misfit->r[0][n] * misfit->r[0][n] + misfit->r[1][n] * misfit->r[1][n]);
  TgQuad root = area * cut->shapes->weight;
  for (int lane = 0; lane < TG_QUAD; lane++) root[lane] = sqrt(root[lane]);
  for (int n = 0; n < fitted && is_fine; n++)
    for (int k = 0; k < 2; k++) {
      const TgQuad r = root * misfit->r[k][n];
      for (int j = first; j < end; j++) tally->moments[n][k][j] += r * cut->shapes->legendre[j];
    }
}

/* The square of the fitted modes' part with degrees in x from first to end - 1. */
static double SquareOfMoments(const Tally *tally, int fitted, int first, int end)
{
  double square = 0;
  for (int n = 0; n < fitted; n++)
    for (int k = 0; k < 2; k++)
      for (int j = first; j < end; j++) {
        const double moment = TgQuadSum(&tally->moments[n][k][j]);
        square += moment * moment * (2 * j + 1) * tg_mode_squares[n];
      }
  return square;
}

/* Before any solve, the share is only what the series' misfit foretells of too low a degree along. */
static void AssessPanel(const TgRitz *ritz, bool is_solved, int fitted, TgRitzPanel *panel)
{
  const int end = is_solved ? ritz->shape_count - SHAPES_AT_THE_LIMIT : ritz->shape_count;
  const int first = is_solved ? 0 : end - 2;
  Tally tally;
  memset(&tally, 0, sizeof tally.squares + (size_t)fitted * sizeof *tally.moments);
  for (int c = is_solved ? 0 : ritz->solving_cuts; c < ritz->cut_count; c++) {
    TgMisfit misfit;
    (is_solved ? TgPairMisfit : TgStartMisfit)(ritz, panel, c, &misfit);
    AddToTally(&panel->cuts[c], c >= ritz->solving_cuts, fitted, first, end, &misfit, &tally);
  }
  if (!is_solved) {
    panel->share = LASTING_SHARE * SquareOfMoments(&tally, fitted, first, end);
    return;
  }
  const TgQuad fine = tally.squares[1][0] + tally.squares[1][1];
  const TgQuad coarse = tally.squares[0][0] + tally.squares[0][1];
  panel->share = TgQuadSum(&fine) + fabs(TgQuadSum(&fine) - TgQuadSum(&coarse));
  panel->top = TgQuadSum(&tally.squares[1][1]);
  panel->smooth = SquareOfMoments(&tally, fitted, first, end);
}

/* Sets the unknowns, and eta with each panel's share of it. */
static TgStatus Solve(TgRitz *ritz, double target)
{
  const TgStatus status = TgRitzSolve(ritz, target);
  if (status) return status;
  double total = 0;
  for (int i = 0; i < ritz->panel_count; i++) {
    AssessPanel(ritz, true, LowerNodeDegree(ritz, i), &ritz->panels[i]);
    total += ritz->panels[i].share;
  }
  ritz->eta = sqrt(total) + ritz->eta_floor;
  if (isfinite(ritz->eta)) return TG_OK;
  return TgFail(TG_FAILED, "eps = %g: the Ritz solve's misfit is outside the range of doubles",
                ritz->problem.eps);
}

/* ---- Refinement ---- */

TgStatus TgRitzCreate(const TgRitzProblem *problem, TgRitzDegrees degrees, TgRitz **created)
{
  TgRitz *const ritz = *created = calloc(1, sizeof *ritz);
  if (!ritz) return TgOutOfMemory();
  ritz->problem = *problem;
  ritz->shape_count = degrees.along + 1;
  TgPairPrepare(ritz);
  ritz->eta = INFINITY;
  const TgStatus status = LayFirstPanels(ritz, degrees.across);
  if (!status) TgDistancesCompute(ritz);
  return status;
}

void TgRitzDestroy(TgRitz *ritz)
{
  if (!ritz) return;
  FreePanels(ritz->panel_count, ritz->panels);
  free(ritz->breaks);
  free(ritz);
}

/* A panel is refined along for the part of its share that is rough in x, and across for the rest. In a panel
 * far narrower than the gap is high, too low a degree in s leaves its misfit in all modes, not just the
 * highest. */
static void MarkPanel(const TgRitz *ritz, double allowed, int degree, TgRitzPanel *panel)
{
  const double rough = panel->share - panel->top - panel->smooth;
  const double across = panel->top + (panel->smooth > rough ? panel->smooth : 0),
               along = panel->share - across;
  panel->pieces = 1;
  panel->wanted_degree = degree;
  if (across > allowed / 2 && across > LEAST_ACROSS * panel->share) {
    const double digits = log10(2 * across / allowed) / 2, per_digit = 1 + degree / DEGREES_TO_HALVE_THE_RATE;
    const double more = fmin(fmax(2, digits * per_digit), 4 + degree / 2.0);
    panel->wanted_degree = (int)fmin(TG_MOST_DEGREE, degree + ceil(more));
  }
  if (along > allowed / 2 && along > LEAST_ALONG * panel->share &&
      panel->right - panel->left > NARROWEST_PANEL)
    panel->pieces = (int)fmin(MOST_PIECES, ceil(pow(2 * along / allowed, 0.5 / (ritz->shape_count - 2))));
}

/* Sets each panel's pieces, and raises the nodes' degrees. False if nothing can be refined. */
static bool Mark(TgRitz *ritz, double target)
{
  double largest = 0;
  for (int i = 0; i < ritz->panel_count; i++) largest = fmax(largest, ritz->panels[i].share);
  const double allowed = fmax(AIM * target * target / ritz->panel_count, ROUND_RANGE * largest);
  bool is_marked = false;
  for (int i = 0; i < ritz->panel_count; i++) {
    TgRitzPanel *const panel = &ritz->panels[i];
    MarkPanel(ritz, allowed, LowerNodeDegree(ritz, i), panel);
    is_marked = is_marked || panel->pieces > 1 || panel->wanted_degree > LowerNodeDegree(ritz, i);
  }
  for (int i = 0; i < ritz->panel_count; i++)
    for (int end = 0; end < 2; end++) {
      int *const degree = &ritz->panels[(i + end) % ritz->panel_count].node_degree;
      *degree = (int)fmax(*degree, ritz->panels[i].wanted_degree);
    }
  return is_marked;
}

static TgStatus RefineMarked(TgRitz *ritz, double target)
{
  if (Bytes(ritz) > MOST_BYTES)
    return TgFail(TG_INACCURATE, "a finer space would take over %g GB", MOST_BYTES / 1e9);
  TgStatus status = CutPanels(ritz);
  if (!status) status = Solve(ritz, target);
  if (status) return status;
  const TgRitzState state = TgRitzGetState(ritz);
  return TgProgressReport(
      "eps = %g: Ritz solve on %d panels, to degree %d across; the misfit is %.2g times its target",
      ritz->problem.eps, state.panels, state.degrees.across, (ritz->eta - ritz->eta_floor) / target);
}

/* Panels that are foreseen to be too wide are cut first, which mostly saves a round. */
static TgStatus SolveFirst(TgRitz *ritz, double target)
{
  double foreseen = 0;
  for (int i = 0; i < ritz->panel_count; i++) {
    AssessPanel(ritz, false, ritz->start_modes, &ritz->panels[i]);
    foreseen += ritz->panels[i].share;
  }
  const bool cuts = foreseen > target * target && Mark(ritz, target) && Bytes(ritz) < MOST_BYTES;
  TgStatus status = cuts ? CutPanels(ritz) : TG_OK;
  if (!status)
    status = TgProgressReport("eps = %g: Ritz solve on %d panels", ritz->problem.eps, ritz->panel_count);
  return status ? status : Solve(ritz, fmin(target, FIRST_TARGET));
}

TgStatus TgRitzRefine(TgRitz *ritz, long double wanted)
{
  /* Of the part of eta that a finer space can remove. There is no use in taking it far below the rest. */
  const double target = fmax((double)(wanted / ritz->scale) - ritz->eta_floor, ritz->eta_floor / 2);
  TgStatus status = isinf(ritz->eta) ? SolveFirst(ritz, target) : TG_OK;
  for (int stalled = 0; !status && ritz->eta - ritz->eta_floor > target;) {
    const double before = ritz->eta;
    status = Mark(ritz, target)
                 ? RefineMarked(ritz, target)
                 : TgFail(TG_INACCURATE, "the degree across the gap is at its limit of %d", TG_MOST_DEGREE);
    stalled = ritz->eta > STALLED * before ? stalled + 1 : 0;
    if (!status && stalled == MOST_STALLED_ROUNDS)
      status = TgFail(TG_INACCURATE, "finer spaces gain nothing");
    if (!status && TgRitzGetState(ritz).degrees.across >= HIGH_DEGREE &&
        (ritz->eta - ritz->eta_floor) * pow(ritz->eta / before, HOPELESS_ROUNDS) > target)
      status = TgFail(TG_INACCURATE, "finer spaces gain too little");
  }
  if (status && status != TG_INACCURATE) return status;
  TgCorrectionLevelPressure(ritz);
  if (ritz->scale * ritz->eta <= wanted) return TG_OK;
  return status ? status : TgFail(TG_INACCURATE, "round-off allows no more");
}

TgRitzState TgRitzGetState(const TgRitz *ritz)
{
  TgRitzState state = {ritz->scale * ritz->eta, ritz->panel_count, {ritz->shape_count - 1, 0}, 0};
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgRitzPanel *const panel = &ritz->panels[i];
    state.degrees.across = (int)fmax(state.degrees.across, panel->degree);
    state.unknowns += (2 * panel->degree + 1) * (ritz->shape_count - 2);
  }
  return state;
}

double TgRitzConstant(const TgRitz *ritz, TgRitzMeasure measure)
{
  return ritz->constants[measure];
}

const double *TgRitzBreaks(const TgRitz *ritz)
{
  return ritz->breaks;
}
