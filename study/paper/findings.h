/* The results of a reproduction, compared with the paper. */
#ifndef TG_STUDY_PAPER_FINDINGS_H
#define TG_STUDY_PAPER_FINDINGS_H

#include "study/paper/printed.h"
#include "study/paper/rows.h"
#include "text/json.h"

typedef enum {
  TG_NOT_PRINTED,
  TG_REPRODUCED, /* within half a unit of the last printed digit, plus 3 times fe_error where that enters */
  TG_EXPLAINED,  /* differs by at most TG_EXPLAINED_PERCENT, and the paper does not say which eps it used */
  TG_NOT_JUDGED, /* this run lacks a trusted row that it needs */
  TG_MISMATCH
} TgAgreement;

enum { TG_EXPLAINED_PERCENT = 5 };

/* What a run stored for one of the paper's gaps. */
typedef struct {
  const TgResult *errors; /* ascending in eps, with the paper's orders at each */
  const TgResult *direct; /* the same of the separate direct solve; NULL if there was none */
  const json_t *geometry;
} TgPaperSweep;

/* A row for each number that is compared, with the columns:
 *
 *   group      "constants"; "roots" (the minimum ratios); "factors" (of theta); or "text"
 *   table      which of tg_printed_tables, for a constant; and otherwise which of tg_paper_gaps
 *   k          its row in a printed table; for a root or a factor, half its order
 *   printed    as text, and empty if the paper has none
 *   computed   NaN if this run cannot tell
 *   agreement  a TgAgreement
 *   window     for a root: the first eps of the earliest ten in a row that give the printed value, if any do
 *
 * The caller destroys *findings. */
TgStatus TgCompareWithPaper(const TgResult *constants, const TgPaperSweep sweeps[TG_PAPER_GAPS],
                            TgResult **findings);

/* The fit of one order over ten of the paper's eps in a row, from that of this index. It has no points unless
 * all ten rows are trusted. */
TgOrderFit TgFitPaperWindow(const TgResult *errors, int order, int start);

/* Of one group and table; NULL and -1 stand for any. */
int TgCountFindings(const TgResult *findings, const char *group, int table, TgAgreement agreement);

/* TG_FAILED, with the cause, for a failed cross-check, a violated bound or a mismatch. */
TgStatus TgFindingsVerdict(const TgResult *findings, const TgPaperSweep sweeps[TG_PAPER_GAPS]);

#endif
