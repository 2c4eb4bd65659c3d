/* Integer matrices over one denominator each, so that the sparse operators need no greatest common divisors.
 * This keeps both terms of the paper's recursion, where constants.c merges them: each checks the other. */
#include "expansion/exact.h"

#include <math.h>

#include "base/progress.h"
#include "base/status.h"

/* The derivatives of one family that the next order needs. */
typedef struct {
  TgExactMatrix second;         /* of the last order */
  TgExactMatrix fourth;         /* of the last order */
  TgExactMatrix earlier_fourth; /* of the order before */
} Derivatives;

static void Init(TgExactMatrix *matrix, slong rows, slong columns)
{
  fmpz_mat_init(matrix->numerators, rows, columns);
  fmpz_init_set_ui(matrix->denominator, 1);
}

static void Clear(TgExactMatrix *matrix)
{
  fmpz_mat_clear(matrix->numerators);
  fmpz_clear(matrix->denominator);
}

static fmpz *Row(const TgExactMatrix *matrix, slong n)
{
  return fmpz_mat_entry(matrix->numerators, n, 0);
}

void TgExactEntry(const TgExactMatrix *matrix, int row, int column, fmpq_t entry)
{
  fmpq_set_fmpz_frac(entry, Row(matrix, row) + column, matrix->denominator);
}

/* to += (h d/dx - power h_x) from */
static void ApplyOperators(const TgBasis *basis, int degree, int power, const fmpz *from, fmpz *to)
{
  const TgOperators *operators = &basis->operators[degree];
  for (int column = 0; column < TgBasisSize(basis, degree); column++) {
    fmpz_addmul_si(to + operators->times_slope[column], from + column, operators->h_power[column] - power);
    for (int e = operators->start[column]; e < operators->start[column + 1]; e++)
      fmpz_addmul_ui(to + operators->target[e], from + column, operators->weight[e]);
  }
}

/* Two derivatives in x of a matrix whose row n carries h^-(first_power + n). Replaces *result. */
static void DifferentiateTwice(const TgBasis *basis, int degree, int first_power, const TgExactMatrix *matrix,
                               TgExactMatrix *result)
{
  const int rows = (int)fmpz_mat_nrows(matrix->numerators), middle_size = TgBasisSize(basis, degree + 1);
  Clear(result);
  Init(result, rows, TgBasisSize(basis, degree + 2));
  fmpz_set(result->denominator, matrix->denominator);
  for (int n = 0; n < rows; n++) {
    fmpz *middle = _fmpz_vec_init(middle_size);
    ApplyOperators(basis, degree, first_power + n, Row(matrix, n), middle);
    ApplyOperators(basis, degree + 1, first_power + n + 1, middle, Row(result, n));
    _fmpz_vec_clear(middle, middle_size);
  }
}

/* Adds to row n of the matrix the row m of source, times factor / divisor. The denominator has room. */
static void AddRow(TgExactMatrix *matrix, int n, const TgExactMatrix *source, int m, slong factor,
                   slong divisor)
{
  TG_LOCAL(fmpz, scale);
  fmpz_divexact(scale, matrix->denominator, source->denominator);
  fmpz_divexact_si(scale, scale, divisor);
  fmpz_mul_si(scale, scale, factor);
  _fmpz_vec_scalar_addmul_fmpz(Row(matrix, n), Row(source, m), fmpz_mat_ncols(matrix->numerators), scale);
}

/* A denominator that holds those of both derivatives, the divisors of every row, and the binomial's 4^k. */
static void ChooseDenominator(const Derivatives *derivatives, int k, fmpz_t denominator)
{
  TG_LOCAL(fmpz, divisor);
  fmpz_one(denominator);
  fmpz_mul_2exp(denominator, denominator, 2 * k);
  for (slong n = 4; n <= 2 * k + 3; n++) {
    fmpz_mul_ui(divisor, derivatives->second.denominator, n * (n - 1));
    fmpz_lcm(denominator, denominator, divisor);
    fmpz_mul_ui(divisor, derivatives->earlier_fourth.denominator, n * (n - 1) * (n - 2) * (n - 3));
    fmpz_lcm(denominator, denominator, divisor);
  }
}

/* (-1/2 choose k) = (-1)^k (2k choose k) / 4^k goes on h_x^(2k), which is column 0. */
static void AddWallSpeed(int k, TgExactMatrix *matrix)
{
  TG_LOCAL(fmpz, value);
  fmpz_bin_uiui(value, 2 * k, k);
  fmpz_mul(value, value, matrix->denominator);
  fmpz_tdiv_q_2exp(value, value, 2 * k);
  fmpz_addmul_si(Row(matrix, 2), value, k % 2 ? 1 : -1);
  fmpz_addmul_si(Row(matrix, 3), value, k % 2 ? -1 : 1);
}

static void Reduce(TgExactMatrix *matrix)
{
  TG_LOCAL(fmpz, common);
  fmpz_mat_content(common, matrix->numerators);
  fmpz_gcd(common, common, matrix->denominator);
  fmpz_mat_scalar_divexact_fmpz(matrix->numerators, matrix->numerators, common);
  fmpz_divexact(matrix->denominator, matrix->denominator, common);
}

