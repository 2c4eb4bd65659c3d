/* A reproduction: its pictures, and its report. That has the verdict, and then each of the paper's computed
 * tables and figures. */
#include "app/plots/plots.h"
#include "app/reports/sections.h"
#include "study/paper/findings.h"

/* ---- The pictures ---- */

static void DrawFields(TgFolder *folder, const TgPaperGap *paper)
{
  const TgPhrase title = TgPhraseOf("a = %s,   ε = %g", paper->name, TG_PAPER_CONTOUR_EPS);
  const TgFieldGrid whole = TgFieldGridRead(folder, "contours.csv", true);
  if (!paper->has_throat) {
    TgDrawContours(&whole, "omega", title.text, "vorticity");
    TgDrawContours(&whole, "p", title.text, "pressure");
    return;
  }
  TgDrawContours(&whole, "omega,p", title.text, "contours");
  const TgFieldGrid throat = TgFieldGridRead(folder, "throat.csv", true);
  TgDrawContours(&throat, "omega,p", TgPhraseOf("%s:   the narrow part", title.text).text, "throat");
}

void TgDrawReproduction(TgFolder *folder, int share, int shares)
{
  if (TG_PAPER_GAPS % shares == share) TgDrawConstants(folder);
  if ((TG_PAPER_GAPS + 1) % shares == share) TgDrawPoint(folder);
  for (int gap = share; gap < TG_PAPER_GAPS && !folder->status; gap += shares) {
    TgFolder part =
        TgFolderOpen(TgPathJoin(folder->path.text, tg_paper_gaps[gap].folder).text, folder->drawing);
    DrawFields(&part, &tg_paper_gaps[gap]);
    TgReportSweep(&part);
    TgFolderAccept(folder, TgFolderClose(&part));
  }
}

/* ---- The verdict ---- */

typedef struct {
  TgPaperSweep sweeps[TG_PAPER_GAPS];
  const TgResult *findings;
} Paper;

static Paper ReadPaper(TgFolder *folder)
{
  Paper paper = {0};
  const TgResult *constants = TgFolderTable(folder, "constants.csv", "k,rho,theta");
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++) {
    const char *part = tg_paper_gaps[gap].folder;
    const TgPhrase name = TgPhraseOf("%s/errors.csv", part);
    const TgResult *errors = TgFolderSweep(folder, name.text);
    const TgOrderList orders = TgOrdersOf(errors);
    if (orders.count != TG_PAPER_ORDERS ||
        memcmp(orders.values, tg_paper_orders, sizeof tg_paper_orders) != 0)
      TgFolderRefuse(folder, name.text, "does not hold the paper's orders");
    paper.sweeps[gap] =
        (TgPaperSweep){errors, TgFolderDirect(folder, TgPhraseOf("%s/direct/errors.csv", part).text, errors),
                       TgFolderJson(folder, TgPhraseOf("%s/geometry.json", part).text)};
  }
  TgResult *findings = NULL;
  if (!folder->status) TgFolderAccept(folder, TgCompareWithPaper(constants, paper.sweeps, &findings));
  paper.findings = TgFolderKeep(folder, findings);
  return paper;
}

void TgDemandReproduction(TgFolder *folder)
{
  const Paper paper = ReadPaper(folder);
  TgFolderAccept(folder, TgFindingsVerdict(paper.findings, paper.sweeps));
}

typedef struct {
  int printed, reproduced, explained, different, not_judged;
} Score;

static Score ScoreOf(const Paper *paper, const char *group, int table)
{
  Score score = {.reproduced = TgCountFindings(paper->findings, group, table, TG_REPRODUCED),
                 .explained = TgCountFindings(paper->findings, group, table, TG_EXPLAINED),
                 .not_judged = TgCountFindings(paper->findings, group, table, TG_NOT_JUDGED)};
  score.different = score.explained + TgCountFindings(paper->findings, group, table, TG_MISMATCH);
  score.printed = score.reproduced + score.different + score.not_judged;
  return score;
}

