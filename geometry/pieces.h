/* Curves in pieces: polygons, formulas with abs, min, max, step or mod, and sums with either.
 *
 * Every curve is a row of pieces, each smooth up to and including its ends. A smooth curve is one piece that
 * joins itself. Breaks, and the heights at the ends of a straight piece, are rounded to doubles; enclosures
 * are those of the curve so rounded.
 */
#ifndef TG_GEOMETRY_PIECES_H
#define TG_GEOMETRY_PIECES_H

#include "geometry/channel.h"

enum { TG_MAX_VERTICES = 100000, TG_MAX_FORMULA_PIECES = 2048 };

/* Two x that are no further apart differ by round-off, and count as one. */
#define TG_SAME_PLACE 1e-14

/* x runs from 0 to 1 and never back. A repeated x is a vertical step, and so are unequal ends. Vertices in
 * line with their neighbours are dropped. The caller releases *curve. */
TgStatus TgCurveOfPolygon(TgCurveRole role, int count, const double *x, const double *y, TgCurve **curve);
/* The same from "x,y x,y ...". */
TgStatus TgCurveOfPolygonText(TgCurveRole role, const char *text, TgCurve **curve);

/* Whether there is a break of any kind, even one where only the curvature jumps. Then the series has order 0
 * alone, and there is no r_k. NULL has none. The gap of a channel with corners may have none. */
bool TgCurveHasCorners(const TgCurve *curve);
bool TgChannelHasCorners(const TgChannel *channel);

/* Piece i lies between breaks[i] and breaks[i + 1], with breaks[0] = 0 and breaks[count] = 1. Returns count.
 * The curve owns the array. */
int TgCurveBreaks(const TgCurve *curve, const double **breaks);
/* Those of both walls together. The caller frees *breaks, which has *count + 1 entries. */
TgStatus TgChannelBreaks(const TgChannel *channel, int *count, double **breaks);

/* The piece that holds x, for 0 <= x <= 1. A break belongs to the piece on its right, and 1 to the last. */
int TgCurvePieceAt(const TgCurve *curve, double x);
bool TgCurvePieceIsStraight(const TgCurve *curve, int piece);
/* As TgCurveTaylor, but one-sided at the piece's ends. An x beyond an end counts as that end. */
void TgCurvePieceTaylor(const TgCurve *curve, int piece, double x, int count, double *taylor);

/* What jumps where two pieces meet: at most the curvature or a higher derivative, the slope, or the height.
 */
typedef enum { TG_JOINT_TANGENT, TG_JOINT_KINK, TG_JOINT_STEP } TgJointKind;

typedef struct {
  TgJointKind kind;
  double x;
  double y[2], slope[2]; /* from the left, and from the right. The heights are equal unless it is a step */
} TgJoint;

/* The joint at breaks[i], for 0 <= i <= count. The first and the last are the same seam, where even a curve
 * with corners may be smooth. */
TgJoint TgCurveJoint(const TgCurve *curve, int i);

typedef enum { TG_FLUID_ABOVE, TG_FLUID_BELOW } TgFluidSide;
enum { TG_VERTICAL_FACE = -1 };

/* A vertex of an outline, and the edge from it to the next. */
typedef struct {
  double x, y;   /* y is not scaled by eps */
  double angle;  /* that the fluid fills, in the plane of x and eps y. Exactly pi at a tangent joint, and
                    more where the corner sticks into the fluid */
  int piece;     /* of the edge, or TG_VERTICAL_FACE */
  bool straight; /* the edge; a face is */
} TgOutlineVertex;

/* A wall from left to right, as *count edges and *count + 1 vertices; the last is the first, moved to x = 1.
 * So a step at the seam is the last edge, at x = 1. NULL is the wall y = 0. The caller frees *vertices. */
TgStatus TgCurveOutline(const TgCurve *wall, double eps, TgFluidSide side, int *count,
                        TgOutlineVertex **vertices);

/* Refuses a moving wall with a kink or a step, and names the place. TgSeriesOfChannel calls it. */
TgStatus TgChannelCheck(const TgChannel *channel);

#endif
