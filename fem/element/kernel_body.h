/* The least-squares operator of residuals.h, on several elements at once.
 *
 * Each kernel_*.c includes this file, after it defines: Real, which is double or float; TG_LANES, how many
 * fit in one of its vector registers; and the type Vector.
 */
#include "fem/element/kernel.h"

typedef Real Lanes __attribute__((vector_size(TG_LANES * sizeof(Real)), aligned(sizeof(Real))));

#include "fem/physics/residuals.h"

INLINE Lanes Load(const double *entries)
{
  typedef double Doubles __attribute__((vector_size(TG_LANES * sizeof(double)), aligned(sizeof(double))));
  return __builtin_convertvector(*(const Doubles *)entries, Lanes);
}

typedef struct {
  _Alignas(sizeof(Lanes)) Lanes at[TG_FIELDS];
} Fields;

/* What is needed of the fields at the points, in this order: the derivatives of all six, and the values of
 * the last three. */
enum { BY_XI, BY_ETA, VALUE, KINDS, MOST_ROWS = KINDS * TG_MOST_POINTS };

/* TG_LANES elements of a batch. Consecutive entries of an array are TG_BATCH apart. */
typedef struct {
  const double *frames, *metrics, *force;
  const Real *in, *out; /* where the vectors will soon be read, or NULL */
  Lanes *squares;       /* unless NULL, gains the weighted sum of squares */
} Slice;

INLINE Lanes Metric(Slice slice, int q, int which)
{
  return Load(slice.metrics + (q * TG_METRIC_SIZE + which) * TG_BATCH);
}

/* Replaces what the fields have at point q by the gradient of half the weighted sum of squares there. */
INLINE void LeastSquares(Slice slice, int q, Lanes *by_xi, Lanes *by_eta, Lanes *value)
{
  const Lanes xi_X = Metric(slice, q, TG_XI_X), eta_X = Metric(slice, q, TG_ETA_X);
  const Lanes xi_y = Metric(slice, q, TG_XI_Y), eta_y = Metric(slice, q, TG_ETA_Y);
  const Lanes half = Metric(slice, q, TG_ROOT_AREA) / 2, zero = {0};
  Jet jet = {.half_omega = half * value[TG_OMEGA],
             .half_tau = half * value[TG_TAU],
             .half_gamma = half * value[TG_GAMMA]};
  for (int f = 0; f < TG_FIELDS; f++) {
    jet.X[f] = xi_X * by_xi[f] + eta_X * by_eta[f];
    jet.y[f] = xi_y * by_xi[f] + eta_y * by_eta[f];
  }

  const Residuals residuals = ResidualsOf(&jet, slice.force ? Load(slice.force + 2 * q * TG_BATCH) : zero,
                                          slice.force ? Load(slice.force + (2 * q + 1) * TG_BATCH) : zero);
  const Residuals weighed = Weigh(residuals, Metric(slice, q, TG_VELOCITY_WEIGHT));
  if (slice.squares) *slice.squares += Product(residuals, weighed);
  jet = Transpose(weighed);

  value[TG_OMEGA] = half * jet.half_omega;
  value[TG_TAU] = half * jet.half_tau;
  value[TG_GAMMA] = half * jet.half_gamma;
  for (int f = 0; f < TG_FIELDS; f++) {
    by_xi[f] = xi_X * jet.X[f] + xi_y * jet.y[f];
    by_eta[f] = eta_X * jet.X[f] + eta_y * jet.y[f];
  }
}

/* TgFieldsOfUnknowns at node i, and its transpose. */
INLINE Fields Rotate(Slice slice, int i, Fields z)
{
  const Lanes cos_2t = Load(slice.frames + 2 * i * TG_BATCH),
              sin_2t = Load(slice.frames + (2 * i + 1) * TG_BATCH);
  const Lanes shear = z.at[TG_S] + z.at[TG_Q], stretch = 2 * z.at[TG_R];
  return (Fields){{z.at[TG_U], z.at[TG_V], z.at[TG_P], z.at[TG_Q] - z.at[TG_S],
                   shear * cos_2t + stretch * sin_2t, shear * sin_2t - stretch * cos_2t}};
}

INLINE Fields RotateBack(Slice slice, int i, Fields f)
{
  const Lanes cos_2t = Load(slice.frames + 2 * i * TG_BATCH),
              sin_2t = Load(slice.frames + (2 * i + 1) * TG_BATCH);
  const Lanes shear = f.at[TG_TAU] * cos_2t + f.at[TG_GAMMA] * sin_2t;
  return (Fields){{f.at[TG_U], f.at[TG_V], f.at[TG_P], shear - f.at[TG_OMEGA], shear + f.at[TG_OMEGA],
                   2 * (f.at[TG_TAU] * sin_2t - f.at[TG_GAMMA] * cos_2t)}};
}