static TgPhrase Headline(const Paper *paper)
{
  const Score score = ScoreOf(paper, NULL, -1);
  const TgPhrase explained = TgPhraseOf(
      " Of the minimum ratios for a = 1/100, whose ε the paper does not state, %d differ%s, by under %d%%.",
      score.explained, score.explained > 1 ? "" : "s", TG_EXPLAINED_PERCENT);
  const TgPhrase unjudged = TgPhraseOf(" This run lacks the trusted rows to judge %d.", score.not_judged);
  return TgPhraseOf("%d of the paper's %d printed numbers are reproduced.%s%s", score.reproduced,
                    score.printed, score.explained ? explained.text : "",
                    score.not_judged ? unjudged.text : "");
}

static void AddScore(TgDocument *document, const char *what, Score score)
{
  TgStartRow(document, NULL);
  TgAddCell(document, "numbers", "%s", what);
  TgAddCell(document, "printed", "%d", score.printed);
  TgAddCell(document, "reproduced", "%d", score.reproduced);
  TgAddCell(document, "different", "%d", score.different);
  TgStressCell(document, "different", score.different);
  TgAddCell(document, "not judged", "%d", score.not_judged);
}

static void AddDifference(TgDocument *document, const Paper *paper, size_t row)
{
  const TgResult *findings = paper->findings;
  const int gap = (int)TgCell(findings, "table", row);
  const double agreement = TgCell(findings, "agreement", row), computed = TgCell(findings, "computed", row);
  const TgPhrase entry = TgPhraseOf("a = %s, k = %.0f", tg_paper_gaps[gap].name, TgCell(findings, "k", row));
  if (agreement == TG_NOT_PRINTED && !isnan(computed))
    TgAddBlock(document, TG_BLOCK_ITEM, "%s: the paper leaves this entry blank. It is %.2f.", entry.text,
               computed);
  if (agreement != TG_EXPLAINED && agreement != TG_MISMATCH) return;
  const bool every_window =
      TgTallyRows(TgAllRows(paper->sweeps[gap].errors)).trusted == TG_PAPER_EPS * TG_PAPER_ORDERS;
  const double window = TgCell(findings, "window", row);
  const TgPhrase why = isnan(window) ? TgPhraseOf("No ten%s ε in a row give the printed value.",
                                                  every_window ? "" : " trusted")
                                     : TgPhraseOf("The ten ε from %.4f give the printed value.", window);
  TgAddBlock(document, TG_BLOCK_ITEM, "%s: printed %s, computed %.2f. %s", entry.text,
             TgCellText(findings, "printed", row), computed, why.text);
}

static void AddGapChecks(TgDocument *document, const TgPaperSweep *sweep, const char *name)
{
  const TgRowTally tally = TgTallyRows(TgAllRows(sweep->errors));
  const TgCrossCheck check = TgCheckAgainstDirect(sweep->errors, sweep->direct);
  const TgPhrase bounds =
      tally.violations
          ? TgPhraseOf("A BOUND IS VIOLATED in %d of the %d trusted rows inside the theorem's range.",
                       tally.violations, tally.tested)
      : tally.tested
          ? TgPhraseOf("Every bound holds in the %d trusted rows inside the theorem's range.", tally.tested)
          : TgPhraseOf("No trusted row lies inside the theorem's range.");
  const TgPhrase cross =
      !sweep->direct ? TgPhraseOf("Every solve is direct, so there is no second method to check against.")
      : check.disagreeing
          ? TgPhraseOf(
                "Done separately, the direct solve DISAGREES in %d of the %d rows where it is trusted.",
                check.disagreeing, check.compared)
          : TgPhraseOf("Done separately, the direct solve agrees within the error bars in all %d rows where "
                       "it is trusted.",
                       check.compared);
  TgAddBlock(document, TG_BLOCK_ITEM,
             "a = %s: %d of %d rows are trusted, and their largest estimated relative error is %.1e. %s %s",
             name, tally.trusted, tally.rows, tally.largest_fe_error, bounds.text, cross.text);
}

