/* The triangle: Lagrange bases, quadrature, and the map from the reference triangle to the gap. */
#ifndef TG_FEM_ELEMENT_ELEMENT_H
#define TG_FEM_ELEMENT_ELEMENT_H

#include "meshes/mesh.h"

enum {
  TG_MOST_DEGREE = 8,
  TG_MOST_NODES = (TG_MOST_DEGREE + 1) * (TG_MOST_DEGREE + 2) / 2,
  TG_MOST_POINTS = (TG_MOST_DEGREE + 1) * (TG_MOST_DEGREE + 1)
};

/* Barycentric coordinates. xi and eta are the last two. */
typedef struct {
  double lambda[3];
} TgPlace;

/* Nodes are evenly spaced, in the order of the mesh's: the vertices, degree - 1 on each edge, then the inner
 * ones. The element of degree 1, 2 or 4 uses some of the mesh's 15. */
int TgNodeCount(int degree);
TgPlace TgNodePlace(int degree, int i);

/* values[i] for each basis function, and unless NULL, slopes[i] = its derivatives in xi and eta. */
void TgBasisEvaluate(int degree, TgPlace place, double *values, double (*slopes)[2]);

/* A rule that is exact to twice the degree, with the basis at its points. */
typedef struct {
  int node_count, point_count;
  TgPlace places[TG_MOST_POINTS];
  double weights[TG_MOST_POINTS]; /* they sum to 1/2, the reference area */
  double values[TG_MOST_POINTS][TG_MOST_NODES];
  double slopes[TG_MOST_POINTS][TG_MOST_NODES][2];
} TgRule;

void TgRuleInitialize(int degree, TgRule *rule);

/* An element: a straight triangle in (x, s), and the walls beside it. h, h' and b' are Hermite interpolants
 * of degree 9 along the element's widest edge, which is exact to round-off on any mesh that resolves the
 * flow. An unstructured mesh has no h: there y = s + a quartic bulge, which is zero at the vertices.
 */
typedef struct {
  double x[3], s[3];
  double twice_area; /* in (x, s) */
  double left, width;
  double inverse[2][2]; /* the derivatives of xi and eta in x and s */
  enum { TG_MAPPED, TG_STRAIGHT, TG_BULGED } kind;
  double bulges[TG_ELEMENT_NODES];
  double h[10], h_x[10], b_x[10]; /* Newton coefficients in 4 (x - left)/width */
} TgTriangle;

/* Sets the members up to the width. */
void TgTriangleInitializeCorners(const TgMesh *mesh, int32_t element, TgTriangle *shape);
void TgTriangleInitialize(const TgMesh *mesh, int32_t element, TgTriangle *shape);

/* y - s where there is a bulge, and the derivatives of y in x and s. Where s is the channel's own, they are
 * b' + s h' and h. */
typedef struct {
  double bulge, y_x, y_s;
} TgMapping;

TgMapping TgTriangleMap(const TgTriangle *shape, TgPlace place);
/* Only the derivative in s, which is the area for each unit of dx ds. */
double TgTriangleStretch(const TgTriangle *shape, TgPlace place);
TgPlace TgTriangleLocate(const TgTriangle *shape, double x, double s);

/* The range of s in which the vertical line at x meets the element; left <= x <= left + width. */
void TgTriangleSection(const TgTriangle *shape, double x, double *low, double *high);

/* Of three numbers. fmin and fmax would be calls. */
static inline double TgLeast(const double at[3])
{
  const double two = at[0] < at[1] ? at[0] : at[1];
  return two < at[2] ? two : at[2];
}

static inline double TgMost(const double at[3])
{
  return -TgLeast((const double[]){-at[0], -at[1], -at[2]});
}

/* The linear function with these values at the vertices. */
static inline double TgPlaceMix(TgPlace place, const double corners[3])
{
  return corners[0] + place.lambda[1] * (corners[1] - corners[0]) +
         place.lambda[2] * (corners[2] - corners[0]);
}

#endif