/* ---- From the nodes to the points, and back ---- */

/* The basis as [kind * points + point][node]. */
typedef struct {
  Real at[MOST_ROWS * TG_MOST_NODES];
} Table;

static void Tabulate(const TgRule *rule, Table *table)
{
  for (int kind = 0; kind < KINDS; kind++)
    for (int q = 0; q < rule->point_count; q++)
      for (int i = 0; i < rule->node_count; i++)
        table->at[(kind * rule->point_count + q) * rule->node_count + i] =
            (Real)(kind == VALUE ? rule->values[q][i] : rule->slopes[q][i][kind]);
}

/* out[r] = the sum over k < count of matrix[r row_step + k step] in[k], for three fields from `first` on.
 * With up to four rows, the sums and the operands just fit in sixteen registers. */
INLINE void MultiplyRows(const Real *matrix, int row_step, int step, int rows, int count, int first,
                         const Fields *in, Fields *out)
{
  Lanes sums[4][3];
  for (int r = 0; r < rows; r++)
    for (int f = 0; f < 3; f++) sums[r][f] = matrix[r * row_step] * in[0].at[first + f];
#pragma GCC unroll 1
  for (int k = 1; k < count; k++)
#pragma GCC unroll 4
    for (int r = 0; r < rows; r++)
      for (int f = 0; f < 3; f++) sums[r][f] += matrix[r * row_step + k * step] * in[k].at[first + f];
  for (int r = 0; r < rows; r++)
    for (int f = 0; f < 3; f++) out[r].at[first + f] = sums[r][f];
}

/* For any number of rows that is not 1. */
INLINE void Multiply(const Real *matrix, int row_step, int step, int rows, int count, int first,
                     const Fields *in, Fields *out)
{
  const int rest = rows % 4 ? 4 + rows % 4 : 0, half = rest / 2;
#pragma GCC unroll 1
  for (int r = 0; r < rows - rest; r += 4)
    MultiplyRows(matrix + r * row_step, row_step, step, 4, count, first, in, out + r);
  if (!rest) return;
  MultiplyRows(matrix + (rows - rest) * row_step, row_step, step, rest - half, count, first, in,
               out + rows - rest);
  MultiplyRows(matrix + (rows - half) * row_step, row_step, step, half, count, first, in, out + rows - half);
}

/* Asks for point q's share of what the next batch will read, which the processor does not foresee in time. */
INLINE void Prefetch(Slice slice, int nodes, int points, int q)
{
  enum { LINE = 64 / sizeof(Real) };
  if (!slice.in || nodes > TG_ELEMENT_NODES) return;
  for (int i = 0; i < TG_METRIC_SIZE; i++)
    __builtin_prefetch(slice.metrics + ((points + q) * TG_METRIC_SIZE + i) * TG_BATCH);
  for (int i = 0; i < 2; i++) __builtin_prefetch(slice.frames + (2 * (nodes + q) + i) * TG_BATCH);
  const int lines =
      ((nodes == TG_ELEMENT_NODES ? 24 : 16) + LINE - 1) / LINE; /* of new nodes, for each point */
  for (int i = 0; i < lines; i++) {
    __builtin_prefetch(slice.in + (q * lines + i) * LINE, 0, 2);
    __builtin_prefetch(slice.out + (q * lines + i) * LINE, 1, 2);
  }
}

/* Replaces the unknowns z by the element matrix times z. The first node's values are subtracted before
 * differentiating, so that round-off scales with a field's change over the element, and not with its size. */
INLINE void ApplyToSlice(Slice slice, const Table *table, int nodes, int points, Fields *z)
{
  z[0] = Rotate(slice, 0, z[0]);
  for (int i = 1; i < nodes; i++) {
    z[i] = Rotate(slice, i, z[i]);
    for (int f = 0; f < TG_FIELDS; f++) z[i].at[f] -= z[0].at[f];
  }

  Fields rows[MOST_ROWS], first = {{{0}}};
  Multiply(table->at + 1, nodes, 1, VALUE * points, nodes - 1, TG_U, z + 1, rows);
  Multiply(table->at + 1, nodes, 1, KINDS * points, nodes - 1, TG_OMEGA, z + 1, rows);
  for (int q = 0; q < points; q++) {
    Prefetch(slice, nodes, points, q);
    Lanes *const value = rows[VALUE * points + q].at;
    for (int f = TG_OMEGA; f < TG_FIELDS; f++) value[f] += z[0].at[f];
    LeastSquares(slice, q, rows[BY_XI * points + q].at, rows[BY_ETA * points + q].at, value);
    for (int f = TG_OMEGA; f < TG_FIELDS; f++) first.at[f] += value[f];
  }
  if (slice.squares) return;
  Multiply(table->at + 1, 1, nodes, nodes - 1, VALUE * points, TG_U, rows, z + 1);
  Multiply(table->at + 1, 1, nodes, nodes - 1, KINDS * points, TG_OMEGA, rows, z + 1);

  for (int i = 1; i < nodes; i++) {
    for (int f = 0; f < TG_FIELDS; f++) first.at[f] -= z[i].at[f];
    z[i] = RotateBack(slice, i, z[i]);
  }
  z[0] = RotateBack(slice, 0, first);
}