static void AddChecks(TgDocument *document, const Paper *paper)
{
  TgResult *both = TgResultCreate();
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++) {
    AddGapChecks(document, &paper->sweeps[gap], tg_paper_gaps[gap].name);
    TgAddRows(both, paper->sweeps[gap].errors, NULL);
  }
  TgFolderAccept(document->folder, TgResultFinish(&both, TG_OK));
  TgAddIntervalVerdict(document, TgFolderKeep(document->folder, both), true);
}

void TgAddPaperSummary(TgDocument *document)
{
  const Paper paper = ReadPaper(document->folder);
  TgAddNotes(document, true);
  TgAddLine(document, "%s", Headline(&paper).text);
  AddChecks(document, &paper);
}

static void AddVerdict(TgDocument *document, const Paper *paper)
{
  if (TgFindingsVerdict(paper->findings, paper->sweeps))
    TgAddBlock(document, TG_BLOCK_BAD_NEWS, "NOT REPRODUCED: %s. %s", TgLastError(), Headline(paper).text);
  else TgAddBlock(document, TG_BLOCK_GOOD_NEWS, "%s", Headline(paper).text);
  AddScore(document, "the constants κ, K, K̃, ρ and θ", ScoreOf(paper, "constants", -1));
  AddScore(document, "θₖ √(I₃/I₁) / rₖ", ScoreOf(paper, "factors", -1));
  AddScore(document, "in the text and the captions", ScoreOf(paper, "text", -1));
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++)
    AddScore(document, TgPhraseOf("minimum ratios, a = %s", tg_paper_gaps[gap].name).text,
             ScoreOf(paper, "roots", gap));
  TgAddParagraph(
      document,
      "A number is reproduced when ours is within half a unit of its last printed digit, plus our own error "
      "bar. A minimum ratio depends on the ten ε that it is taken over. The paper gives these for a = 1/5 "
      "only, so the same ones serve here for a = 1/100, where a difference of up to %d%% is stated but does "
      "not fail the run. Where no choice of ε explains it, the likely cause is the finite-element error of "
      "the paper's coarser mesh for that gap. Any other mismatch fails the run.",
      TG_EXPLAINED_PERCENT);
  for (size_t row = 0; row < TgRowCount(paper->findings); row++)
    if (!strcmp(TgCellText(paper->findings, "group", row), "roots")) AddDifference(document, paper, row);
  TgAddParagraph(document, "The run's own checks:");
  AddChecks(document, paper);
}

/* ---- The paper's tables and figures ---- */

/* "printed / computed", the second with two more digits. */
static void AddComparison(TgDocument *document, const char *title, const TgResult *findings, size_t row)
{
  const double agreement = TgCell(findings, "agreement", row), value = TgCell(findings, "computed", row);
  const char *printed = TgCellText(findings, "printed", row);
  const int digits = *printed ? TgPrintedDigits(printed) + 2 : 4;
  const TgPhrase computed = isnan(value)           ? TgPhraseOf("not judged")
                            : strchr(printed, 'e') ? TgPhraseOf("%.*e", digits - 1, value)
                                                   : TgPhraseOf("%#.*g", digits, value);
  TgAddCell(document, title, "%s / %s", *printed ? printed : "–", computed.text);
  TgStressCell(document, title, agreement == TG_EXPLAINED || agreement == TG_MISMATCH);
}

/* A row with those of one group and table; and of one k, unless that is negative. */
static void AddComparisons(TgDocument *document, const Paper *paper, const char *header, const char *label,
                           const char *group, int table, int k)
{
  const TgResult *findings = paper->findings;
  TgPhrase title;
  TgStartRow(document, NULL);
  if (TgNextListed(&header, &title)) TgAddCell(document, title.text, "%s", label);
  for (size_t row = 0; row < TgRowCount(findings); row++)
    if (!strcmp(TgCellText(findings, "group", row), group) && TgCell(findings, "table", row) == table &&
        (k < 0 || TgCell(findings, "k", row) == k) && TgNextListed(&header, &title))
      AddComparison(document, title.text, findings, row);
}

