/* The flow at chosen points, as tables. Each function is collective, and gives every rank the same status. */
#ifndef TG_APP_OUTPUT_FLOW_TABLES_H
#define TG_APP_OUTPUT_FLOW_TABLES_H

#include "app/output/sampling.h"
#include "validate/flow/pattern.h"

/* probes.csv: x,s,u,v,omega,p. */
TgStatus TgWriteProbes(const TgSolved *solved, TgPoints probes, const char *folder);

/* What contour pictures are drawn from: x,s,h,u,v,omega,p, then omega_err_N,p_err_N for each order N, then
 * bottom, with the fields to four digits; and psi, unless pattern is NULL. Rows run over s, for one section
 * after another, as validate/sections.h places them. */
TgStatus TgWriteContourTable(const TgSolved *solved, const TgFlowPattern *pattern, double left, double right,
                             const char *folder, const char *name);

#endif
