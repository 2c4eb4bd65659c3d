#include "expansion/exact.h"

#include <string.h>

#include "text/file.h"
#include "text/phrase.h"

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
  char *text = fmpq_get_str(NULL, 10, entry);
  return text;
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
