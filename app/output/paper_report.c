#include "app/output/paper_report.h"
#include "app/output/results_blocks.h"

#include <math.h>
#include <string.h>

/* "printed / computed", the second with two more digits. */
static void AddComparison(TgDocument *document, TgPaperNumber comparison)
{
  const bool differs = comparison.agreement == TG_EXPLAINED || comparison.agreement == TG_MISMATCH;
  const char *printed = comparison.printed;
  const int digits = printed ? TgPrintedDigits(printed) + 2 : 4;
  const TgPhrase computed = isnan(comparison.computed) ? TgPhraseOf("not judged")
                            : printed && strchr(printed, 'e')
                                ? TgPhraseOf("%.*e", digits - 1, comparison.computed)
                                : TgPhraseOf("%#.*g", digits, comparison.computed);
  TgDocumentAdd(document, differs ? TG_BLOCK_STRESSED_CELL : TG_BLOCK_CELL, "%s / %s",
                printed ? printed : "–", computed.text);
}

static void AddComparisonRow(TgDocument *document, const char *label, int count,
                             const TgPaperNumber *comparisons)
{
  TgDocumentAdd(document, TG_BLOCK_CELL, "%s", label);
  for (int i = 0; i < count; i++) AddComparison(document, comparisons[i]);
  TgDocumentEndRow(document);
}

static void AddSlopeCell(TgDocument *document, TgSlopes slopes)
{
  if (isnan(slopes.slope_u)) TgDocumentAdd(document, TG_BLOCK_CELL, "–");
  else
    TgDocumentAdd(document, TG_BLOCK_CELL, "%.2f, %.2f, %.2f", slopes.slope_u, slopes.slope_omega,
                  slopes.slope_p);
}

static void AddErrors(TgDocument *document, const TgFindings *findings)
{
  TgDocumentAdd(document, TG_BLOCK_HEADING, "Errors and bounds against ε");
  for (const TgGapFindings *gap = findings->gaps; gap < findings->gaps + TG_PAPER_GAPS; gap++)
    TgDocumentAddFigure(document, TgPhraseOf("%s/errors", gap->paper->folder).text,
                        "a = %s. Lines are fitted to the ten smallest trusted ε.%s", gap->paper->name,
                        gap->is_checked
                            ? " Crosses are the separate direct solve on a modest mesh. They level off at "
                              "that mesh's own error, as the paper's points do on its finer one."
                            : "");
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                "Each cell holds the slopes of the errors of velocity, vorticity and pressure. The paper's "
                "windows are ten ε in a row, "
                "from %.4f for orders 0 to 4, from %.4f for order 10, and from %.4f for order 20. Its own "
                "slopes appear only inside its figures, and are not compared.",
                TgPaperEps(tg_paper_window_starts[0]), TgPaperEps(tg_paper_window_starts[3]),
                TgPaperEps(tg_paper_window_starts[4]));
  TgDocumentAddHeader(document, "a|order|as ε → 0|the paper's window|ten smallest trusted ε|all trusted ε");
  for (const TgGapFindings *gap = findings->gaps; gap < findings->gaps + TG_PAPER_GAPS; gap++)
    for (int row = 0; row < TG_PAPER_ORDERS; row++) {
      TgDocumentAdd(document, TG_BLOCK_CELL, "%s", gap->paper->name);
      TgAddNumberCell(document, "%.0f", tg_paper_orders[row]);
      TgAddNumberCell(document, "%.0f", tg_paper_orders[row] + 2);
      AddSlopeCell(document, gap->windows[row]);
      AddSlopeCell(document, gap->smallest[row]);
      AddSlopeCell(document, gap->all[row]);
      TgDocumentEndRow(document);
    }
}

static void AddRootRow(TgDocument *document, const TgGapFindings *gap, const char *over, const TgSlopes *fits)
{
  TgDocumentAdd(document, TG_BLOCK_CELL, "a = %s, %s", gap->paper->name, over);
  for (int row = 0; row < TG_PAPER_ORDERS; row++)
    TgAddNumberCell(document, "%#.4g", fits[row].min_ratio_root);
  TgDocumentEndRow(document);
}

