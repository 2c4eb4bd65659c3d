/* The universal matrices in doubles, kept only long enough to take their norms.
 *
 * Row n of a matrix stands for y^n h^-m times a member of some H_k. Its derivative in x is
 * y^n h^-(m+1) (h d/dx - m h_x) of that member, where m starts at n for B and at n - 1 for A. Two derivatives
 * turn the matrix of order 2k into its dotted matrix. Up to a factor for each row, that is also the matrix of
 * order 2k + 2 and the twice-dotted matrix of order 2k - 2.
 */
#include "expansion/constants.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/hardware.h"
#include "expansion/basis.h"
#include "text/status.h"

enum { MAX_ROWS = TG_MAX_DEGREE + 2, VECTOR = 8 };

typedef struct {
  int degree, rows, columns;
  double *entries; /* [column][row] */
  double *spare;   /* room for the next matrix; both have room for the largest */
} Matrix;

/* [n][m]: the coefficient of the m-th orthonormal Legendre polynomial in s^n, times a factor for row n. */
typedef struct {
  double entries[MAX_ROWS][MAX_ROWS];
} Transform;

const int tg_order_zero_matrices[TG_FAMILY_COUNT][4] = {{0, 1, -2, 1}, {0, 0, -1, 1}, {0, 0, 3, -2}};

/* A matrix of zeros in the spare room of another. */
static Matrix Successor(const Matrix *matrix, int degree, int rows, int columns)
{
  memset(matrix->spare, 0, (size_t)rows * columns * sizeof(double));
  return (Matrix){degree, rows, columns, matrix->spare, matrix->entries};
}

/* Replaces the matrix by that of the derivative in x, where row n carries h^-(first_power + n). */
TG_VECTOR_CLONES static void DifferentiateMatrix(const TgBasis *basis, int first_power, Matrix *matrix)
{
  const int rows = matrix->rows;
  const Matrix derivative =
      Successor(matrix, matrix->degree + 1, rows, TgBasisSize(basis, matrix->degree + 1));
  for (int column = 0; column < matrix->columns; column++) {
    TgOperators operators;
    TgBasisOperators(basis, matrix->degree, column, &operators);
    const double *restrict source = matrix->entries + (size_t)column * rows;
    double *restrict target = derivative.entries + (size_t)operators.times_slope * rows;
    for (int n = 0; n < rows; n++) target[n] += (operators.h_power - first_power - n) * source[n];
    for (int e = 0; e < operators.count; e++) {
      target = derivative.entries + (size_t)operators.target[e] * rows;
      for (int n = 0; n < rows; n++) target[n] += operators.weight[e] * source[n];
    }
  }
  *matrix = derivative;
}

/* Row n of a matrix over row n - 2 of the previous order's dotted matrix: eqn:AiB:recur and eqn:4th:derivs.
 */
static double RowFactor(int n)
{
  const int j = n / 2 - 1;
  return -(j + 1.0) / (j * n * (n - 1));
}

/* Replaces the dotted matrix of one order by the plain matrix of the next. */
static void Advance(double wall_speed, Matrix *matrix)
{
  const int rows = matrix->rows + 2;
  const Matrix plain = Successor(matrix, matrix->degree, rows, matrix->columns);
  double factors[MAX_ROWS];
  for (int n = 4; n < rows; n++) factors[n] = RowFactor(n);
  for (int column = 0; column < matrix->columns; column++) {
    const double *dotted = matrix->entries + (size_t)column * matrix->rows;
    double *next = plain.entries + (size_t)column * rows;
    long double square = column == 0 ? -wall_speed : 0, cube = -square;
    for (int n = 4; n < rows; n++) {
      next[n] = factors[n] * dotted[n - 2];
      square += (n - 3) * (long double)next[n];
      cube += (2 - n) * (long double)next[n];
    }
    next[2] = (double)square;
    next[3] = (double)cube;
  }
  *matrix = plain;
}

static void FillTransform(bool is_twice_dotted, Transform *transform)
{
  *transform = (Transform){0};
  for (int n = 2; n < MAX_ROWS; n++) {
    long double value = (is_twice_dotted ? 1 / (long double)RowFactor(n + 2) : 1) / (n + 1);
    for (int m = 0; m <= n; m++) {
      transform->entries[n][m] = (double)(value * sqrtl(2 * m + 1));
      value *= (long double)(n - m) / (n + m + 2);
    }
  }
}