static void AddSlopeCell(TgDocument *document, const char *title, TgOrderFit fit)
{
  TgAddCell(document, title, isnan(fit.lines[0].slope) ? "–" : "%.2f, %.2f, %.2f", fit.lines[0].slope,
            fit.lines[1].slope, fit.lines[2].slope);
}

static void AddErrors(TgDocument *document, const Paper *paper)
{
  TgAddBlock(document, TG_BLOCK_HEADING, "Errors and bounds against ε");
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++)
    TgAddFigure(document, TgPhraseOf("%s/errors", tg_paper_gaps[gap].folder).text,
                "a = %s. Lines are fitted to the ten smallest trusted ε.%s", tg_paper_gaps[gap].name,
                paper->sweeps[gap].direct && !document->folder->drawing->style.no_direct
                    ? " Crosses are the separate direct solve on a modest mesh. They level off at "
                      "that mesh's own error, as the paper's points do on its finer one."
                    : "");
  TgAddParagraph(document,
                 "Each cell holds the slopes of the errors of velocity, vorticity and pressure. The paper's "
                 "windows are ten ε in a row, from %.4f for orders 0 to 4, from %.4f for order 10, and from "
                 "%.4f for order 20. Its own slopes appear only inside its figures, and are not compared.",
                 TgPaperEps(tg_paper_window_starts[0]), TgPaperEps(tg_paper_window_starts[3]),
                 TgPaperEps(tg_paper_window_starts[4]));
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++)
    for (int i = 0; i < TG_PAPER_ORDERS; i++) {
      const TgResult *errors = paper->sweeps[gap].errors;
      const int order = tg_paper_orders[i];
      TgStartRow(document, NULL);
      TgAddCell(document, "a", "%s", tg_paper_gaps[gap].name);
      TgAddCell(document, "order", "%d", order);
      TgAddCell(document, "as ε → 0", "%d", order + 2);
      AddSlopeCell(document, "the paper's window",
                   TgFitPaperWindow(errors, order, tg_paper_window_starts[i]));
      AddSlopeCell(document, "ten smallest trusted ε",
                   TgFitOrder(TgAllRows(errors), order, TG_FITTED_POINTS));
      AddSlopeCell(document, "all trusted ε", TgFitOrder(TgAllRows(errors), order, INT32_MAX));
    }
}

static void AddRoots(TgDocument *document, const Paper *paper, int gap, const char *over, int most_points)
{
  const TgRows rows = TgAllRows(paper->sweeps[gap].errors);
  TgStartRow(document, NULL);
  TgAddCell(document, "gap", "a = %s, %s", tg_paper_gaps[gap].name, over);
  for (int i = 0; i < TG_PAPER_ORDERS; i++)
    TgAddNumber(document, TgPhraseOf("k = %d", tg_paper_orders[i] / 2).text, "%#.4g",
                TgFitOrder(rows, tg_paper_orders[i], most_points).min_ratio_root);
}

static void AddRatios(TgDocument *document, const Paper *paper)
{
  static const char by_k[] = "gap,k = 0,k = 1,k = 2,k = 5,k = 10";
  TgAddBlock(document, TG_BLOCK_HEADING, "How far the bound lies above the error");
  TgAddParagraph(document,
                 "The smallest ratio of the a priori bound to the velocity error, as its root of degree "
                 "2k + 2. Here and below, a pair is printed / computed, and a pair that differs is bold.");
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++) {
    AddComparisons(document, paper, by_k,
                   TgPhraseOf("a = %s, the paper's windows", tg_paper_gaps[gap].name).text, "roots", gap, -1);
    AddRoots(document, paper, gap, "ten smallest trusted ε", TG_FITTED_POINTS);
    AddRoots(document, paper, gap, "all trusted ε", INT32_MAX);
  }
  TgAddParagraph(document,
                 "The coefficient θₖ √(I₃/I₁) / rₖ of ε in the bound's second factor. Where it is large, the "
                 "bound is steeper than the error.");
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++)
    AddComparisons(document, paper, by_k, TgPhraseOf("a = %s", tg_paper_gaps[gap].name).text, "factors", gap,
                   -1);
  TgAddParagraph(
      document,
      "The numbers in the text and the captions. The ratios are those of order 4, over its window.");
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++)
    AddComparisons(document, paper, "gap,I₁,I₃,rₖ,√(I₃/I₁),smallest ratio,largest ratio",
                   TgPhraseOf("a = %s", tg_paper_gaps[gap].name).text, "text", gap, -1);
}

