/* The tables of a reproduction, compared with the paper. */
#ifndef TG_REPORTS_FINDINGS_H
#define TG_REPORTS_FINDINGS_H

#include "app/batch/slopes.h"
#include "app/output/cross_check.h"
#include "app/output/printed.h"
#include "app/output/results_blocks.h"
#include "app/output/stored_sweep.h"

typedef enum {
  TG_NOT_PRINTED,
  TG_REPRODUCED, /* within half a unit of the last printed digit, plus 3 times fe_error where that enters */
  TG_EXPLAINED,  /* differs by at most TG_EXPLAINED_PERCENT, and the paper does not say which eps it used */
  TG_NOT_JUDGED, /* this run lacks a trusted row that it needs */
  TG_MISMATCH,
  TG_AGREEMENTS
} TgAgreement;

enum { TG_EXPLAINED_PERCENT = 5 };

typedef struct {
  const char *printed;
  double computed; /* NaN if this run cannot tell */
  TgAgreement agreement;
} TgComparison;

typedef struct {
  const TgPaperGap *paper;
  TgStoredSweep sweep;
  TgSlopes windows[TG_PAPER_ORDERS]; /* over the paper's windows; NaN unless all ten rows are trusted */
  TgComparison min_ratio_root[TG_PAPER_ORDERS], theta_factor[TG_PAPER_ORDERS], text[TG_TEXT_NUMBERS];
  /* The first eps of the earliest ten in a row that give the printed min_ratio_root; NaN if none do. */
  double matching_window[TG_PAPER_ORDERS];
  TgTally tally;
  TgCrossCheck cross_check;
} TgGapFindings;

typedef struct {
  TgComparison constants[TG_PRINTED_TABLES][TG_PRINTED_CELLS]; /* [table][row][column] */
  TgGapFindings gaps[TG_PAPER_GAPS];
  int counts[TG_AGREEMENTS]; /* over all the comparisons */
} TgFindings;

/* Clear *findings even after a failure. */
TgStatus TgFindingsLoad(const char *folder, TgFindings *findings);
void TgFindingsClear(TgFindings *findings);

/* TG_FAILED, with the cause, for a mismatch, a violated bound or a failed cross-check. */
TgStatus TgFindingsVerdict(const TgFindings *findings);

/* How many printed numbers are reproduced, differ or cannot be judged, as a sentence or two. */
TgPhrase TgFindingsHeadline(const TgFindings *findings);

#endif
