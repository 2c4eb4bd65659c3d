/* The least-squares operator of residuals.h, on several elements at once.
 *
 * Each kernel_*.c includes this file, after it defines TG_LANES, the doubles in one of its vector registers;
 * the type Lanes; and LoadPairs and AddPairs, which move two adjacent entries of TG_LANES nodes to and from
 * two vectors.
 */
#include "fem/kernel.h"
#include "fem/residuals.h"

#include <string.h>

typedef struct {
  _Alignas(sizeof(Lanes)) Lanes at[TG_FIELDS];
} NodeValues;

/* The derivatives of all fields at a point, and the values of omega, tau and gamma; or the functional's
 * derivatives with respect to these. */
typedef struct {
  _Alignas(sizeof(Lanes)) Lanes xi[TG_FIELDS];
  Lanes eta[TG_FIELDS], value[TG_FIELDS - TG_OMEGA];
} PointValues;

/* TG_LANES elements of a batch. Consecutive entries of an array are STRIDE vectors apart. */
enum { STRIDE = TG_BATCH / TG_LANES };
typedef struct {
  const TgRule *rule;
  const Lanes *frames, *metrics, *force;
  const double *in, *out; /* where the vectors will soon be read, or NULL */
} Slice;

INLINE Slice SliceOf(const TgBatches *batches, const double *force, size_t batch, int part)
{
  const size_t nodes = (size_t)batches->rule.node_count, points = (size_t)batches->rule.point_count;
  return (Slice){&batches->rule,
                 (const Lanes *)batches->frames + batch * nodes * 2 * STRIDE + part,
                 (const Lanes *)batches->metrics + batch * points * TG_METRIC_SIZE * STRIDE + part,
                 force ? (const Lanes *)force + batch * points * 2 * STRIDE + part : NULL,
                 NULL,
                 NULL};
}

/* The gradient of half the weighted sum of squares at point q. */
INLINE PointValues LeastSquares(Slice slice, int q, const PointValues *in)
{
  const Lanes *const metric = slice.metrics + q * TG_METRIC_SIZE * STRIDE;
  const Lanes xi_X = metric[TG_XI_X * STRIDE], eta_X = metric[TG_ETA_X * STRIDE];
  const Lanes xi_y = metric[TG_XI_Y * STRIDE], eta_y = metric[TG_ETA_Y * STRIDE];
  const Lanes w = metric[TG_ROOT_AREA * STRIDE], zero = {0};
  Jet jet = {.half_omega = w / 2 * in->value[0],
             .half_tau = w / 2 * in->value[1],
             .half_gamma = w / 2 * in->value[2]};
  for (int f = 0; f < TG_FIELDS; f++) {
    jet.X[f] = xi_X * in->xi[f] + eta_X * in->eta[f];
    jet.y[f] = xi_y * in->xi[f] + eta_y * in->eta[f];
  }

  const Residuals residuals = ResidualsOf(&jet, slice.force ? slice.force[2 * q * STRIDE] : zero,
                                          slice.force ? slice.force[(2 * q + 1) * STRIDE] : zero);
  jet = Transpose(Weigh(residuals, metric[TG_VELOCITY_WEIGHT * STRIDE]));

  PointValues out = {.value = {w / 2 * jet.half_omega, w / 2 * jet.half_tau, w / 2 * jet.half_gamma}};
  for (int f = 0; f < TG_FIELDS; f++) {
    out.xi[f] = xi_X * jet.X[f] + xi_y * jet.y[f];
    out.eta[f] = eta_X * jet.X[f] + eta_y * jet.y[f];
  }
  return out;
}

/* TgFieldsOfUnknowns at node i, and its transpose. */
INLINE NodeValues Rotate(Slice slice, int i, NodeValues z)
{
  const Lanes cos_2t = slice.frames[2 * i * STRIDE], sin_2t = slice.frames[(2 * i + 1) * STRIDE];
  const Lanes shear = z.at[TG_S] + z.at[TG_Q], stretch = 2 * z.at[TG_R];
  return (NodeValues){{z.at[TG_U], z.at[TG_V], z.at[TG_P], z.at[TG_Q] - z.at[TG_S],
                       shear * cos_2t + stretch * sin_2t, shear * sin_2t - stretch * cos_2t}};
}

