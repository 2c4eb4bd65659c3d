#include "cases.h"

static const TgSpeeds SPEEDS = {0.7, -1.3};

static int CreatePaperCases(void **state)
{
  Case *cases = *state = malloc(2 * sizeof *cases);
  cases[0] = PaperCase(0.2);
  cases[1] = PaperCase(0.01);
  return 0;
}

static int DestroyPaperCases(void **state)
{
  Case *cases = *state;
  CaseClear(&cases[0]);
  CaseClear(&cases[1]);
  free(cases);
  return 0;
}

static TgSeries *SeriesOfRow(void **state, const TgResult *table, size_t row)
{
  return ((Case *)*state)[Cell(table, row, "a") < 0.1].series;
}

static void FluxesMatchTheReference(void **state)
{
  TgResult *table = ReadReference("flux_terms.csv", "Q");
  for (size_t row = 0; row < TgRowCount(table); row++) {
    TgFluxTerm term;
    assert_ok(TgSeriesFluxTerm(SeriesOfRow(state, table, row), (int)Cell(table, row, "order"), &term));
    assert_near(term.Q, Cell(table, row, "Q"), term.Q_error);
    assert_between(term.Q_error, 0, 1e-10 * fabs(term.Q));
  }
  TgResultDestroy(table);
}

static void PointValuesMatchTheReference(void **state)
{
  TgResult *table = ReadReference("point_series.csv", "u");
  for (size_t row = 0; row < TgRowCount(table); row++) {
    TgFields term;
    assert_ok(
        TgSeriesTerm(SeriesOfRow(state, table, row), (int)Cell(table, row, "order"), 0.375, 0.75, &term));
    assert_relative(term.u, Cell(table, row, "u"), 1e-12);
    assert_relative(term.v, Cell(table, row, "v"), 1e-12);
    assert_relative(term.omega, Cell(table, row, "omega"), 1e-12);
    assert_relative(term.p, Cell(table, row, "p"), 1e-11);
  }
  TgResultDestroy(table);
}

static void NormsMatchTheReference(void **state)
{
  TgResult *table = ReadReference("term_norms.csv", "psi_xx");
  for (size_t row = 0; row < TgRowCount(table); row++) {
    const int k = (int)Cell(table, row, "order") / 2;
    const TgTerms *terms;
    assert_ok(TgSeriesTerms(SeriesOfRow(state, table, row), TG_MAX_ORDER, &terms));
    assert_relative(terms->term[k].psi_xx_norm, Cell(table, row, "psi_xx"), 1e-11);
    if (k > 0)
      assert_relative(terms->term[k - 1].h2_psi_xxxx_norm, Cell(table, row, "h2_psi_xxxx_prev"), 1e-11);
  }
  TgResultDestroy(table);
}

/* Shrinking h by c and the wavelength by n multiplies the flux term by c (c n)^order; a shift changes
 * nothing. The two gaps get different panels. */
static void CheckSimilar(const char *formula, const char *similar, double c, double n)
{
  Case cases[2] = {FormulaCase(formula, SPEEDS), FormulaCase(similar, SPEEDS)};
  for (int order = 44; order <= TG_MAX_ORDER; order += 2) {
    TgFluxTerm terms[2];
    for (int i = 0; i < 2; i++) assert_ok(TgSeriesFluxTerm(cases[i].series, order, &terms[i]));
    assert_near(terms[1].Q, c * pow(c * n, order) * terms[0].Q, 2 * terms[1].Q_error);
    assert_between(terms[1].Q_error, 0, 1e-10 * fabs(terms[1].Q));
  }
  CaseClear(&cases[0]);
  CaseClear(&cases[1]);
}

static void HighFluxesOfSimilarGapsAgree(void **state)
{
  (void)state;
  CheckSimilar("0.0001+sin(pi*x)^2", "(0.0001+sin(2*pi*x+1)^2)/4", 0.25, 2);
  CheckSimilar("0.6+0.3*tanh(8*sin(2*pi*x))", "0.6+0.3*tanh(8*sin(2*pi*x+1))", 1, 1);
  CheckSimilar("1+1e-7*sin(2*pi*x)", "1+1e-7*cos(6*pi*x+1)", 1, 3);
  CheckSimilar("sqrt(0.5+0.4*cos(2*pi*x))", "sqrt(2+1.6*cos(2*pi*x+1))", 2, 1);
}

