#include "app/output/paper_report.h"
#include "app/output/results_blocks.h"

#include <math.h>

typedef struct {
  int printed, reproduced, not_judged;
} Score;

static Score AddScore(Score score, int count, const TgPaperNumber *comparisons)
{
  for (int i = 0; i < count; i++) {
    score.printed += comparisons[i].agreement != TG_NOT_PRINTED;
    score.reproduced += comparisons[i].agreement == TG_REPRODUCED;
    score.not_judged += comparisons[i].agreement == TG_NOT_JUDGED;
  }
  return score;
}

static void AddScoreRow(TgDocument *document, const char *what, Score score)
{
  const int differing = score.printed - score.reproduced - score.not_judged;
  TgDocumentAdd(document, TG_BLOCK_CELL, "%s", what);
  TgAddNumberCell(document, "%.0f", score.printed);
  TgAddNumberCell(document, "%.0f", score.reproduced);
  TgDocumentAdd(document, differing ? TG_BLOCK_STRESSED_CELL : TG_BLOCK_CELL, "%d", differing);
  TgAddNumberCell(document, "%.0f", score.not_judged);
  TgDocumentEndRow(document);
}

static void AddScores(TgDocument *document, const TgFindings *findings)
{
  Score constants = {0}, factors = {0}, text = {0};
  for (int i = 0; i < TG_PRINTED_TABLES; i++)
    constants = AddScore(constants, TG_PRINTED_CELLS, findings->constants[i]);
  for (int i = 0; i < TG_PAPER_GAPS; i++) {
    factors = AddScore(factors, TG_PAPER_ORDERS, findings->gaps[i].theta_factor);
    text = AddScore(text, TG_TEXT_NUMBERS, findings->gaps[i].text);
  }
  TgDocumentAddHeader(document, "numbers|printed|reproduced|different|not judged");
  AddScoreRow(document, "the constants κ, K, K̃, ρ and θ", constants);
  AddScoreRow(document, "θₖ √(I₃/I₁) / rₖ", factors);
  AddScoreRow(document, "in the text and the captions", text);
  for (const TgGapFindings *gap = findings->gaps; gap < findings->gaps + TG_PAPER_GAPS; gap++)
    AddScoreRow(document, TgPhraseOf("minimum ratios, a = %s", gap->paper->name).text,
                AddScore((Score){0}, TG_PAPER_ORDERS, gap->min_ratio_root));
}

static void AddDifferences(TgDocument *document, const TgGapFindings *gap)
{
  const bool every_window = gap->tally.trusted == TG_PAPER_EPS * TG_PAPER_ORDERS;
  for (int row = 0; row < TG_PAPER_ORDERS; row++) {
    const TgPaperNumber root = gap->min_ratio_root[row];
    const int k = tg_paper_orders[row] / 2;
    if (root.agreement == TG_NOT_PRINTED && !isnan(root.computed))
      TgDocumentAdd(document, TG_BLOCK_ITEM, "a = %s, k = %d: the paper leaves this entry blank. It is %.2f.",
                    gap->paper->name, k, root.computed);
    if (root.agreement != TG_EXPLAINED && root.agreement != TG_MISMATCH) continue;
    const TgPhrase why =
        !isnan(gap->matching_window[row])
            ? TgPhraseOf(" The ten ε from %.4f give the printed value.", gap->matching_window[row])
            : TgPhraseOf(" No ten%s ε in a row give the printed value.", every_window ? "" : " trusted");
    TgDocumentAdd(document, TG_BLOCK_ITEM, "a = %s, k = %d: printed %s, computed %.2f.%s", gap->paper->name,
                  k, root.printed, root.computed, why.text);
  }
}

static void AddChecks(TgDocument *document, const TgGapFindings *gap)
{
  const TgTally tally = gap->tally;
  const TgCrossCheck check = gap->cross_check;
  const TgPhrase bounds =
      tally.violations
          ? TgPhraseOf("A BOUND IS VIOLATED in %d of the %d trusted rows inside the theorem's range.",
                       tally.violations, tally.tested)
      : tally.tested
          ? TgPhraseOf("Every bound holds in the %d trusted rows inside the theorem's range.", tally.tested)
          : TgPhraseOf("No trusted row lies inside the theorem's range.");
  const TgPhrase cross =
      !gap->is_checked ? TgPhraseOf("Every solve is direct, so there is no second method to check against.")
      : check.disagreeing
          ? TgPhraseOf("A separate direct solve DISAGREES in %d of the %d rows where it is trusted.",
                       check.disagreeing, check.compared)
          : TgPhraseOf(
                "A separate direct solve agrees within the error bars in all %d rows where it is trusted.",
                check.compared);
  TgDocumentAdd(
      document, TG_BLOCK_ITEM,
      "a = %s: %d of %d rows are trusted, and their largest estimated relative error is %.1e. %s %s",
      gap->paper->name, tally.trusted, tally.rows, tally.largest_fe_error, bounds.text, cross.text);
}

void TgAddPaperVerdict(TgDocument *document, const TgFindings *findings)
{
  const bool failed = TgFindingsVerdict(findings) != TG_OK;
  if (failed)
    TgDocumentAdd(document, TG_BLOCK_BAD_NEWS, "NOT REPRODUCED: %s. %s", TgLastError(),
                  TgFindingsHeadline(findings).text);
  else TgDocumentAdd(document, TG_BLOCK_GOOD_NEWS, "%s", TgFindingsHeadline(findings).text);
  AddScores(document, findings);
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH,
                "A number is reproduced when ours is within half a unit of its last printed digit, plus our "
                "own error bar. A minimum ratio depends on the ten ε that it "
                "is taken over. The paper gives these for a = 1/5 only, so the same ones serve here for a = "
                "1/100, where a difference of up to %d%% is "
                "stated but does not fail the run. Where no choice of ε explains it, the likely cause is the "
                "finite-element error of the paper's coarser "
                "mesh for that gap. Any other mismatch fails the run.",
                TG_EXPLAINED_PERCENT);
  for (int i = 0; i < TG_PAPER_GAPS; i++) AddDifferences(document, &findings->gaps[i]);
  TgDocumentAdd(document, TG_BLOCK_PARAGRAPH, "The run's own checks:");
  const TgPhrase intervals = TgIntervalVerdict(findings->tally);
  if (*intervals.text) TgDocumentAdd(document, TG_BLOCK_ITEM, "%s", intervals.text);
  for (int i = 0; i < TG_PAPER_GAPS; i++) AddChecks(document, &findings->gaps[i]);
}

TgPhrase TgFindingsHeadline(const TgFindings *findings)
{
  const int *counts = findings->counts;
  const int printed =
      counts[TG_REPRODUCED] + counts[TG_EXPLAINED] + counts[TG_NOT_JUDGED] + counts[TG_MISMATCH];
  const TgPhrase nothing = {""};
  const TgPhrase explained =
      counts[TG_EXPLAINED]
          ? TgPhraseOf(" Of the minimum ratios for a = 1/100, whose ε the paper does not state, %d differ%s, "
                       "by under %d%%.",
                       counts[TG_EXPLAINED], counts[TG_EXPLAINED] > 1 ? "" : "s", TG_EXPLAINED_PERCENT)
          : nothing;
  const TgPhrase unjudged =
      counts[TG_NOT_JUDGED]
          ? TgPhraseOf(" This run lacks the trusted rows to judge %d.", counts[TG_NOT_JUDGED])
          : nothing;
  return TgPhraseOf("%d of the paper's %d printed numbers are reproduced.%s%s", counts[TG_REPRODUCED],
                    printed, explained.text, unjudged.text);
}
