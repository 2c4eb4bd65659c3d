/* The tables of finished cases. A case without a result has no rows. Not collective. */
#ifndef TG_APP_BATCH_TABLES_H
#define TG_APP_BATCH_TABLES_H

#include "app/batch/case.h"
#include "app/batch/outputs.h"
#include "text/json.h"

/* Cases side by side with the same channel and orders, ascending in eps, make one sweep. */
typedef struct {
  int count;
  const TgCase *cases;
  const TgOutcome *outcomes;
} TgResults;

int TgResultRows(TgResults results);

/* The sweep that starts at that case. */
TgResults TgSweepFrom(TgResults results, int first);

/* One sweep: errors.csv, slopes.csv and solves.csv, with the columns of docs/commands.md. */
TgStatus TgWriteSweepTables(const char *folder, TgResults results);

/* Several sweeps: the same three files with the column `case` first, and
 * cases.csv (case,gap,v0,v1,eps,status,message,bottom,dp,flux), where status is done, inaccurate or failed.
 */
TgStatus TgWriteCombinedTables(const char *folder, TgResults results);

/* quantities.csv, verdict.csv and, for the cases with a viscosity, si.csv. named adds the column `case`. */
TgStatus TgWriteAnswerTables(const char *folder, TgResults results, bool named);

/* A family of gaps, whose i-th sweep has parameter = values[i]: tightness.csv, with the columns
 * parameter,value,eps,order,err_u,bound,bound_sharp,ratio,ratio_sharp,within_theorem,trusted.
 * The ratios are the bounds over err_u, and empty where that is zero. */
TgStatus TgWriteTightness(const char *folder, TgResults results, const char *parameter, const double *values);

#endif
