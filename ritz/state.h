/* What a Ritz solve holds, for the files of ritz/ alone. The corrections and the misfit are in units of
 * `scale`. */
#ifndef TG_RITZ_STATE_H
#define TG_RITZ_STATE_H

#include "ritz/ritz.h"
#include "ritz/section.h"

/* The two least-squares problems. A side's fields are its functions of x: T, G, a_1, a_2, ... for the stress,
 * and a_2, a_3, ... for the flow. */
typedef enum { TG_STRESS_SIDE, TG_FLOW_SIDE, TG_SIDES } TgSide;
enum { TG_FIELD_G = 1 };

/* The solve uses the first rule. Results come from the second, and are widened by the difference. */
enum { TG_SOLVING_RULE, TG_FINE_RULE, TG_RULES };

typedef struct {
  double left, right;
  int node_degree; /* in s, at the left end */
  int degree;      /* the larger of its two nodes' */
  size_t first[TG_SIDES];

  TgCut *cuts;   /* of both rules; the one allocation, which also holds the next */
  TgQuad *start; /* [cut][2][start_modes]: the series' own misfit */

  double pressure;    /* at the left end, that of G less the mean of all */
  double share;       /* of eta^2 */
  double top, smooth; /* its part in the highest modes in s; and of the rest, that of low degree in x */
  int pieces, wanted_degree; /* what the next refinement does with it */
} TgRitzPanel;

struct TgRitz {
  TgRitzProblem problem;
  long double scale;
  double S; /* eps^(order + 2) */
  int start_modes;
  double flux_given, dp_given; /* what the correction must supply */

  int shape_count;
  TgShapeRule rules[TG_RULES];
  TgShapes at_end;
  int panel_count;
  TgRitzPanel *panels;
  double *breaks; /* [panel_count + 1] */

  /* A panel's unknowns begin at its `first`: [field][inner shape], and then [field][node shape]. */
  double *unknowns[TG_SIDES];
  double flux, dp;
  double *factors; /* kept from one solve to the next, since fresh pages cost as much as the arithmetic */
  size_t factor_capacity;

  double eta, eta_floor;
  double constants[TG_RITZ_MEASURES];
};

static inline int TgLarger(int a, int b)
{
  return a > b ? a : b;
}

static inline int TgHigherNodeDegree(const TgRitz *ritz, int panel)
{
  return TgLarger(ritz->panels[panel].node_degree, ritz->panels[(panel + 1) % ritz->panel_count].node_degree);
}

static inline int TgLowerNodeDegree(const TgRitz *ritz, int panel)
{
  return -TgLarger(-ritz->panels[panel].node_degree,
                   -ritz->panels[(panel + 1) % ritz->panel_count].node_degree);
}

static inline int TgFieldCount(TgSide side, int degree)
{
  return side == TG_STRESS_SIDE ? degree + 2 : degree - 1;
}

/* A field's misfit lies in five modes, from this one. */
static inline int TgFieldFirstMode(TgSide side, int field)
{
  return side == TG_STRESS_SIDE ? field - 3 : field;
}

static inline TgQuad *TgFieldJet(TgJets *jets, TgSide side, int field, int d)
{
  if (side == TG_FLOW_SIDE || field > TG_FIELD_G) return &jets->a[d][TgFieldFirstMode(side, field) + 2];
  return field == TG_FIELD_G ? &jets->G[d] : &jets->T[d];
}

static inline int TgUnknownIndex(const TgRitz *ritz, int field_count, int field, int shape)
{
  const int inner = ritz->shape_count - TG_NODE_SHAPES;
  return shape < inner ? field * inner + shape : field_count * inner + field * TG_NODE_SHAPES + shape - inner;
}

/* A panel's cuts: those of the solving rule, and then those of the fine one. */
static inline int TgCutCount(const TgRitz *ritz)
{
  return ritz->rules[TG_SOLVING_RULE].quads + ritz->rules[TG_FINE_RULE].quads;
}

static inline int TgCutRule(const TgRitz *ritz, int cut)
{
  return cut < ritz->rules[TG_SOLVING_RULE].quads ? TG_SOLVING_RULE : TG_FINE_RULE;
}

static inline const TgShapes *TgCutShapes(const TgRitz *ritz, int cut)
{
  const int rule = TgCutRule(ritz, cut);
  return &ritz->rules[rule].shapes[rule == TG_FINE_RULE ? cut - ritz->rules[TG_SOLVING_RULE].quads : cut];
}

/* ---- start.c ----
 *
 * The series as the start of the solve: its terms on cuts, and the misfit and wall speeds that it leaves. */

/* Sets the scale, what the correction must supply, and the floor of eta. */
void TgStartPrepare(TgRitz *ritz);

/* A cut's place in the table of terms. */
typedef struct {
  const TgTerms *terms;
  int panel;
  TgQuad weights[TG_PANEL_NODES];
} TgTablePlace;

void TgTableLocate(const TgRitz *ritz, const TgRitzPanel *panel, const TgCut *cut, TgTablePlace *place);
/* Adds weight times a quantity of a term to the first order + 4 modes. */
void TgTableAdd(const TgTablePlace *place, int order, TgQuantity quantity, double weight, TgQuad *modes);

/* A generous estimate of the L2 error in a tabulated quantity. */
double TgTermError(const TgTerms *terms, int order, TgQuantity quantity);

void TgCutPlace(const TgRitz *ritz, const TgRitzPanel *panel, const TgShapes *shapes, TgCut *cut);

/* Allocates and fills the panel's cuts and start. */
TgStatus TgStartFillPanel(const TgRitz *ritz, TgRitzPanel *panel);

/* ---- correction.c ----
 *
 * From the unknowns to the corrections, their pressure and the misfit that remains. */

/* Of the whole pair, on one of the panel's cuts. */
void TgCorrectionMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);
/* Of the flow 3 s^2 - 2 s^3 alone, which has unit flux between walls at rest. */
void TgUnitFluxMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);

/* The flow minus the series that it starts from, in at least start_modes modes. */
void TgCorrectionSection(const TgRitz *ritz, const TgRitzPanel *panel, const TgShapes *shapes,
                         const TgCut *cut, TgSection *section);

/* The fall of pressure over the period that these unknowns of the stress have. */
double TgCorrectionDrop(const TgRitz *ritz, const double *stress);

/* Sets eta and each panel's share of it. */
void TgCorrectionAssess(TgRitz *ritz);
/* Sets dp, and each panel's pressure so that the mean is zero. */
void TgCorrectionLevelPressure(TgRitz *ritz);

/* ---- solve.c: the two least-squares problems on the present panels and degrees ---- */

/* About the bytes that a solve takes for one panel. */
double TgSystemPanelBytes(const TgRitz *ritz, int degree);

/* Sets the unknowns, and eta with its shares. Round-off is removed until it is small beside the target. */
TgStatus TgRitzSolve(TgRitz *ritz, double target);

/* ---- distances.c ----
 *
 * How far eta lets each measure be from that of the Stokes flow. docs/enclosures.md has the proofs. */

/* Sets ritz->constants, from the fine rule on the present panels. */
void TgDistancesCompute(TgRitz *ritz);

#endif
