/* The cases of one or more sweeps, with all that they point to. */
#ifndef TG_APP_CLI_CASE_LIST_H
#define TG_APP_CLI_CASE_LIST_H

#include "app/batch/case.h"
#include "validate/problem/problem.h"

typedef struct TgSweepEntry {
  struct TgSweepEntry *previous;
  TgProblem problem;
  char *name, *mesh_file;
} TgSweepEntry;

/* Start from {0}. */
typedef struct {
  int count;
  TgCase *cases;
  TgSweepEntry *last;
} TgCaseList;

/* Adds a case for each eps of the problem that the options describe. name may be NULL. */
TgStatus TgCaseListAdd(TgCaseList *list, const char *name, const TgOptions *options);
void TgCaseListClear(TgCaseList *list);

/* Refuses more cases than a run takes. */
TgStatus TgCheckCaseCount(int64_t count);

#endif
