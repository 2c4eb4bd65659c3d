/* The cases of a run. A case is one solve for the true errors: a study, at one of its eps. */
#ifndef TG_APP_BATCH_CASES_H
#define TG_APP_BATCH_CASES_H

#include "study/study.h"

enum { TG_MAX_CASES = 100000 };

/* The cases of one entry stand side by side, and the first owns the study and the name. */
typedef struct {
  TgStudy *study;
  char *name; /* may be NULL */
  bool is_first;
  double eps;
  bool has_probe; /* also keep the flow at the paper's point, as the part "probe" */
  /* Those of TgSolutionNumbers, with "status" (done, inaccurate or failed), "message", and the "build" that
   * solved it. NULL until it is solved or found, and on every rank but 0. */
  TgResult *numbers;
} TgCase;

/* Start from {0}. */
typedef struct {
  int count;
  size_t room;
  TgCase *cases;
  TgResult *described; /* the studies' table "cases", with a row for each */
  json_t *firsts;      /* by the digest of its walls, the index of the first case that has them */
} TgCaseList;

/* Adds an entry: a case for each eps of the options. name may be NULL. */
TgStatus TgAddCases(TgCaseList *list, const char *name, const TgOptions *options);
void TgCaseListClear(TgCaseList *list);

/* Refuses more cases than a run takes. */
TgStatus TgCheckCaseCount(int64_t count);

/* Fills an empty list with the members of the family that -vary makes, with the last name running fastest. If
 * one has a rigid wall that slides, all walls are rigid. A member is the options with the varied names set.
 * Their names are appended to the list. */
TgStatus TgAddFamily(TgCaseList *list, const TgOptions *options, json_t *names);

static inline TgStudy *TgCaseStudy(const TgCase *item)
{
  return TgStudyAt(item->study, item->eps);
}

bool TgCaseIs(const TgCase *item, const char *status);

/* Collective. A failure is recorded in the numbers, which are NULL only if memory ran out. */
TgResult *TgCaseSolve(MPI_Comm comm, const TgCase *item);

/* On one line: the name, which may be NULL and is cut short if it is long, and eps. */
TgPhrase TgCaseLabel(const char *name, double eps);

/* ---- The tables of finished cases, as the parts of one result that are named as their files: tables.c ----
 */

/* Adds "errors", "slopes", "solves", "quantities", "verdict", "si" and "notes", where there are any rows. A
 * case that failed has none. Neighbours of one name make a sweep. Unless `described` is NULL, each table
 * starts with the column `case`, and there is also "cases". For a family in one varied name, which is
 * otherwise NULL, there is "tightness" too. */
TgStatus TgGatherTables(int count, const TgCase *cases, const TgResult *described, const char *varied,
                        TgResult *tables);

/* Adds a column for each of the study's labels to every row of each of those parts, which are listed as in
 * "verdict,si". */
void TgLabelParts(TgResult *tables, const char *parts, const TgStudy *study);

#endif
