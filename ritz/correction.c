/* From the unknowns to the corrections. With the B_n of section.h, these are:
 *
 *   psi          a cubic in s for the flux and for the wall speeds that the series leaves out, and
 *                a_n(x) B_n for n >= 2
 *   stress       by Airy's function, c_n(x) B_n for n >= 1
 *   a long wave  a shear T(x), and a pressure that falls at the rate G(x), with the s12 and s22 that
 *                balance them
 *   s22          any function of x, which removes the mean of r2 from each section
 */
#include "ritz/state.h"

#include "base/vector_clones.h"

#include <math.h>
#include <string.h>

/* A misfit that comes from too low a degree in x lies in about this many of the highest degrees, and beyond.
 */
enum { SHAPES_AT_THE_LIMIT = 6 };

TG_VECTOR_CLONES static void SumShapes(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side,
                                       const TgShapes *shapes, TgJets *jets)
{
  const int fields = TgFieldCount(side, panel->degree);
  const double *const unknowns = ritz->unknowns[side] + panel->first[side];
  const double over_width = 1 / (panel->right - panel->left);
  TgJetsClear(panel->degree, jets);
  for (int field = 0; field < fields; field++) {
    TgQuad sums[3] = {{0}};
    for (int j = 0; j < ritz->shape_count; j++)
      for (int d = 0; d < 3; d++)
        sums[d] += unknowns[TgUnknownIndex(ritz, fields, field, j)] * shapes->at[d][j];
    *TgFieldJet(jets, side, field, 0) = sums[0];
    *TgFieldJet(jets, side, field, 1) = sums[1] * over_width;
    *TgFieldJet(jets, side, field, 2) = sums[2] * over_width * over_width;
  }
}

void TgCorrectionMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit)
{
  const TgQuad *start = panel->start + 2 * cut * ritz->start_modes;
  TgMisfitClear(TgLarger(panel->degree + 3, ritz->start_modes), misfit);
  for (int i = 0; i < 2; i++)
    for (int n = 0; n < ritz->start_modes; n++) misfit->r[i][n] = *start++;
  TgJets jets;
  SumShapes(ritz, panel, TG_STRESS_SIDE, TgCutShapes(ritz, cut), &jets);
  TgMisfitAddStress(&panel->cuts[cut], ritz->problem.eps, &jets, misfit);
  SumShapes(ritz, panel, TG_FLOW_SIDE, TgCutShapes(ritz, cut), &jets);
  TgJetsSetCubic(&panel->cuts[cut], 1, ritz->flux, &jets);
  TgMisfitAddFlow(&panel->cuts[cut], ritz->problem.eps, &jets, misfit);
}

void TgUnitFluxMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit)
{
  TgJets jets;
  TgJetsClear(1, &jets);
  TgJetsSetCubic(&panel->cuts[cut], 0, 1, &jets);
  TgMisfitClear(panel->degree + 3, misfit);
  TgMisfitAddFlow(&panel->cuts[cut], ritz->problem.eps, &jets, misfit);
}

/* The integral of G from the panel's left end. */
static void Fall(const TgRitz *ritz, const TgRitzPanel *panel, const double *stress, const TgShapes *shapes,
                 TgQuad *fall)
{
  const int fields = TgFieldCount(TG_STRESS_SIDE, panel->degree);
  const double *const unknowns = stress + panel->first[TG_STRESS_SIDE];
  *fall = (TgQuad){0};
  for (int j = 0; j < ritz->shape_count; j++)
    *fall += unknowns[TgUnknownIndex(ritz, fields, TG_FIELD_G, j)] * shapes->integral[j];
  *fall *= panel->right - panel->left;
}

static double PanelDrop(const TgRitz *ritz, const TgRitzPanel *panel, const double *stress)
{
  TgQuad fall;
  Fall(ritz, panel, stress, &ritz->at_end, &fall);
  return fall[0];
}

double TgCorrectionDrop(const TgRitz *ritz, const double *stress)
{
  long double drop = 0;
  for (int i = 0; i < ritz->panel_count; i++) drop += PanelDrop(ritz, &ritz->panels[i], stress);
  return (double)drop;
}

