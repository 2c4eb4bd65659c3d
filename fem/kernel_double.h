/* The functions of a TgKernel that work in double precision. It is included in place of kernel_body.h. */
#include "fem/kernel_body.h"
#include "fem/kernel_dense.h"

static void Apply(const TgBatches *batches, TgVector in, const double *force, TgVector out)
{
  Sweep(batches, in, force, out, NULL);
}

static void Squares(const TgBatches *batches, TgVector in, const double *force, double *shares)
{
  memset(shares, 0, (size_t)batches->count * TG_BATCH * sizeof *shares);
  Sweep(batches, in, force, in, (Lanes *)shares);
}

/* ---- Element matrices, by 6 x 6 blocks ---- */

/* Each basis function's derivatives in X and y, and half its value, at each point. */
typedef struct {
  _Alignas(sizeof(Lanes)) Lanes X, y, half;
} Shape;

static void EvaluateShapes(Slice slice, const TgRule *rule, Shape (*shapes)[TG_QUARTIC_POINTS])
{
  for (int i = 0; i < rule->node_count; i++)
    for (int q = 0; q < rule->point_count; q++) {
      const double by_xi = rule->slopes[q][i][0], by_eta = rule->slopes[q][i][1];
      shapes[i][q] = (Shape){Metric(slice, q, TG_XI_X) * by_xi + Metric(slice, q, TG_ETA_X) * by_eta,
                             Metric(slice, q, TG_XI_Y) * by_xi + Metric(slice, q, TG_ETA_Y) * by_eta,
                             Metric(slice, q, TG_ROOT_AREA) * (rule->values[q][i] / 2)};
    }
}

/* What a unit of field g at one node, whose shape is `from`, adds to the fields of another. Once g is known,
 * the compiler drops the terms that are zero. */
INLINE void AddCoupling(Shape from, Shape to, Lanes velocity_weight, int g, Fields *sum)
{
  const Lanes zero = {0};
  Jet jet = {.half_omega = g == TG_OMEGA ? from.half : zero,
             .half_tau = g == TG_TAU ? from.half : zero,
             .half_gamma = g == TG_GAMMA ? from.half : zero};
  jet.X[g] = from.X;
  jet.y[g] = from.y;
  jet = Transpose(Weigh(ResidualsOf(&jet, zero, zero), velocity_weight));
#pragma GCC unroll 6
  for (int f = 0; f < TG_FIELDS; f++) sum->at[f] += to.X * jet.X[f] + to.y * jet.y[f];
  sum->at[TG_OMEGA] += to.half * jet.half_omega;
  sum->at[TG_TAU] += to.half * jet.half_tau;
  sum->at[TG_GAMMA] += to.half * jet.half_gamma;
}

/* block[f].at[g] couples unknown f of node i with unknown g of node j. */
static void Block(Slice slice, int points, Shape (*shapes)[TG_QUARTIC_POINTS], int i, int j, Fields *block)
{
#pragma GCC unroll 6
  for (int g = 0; g < TG_FIELDS; g++) {
    Fields column = {{{0}}};
    for (int q = 0; q < points; q++)
      AddCoupling(shapes[j][q], shapes[i][q], Metric(slice, q, TG_VELOCITY_WEIGHT), g, &column);
    column = RotateBack(slice, i, column);
    for (int f = 0; f < TG_FIELDS; f++) block[f].at[g] = column.at[f];
  }
  for (int f = 0; f < TG_FIELDS; f++) block[f] = RotateBack(slice, j, block[f]);
}

static void Matrices(const TgBatches *batches, int32_t batch, double *matrices)
{
  const TgRule *const rule = &batches->rule;
  const int size = TG_FIELDS * rule->node_count;
  Shape shapes[TG_ELEMENT_NODES][TG_QUARTIC_POINTS];
  Fields block[TG_FIELDS];
  for (int lane = 0; lane < TG_BATCH; lane += TG_LANES) {
    const Slice slice = SliceOf(batches, NULL, (size_t)batch, lane);
    EvaluateShapes(slice, rule, shapes);
    for (int i = 0; i < rule->node_count; i++)
      for (int j = 0; j <= i; j++) {
        Block(slice, rule->point_count, shapes, i, j, block);
        for (int f = 0, row = TG_FIELDS * i; f < TG_FIELDS; f++, row++)
          for (int g = 0, column = TG_FIELDS * j; g < TG_FIELDS; g++, column++)
            *(Lanes *)(matrices + (row * size + column) * TG_BATCH + lane) =
                *(Lanes *)(matrices + (column * size + row) * TG_BATCH + lane) = block[f].at[g];
      }
  }
}

static void Diagonals(const TgBatches *batches, int32_t batch, double *blocks)
{
  const TgRule *const rule = &batches->rule;
  Shape shapes[TG_ELEMENT_NODES][TG_QUARTIC_POINTS];
  Fields block[TG_FIELDS];
  for (int lane = 0; lane < TG_BATCH; lane += TG_LANES) {
    const Slice slice = SliceOf(batches, NULL, (size_t)batch, lane);
    EvaluateShapes(slice, rule, shapes);
    double *entry = blocks + lane;
    for (int i = 0; i < rule->node_count; i++) {
      Block(slice, rule->point_count, shapes, i, i, block);
      for (int f = 0; f < TG_FIELDS; f++)
        for (int g = 0; g < TG_FIELDS; g++, entry += TG_BATCH) *(Lanes *)entry = block[f].at[g];
    }
  }
}
