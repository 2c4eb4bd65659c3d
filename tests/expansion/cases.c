#include "cases.h"

#include "text/file.h"

Case PaperCase(double a)
{
  Case c;
  assert_ok(TgGapCreateSine(a, &c.gap));
  assert_ok(TgSeriesCreate(c.gap, (TgSpeeds){-0.5, 1}, &c.series));
  return c;
}

Case FormulaCase(const char *formula, TgSpeeds speeds)
{
  Case c;
  assert_ok(TgGapCreateFormula(formula, &c.gap));
  assert_ok(TgSeriesCreate(c.gap, speeds, &c.series));
  return c;
}

double RandomNumber(uint64_t *seed)
{
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return ldexp((double)(*seed >> 11), -52) - 1;
}

Case RandomCase(int modes, uint64_t *seed)
{
  enum { MOST_MODES = 100 };
  double cosines[MOST_MODES + 1] = {0.55}, sines[MOST_MODES + 1] = {0};
  assert_between(modes, 1, MOST_MODES);
  for (int n = 1; n <= modes; n++) {
    cosines[n] = 0.19 * RandomNumber(seed) / (n * n);
    sines[n] = 0.19 * RandomNumber(seed) / (n * n);
  }
  const double bottom = RandomNumber(seed), top = RandomNumber(seed);
  Case c;
  assert_ok(TgCurveOfFourier(TG_CURVE_GAP, modes, cosines, sines, &c.gap));
  assert_ok(TgSeriesCreate(c.gap, (TgSpeeds){bottom, top}, &c.series));
  return c;
}

void CaseClear(Case *c)
{
  TgSeriesDestroy(c->series);
  TgGapDestroy(c->gap);
}

TgResult *ReadReference(const char *file, const char *column)
{
  const char *source = getenv("THINGAP_SOURCE");
  const TgPath folder = TgPathJoin(source ? source : ".", "tests/reference");
  TgResult *table = NULL;
  assert_ok(TgReadCsv(folder.text, file, &table));
  assert_true(TgHasColumn(table, column));
  assert_true(TgRowCount(table) > 0);
  return table;
}

double Cell(const TgResult *table, size_t row, const char *column)
{
  assert_false(isnan(TgCell(table, column, row)));
  return TgCell(table, column, row);
}
