/* The results of a reproduction, compared with the paper. */
#ifndef TG_VALIDATE_PAPER_FINDINGS_H
#define TG_VALIDATE_PAPER_FINDINGS_H

#include "validate/paper/cross_check.h"
#include "validate/paper/printed.h"
#include "validate/slopes.h"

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
} TgPaperNumber;

/* A gap's rows at one eps, for the paper's orders. */
typedef struct {
  double eps;
  TgCaseRow rows[TG_PAPER_ORDERS];
  TgCaseRow direct[TG_PAPER_ORDERS]; /* of the separate direct solve, if the sweep is checked */
} TgPaperPoint;

/* What a run computed for one of the paper's gaps. */
typedef struct {
  int count;
  const TgPaperPoint *points; /* ascending in eps */
  bool is_checked;
  double I1, I3;
  double radii[TG_PAPER_ORDERS], theta[TG_PAPER_ORDERS]; /* r_k and theta_k of each order */
} TgPaperSweep;

typedef struct {
  const TgPaperGap *paper;
  bool is_checked;
  TgSlopes smallest[TG_PAPER_ORDERS],
      all[TG_PAPER_ORDERS];          /* over the ten smallest trusted eps, and over all */
  TgSlopes windows[TG_PAPER_ORDERS]; /* over the paper's windows; NaN unless all ten rows are trusted */
  TgPaperNumber min_ratio_root[TG_PAPER_ORDERS], theta_factor[TG_PAPER_ORDERS], text[TG_TEXT_NUMBERS];
  /* The first eps of the earliest ten in a row that give the printed min_ratio_root; NaN if none do. */
  double matching_window[TG_PAPER_ORDERS];
  TgTally tally;
  TgCrossCheck cross_check;
} TgGapFindings;

typedef struct {
  TgPaperNumber constants[TG_PRINTED_TABLES][TG_PRINTED_CELLS]; /* [table][row][column] */
  TgGapFindings gaps[TG_PAPER_GAPS];
  TgTally tally;             /* of both gaps; only its counts and largest values hold */
  int counts[TG_AGREEMENTS]; /* over all the comparisons */
} TgFindings;

/* Each adds to findings that start from {0}. computed is [row][column] of tg_printed_tables[table]. */
void TgCompareConstants(int table, const double *computed, TgFindings *findings);
void TgCompareSweep(int index, const TgPaperSweep *sweep, TgFindings *findings);

/* TG_FAILED, with the cause, for a mismatch, a violated bound or a failed cross-check. */
TgStatus TgFindingsVerdict(const TgFindings *findings);

#endif