/* eqn:A0:B0 for k = 0; then eqn:AiB:recur and eqn:4th:derivs, which read rows n - 2 and n - 4. */
static void BuildMatrix(TgFamily family, int k, const Derivatives *derivatives, TgExactMatrix *matrix)
{
  const slong columns = fmpz_mat_ncols(matrix->numerators);
  if (k == 0) {
    for (int n = 0; n < 4; n++) fmpz_set_si(Row(matrix, n), tg_order_zero_matrices[family][n]);
    return;
  }
  ChooseDenominator(derivatives, k, matrix->denominator);
  for (int n = 4; n <= 2 * k + 3; n++) {
    AddRow(matrix, n, &derivatives->second, n - 2, -2, n * (n - 1));
    if (n >= 6) AddRow(matrix, n, &derivatives->earlier_fourth, n - 4, -1, n * (n - 1) * (n - 2) * (n - 3));
    _fmpz_vec_scalar_addmul_si(Row(matrix, 2), Row(matrix, n), columns, n - 3);
    _fmpz_vec_scalar_addmul_si(Row(matrix, 3), Row(matrix, n), columns, 2 - n);
  }
  if (family == TG_A1) AddWallSpeed(k, matrix);
  Reduce(matrix);
}

static double Kappa(const TgExactMatrix *matrix)
{
  TG_LOCAL(fmpq, sum);
  for (slong column = 0; column < fmpz_mat_ncols(matrix->numerators); column++) {
    const fmpz *entry = Row(matrix, 3) + column;
    fmpz_addmul_si(fmpq_numref(sum), entry, fmpz_sgn(entry));
  }
  fmpq_div_fmpz(sum, sum, matrix->denominator);
  return fmpq_get_d(sum) / 2;
}

/* sqrt(d) times the Frobenius norm of D^-1 R^-T times the matrix. Its square needs no Legendre polynomials:
 * it is the sum over rows m and n of their dot product times the integral of s^(m+n). */
static double LegendreNorm(const TgExactMatrix *matrix)
{
  const slong rows = fmpz_mat_nrows(matrix->numerators), columns = fmpz_mat_ncols(matrix->numerators);
  TG_LOCAL(fmpq, sum);
  TG_LOCAL(fmpq, term);
  for (slong n = 0; n < rows; n++)
    for (slong m = 0; m <= n; m++) {
      _fmpz_vec_dot(fmpq_numref(term), Row(matrix, m), Row(matrix, n), columns);
      fmpz_mul_si(fmpq_numref(term), fmpq_numref(term), (m < n ? 2 : 1) * columns);
      fmpz_set_si(fmpq_denref(term), m + n + 1);
      fmpq_canonicalise(term);
      fmpq_add(sum, sum, term);
    }
  fmpq_div_fmpz(sum, sum, matrix->denominator);
  fmpq_div_fmpz(sum, sum, matrix->denominator);
  return sqrt(fmpq_get_d(sum));
}

/* Replaces the matrix and the derivatives by those of order 2k, and measures them. */
static void Advance(const TgBasis *basis, TgFamily family, int k, TgExactMatrix *matrix,
                    Derivatives *derivatives, TgConstants *constants)
{
  const int first_power = family == TG_B ? 0 : -1;
  Clear(matrix);
  Init(matrix, 2 * k + 4, TgBasisSize(basis, 2 * k));
  BuildMatrix(family, k, derivatives, matrix);
  const TgExactMatrix spent = derivatives->earlier_fourth;
  derivatives->earlier_fourth = derivatives->fourth;
  derivatives->fourth = spent;
  DifferentiateTwice(basis, 2 * k, first_power, matrix, &derivatives->second);
  DifferentiateTwice(basis, 2 * k + 2, first_power + 2, &derivatives->second, &derivatives->fourth);
  constants->dimension = TgBasisSize(basis, 2 * k);
  constants->kappa.before[family] = Kappa(matrix);
  constants->K.before[family] = LegendreNorm(&derivatives->second);
  constants->K_tilde.before[family] = LegendreNorm(&derivatives->fourth);
}

TgStatus TgExactCompute(int max_k, TgExactVisitor visit, void *context, TgConstants *constants)
{
  if (max_k < 0 || 2 * max_k > TG_MAX_EXACT_ORDER)
    return TgFail(TG_BAD_INPUT, "exact matrices are available to order %d", TG_MAX_EXACT_ORDER);
  TgBasis *basis;
  TgStatus status = TgBasisCreate(2 * max_k + 4, &basis);
  TgExactMatrix matrices[TG_FAMILY_COUNT];
  Derivatives derivatives[TG_FAMILY_COUNT];
  for (TgFamily family = 0; family < TG_FAMILY_COUNT; family++) {
    Init(&matrices[family], 1, 1);
    Init(&derivatives[family].second, 1, 1);
    Init(&derivatives[family].fourth, 1, 1);
    Init(&derivatives[family].earlier_fourth, 1, 1);
  }
  for (int k = 0; !status && k <= max_k; k++) {
    for (TgFamily family = 0; !status && family < TG_FAMILY_COUNT; family++) {
      Advance(basis, family, k, &matrices[family], &derivatives[family], &constants[k]);
      status = TgProgressPoll();
    }
    if (!status) status = visit(context, basis, k, matrices);
  }
  for (TgFamily family = 0; family < TG_FAMILY_COUNT; family++) {
    Clear(&matrices[family]);
    Clear(&derivatives[family].second);
    Clear(&derivatives[family].fourth);
    Clear(&derivatives[family].earlier_fourth);
  }
  if (!status) TgConstantsComplete(max_k, constants);
  TgBasisDestroy(basis);
  return status;
}
