/* A case is one solve for the true errors: a channel, one eps, and settings. */
#ifndef TG_APP_BATCH_CASE_H
#define TG_APP_BATCH_CASE_H

#include "base/status.h"
#include "geometry/channel.h"
#include "text/json.h"
#include "text/units.h"
#include "validate/flow/quantities.h"
#include "validate/rows.h"

enum { TG_MAX_CASES = 100000 };

#define TG_RELEASE_1 "release 1"

/* What it points to belongs to the caller. Cases with the same channel share a series. */
typedef struct {
  const char *name; /* for messages and combined tables; may be NULL */
  TgChannel channel;
  double eps;
  TgSolveSettings settings; /* with at least one order; the goal is taken as TG_GOAL_ERRORS */
  const json_t *labels;     /* names with texts, which the tables carry as columns; may be NULL */
  TgScales scales;          /* these two are for the tables too */
  double tolerance;
  bool fitted;    /* its walls come from data */
  bool has_probe; /* also keep the flow at one point */
  double probe_x, probe_s;
  TgSeries *series; /* of this channel, if the caller wants to keep its terms; or NULL */
} TgCase;

typedef enum {
  TG_CASE_MISSING = 0, /* not run: it is another shard's */
  TG_CASE_DONE,
  TG_CASE_INACCURATE, /* has its rows, short of the digits asked for */
  TG_CASE_FAILED
} TgCaseState;

typedef struct {
  TgCaseState state;
  int row_count; /* one for each of the settings' orders, or 0 if there is no result */
  TgFlowSummary summary;
  TgFields probe;
  TgCaseRow rows[TG_MAX_ORDER / 2 + 1];
  TgComparison comparison;       /* with no models in a case of release 1 */
  char message[TG_MESSAGE_SIZE]; /* why it is inaccurate or failed, or what its review found */
  char build[48];                /* the version and the sources that solved it */
} TgOutcome;

typedef struct {
  char text[128];
} TgCaseLabel;

/* Collective. series is that of the case's channel. A failure is recorded in the outcome. */
void TgCaseSolve(MPI_Comm comm, const TgCase *item, TgSeries *series, TgOutcome *outcome);

/* Makes the outcome a failure, with the last error as its message. */
void TgCaseRecordFailure(TgOutcome *outcome);

/* Whether it is solved with PETSc and MPI. */
bool TgCaseUsesElements(const TgCase *item);

/* Who solved it. */
bool TgIsRelease1(const TgOutcome *outcome);
bool TgIsThisBuild(const TgOutcome *outcome);

/* The settings as they are solved. */
TgSolveSettings TgCaseSettings(const TgCase *item);

/* On one line: its name, cut short if it is long; and that with its eps. */
TgCaseLabel TgCaseName(const TgCase *item);
TgCaseLabel TgCaseDescribe(const TgCase *item);

#endif