static void AddFields(TgDocument *document)
{
  TgAddBlock(document, TG_BLOCK_HEADING, "The fields and their errors");
  TgAddFigure(document, "a0.2/vorticity",
              "Vorticity for a = 1/5, and its errors. A colour bar may stop short of a narrow peak; "
              "the full range stands above each panel.");
  TgAddFigure(document, "a0.2/pressure", "Pressure for a = 1/5, and its errors.");
  TgAddFigure(document, "a0.01/contours",
              "Vorticity and pressure for a = 1/100, and their errors of order 10.");
  TgAddFigure(document, "a0.01/throat",
              "The narrow part of the same. The paper's picture has a large pressure error here, "
              "which its text puts down to the finite elements. "
              "Solving for flow minus series removes that noise, and shows the error itself.");
  TgAddBlock(document, TG_BLOCK_HEADING, "The series is asymptotic");
  TgAddFigure(document, "point",
              "u at one point for a = 1/5: the series cut off after each order, and direct solves as dots. "
              "At high orders, each longer sum leaves the flow at a smaller ε.");
}

static void AddConstants(TgDocument *document, const Paper *paper)
{
  TgAddBlock(document, TG_BLOCK_HEADING, "The universal constants");
  TgAddFigure(document, "constants", "1/ρₖ and θₖ, which are the same for every gap.");
  for (int i = 0; i < TG_PRINTED_TABLES; i++) {
    const TgPrintedTable *table = &tg_printed_tables[i];
    TgAddParagraph(document, "%s, printed / computed:", table->title);
    for (int k = 0; k < table->rows; k++)
      AddComparisons(document, paper, table->header, TgPhraseOf("%d", k).text, "constants", i, k);
  }
}

static void AddFiles(TgDocument *document)
{
  static const char *const items[] = {
      "a0.2/ and a0.01/: each gap's sweep, with every row in errors.csv, the meshes in solves.csv, and a "
      "report.html of its own, which adds the computable bound. direct/ holds the separate direct solves, if "
      "there are any.",
      "contours.csv and throat.csv, in those folders: the samples behind the contours.",
      "constants.csv, point_series.csv and point_flow.csv: the constants, and the terms and the flow at the "
      "point.",
      "run.json: the options and the libraries' versions."};
  TgAddBlock(document, TG_BLOCK_HEADING, "Files");
  TgAddParagraph(document,
                 "thingap reproduce wrote this page, and thingap plot redraws it from these tables. Every "
                 "picture is there as SVG and PNG.");
  for (size_t i = 0; i < sizeof items / sizeof *items; i++)
    TgAddBlock(document, TG_BLOCK_ITEM, "%s", items[i]);
}

void TgReportReproduction(TgFolder *folder)
{
  const Paper paper = ReadPaper(folder);
  TgDocument document = {.folder = folder};
  TgAddBlock(&document, TG_BLOCK_TITLE, "Wilkening's error estimates for lubrication theory, recomputed");
  AddVerdict(&document, &paper);
  TgAddParagraph(
      &document,
      "The paper is J. Wilkening, “Practical Error Estimates for Reynolds' Lubrication Approximation and its "
      "Higher Order Corrections” (2009), doi:10.1137/070695447. Its gaps are h = (1 + a)/2 + (1 − a)/2 sin "
      "2πx, with wall speeds V₀ = −0.5 and V₁ = 1. The order of a series is 2k.");
  AddErrors(&document, &paper);
  AddRatios(&document, &paper);
  AddFields(&document);
  AddConstants(&document, &paper);
  AddFiles(&document);
  TgWriteHtml(&document);
  TgWriteMarkdown(&document);
}
