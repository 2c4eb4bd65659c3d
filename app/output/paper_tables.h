/* The tables of a reproduction, besides those of its two sweeps. */
#ifndef TG_APP_OUTPUT_PAPER_TABLES_H
#define TG_APP_OUTPUT_PAPER_TABLES_H

#include "app/batch/tables.h"
#include "validate/paper/flows.h"

/* point_series.csv (order,u,v,omega,p). */
TgStatus TgWritePointSeries(const char *folder, const TgFields terms[TG_MAX_ORDER / 2 + 1]);

/* contours.csv and, if the gap has a throat, throat.csv, in the gap's own folder. */
TgStatus TgWritePaperContours(const char *folder, const TgPaperGap *paper, const TgPaperFlow *flow);

/* point_flow.csv (eps,u,v,omega,p): the probes of these cases. */
TgStatus TgWritePointFlow(const char *folder, TgResults results);

#endif
