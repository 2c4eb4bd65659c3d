#include "fem/element/element.h"

#include "base/legendre.h"

#include <math.h>

int TgNodeCount(int degree)
{
  return (degree + 1) * (degree + 2) / 2;
}

/* The degree times each node's barycentric coordinates. The inner nodes are a smaller triangle's. */
typedef struct {
  int8_t at[TG_MOST_NODES][3];
} Lattice;

static Lattice LatticeOf(int degree)
{
  Lattice lattice;
  for (int ring = 0, side = degree, i = 0; side >= 0; ring++, side -= 3)
    for (int k = 0; k < (side ? 3 * side : 1); k++, i++) {
      const int start = k < 3 ? k : (k - 3) / (side - 1), step = k < 3 ? 0 : 1 + (k - 3) % (side - 1);
      lattice.at[i][start] = (int8_t)(ring + side - step);
      lattice.at[i][(start + 1) % 3] = (int8_t)(ring + step);
      lattice.at[i][(start + 2) % 3] = (int8_t)ring;
    }
  return lattice;
}

static Lattice lattices[TG_MOST_DEGREE + 1];

__attribute__((constructor)) static void FillLattices(void)
{
  for (int degree = 1; degree <= TG_MOST_DEGREE; degree++) lattices[degree] = LatticeOf(degree);
}

TgPlace TgNodePlace(int degree, int i)
{
  const int8_t *const at = lattices[degree].at[i];
  return (TgPlace){{(double)at[0] / degree, (double)at[1] / degree, (double)at[2] / degree}};
}

/* The basis function of the node (a, b, c)/degree is f_a(lambda_0) f_b(lambda_1) f_c(lambda_2), where
 * f_n(lambda) is the binomial coefficient of degree * lambda over n. */
static inline __attribute__((always_inline)) void Evaluate(int degree, TgPlace place, double *values,
                                                           double (*slopes)[2])
{
  double f[3][TG_MOST_DEGREE + 1], df[3][TG_MOST_DEGREE + 1];
  for (int v = 0; v < 3; v++) f[v][0] = 1, df[v][0] = 0;
  for (int n = 0; n < degree; n++)
    for (int v = 0; v < 3; v++) {
      const double reciprocal = 1.0 / (n + 1), factor = (degree * place.lambda[v] - n) * reciprocal;
      f[v][n + 1] = f[v][n] * factor;
      if (slopes) df[v][n + 1] = df[v][n] * factor + f[v][n] * degree * reciprocal;
    }
  for (int i = 0; i < TgNodeCount(degree); i++) {
    const int8_t *const at = lattices[degree].at[i];
    const double a = f[0][at[0]], b = f[1][at[1]], c = f[2][at[2]];
    values[i] = a * b * c;
    if (!slopes) continue;
    slopes[i][0] = (a * df[1][at[1]] - df[0][at[0]] * b) * c;
    slopes[i][1] = (a * df[2][at[2]] - df[0][at[0]] * c) * b;
  }
}

/* The commonest call gets code of its own. */
void TgBasisEvaluate(int degree, TgPlace place, double *values, double (*slopes)[2])
{
  if (degree == 4 && !slopes) Evaluate(4, place, values, NULL);
  else Evaluate(degree, place, values, slopes);
}

/* The points that permute (a, b, 1 - a - b). */
typedef struct {
  int count;
  double weight, a, b;
} Orbit;

/* Dunavant's rules of degree 4 and 8. */
static const Orbit QUADRATIC_RULE[] = {{3, 0.22338158967801147, 0.44594849091596489, 0.44594849091596489},
                                       {3, 0.10995174365532187, 0.091576213509770743, 0.091576213509770743},
                                       {0, 0, 0, 0}};
static const Orbit QUARTIC_RULE[] = {{1, 0.14431560767778717, 1.0 / 3, 1.0 / 3},
                                     {3, 0.095091634267284625, 0.45929258829272316, 0.45929258829272316},
                                     {3, 0.10321737053471825, 0.17056930775176021, 0.17056930775176021},
                                     {3, 0.032458497623198080, 0.050547228317030975, 0.050547228317030975},
                                     {6, 0.027230314174434994, 0.26311282963463811, 0.0083947774099576053},
                                     {0, 0, 0, 0}};

