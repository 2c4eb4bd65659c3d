/* What a Ritz solve holds, for the files of ritz/ alone. The corrections and the misfit are in units of
 * `scale`.
 *
 * A cut is four cross sections. On it a function is held as modes: its coefficients on P_n(2s - 1). The
 * corrections are built from B_n(s), where B_n'' = P_n and B_n(0) = B_n'(0) = 0. From n = 2 on, B_n and B_n'
 * also vanish at s = 1.
 */
#ifndef TG_RITZ_STATE_H
#define TG_RITZ_STATE_H

#include "ritz/ritz.h"

enum { TG_MOST_DEGREE = 160, TG_MOST_MODES = TG_MOST_DEGREE + 5 };
typedef TgQuad TgModes[TG_MOST_MODES];

/* The integral of P_n^2, 1/(2n + 1). A division would double the cost of every loop over modes. */
extern const double tg_mode_squares[];

/* The polynomials in x on a panel, 0 <= t <= 1: first the B_n from n = 2, which vanish with their slopes at
 * both ends, and then Hermite's cubics for the left value and slope and the right value and slope. Here and
 * below, an index of 3 is the order of a derivative along the channel. */
enum { TG_NODE_SHAPES = TG_QUAD, TG_MOST_SHAPES = 16 };

typedef struct {
  TgQuad t, weight;
  TgQuad at[3][TG_MOST_SHAPES];
  TgQuad legendre[TG_MOST_SHAPES]; /* P_n(2t - 1) */
  TgQuad integral[TG_MOST_SHAPES]; /* from 0 */
} TgShapes;

typedef struct {
  TgQuad x, dx;
  TgQuad h[3], middle[3]; /* middle = b + h/2 */
  TgQuad speeds[2][3];    /* h times the u that the correction has on the lower and the upper wall */
  TgQuad lift[3];         /* its psi on the lower wall, which is 0 unless that wall slides rigidly */
  TgQuad from_nodes[TG_PANEL_NODES]; /* the weights that interpolate from the table */
  _Alignas(sizeof(TgQuad)) const TgShapes *shapes;
  int node_quad; /* the four of the table's nodes that it lies on, and that need no interpolating; or -1 */
} TgCut;

/* The first `count` modes of a flow: psi and its derivatives, as TgQuantity numbers them, and two more. */
enum { TG_SECTION_P = TG_PSI_YY + 1, TG_SECTION_OMEGA, TG_SECTION_PARTS };

typedef struct {
  _Alignas(sizeof(TgQuad)) TgModes at[TG_SECTION_PARTS];
  int count;
} TgSection;

/* r[0] = psi_yy - eps^2 psi_xx - s12 and r[1] = 2 eps psi_xy - (s11 - s22)/2. The mean of r[1] does not
 * count, since any function of x may be added to s22. */
typedef struct {
  _Alignas(sizeof(TgQuad)) TgModes r[2];
  int count;
} TgMisfit;

/* The two least-squares problems; and beside their unknowns, two more vectors of the same shape. */
typedef enum { TG_STRESS_SIDE, TG_FLOW_SIDE, TG_SIDES } TgSide;
enum { TG_STEP = TG_SIDES, TG_PER_FLUX, TG_VECTORS };

/* The fields are a correction's functions of x: the stress's T, G, a_1 and a_2; the flow's a_2; and then a_3,
 * a_4, ..., which both sides have. A field's misfit lies in a window of five modes. */
enum { TG_FIELD_T, TG_FIELD_G, TG_FIELD_OF_FLOW = 4, TG_FIRST_SHARED_FIELD, TG_WINDOW = 5 };

static inline int TgFieldCount(int degree)
{
  return degree + 3;
}

static inline int TgFieldFirstMode(int field)
{
  return field < TG_FIELD_OF_FLOW ? field - 3 : field - 4;
}

static inline bool TgSideHasField(TgSide side, int field)
{
  return side == TG_FLOW_SIDE ? field >= TG_FIELD_OF_FLOW : field != TG_FIELD_OF_FLOW;
}

/* The misfit that a unit of a field's d-th derivative in t makes: [d][component][mode of its window]. */
typedef struct {
  TgQuad at[3][2][TG_WINDOW];
} TgStencil;