/* p = -eps s11 + 2 eps^2 psi_xy. For the series' own stress that is its pressure plus 2 S psi_xy. */
void TgCorrectionSection(const TgRitz *ritz, const TgRitzPanel *panel, const TgShapes *shapes,
                         const TgCut *cut, TgSection *section)
{
  const int K = ritz->problem.order;
  const double eps = ritz->problem.eps;
  TgJets jets;
  SumShapes(ritz, panel, TG_FLOW_SIDE, shapes, &jets);
  TgJetsSetCubic(cut, 1, ritz->flux, &jets);
  TgSectionOfJets(cut, &jets, section);

  SumShapes(ritz, panel, TG_STRESS_SIDE, shapes, &jets);
  const TgQuad airy = 2 * eps / (cut->h[0] * cut->h[0]);
  for (int n = 0; n < section->count; n++)
    section->p[n] = 2 * eps * eps * section->xy[n] - airy * jets.a[0][n];
  TgQuad fall;
  Fall(ritz, panel, ritz->unknowns[TG_STRESS_SIDE], shapes, &fall);
  section->p[0] += panel->pressure - fall;
  if (K == TG_RITZ_NO_SERIES) return;

  TgTablePlace place;
  TgSectionWiden(ritz->start_modes, section);
  TgTableLocate(ritz, panel, cut, &place);
  TgTableAdd(&place, K, TG_PSI_XY, 2 * ritz->S, section->p);
}

void TgCorrectionLevelPressure(TgRitz *ritz)
{
  long double pressure = 0, integral = 0, area = 0;
  for (int i = 0; i < ritz->panel_count; i++) {
    TgRitzPanel *const panel = &ritz->panels[i];
    panel->pressure = (double)pressure;
    pressure -= PanelDrop(ritz, panel, ritz->unknowns[TG_STRESS_SIDE]);
    for (int c = ritz->rules[TG_SOLVING_RULE].quads; c < TgCutCount(ritz); c++) {
      TgSection section;
      TgCorrectionSection(ritz, panel, TgCutShapes(ritz, c), &panel->cuts[c], &section);
      const TgQuad weight = panel->cuts[c].h[0] * panel->cuts[c].dx, part = weight * section.p[0];
      area += TgQuadSum(&weight);
      integral += TgQuadSum(&part);
    }
  }
  for (int i = 0; i < ritz->panel_count; i++) ritz->panels[i].pressure -= (double)(integral / area);
  ritz->dp = (double)-pressure;
}

/* The misfit's coefficients on the first Legendre polynomials in x, lane by lane. */
typedef struct {
  TgQuad at[2][TG_MOST_MODES][TG_MOST_SHAPES];
} Moments;

TG_VECTOR_CLONES static void AddMoments(const TgCut *cut, const TgShapes *shapes, int modes, int count,
                                        const TgMisfit *misfit, Moments *moments)
{
  TgQuad root = cut->h[0] * cut->dx * shapes->weight;
  for (int lane = 0; lane < TG_QUAD; lane++) root[lane] = sqrt(root[lane]);
  for (int k = 0; k < 2; k++)
    for (int n = 0; n < modes; n++) {
      const TgQuad r = root * misfit->r[k][n];
      for (int j = 0; j < count; j++) moments->at[k][n][j] += r * shapes->legendre[j];
    }
}

static double SquareOfMoments(int modes, int count, const Moments *moments)
{
  double square = 0;
  for (int k = 0; k < 2; k++)
    for (int n = 0; n < modes; n++)
      for (int j = 0; j < count; j++) {
        const double moment = TgQuadSum(&moments->at[k][n][j]);
        square += moment * moment * (2 * j + 1) / (2 * n + 1);
      }
  return square;
}

static void AssessPanel(const TgRitz *ritz, int last_fitted, TgRitzPanel *panel)
{
  const int smooth_count = ritz->shape_count - SHAPES_AT_THE_LIMIT;
  double low[TG_RULES] = {0}, top[TG_RULES] = {0};
  Moments moments;
  for (int k = 0; k < 2; k++) memset(moments.at[k], 0, (size_t)last_fitted * sizeof moments.at[k][0]);
  for (int c = 0; c < TgCutCount(ritz); c++) {
    const int rule = TgCutRule(ritz, c);
    TgMisfit misfit;
    TgCorrectionMisfit(ritz, panel, c, &misfit);
    for (int k = 0; k < 2; k++) {
      low[rule] += TgModesSquare(&panel->cuts[c], 0, last_fitted, misfit.r[k]);
      top[rule] += TgModesSquare(&panel->cuts[c], last_fitted, misfit.count, misfit.r[k]);
    }
    if (rule == TG_FINE_RULE)
      AddMoments(&panel->cuts[c], TgCutShapes(ritz, c), last_fitted, smooth_count, &misfit, &moments);
  }
  const double fine = low[TG_FINE_RULE] + top[TG_FINE_RULE];
  panel->share = fine + fabs(fine - low[TG_SOLVING_RULE] - top[TG_SOLVING_RULE]);
  panel->top = top[TG_FINE_RULE];
  panel->smooth = SquareOfMoments(last_fitted, smooth_count, &moments);
}

void TgCorrectionAssess(TgRitz *ritz)
{
  double total = 0;
  for (int i = 0; i < ritz->panel_count; i++) {
    AssessPanel(ritz, TgLowerNodeDegree(ritz, i), &ritz->panels[i]);
    total += ritz->panels[i].share;
  }
  ritz->eta = sqrt(total) + ritz->eta_floor;
}