/* Between the nodes, on the curved wall: u = g_1 and v = h' g_1, term by term. Errors are measured against
 * the term's size on that cross section. */
static void CheckWall(Case c, int max_order, double tolerance)
{
  const TgTerms *terms;
  assert_ok(TgSeriesTerms(c.series, max_order, &terms));
  for (int panel = 0; panel < terms->panel_count; panel++) {
    double x = 0.3 * terms->breaks[panel] + 0.7 * terms->breaks[panel + 1], h[2];
    TgCurveTaylor(c.gap, x, 2, h);
    double g = TgSeriesSpeeds(c.series).top;
    for (int order = 0; order <= max_order; order += 2) {
      TgFields wall, inner[2];
      assert_ok(TgSeriesTermFromTable(terms, order, x, 1, &wall));
      for (int i = 0; i < 2; i++)
        assert_ok(TgSeriesTermFromTable(terms, order, x, 0.45 + 0.4 * i, &inner[i]));
      const double size = fabs(g) + fabs(inner[0].u) + fabs(inner[1].u) + fabs(inner[0].v) + fabs(inner[1].v);
      assert_near(wall.u, g, tolerance * size);
      assert_near(wall.v, h[1] * g, tolerance * size * (1 + fabs(h[1])));
      assert_between(terms->term[order / 2].resolution_error, 0, order == 0 ? 1e-13 : 1e-10);
      g *= -h[1] * h[1] * (order + 1) / (order + 2);
    }
  }
  CaseClear(&c);
}

static void HardGapsMeetTheWallConditions(void **state)
{
  (void)state;
  uint64_t seed = 1;
  CheckWall(PaperCase(1e-4), 32, 1e-10);
  CheckWall(FormulaCase("0.6+0.3*tanh(30*sin(2*pi*x))", SPEEDS), 24, 1e-10);
  CheckWall(FormulaCase("0.6+0.3*sin(24*pi*x)", SPEEDS), 24, 1e-10);
  CheckWall(FormulaCase("1-0.8*exp(-4000*cos(pi*x)^2)", SPEEDS), 12, 1e-10);
  CheckWall(RandomCase(60, &seed), 12, 1e-10);
}

/* Tables of different lengths have different panels, so their difference shows the interpolation error. */
static void ResolutionErrorIsHonest(void **state)
{
  (void)state;
  Case c = FormulaCase("0.6+0.3*tanh(10*sin(2*pi*x))", SPEEDS);
  const TgTerms *coarse, *fine;
  assert_ok(TgSeriesTerms(c.series, 12, &coarse));
  assert_ok(TgSeriesTerms(c.series, 32, &fine));
  double squares[2] = {0}, errors[2] = {0};
  for (int i = 0; i < 2000; i++) {
    TgFields a, b;
    assert_ok(TgSeriesTermFromTable(coarse, 12, i / 2000.0, 0.6, &a));
    assert_ok(TgSeriesTermFromTable(fine, 12, i / 2000.0, 0.6, &b));
    squares[0] += b.v * b.v;
    errors[0] += (a.v - b.v) * (a.v - b.v);
    squares[1] += b.p * b.p;
    errors[1] += (a.p - b.p) * (a.p - b.p);
  }
  for (int i = 0; i < 2; i++)
    assert_between(sqrt(errors[i] / squares[i]), 0, coarse->term[6].resolution_error + 3e-14);
  CaseClear(&c);
}