typedef struct {
  double left, right;
  int table_panel; /* that it lies in */
  int node_degree; /* in s, at the left end */
  int degree;      /* the larger of its two nodes' */

  TgCut *cuts;   /* one allocation, which also holds the next */
  TgQuad *start; /* [cut][2][start_modes]: the series' own misfit */

  struct TgPanelSystem
      *system;                 /* one allocation, which also holds the next. It lasts as long as the degree */
  double *vectors[TG_VECTORS]; /* by TgUnknownIndex */

  double pressure;    /* at the left end, that of G less the mean of all */
  double share;       /* of eta^2 */
  double top, smooth; /* its part in the highest modes in s; and of the rest, that of low degree in x */
  int pieces, wanted_degree; /* what the next refinement does with it */
} TgRitzPanel;

enum { TG_MOST_SOLVING_CUTS = TG_MOST_SHAPES / TG_QUAD + 1 };

struct TgRitz {
  TgRitzProblem problem;
  long double scale;
  double S; /* eps^(order + 2) */
  int start_modes;
  double flux_given, dp_given; /* what the correction must supply */

  /* A panel's cuts are those of two Gauss rules. The solve uses the first. Results come from the second,
   * which is finer, and are widened by the difference. */
  int shape_count, solving_cuts, cut_count;
  TgShapes shapes[TG_MOST_SOLVING_CUTS + TG_PANEL_QUADS], at_end;
  int panel_count;
  TgRitzPanel *panels;
  double *breaks; /* [panel_count + 1] */

  double flux, dp, eta, eta_floor;
  double constants[TG_RITZ_MEASURES];
};

/* A panel's unknowns are [field][inner shape], and then [field][node shape], both from the last field down.
 */
static inline int TgUnknownIndex(const TgRitz *ritz, const TgRitzPanel *panel, int field, int shape)
{
  const int inner = ritz->shape_count - TG_NODE_SHAPES, fields = TgFieldCount(panel->degree);
  const int place = fields - 1 - field;
  return shape < inner ? place * inner + shape : fields * inner + place * TG_NODE_SHAPES + shape - inner;
}

/* At the panel's left end, or for end = 1 at its right. */
static inline int TgNodeDegree(const TgRitz *ritz, int panel, int end)
{
  return ritz->panels[(panel + end) % ritz->panel_count].node_degree;
}

/* ---- pair.c: the flow and the stress on a cut, and their misfit ---- */

/* Sets the rules and the scale, what the correction must supply, and the floor of eta. */
void TgPairPrepare(TgRitz *ritz);

/* A generous estimate of the L2 error in a tabulated quantity. */
double TgTermError(const TgTerms *terms, int order, TgQuantity quantity);

/* Fills in the rest, from shapes->t. */
void TgShapesEvaluate(int count, TgShapes *shapes);
/* The cut borrows the shapes. */
void TgCutPlace(const TgRitz *ritz, const TgRitzPanel *panel, const TgShapes *shapes, TgCut *cut);
/* Adds weight times an even count of the table's rows to the modes. */
void TgCutAddRows(const TgCut *cut, int count, TgNodal *rows, double weight, TgQuad *modes);
/* Allocates and fills the panel's cuts and start. */
TgStatus TgPanelFillCuts(const TgRitz *ritz, TgRitzPanel *panel);

/* On one of the panel's cuts: of the series alone, and of the whole pair. */
void TgStartMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);
void TgPairMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);
/* Of the flow 3 s^2 - 2 s^3 alone, which has unit flux between walls at rest. */
void TgUnitFluxMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);
/* Of each field, as a part of the stress. As a part of the flow it makes (-r[1], r[0]) in place of r. */
void TgFillStencils(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgStencil *stencils);

/* The flow minus the series that it starts from, but for omega. */
void TgCorrectionSection(const TgRitz *ritz, const TgRitzPanel *panel, const TgCut *cut, TgSection *section);
/* The fall of pressure over the period that one of the vectors has, as a stress. */
double TgCorrectionDrop(const TgRitz *ritz, int vector);
/* Sets dp, and each panel's pressure so that the mean is zero. */
void TgCorrectionLevelPressure(TgRitz *ritz);

/* ---- solve.c: the two least-squares problems on the present panels and degrees ---- */

/* About the bytes that a solve takes for one panel. */
double TgSystemPanelBytes(const TgRitz *ritz, int degree);

/* Sets the unknowns and the flux. Round-off is removed until it is small beside the target. */
TgStatus TgRitzSolve(TgRitz *ritz, double target);

/* ---- measures.c ---- */

/* Sets ritz->constants, from the fine rule on the present panels. */
void TgDistancesCompute(TgRitz *ritz);

#endif