/* sqrt(d) times the Frobenius norm of D^-1 R^-T times the matrix from first_row down. */
TG_VECTOR_CLONES static double LegendreNorm(const Transform *transform, const Matrix *matrix, int first_row)
{
  const int rows = matrix->rows - first_row;
  long double total = 0;
  for (int column = 0; column < matrix->columns; column++) {
    const double *entries = matrix->entries + (size_t)column * matrix->rows + first_row;
    double squares[VECTOR] = {0};
    for (int m = 0; m < rows; m += VECTOR) {
      double c[VECTOR] = {0};
      for (int n = m; n < rows; n++)
#pragma GCC unroll 1 /* so that this loop, and not the outer one, becomes a vector */
        for (int i = 0; i < VECTOR; i++) c[i] += transform->entries[n][m + i] * entries[n];
      for (int i = 0; i < VECTOR; i++) squares[i] += c[i] * c[i];
    }
    for (int i = 0; i < VECTOR; i++) total += squares[i];
  }
  return (double)sqrtl(total * matrix->columns);
}

static double Kappa(const Matrix *matrix)
{
  long double sum = 0;
  for (int column = 0; column < matrix->columns; column++)
    sum += fabs(matrix->entries[(size_t)column * matrix->rows + 3]);
  return (double)(sum / 2);
}

static void MeasureFamily(const TgBasis *basis, TgFamily family, int max_k, Matrix matrix,
                          TgConstants *constants)
{
  Transform dotted, twice_dotted;
  FillTransform(false, &dotted);
  FillTransform(true, &twice_dotted);
  for (int n = 0; n < 4; n++) matrix.entries[n] = tg_order_zero_matrices[family][n];

  const int first_power = family == TG_B ? 0 : -1;
  double wall_speed = family == TG_A1; /* the binomial coefficient of eqn:g:recur */
  for (int k = 0; k <= max_k + 1; k++) {
    if (k <= max_k) constants[k].kappa.before[family] = Kappa(&matrix);
    DifferentiateMatrix(basis, first_power, &matrix);
    DifferentiateMatrix(basis, first_power + 1, &matrix);
    if (k > 0) constants[k - 1].K_tilde.before[family] = LegendreNorm(&twice_dotted, &matrix, 2);
    if (k > max_k) break;
    constants[k].K.before[family] = LegendreNorm(&dotted, &matrix, 0);
    wall_speed *= -(2 * k + 1.0) / (2 * k + 2);
    Advance(wall_speed, &matrix);
  }
}

/* eqn:kappa:loop and eqn:K:loop */
static void AddLowerOrders(TgConstants *c, int k, int i)
{
  c[k].kappa.after[i] = c[k].kappa.before[i];
  for (int l = 0; l < k; l++) c[k].kappa.after[i] += c[l].kappa.after[i] * c[k - l].kappa.before[TG_B];
  c[k].K.after[i] = c[k].K.before[i];
  c[k].K_tilde.after[i] = c[k].K_tilde.before[i];
  for (int l = 0; l <= k; l++) {
    c[k].K.after[i] += c[l].kappa.after[i] * c[k - l].K.before[TG_B];
    c[k].K_tilde.after[i] += c[l].kappa.after[i] * c[k - l].K_tilde.before[TG_B];
  }
}

void TgConstantsComplete(int max_k, TgConstants *constants)
{
  double largest = 0; /* rho_k^-(2k+2), eqn:rhok:def */
  for (int k = 0; k <= max_k; k++) {
    for (int i = 0; i < 2; i++) {
      AddLowerOrders(constants, k, i);
      const double fourth = k > 0 ? constants[k - 1].K_tilde.after[i] : 0;
      largest = fmax(largest, 5 * constants[k].K.after[i] + fourth + (i == 1 ? 15.0 / 2 : 0));
    }
    constants[k].rho = (double)powl(largest, -1.0L / (2 * k + 2));
    constants[k].theta = 15 / largest * sqrt(85.0 / 16 + 20.0 / 3 * k); /* eqn:thetak:def */
  }
}

TgStatus TgConstantsCompute(int max_k, TgConstants *constants)
{
  if (max_k < 0 || max_k >= TG_CONSTANTS_COUNT)
    return TgFail(TG_BAD_INPUT, "the constants are available to order %d", TG_MAX_ORDER);
  TgBasis basis;
  TgBasisInitialize(&basis);
  const size_t largest = (size_t)(2 * max_k + 6) * TgBasisSize(&basis, 2 * max_k + 4);
  double *room = malloc(2 * largest * sizeof(double));
  if (!room) return TgOutOfMemory();
  for (int k = 0; k <= max_k; k++) constants[k].dimension = TgBasisSize(&basis, 2 * k);
  for (TgFamily family = 0; family < TG_FAMILY_COUNT; family++)
    MeasureFamily(&basis, family, max_k, (Matrix){0, 4, 1, room, room + largest}, constants);
  free(room);
  TgConstantsComplete(max_k, constants);
  return TG_OK;
}
