/* Integer matrices over one denominator each, so that the sparse operators need no greatest common divisors.
 * This keeps both terms of the paper's recursion, where constants.c merges them: each checks the other. */
#include "expansion/exact.h"

#include <math.h>
#include <string.h>

#include "text/file.h"
#include "text/status.h"
#include "text/words.h"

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
  for (int column = 0; column < TgBasisSize(basis, degree); column++) {
    TgOperators operators;
    TgBasisOperators(basis, degree, column, &operators);
    fmpz_addmul_si(to + operators.times_slope, from + column, operators.h_power - power);
    for (int e = 0; e < operators.count; e++)
      fmpz_addmul_ui(to + operators.target[e], from + column, operators.weight[e]);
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
  TgBasis basis;
  TgBasisInitialize(&basis);
  TgStatus status = TG_OK;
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
      Advance(&basis, family, k, &matrices[family], &derivatives[family], &constants[k]);
      status = TgProgressPoll();
    }
    if (!status) status = visit(context, &basis, k, matrices);
  }
  for (TgFamily family = 0; family < TG_FAMILY_COUNT; family++) {
    Clear(&matrices[family]);
    Clear(&derivatives[family].second);
    Clear(&derivatives[family].fourth);
    Clear(&derivatives[family].earlier_fourth);
  }
  if (!status) TgConstantsComplete(max_k, constants);
  return status;
}

/* ---- Export ---- */

/* Lists are nested in square brackets for both systems. What differs is what goes around them. SymPy gets
 * them as strings, in which 1/2 is a rational and ^ a power. */
typedef struct {
  const char *extension, *comment_start, *comment_end, *assign, *end;
  const char *matrices_preamble, *flux_preamble;
  const char *matrix_start, *matrix_end, *sum_start, *sum_end;
} Syntax;

static const Syntax SYNTAXES[] = {
    [TG_CAS_SYMPY] = {"py", "\"\"\"", "\"\"\"", " =", "", "from sympy import Matrix, S\n",
                      "from sympy import Add, S, symbols\n\nV0, V1, I2, I3 = symbols(\"V0 V1 I2 I3\")\n",
                      "Matrix(S(\"\"\"[", "]\"\"\"))", "Add(*S(\"\"\"[", "]\"\"\"))"},
    [TG_CAS_MAXIMA] = {"mac", "/* ", "*/", ":", "$", "", "", "apply(matrix, [", "])", "apply(\"+\", [",
                       "])"}};

static const char *const FAMILY_NAMES[TG_FAMILY_COUNT] = {"A0", "A1", "B"};

static const char MATRICES_LEGEND[] =
    "The universal matrices of one order n of the lubrication series (thingap, format 1).\n\n"
    "With tj = h^(j-1) (the j-th derivative of h) / j! and Y = (1, s, s^2, ...) for s = y/h,\n\n"
    "  psi_n = h Y (V0 A0_n + V1 A1_n) Phi_n + the sum over even m <= n of Q_m Y B_(n-m) Phi_(n-m).\n\n"
    "A matrix has a row for each power of s, and a column for each entry of Phi_n.\n";

static const char FLUX_LEGEND[] =
    "The flux terms Q_n of the lubrication series, for any gap h (thingap, format 1).\n\n"
    "V0 and V1 are the wall speeds, tj = h^(j-1) (the j-th derivative of h) / j!, I2 and I3 are the\n"
    "integrals of h^-2 and h^-3 over a period, and E2(f) and E3(f) are the means of f with those weights.\n";

/* The matrices' columns are lined up while a row fits on a screen. */
enum { MOST_ALIGNED_COLUMNS = 11 };

typedef struct {
  const char *folder;
  const Syntax *syntax;
  TgFile *flux;
} Export;

static TgPhrase MatricesName(const Syntax *syntax, int k)
{
  return TgPhraseOf("matrices_%02d.%s", 2 * k, syntax->extension);
}

static void WriteMonomial(TgFile *file, const TgBasis *basis, int degree, int index)
{
  TgMonomial phi;
  TgBasisMonomial(basis, degree, index, &phi);
  if (phi.count == 0) TgFilePrint(file, "1");
  for (int i = phi.count - 1, power = 1; i >= 0; i--, power++) {
    if (i > 0 && phi.factors[i - 1] == phi.factors[i]) continue;
    TgFilePrint(file, "t%d", phi.factors[i]);
    if (power > 1) TgFilePrint(file, "^%d", power);
    if (i > 0) TgFilePrint(file, "*");
    power = 0;
  }
}

/* The entry over divisor. The caller passes it to flint_free. */
static char *EntryText(const TgExactMatrix *matrix, int row, int column, int divisor_exponent)
{
  TG_LOCAL(fmpq, entry);
  TgExactEntry(matrix, row, column, entry);
  fmpq_div_2exp(entry, entry, divisor_exponent);
  return fmpq_get_str(NULL, 10, entry);
}

static int ColumnWidth(const TgExactMatrix *matrix, int column)
{
  int width = 0;
  for (int row = 0; row < fmpz_mat_nrows(matrix->numerators); row++) {
    char *text = EntryText(matrix, row, column, 0);
    if ((int)strlen(text) > width) width = (int)strlen(text);
    flint_free(text);
  }
  return width;
}