static void AddOrbits(const Orbit *orbit, TgRule *rule)
{
  for (; orbit->count; orbit++)
    for (int i = 0; i < orbit->count; i++) {
      const int q = rule->point_count++, turn = i < 3 ? 1 : 2;
      rule->places[q].lambda[i % 3] = orbit->a;
      rule->places[q].lambda[(i + turn) % 3] = orbit->b;
      rule->places[q].lambda[(i + 2 * turn) % 3] = 1 - orbit->a - orbit->b;
      rule->weights[q] = orbit->weight / 2;
    }
}

/* Gauss's rule on a square, of which one side shrinks to a point. */
static void AddCollapsedSquare(int count, TgRule *rule)
{
  double points[TG_MOST_DEGREE + 1], weights[TG_MOST_DEGREE + 1];
  TgGaussRule(count, points, weights);
  for (int i = 0; i < count; i++)
    for (int j = 0; j < count; j++) {
      const double side = 1 - points[i];
      rule->places[rule->point_count] = (TgPlace){{points[i], side * points[j], side * (1 - points[j])}};
      rule->weights[rule->point_count++] = side * weights[i] * weights[j];
    }
}

void TgRuleInitialize(int degree, TgRule *rule)
{
  rule->node_count = TgNodeCount(degree);
  rule->point_count = 0;
  if (degree > 4) AddCollapsedSquare(degree + 1, rule);
  else AddOrbits(degree > 2 ? QUARTIC_RULE : QUADRATIC_RULE, rule);
  for (int q = 0; q < rule->point_count; q++)
    TgBasisEvaluate(degree, rule->places[q], rule->values[q], rule->slopes[q]);
}

/* Divided differences on the doubled abscissae 0, 0, 1, 1, ..., 4, 4. */
static void HermiteFit(const double values[5], const double slopes[5], double newton[10])
{
  newton[0] = values[0];
  for (int i = 1; i < 10; i++) newton[i] = i % 2 ? slopes[i / 2] : values[i / 2] - values[i / 2 - 1];
#pragma GCC unroll 8
  for (int level = 2; level < 10; level++)
#pragma GCC unroll 8
    for (int i = 9; i >= level; i--) {
      const int distance = i / 2 - (i - level) / 2;
      newton[i] = (newton[i] - newton[i - 1]) * (1.0 / distance);
    }
}

static double HermiteValue(const double newton[10], double t)
{
  double sum = 0;
  for (int i = 4; i >= 0; i--) sum = newton[2 * i] + (t - i) * (newton[2 * i + 1] + (t - i) * sum);
  return sum;
}

void TgTriangleInitializeCorners(const TgMesh *mesh, int32_t element, TgTriangle *shape)
{
  double *const x = shape->x, *const s = shape->s;
  for (int v = 0; v < 3; v++) {
    const TgNode *const node = &mesh->nodes[mesh->elements[element].nodes[v]];
    x[v] = node->x;
    s[v] = node->s;
  }
  shape->twice_area = (x[1] - x[0]) * (s[2] - s[0]) - (x[2] - x[0]) * (s[1] - s[0]);
  shape->left = TgLeast(x);
  shape->width = TgMost(x) - shape->left;
}

static void FitWalls(const TgMesh *mesh, int32_t element, TgTriangle *shape)
{
  int edge = 0;
  while (edge < 2 && fabs(shape->x[(edge + 1) % 3] - shape->x[edge]) < shape->width) edge++;
  const int along[5] = {edge, 3 + 3 * edge, 4 + 3 * edge, 5 + 3 * edge, (edge + 1) % 3};
  double h[5], h_x[5], b_x[5], h_t[5], h_xt[5], b_xt[5];
  for (int i = 0; i < 5; i++) {
    const int local = along[shape->x[edge] == shape->left ? i : 4 - i];
    const TgNode *const node = &mesh->nodes[mesh->elements[element].nodes[local]];
    h[i] = node->h;
    h_x[i] = node->h_x;
    h_t[i] = node->h_x * shape->width / 4;
    b_x[i] = node->b_x;
    b_xt[i] = node->b_xx * shape->width / 4;
    h_xt[i] = node->h_xx * shape->width / 4;
  }
  HermiteFit(h, h_t, shape->h);
  HermiteFit(h_x, h_xt, shape->h_x);
  HermiteFit(b_x, b_xt, shape->b_x);
}

