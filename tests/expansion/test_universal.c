#include "cases.h"
#include "expansion/exact.h"

enum { MAX_K = 7, GRID = 384, PROBE = 100 };

static void CheckSet(const TgConstantSet *set, const TgConstantSet *expected)
{
  for (int i = 0; i < 3; i++) assert_relative(set->before[i], expected->before[i], 1e-13);
  for (int i = 0; i < 2; i++) assert_relative(set->after[i], expected->after[i], 1e-13);
}

static TgStatus CheckOrderTwo(void *context, const TgBasis *basis, int k, const TgExactMatrix *matrices)
{
  /* The paper's example, in thirtieths. */
  static const int printed[TG_FAMILY_COUNT][6][2] = {
      {{0, 0}, {0, 0}, {-16, 4}, {14, 4}, {20, -20}, {-18, 12}},
      {{0, 0}, {0, 0}, {-11, 14}, {19, -16}, {10, -10}, {-18, 12}},
      {{0, 0}, {0, 0}, {54, -12}, {-36, -12}, {-90, 60}, {72, -36}}};
  fmpq_t entry;
  fmpq_init(entry);
  for (int family = 0; k == 1 && family < TG_FAMILY_COUNT; family++)
    for (int row = 0; row < 6; row++)
      for (int column = 0; column < TgBasisSize(basis, 2); column++, ++*(int *)context) {
        TgExactEntry(&matrices[family], row, column, entry);
        fmpq_mul_si(entry, entry, 30);
        assert_true(fmpq_equal_si(entry, printed[family][row][column]));
      }
  fmpq_clear(entry);
  return TG_OK;
}

static void RationalsMatchThePaperAndTheDoubles(void **state)
{
  (void)state;
  TgConstants exact[11];
  int checked = 0;
  assert_ok(TgExactCompute(10, CheckOrderTwo, &checked, exact));
  assert_int_equal(checked, 36);
  for (int k = 0; k <= 10; k++) {
    CheckSet(&tg_universal_constants[k].kappa, &exact[k].kappa);
    CheckSet(&tg_universal_constants[k].K, &exact[k].K);
    CheckSet(&tg_universal_constants[k].K_tilde, &exact[k].K_tilde);
  }
}

static void BuiltConstantsMatchTheReference(void **state)
{
  (void)state;
  TgResult *table = ReadReference("constants.csv", "rho");
  assert_int_equal(TgRowCount(table), TG_CONSTANTS_COUNT);
  for (int k = 0; k < TG_CONSTANTS_COUNT; k++) {
    assert_near(tg_universal_constants[k].dimension, Cell(table, k, "d_2k"), 0);
    assert_relative(tg_universal_constants[k].rho, Cell(table, k, "rho"), 1e-12);
    assert_relative(tg_universal_constants[k].theta, Cell(table, k, "theta"), 1e-12);
  }
  TgResultDestroy(table);
}

static void TheBasisIsInThePapersOrder(void **state)
{
  (void)state;
  static const int phi_4[5][4] = {{1, 1, 1, 1}, {2, 1, 1}, {2, 2}, {3, 1}, {4}};
  TgBasis basis;
  TgBasisInitialize(&basis);
  for (int index = 0; index < 5; index++) {
    TgMonomial phi;
    TgBasisMonomial(&basis, 4, index, &phi);
    assert_memory_equal(phi.factors, phi_4[index], phi.count * sizeof(int));
  }
  /* Each column of h d/dx sums to twice the degree. */
  for (int column = 0; column < TgBasisSize(&basis, 11); column++) {
    TgOperators operators;
    TgBasisOperators(&basis, 11, column, &operators);
    int sum = operators.h_power;
    for (int e = 0; e < operators.count; e++) sum += operators.weight[e];
    assert_int_equal(sum, 22);
  }
}

/* The series of one gap by eqn:Q:form and eqn:mat:rep, with the trapezoidal rule for the means. */
typedef struct {
  Case c;
  long double h[GRID], t[GRID][2 * MAX_K + 1], I[4];
  long double Q[MAX_K + 1], b[MAX_K + 1], beta_y[MAX_K + 1];
} MatrixForm;