static void WriteMatrix(TgFile *file, const TgExactMatrix *matrix)
{
  const int rows = (int)fmpz_mat_nrows(matrix->numerators), columns = (int)fmpz_mat_ncols(matrix->numerators);
  for (int row = 0; row < rows; row++) {
    TgFilePrint(file, "\n  [");
    for (int column = 0; column < columns; column++) {
      char *text = EntryText(matrix, row, column, 0);
      TgFilePrint(file, "%*s%s", columns <= MOST_ALIGNED_COLUMNS ? ColumnWidth(matrix, column) : 0, text,
                  column + 1 < columns ? ", " : "");
      flint_free(text);
    }
    TgFilePrint(file, row + 1 < rows ? "]," : "]");
  }
}

static TgStatus WriteMatrices(const Export *export, const TgBasis *basis, int k,
                              const TgExactMatrix *matrices)
{
  const Syntax *syntax = export->syntax;
  TgFile *file = NULL;
  const TgStatus status = TgFileCreate(export->folder, MatricesName(syntax, k).text, &file);
  if (status) return TgFileFinish(file, status);
  TgFilePrint(file, "%s%s%s\n%s\nPhi_%d%s %s", syntax->comment_start, MATRICES_LEGEND, syntax->comment_end,
              syntax->matrices_preamble, 2 * k, syntax->assign, syntax->matrix_start);
  for (int index = 0; index < TgBasisSize(basis, 2 * k); index++) {
    TgFilePrint(file, index ? ",\n  [" : "\n  [");
    WriteMonomial(file, basis, 2 * k, index);
    TgFilePrint(file, "]");
  }
  TgFilePrint(file, "%s%s\n", syntax->matrix_end, syntax->end);
  for (TgFamily family = 0; family < TG_FAMILY_COUNT; family++) {
    TgFilePrint(file, "\n%s_%d%s %s", FAMILY_NAMES[family], 2 * k, syntax->assign, syntax->matrix_start);
    WriteMatrix(file, &matrices[family]);
    TgFilePrint(file, "%s%s\n", syntax->matrix_end, syntax->end);
  }
  return TgFileFinish(file, TG_OK);
}

/* Half of row 3, applied to the weighted means of the basis (eqn:a2k:b2k). */
static void WriteMeans(const Export *export, const TgBasis *basis, int k, TgFamily family,
                       const TgExactMatrix *matrix)
{
  static const char *const names[TG_FAMILY_COUNT] = {"a0", "a1", "b"};
  const Syntax *syntax = export->syntax;
  TgFilePrint(export->flux, "%s_%d%s %s", names[family], 2 * k, syntax->assign, syntax->sum_start);
  for (int index = 0; index < TgBasisSize(basis, 2 * k); index++) {
    char *text = EntryText(matrix, 3, index, 1);
    TgFilePrint(export->flux, "%s\n  %s * E%d(", index ? "," : "", text, family == TG_B ? 3 : 2);
    WriteMonomial(export->flux, basis, 2 * k, index);
    TgFilePrint(export->flux, ")");
    flint_free(text);
  }
  TgFilePrint(export->flux, "%s%s\n", syntax->sum_end, syntax->end);
}

/* eqn:Q:form2 */
static void WriteFlux(const Export *export, const TgBasis *basis, int k, const TgExactMatrix *matrices)
{
  TgFilePrint(export->flux, "\n");
  for (TgFamily family = 0; k > 0 && family < TG_FAMILY_COUNT; family++)
    WriteMeans(export, basis, k, family, &matrices[family]);
  TgFilePrint(export->flux, "Q_%d%s I2/I3 * ", 2 * k, export->syntax->assign);
  if (k == 0) TgFilePrint(export->flux, "(V0 + V1)/2");
  else TgFilePrint(export->flux, "(V0*a0_%d + V1*a1_%d)", 2 * k, 2 * k);
  for (int l = 0; l < k; l++) TgFilePrint(export->flux, " + Q_%d*b_%d", 2 * l, 2 * (k - l));
  TgFilePrint(export->flux, "%s\n", export->syntax->end);
}

static TgStatus WriteOrder(void *context, const TgBasis *basis, int k, const TgExactMatrix *matrices)
{
  WriteFlux(context, basis, k, matrices);
  return WriteMatrices(context, basis, k, matrices);
}

TgStatus TgExactExport(const char *folder, TgCas cas, int max_k, TgConstants *constants)
{
  const Syntax *syntax = &SYNTAXES[cas];
  Export export = {folder, syntax, NULL};
  TgStatus status = TgFileCreate(folder, TgPhraseOf("flux.%s", syntax->extension).text, &export.flux);
  if (!status) {
    TgFilePrint(export.flux, "%s%s%s\n%s", syntax->comment_start, FLUX_LEGEND, syntax->comment_end,
                syntax->flux_preamble);
    status = TgExactCompute(max_k, WriteOrder, &export, constants);
  }
  for (int k = max_k + 1; !status && 2 * k <= TG_MAX_EXACT_ORDER; k++)
    status = TgFileRemove(folder, MatricesName(syntax, k).text);
  return TgFileFinish(export.flux, status);
}