void TgTriangleInitialize(const TgMesh *mesh, int32_t element, TgTriangle *shape)
{
  TgTriangleInitializeCorners(mesh, element, shape);
  const double *const x = shape->x, *const s = shape->s, scale = 1 / shape->twice_area;
  shape->inverse[0][0] = (s[2] - s[0]) * scale;
  shape->inverse[0][1] = (x[0] - x[2]) * scale;
  shape->inverse[1][0] = (s[0] - s[1]) * scale;
  shape->inverse[1][1] = (x[1] - x[0]) * scale;
  shape->kind = !mesh->gradings ? TG_MAPPED : mesh->gradings[element].curved ? TG_BULGED : TG_STRAIGHT;
  if (shape->kind == TG_MAPPED) FitWalls(mesh, element, shape);
  for (int i = 0; i < TG_ELEMENT_NODES && shape->kind == TG_BULGED; i++) {
    const TgNode *const node = &mesh->nodes[mesh->elements[element].nodes[i]];
    shape->bulges[i] = node->y - TgPlaceMix(TgNodePlace(4, i), s);
  }
}

static double Abscissa(const TgTriangle *shape, TgPlace place)
{
  return 4 * (TgPlaceMix(place, shape->x) - shape->left) / shape->width;
}

TgMapping TgTriangleMap(const TgTriangle *shape, TgPlace place)
{
  if (shape->kind == TG_STRAIGHT) return (TgMapping){0, 0, 1};
  if (shape->kind == TG_MAPPED) {
    const double t = Abscissa(shape, place), s = TgPlaceMix(place, shape->s);
    return (TgMapping){0, HermiteValue(shape->b_x, t) + s * HermiteValue(shape->h_x, t),
                       HermiteValue(shape->h, t)};
  }
  double values[TG_ELEMENT_NODES], slopes[TG_ELEMENT_NODES][2], bulge = 0, by_xi = 0, by_eta = 0;
  TgBasisEvaluate(4, place, values, slopes);
  for (int i = 3; i < TG_ELEMENT_NODES; i++) {
    bulge += shape->bulges[i] * values[i];
    by_xi += shape->bulges[i] * slopes[i][0];
    by_eta += shape->bulges[i] * slopes[i][1];
  }
  return (TgMapping){bulge, by_xi * shape->inverse[0][0] + by_eta * shape->inverse[1][0],
                     1 + by_xi * shape->inverse[0][1] + by_eta * shape->inverse[1][1]};
}

double TgTriangleStretch(const TgTriangle *shape, TgPlace place)
{
  return shape->kind == TG_MAPPED ? HermiteValue(shape->h, Abscissa(shape, place))
                                  : TgTriangleMap(shape, place).y_s;
}

TgPlace TgTriangleLocate(const TgTriangle *shape, double x, double s)
{
  const double dx = (x - shape->x[0]) / shape->twice_area, ds = (s - shape->s[0]) / shape->twice_area;
  const double xi = dx * (shape->s[2] - shape->s[0]) - ds * (shape->x[2] - shape->x[0]);
  const double eta = ds * (shape->x[1] - shape->x[0]) - dx * (shape->s[1] - shape->s[0]);
  return (TgPlace){{1 - xi - eta, xi, eta}};
}

/* Counter-clockwise, the edges that run to the right are below the element, and the others above. */
void TgTriangleSection(const TgTriangle *shape, double x, double *low, double *high)
{
  *low = -INFINITY;
  *high = INFINITY;
  for (int a = 0; a < 3; a++) {
    const int b = (a + 1) % 3;
    const double run = shape->x[b] - shape->x[a];
    if (run == 0) continue;
    const double s = shape->s[a] + (x - shape->x[a]) / run * (shape->s[b] - shape->s[a]);
    if (run > 0 && s > *low) *low = s;
    if (run < 0 && s < *high) *high = s;
  }
}
