/* What a reproduction computes besides its two sweeps. */
#ifndef TG_REPORTS_PAPER_TABLES_H
#define TG_REPORTS_PAPER_TABLES_H

#include "app/batch/tables.h"
#include "app/output/printed.h"

/* Writes constants.csv, point_series.csv (order,u,v,omega,p) and each gap's contour tables. Of that work it
 * does share number `share` of `shares`, on this rank alone. gaps are those of tg_paper_gaps. */
TgStatus TgWritePaperTables(const char *folder, TgGap *const gaps[TG_PAPER_GAPS], int share, int shares);

/* point_flow.csv (eps,u,v,omega,p): the probes of these cases. */
TgStatus TgWritePointFlow(const char *folder, TgResults results);

#endif