static void AddRatios(TgDocument *document, const TgFindings *findings)
{
  TgDocumentAdd(document, TG_BLOCK_HEADING, "How far the bound lies above the error");
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                "The smallest ratio of the a priori bound to the velocity error, as its root of degree 2k + "
                "2. Here and below, a pair "
                "is printed / computed, and a pair that differs is bold.");
  TgDocumentAddHeader(document, "gap and ε|k = 0|k = 1|k = 2|k = 5|k = 10");
  for (const TgGapFindings *gap = findings->gaps; gap < findings->gaps + TG_PAPER_GAPS; gap++) {
    AddComparisonRow(document, TgPhraseOf("a = %s, the paper's windows", gap->paper->name).text,
                     TG_PAPER_ORDERS, gap->min_ratio_root);
    AddRootRow(document, gap, "ten smallest trusted ε", gap->smallest);
    AddRootRow(document, gap, "all trusted ε", gap->all);
  }
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                "The coefficient θₖ √(I₃/I₁) / rₖ of ε in the bound's second factor. Where it is large, the "
                "bound is steeper than the error.");
  TgDocumentAddHeader(document, "gap|k = 0|k = 1|k = 2|k = 5|k = 10");
  for (const TgGapFindings *gap = findings->gaps; gap < findings->gaps + TG_PAPER_GAPS; gap++)
    AddComparisonRow(document, TgPhraseOf("a = %s", gap->paper->name).text, TG_PAPER_ORDERS,
                     gap->theta_factor);
  TgDocumentAdd(
      document, TG_BLOCK_PARAGRAPH,
      "The numbers in the text and the captions. The ratios are those of order 4, over its window.");
  TgDocumentAddHeader(document, "gap|I₁|I₃|rₖ|√(I₃/I₁)|smallest ratio|largest ratio");
  for (const TgGapFindings *gap = findings->gaps; gap < findings->gaps + TG_PAPER_GAPS; gap++)
    AddComparisonRow(document, TgPhraseOf("a = %s", gap->paper->name).text, TG_TEXT_NUMBERS, gap->text);
}

static void AddFields(TgDocument *document)
{
  TgDocumentAdd(document, TG_BLOCK_HEADING, "The fields and their errors");
  TgDocumentAddFigure(document, "a0.2/vorticity",
                      "Vorticity for a = 1/5, and its errors. A colour bar may stop short of a narrow peak; "
                      "the full range stands above each panel.");
  TgDocumentAddFigure(document, "a0.2/pressure", "Pressure for a = 1/5, and its errors.");
  TgDocumentAddFigure(document, "a0.01/contours",
                      "Vorticity and pressure for a = 1/100, and their errors of order 10.");
  TgDocumentAddFigure(document, "a0.01/throat",
                      "The narrow part of the same. The paper's picture has a large pressure error here, "
                      "which its text puts down to the finite elements. "
                      "Solving for flow minus series removes that noise, and shows the error itself.");
  TgDocumentAdd(document, TG_BLOCK_HEADING, "The series is asymptotic");
  TgDocumentAddFigure(
      document, "point",
      "u at one point for a = 1/5: the series cut off after each order, and direct solves as dots. "
      "At high orders, each longer sum leaves the flow at a smaller ε.");
}

static void AddConstants(TgDocument *document, const TgFindings *findings)
{
  TgDocumentAdd(document, TG_BLOCK_HEADING, "The universal constants");
  TgDocumentAddFigure(document, "constants", "1/ρₖ and θₖ, which are the same for every gap.");
  for (int i = 0; i < TG_PRINTED_TABLES; i++) {
    const TgPrintedTable *table = &tg_printed_tables[i];
    TgDocumentAdd(document, TG_BLOCK_PARAGRAPH, "%s, printed / computed:", table->title);
    TgDocumentAddHeader(document, table->header);
    for (int k = 0; k < table->rows; k++)
      AddComparisonRow(document, TgPhraseOf("%d", k).text, table->columns,
                       &findings->constants[i][k * table->columns]);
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
  TgDocumentAdd(document, TG_BLOCK_HEADING, "Files");
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                "thingap reproduce wrote this page, and thingap plot redraws it from these tables. Every "
                "picture is there as SVG and PNG.");
  for (size_t i = 0; i < sizeof items / sizeof *items; i++)
    TgDocumentAdd(document, TG_BLOCK_ITEM, "%s", items[i]);
}

TgStatus TgWritePaperReport(const TgFindings *findings, const char *folder)
{
  TgDocument document = {0};
  TgDocumentAdd(&document, TG_BLOCK_TITLE, "Wilkening's error estimates for lubrication theory, recomputed");
  TgAddPaperVerdict(&document, findings);
  TgDocumentAdd(&document, TG_BLOCK_PARAGRAPH,
                "The paper is J. Wilkening, “Practical Error Estimates for Reynolds' Lubrication "
                "Approximation and its Higher Order "
                "Corrections” (2009), doi:10.1137/070695447. Its gaps are h = (1 + a)/2 + (1 − a)/2 sin 2πx, "
                "with wall speeds V₀ = −0.5 and V₁ = 1. The order of a series is 2k.");
  AddErrors(&document, findings);
  AddRatios(&document, findings);
  AddFields(&document);
  AddConstants(&document, findings);
  AddFiles(&document);
  TgStatus status = TgDocumentWriteMarkdown(&document, folder);
  if (!status) status = TgDocumentWriteHtml(&document, folder);
  TgDocumentFree(&document);
  return status;
}
