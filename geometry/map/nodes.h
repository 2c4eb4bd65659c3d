/* Inside a sheet. nodes.c runs its formula, on points and on boxes. sheet.c finds its features and kinks. */
#ifndef TG_GEOMETRY_MAP_NODES_H
#define TG_GEOMETRY_MAP_NODES_H

#include "geometry/formula/steps.h"
#include "geometry/map/sheet.h"

enum { TG_SHEET_LANES = 32 }; /* points along x that are run together */

/* A point on a kink, and the axis along which it is crossed. */
typedef struct {
  double at[2];
  int axis;
} TgCrossing;

/* The values near a kink, in which it is rounded. A width of 0 leaves it sharp. */
typedef struct {
  double width;
  bool is_pinned;
} TgBand;

/* One operation, on the earlier nodes u and v. With one operand, v is u. Nodes 0 and 1 are x and z. */
typedef struct {
  TgOperation operation;
  int u, v, column;
  bool varies[2]; /* with x, and with z */
  double power;   /* of sqrt, or of a power with a constant exponent; otherwise NaN */
  bool is_root;   /* that is positive, and not whole */
  TgBand band;
  /* What the survey has seen. */
  TgRange seen, selector; /* its values, and those of TgNodeSelector */
  double strength;        /* the largest jump in the wall's slope, over the selector's slope */
  bool is_upright;        /* the slope there is all but infinite */
  TgCrossing crossing;    /* where that is; for a root, where its operand is least */
  /* Results: its values on a box, and its jets. Only jets[0] is set unless it varies with x. */
  TgRange bounds;
  TgJet jets[TG_SHEET_LANES];
} TgNode;

struct TgSheet {
  int count, wall; /* of the nodes, and the one that is the wall */
  TgNode *nodes;
  TgSheetFacts facts;
  double rounding; /* for which the widths were chosen */
};

/* Makes the nodes, and works out those that are constant. */
TgStatus TgNodesCompile(const TgFormula *formula, TgSheet *sheet);

/* As TgSheetSample. With is_rounded, by the nodes' bands. */
void TgNodesRun(TgSheet *sheet, const size_t count[2], const double *const at[2], bool is_rounded,
                TgJet *jets);

/* After a run on one point: the value whose sign decides abs, min or max, or whose floor decides mod. */
TgJet TgNodeSelector(const TgSheet *sheet, const TgNode *node);

/* Sets the nodes' bounds on a box, to round-off. They are infinite where a node may be singular. Each mod
 * that jumps in the box is taken on one side of its jump, by the next bit of `sides`. Returns how many did.
 */
int TgNodesEnclose(TgSheet *sheet, const TgRange box[2], unsigned sides);

#endif