INLINE NodeValues RotateBack(Slice slice, int i, NodeValues f)
{
  const Lanes cos_2t = slice.frames[2 * i * STRIDE], sin_2t = slice.frames[(2 * i + 1) * STRIDE];
  const Lanes shear = f.at[TG_TAU] * cos_2t + f.at[TG_GAMMA] * sin_2t;
  return (NodeValues){{f.at[TG_U], f.at[TG_V], f.at[TG_P], shear - f.at[TG_OMEGA], shear + f.at[TG_OMEGA],
                       2 * (f.at[TG_TAU] * sin_2t - f.at[TG_GAMMA] * cos_2t)}};
}

/* Adds node i's basis function, with these coefficients, to the values at point q; and the transpose. */
INLINE void AddToPoint(const TgRule *rule, int q, int i, const NodeValues *node, PointValues *point)
{
  for (int f = 0; f < TG_FIELDS; f++) {
    point->xi[f] += rule->slopes[q][i][0] * node->at[f];
    point->eta[f] += rule->slopes[q][i][1] * node->at[f];
    if (f >= TG_OMEGA) point->value[f - TG_OMEGA] += rule->values[q][i] * node->at[f];
  }
}

INLINE void AddToNode(const TgRule *rule, int q, int i, const PointValues *point, NodeValues *node)
{
  for (int f = 0; f < TG_FIELDS; f++) {
    Lanes share = rule->slopes[q][i][0] * point->xi[f] + node->at[f];
    if (f >= TG_OMEGA) share += rule->values[q][i] * point->value[f - TG_OMEGA];
    node->at[f] = share + rule->slopes[q][i][1] * point->eta[f];
  }
}

/* Asks for point q's share of what the next batch will read, which the processor does not foresee in time. */
INLINE void Prefetch(Slice slice, int nodes, int points, int q)
{
  if (!slice.in) return;
  for (int i = 0; i < TG_METRIC_SIZE; i++)
    __builtin_prefetch(slice.metrics + ((points + q) * TG_METRIC_SIZE + i) * STRIDE);
  for (int i = 0; i < 2; i++) __builtin_prefetch(slice.frames + (2 * (nodes + q) + i) * STRIDE);
  const int lines = nodes == TG_ELEMENT_NODES ? 3 : 2; /* of new nodes, for each point of a batch */
  for (int i = 0; i < lines; i++) {
    __builtin_prefetch(slice.in + (q * lines + i) * 8, 0, 2);
    __builtin_prefetch(slice.out + (q * lines + i) * 8, 1, 2);
  }
}

/* Replaces the unknowns z by the element matrix times z. The first node's values are subtracted before
 * differentiating, so that round-off scales with a field's change over the element, and not with its size. */
INLINE void ApplyToSlice(Slice slice, int nodes, int points, NodeValues *z)
{
  z[0] = Rotate(slice, 0, z[0]);
  for (int i = 1; i < nodes; i++) {
    z[i] = Rotate(slice, i, z[i]);
    for (int f = 0; f < TG_FIELDS; f++) z[i].at[f] -= z[0].at[f];
  }

  PointValues gradients[TG_MOST_POINTS];
  NodeValues first = {{{0}}};
  for (int q = 0; q < points; q++) {
    Prefetch(slice, nodes, points, q);
    PointValues point = {.value = {z[0].at[TG_OMEGA], z[0].at[TG_TAU], z[0].at[TG_GAMMA]}};
#pragma GCC unroll 1
    for (int i = 1; i < nodes; i++) AddToPoint(slice.rule, q, i, &z[i], &point);
    gradients[q] = LeastSquares(slice, q, &point);
    for (int f = TG_OMEGA; f < TG_FIELDS; f++) first.at[f] += gradients[q].value[f - TG_OMEGA];
  }

  /* Several nodes at a time, for enough independent sums to fill the pipelines. */
  const int group = nodes % 2 ? 2 : 5;
  for (int start = 1; start < nodes; start += group) {
    NodeValues sums[5];
    for (int i = 0; i < group; i++) sums[i] = (NodeValues){{{0}}};
#pragma GCC unroll 1
    for (int q = 0; q < points; q++)
#pragma GCC unroll 5
      for (int i = 0; i < group; i++) AddToNode(slice.rule, q, start + i, &gradients[q], &sums[i]);
#pragma GCC unroll 5
    for (int i = 0; i < group; i++) {
      for (int f = 0; f < TG_FIELDS; f++) first.at[f] -= sums[i].at[f];
      z[start + i] = RotateBack(slice, start + i, sums[i]);
    }
  }
  z[0] = RotateBack(slice, 0, first);
}