static const double PROBE_S = 0.7;

static void SampleGap(MatrixForm *form)
{
  for (int i = 0; i < GRID; i++) {
    double taylor[2 * MAX_K + 1];
    TgCurveTaylor(form->c.gap, (double)i / GRID, 2 * MAX_K + 1, taylor);
    form->h[i] = taylor[0];
    for (int j = 1; j <= 2 * MAX_K; j++) form->t[i][j] = powl(taylor[0], j - 1) * taylor[j];
    for (int m = 2; m <= 3; m++) form->I[m] += powl(taylor[0], -m) / GRID;
  }
}

static long double Entry(const TgExactMatrix *matrix, int row, int column)
{
  return (long double)fmpz_get_d(fmpz_mat_entry(matrix->numerators, row, column)) /
         fmpz_get_d(matrix->denominator);
}

/* For one matrix: half the weighted mean of row 3, and the derivative in s at the probe. */
static void Contract(const MatrixForm *form, const TgBasis *basis, int k, const TgExactMatrix *matrix, int m,
                     long double *half_mean, long double *derivative)
{
  *half_mean = *derivative = 0;
  for (int column = 0; column < TgBasisSize(basis, 2 * k); column++) {
    TgMonomial phi;
    TgBasisMonomial(basis, 2 * k, column, &phi);
    const long double row_3 = Entry(matrix, 3, column);
    for (int i = 0; i < GRID; i++) {
      long double value = 1;
      for (int j = 0; j < phi.count; j++) value *= form->t[i][phi.factors[j]];
      *half_mean += row_3 * value / powl(form->h[i], m) / (2 * GRID * form->I[m]);
      for (int n = 1; i == PROBE && n < 2 * k + 4; n++)
        *derivative += Entry(matrix, n, column) * value * n * powl(PROBE_S, n - 1);
    }
  }
}

static TgStatus CompareOrder(void *context, const TgBasis *basis, int k, const TgExactMatrix *matrices)
{
  MatrixForm *form = context;
  const TgSpeeds V = TgSeriesSpeeds(form->c.series);
  long double a[2], alpha_s[2];
  for (int i = 0; i < 2; i++) Contract(form, basis, k, &matrices[i], 2, &a[i], &alpha_s[i]);
  Contract(form, basis, k, &matrices[TG_B], 3, &form->b[k], &form->beta_y[k]);
  form->beta_y[k] /= form->h[PROBE];

  form->Q[k] = form->I[2] / form->I[3] * (V.bottom * a[0] + V.top * a[1]);
  for (int l = 0; l < k; l++) form->Q[k] += form->Q[l] * form->b[k - l];
  long double u = V.bottom * alpha_s[0] + V.top * alpha_s[1];
  for (int l = 0; l <= k; l++) u += form->Q[l] * form->beta_y[k - l];

  double flux;
  TgFields term;
  assert_ok(TgSeriesFlux(form->c.series, 2 * k, &flux));
  assert_ok(TgSeriesTerm(form->c.series, 2 * k, (double)PROBE / GRID, PROBE_S, &term));
  /* The matrix form's flux cancels by about a digit for each k. */
  assert_relative(flux, (double)form->Q[k], 1e-13 * pow(6, k));
  assert_relative(term.u, (double)u, 1e-10);
  return TG_OK;
}

static void MatricesMatchTheRecursionOnRandomGaps(void **state)
{
  (void)state;
  uint64_t seed = 2009;
  for (int trial = 0; trial < 12; trial++) {
    MatrixForm form = {.c = RandomCase(1 + trial % 4, &seed)};
    TgConstants constants[MAX_K + 1];
    SampleGap(&form);
    assert_ok(TgExactCompute(MAX_K, CompareOrder, &form, constants));
    CaseClear(&form.c);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(RationalsMatchThePaperAndTheDoubles),
                                     cmocka_unit_test(BuiltConstantsMatchTheReference),
                                     cmocka_unit_test(TheBasisIsInThePapersOrder),
                                     cmocka_unit_test(MatricesMatchTheRecursionOnRandomGaps)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