static void ExactSeriesHaveOneTerm(void **state)
{
  (void)state;
  Case flat = FormulaCase("(sin(2*pi*x)^2+cos(2*pi*x)^2)/2", (TgSpeeds){1, 3});
  Case at_rest = FormulaCase("0.5+0.2*sin(2*pi*x)", (TgSpeeds){0, 0});
  assert_true(TgSeriesIsExact(flat.series) && TgSeriesIsExact(at_rest.series));
  TgFields term;
  double flux;
  assert_ok(TgSeriesTerm(flat.series, 0, 0.3, 0.25, &term));
  assert_near(term.u, 1.5, 1e-14);
  assert_near(term.omega, -4, 1e-14);
  assert_near(term.p, 0, 1e-14);
  for (int order = 2; order <= 20; order += 6)
    for (int i = 0; i < 2; i++) {
      TgSeries *series = i ? flat.series : at_rest.series;
      assert_ok(TgSeriesFlux(series, order, &flux));
      assert_ok(TgSeriesTerm(series, order, 0.3, 0.25, &term));
      assert_true(flux == 0 && term.u == 0 && term.v == 0 && term.omega == 0 && term.p == 0);
    }
  CaseClear(&flat);
  CaseClear(&at_rest);
}

/* The flux is linear in the speeds, so one ratio of them cancels a term. */
static void ACancelledFluxIsOwnedUpTo(void **state)
{
  (void)state;
  const char *formula = "0.6+0.3*sin(2*pi*x)";
  Case bottom = FormulaCase(formula, (TgSpeeds){1, 0}), top = FormulaCase(formula, (TgSpeeds){0, 1});
  double fluxes[2], flux;
  assert_ok(TgSeriesFlux(bottom.series, 4, &fluxes[0]));
  assert_ok(TgSeriesFlux(top.series, 4, &fluxes[1]));
  Case both = FormulaCase(formula, (TgSpeeds){fluxes[1], -fluxes[0]}),
       opposed = FormulaCase(formula, (TgSpeeds){1, -1});
  assert_fails(TgSeriesFlux(both.series, 4, &flux), TG_INACCURATE, "nearly cancels");
  assert_near(flux, 0, 1e-14);
  assert_ok(TgSeriesFlux(opposed.series, 0, &flux));
  assert_true(flux == 0);
  CaseClear(&bottom);
  CaseClear(&top);
  CaseClear(&both);
  CaseClear(&opposed);
}

static void BitsDoNotDependOnEarlierCalls(void **state)
{
  Case fresh = PaperCase(0.2);
  TgFields first, again;
  assert_ok(TgSeriesTerm(fresh.series, 4, 0.1, 0.2, &first));
  assert_ok(TgSeriesTerm(((Case *)*state)->series, 4, 0.1, 0.2, &again));
  assert_true(first.u == again.u && first.p == again.p);
  CaseClear(&fresh);
}

static void BadArgumentsAndOverflowFail(void **state)
{
  TgSeries *series = ((Case *)*state)->series, *none;
  TgFields term;
  double flux;
  assert_fails(TgSeriesFlux(series, 3, &flux), TG_BAD_INPUT, "must be even");
  assert_fails(TgSeriesTerm(series, 52, 0, 0, &term), TG_BAD_INPUT, "from 0 to 50");
  assert_fails(TgSeriesTerm(series, 0, 0, 1.5, &term), TG_BAD_INPUT, "s from 0 to 1");
  assert_fails(TgSeriesTerm(series, 0, NAN, 0, &term), TG_BAD_INPUT, "finite");
  assert_fails(TgSeriesCreate(TgSeriesGap(series), (TgSpeeds){NAN, 0}, &none), TG_BAD_INPUT, "speeds");
  Case tall = FormulaCase("1e8*(2+sin(2*pi*x))", SPEEDS);
  assert_fails(TgSeriesFlux(tall.series, 50, &flux), TG_FAILED, "overflows");
  assert_fails(TgSeriesTerm(tall.series, 50, 0, 0, &term), TG_FAILED, "overflows");
  CaseClear(&tall);
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(FluxesMatchTheReference),       cmocka_unit_test(PointValuesMatchTheReference),
      cmocka_unit_test(NormsMatchTheReference),        cmocka_unit_test(HighFluxesOfSimilarGapsAgree),
      cmocka_unit_test(HardGapsMeetTheWallConditions), cmocka_unit_test(ResolutionErrorIsHonest),
      cmocka_unit_test(ExactSeriesHaveOneTerm),        cmocka_unit_test(ACancelledFluxIsOwnedUpTo),
      cmocka_unit_test(BitsDoNotDependOnEarlierCalls), cmocka_unit_test(BadArgumentsAndOverflowFail)};
  return cmocka_run_group_tests(tests, CreatePaperCases, DestroyPaperCases);
}