/* With the sizes as constants, for the compiler's sake. */
static void ApplyToAnySlice(Slice slice, NodeValues *z)
{
  if (slice.rule->node_count == TG_ELEMENT_NODES) ApplyToSlice(slice, TG_ELEMENT_NODES, TG_MOST_POINTS, z);
  else ApplyToSlice(slice, 6, 6, z);
}

INLINE double *NodeEntries(TgVector vector, int32_t node)
{
  if (__builtin_expect(node < vector.owned_count, 1)) return vector.owned + (size_t)node * TG_FIELDS;
  return vector.ghosts + (size_t)(node - vector.owned_count) * TG_FIELDS;
}

static void Apply(const TgBatches *batches, TgVector in, const double *force, TgVector out)
{
  enum { BATCHES_AHEAD = 8 };
  const int count = batches->rule.node_count;
  const size_t batch_count = (size_t)batches->count;
  NodeValues z[TG_ELEMENT_NODES] = {{{{0}}}};
  double *entries[TG_LANES];
  for (size_t batch = 0; batch < batch_count; batch++)
    for (int part = 0; part < STRIDE; part++) {
      const int32_t *const nodes = batches->nodes + batch * (size_t)count * TG_BATCH + part * TG_LANES;
      for (int i = 0; i < count; i++) {
        for (int lane = 0; lane < TG_LANES; lane++)
          entries[lane] = NodeEntries(in, nodes[i * TG_BATCH + lane]);
        for (int f = 0; f < TG_FIELDS; f += 2) LoadPairs(entries, f, &z[i].at[f]);
      }
      Slice slice = SliceOf(batches, force, batch, part);
      if (part == 0 &&
          batch + BATCHES_AHEAD + 2 < batch_count) { /* nodes are numbered as the elements meet them */
        const size_t ahead = TG_FIELDS * ((size_t)in.owned_count * (batch + BATCHES_AHEAD) / batch_count);
        slice.in = in.owned + ahead;
        slice.out = out.owned + ahead;
      }
      ApplyToAnySlice(slice, z);
      for (int i = 0; i < count; i++) {
        for (int lane = 0; lane < TG_LANES; lane++)
          entries[lane] = NodeEntries(out, nodes[i * TG_BATCH + lane]);
        for (int f = 0; f < TG_FIELDS; f += 2) AddPairs(&z[i].at[f], f, entries);
      }
    }
}

static void Matrices(const TgBatches *batches, int32_t batch, double *matrices)
{
  const int size = TG_FIELDS * batches->rule.node_count;
  NodeValues z[TG_ELEMENT_NODES];
  for (int part = 0; part < STRIDE; part++)
    for (int row = 0; row < size; row++) {
      memset(z, 0, (size_t)size * sizeof(Lanes));
      z[row / TG_FIELDS].at[row % TG_FIELDS] += 1;
      ApplyToAnySlice(SliceOf(batches, NULL, (size_t)batch, part), z);
      Lanes *const entries = (Lanes *)matrices + row * size * STRIDE + part;
      for (int column = 0; column < size; column++)
        entries[column * STRIDE] = z[column / TG_FIELDS].at[column % TG_FIELDS];
    }
}

static void Diagonals(const TgBatches *batches, int32_t batch, double *blocks)
{
  const TgRule *const rule = &batches->rule;
  for (int part = 0; part < STRIDE; part++) {
    const Slice slice = SliceOf(batches, NULL, (size_t)batch, part);
    for (int row = 0; row < TG_FIELDS * rule->node_count; row++) {
      const int i = row / TG_FIELDS;
      NodeValues unit = {{{0}}}, sum = {{{0}}};
      unit.at[row % TG_FIELDS] += 1;
      unit = Rotate(slice, i, unit);
      for (int q = 0; q < rule->point_count; q++) {
        PointValues point = {.xi = {{0}}};
        AddToPoint(rule, q, i, &unit, &point);
        point = LeastSquares(slice, q, &point);
        AddToNode(rule, q, i, &point, &sum);
      }
      sum = RotateBack(slice, i, sum);
      for (int f = 0; f < TG_FIELDS; f++)
        ((Lanes *)blocks)[(row * TG_FIELDS + f) * STRIDE + part] = sum.at[f];
    }
  }
}