INLINE Real *NodeEntries(Vector vector, int32_t node)
{
  if (__builtin_expect(node < vector.owned_count, 1)) return vector.owned + (size_t)node * TG_FIELDS;
  return vector.ghosts + (size_t)(node - vector.owned_count) * TG_FIELDS;
}

/* Between a vector and the lanes, entries move two at a time. */
enum { PAIRS = TG_FIELDS / 2 };
typedef Real Pair __attribute__((vector_size(2 * sizeof(Real)), aligned(sizeof(Real)), may_alias));

INLINE void Gather(Vector in, const int32_t *nodes, int count, Fields *z)
{
  _Alignas(sizeof(Lanes)) Real pairs[TG_MOST_NODES][PAIRS][2 * TG_LANES];
  for (int i = 0; i < count; i++)
    for (int lane = 0; lane < TG_LANES; lane++) {
      const Pair *const entries = (const Pair *)NodeEntries(in, nodes[i * TG_BATCH + lane]);
      for (int p = 0; p < PAIRS; p++) ((Pair *)pairs[i][p])[lane] = entries[p];
    }
  for (int i = 0; i < count; i++)
    for (int p = 0; p < PAIRS; p++) {
      Real *const restrict to = (Real *)&z[i].at[2 * p];
#pragma GCC unroll 1
      for (int lane = 0; lane < TG_LANES; lane++) {
        to[lane] = pairs[i][p][2 * lane];
        to[TG_LANES + lane] = pairs[i][p][2 * lane + 1];
      }
    }
}

INLINE void Scatter(const Fields *z, const int32_t *nodes, int count, Vector out)
{
  for (int i = 0; i < count; i++) {
    _Alignas(sizeof(Lanes)) Real pairs[PAIRS][2 * TG_LANES];
    for (int p = 0; p < PAIRS; p++) {
      const Real *const from = (const Real *)&z[i].at[2 * p];
#pragma GCC unroll 1
      for (int lane = 0; lane < TG_LANES; lane++) {
        pairs[p][2 * lane] = from[lane];
        pairs[p][2 * lane + 1] = from[TG_LANES + lane];
      }
    }
    for (int lane = 0; lane < TG_LANES; lane++) {
      Pair *const entries = (Pair *)NodeEntries(out, nodes[i * TG_BATCH + lane]);
      for (int p = 0; p < PAIRS; p++) entries[p] += ((const Pair *)pairs[p])[lane];
    }
  }
}

/* The `apply` of a TgKernel. */
static void Sweep(const TgBatches *batches, Vector in, const double *force, Vector out, Real *shares)
{
  enum { BATCHES_AHEAD = 8 };
  const int count = batches->rule.node_count;
  const size_t batch_count = (size_t)batches->count, points = (size_t)batches->rule.point_count;
  Table table;
  Tabulate(&batches->rule, &table);
  Fields z[TG_MOST_NODES];
  for (size_t batch = 0; batch < batch_count; batch++)
    for (int start = 0; start < TG_BATCH; start += TG_LANES) {
      const int32_t *const nodes = batches->nodes + batch * (size_t)count * TG_BATCH + start;
      Gather(in, nodes, count, z);
      Real *const squares = shares ? shares + batch * TG_BATCH + start : NULL;
      Slice slice = {batches->frames + batch * (size_t)count * 2 * TG_BATCH + start,
                     batches->metrics + batch * points * TG_METRIC_SIZE * TG_BATCH + start,
                     force ? force + batch * points * 2 * TG_BATCH + start : NULL,
                     .squares = (Lanes *)squares};
      /* Nodes are numbered as the elements meet them. */
      if (start == 0 && batch + BATCHES_AHEAD + 2 < batch_count) {
        const size_t ahead = TG_FIELDS * ((size_t)in.owned_count * (batch + BATCHES_AHEAD) / batch_count);
        slice.in = in.owned + ahead;
        slice.out = out.owned + ahead;
      }
      ApplyToSlice(slice, &table, count, batches->rule.point_count, z);
      if (!shares) Scatter(z, nodes, count, out);
    }
}
