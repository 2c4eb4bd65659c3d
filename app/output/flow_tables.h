/* The flow at chosen points, as tables. Each function is collective, and gives every rank the same status. */
#ifndef TG_REPORTS_FLOW_TABLES_H
#define TG_REPORTS_FLOW_TABLES_H

#include "app/output/sampling.h"

/* probes.csv: x,s,u,v,omega,p. */
TgStatus TgWriteProbes(const TgSolved *solved, TgPoints probes, const char *folder);

/* walls.csv: the walls, and their pressure and shear by Stokes and by Reynolds, at evenly spaced x from 0
 * to 1. Shear is u_y. With a viscosity, each column comes again in SI. */
TgStatus TgWriteWalls(const TgSolved *solved, const char *folder);

/* What contour pictures are drawn from: x,s,h,u,v,omega,p, then omega_err_N,p_err_N for each order N, then
 * bottom, with the fields to four digits. Rows run over s, at Chebyshev points, for one evenly spaced x after
 * another from left to right. */
TgStatus TgWriteContourTable(const TgSolved *solved, double left, double right, const char *folder,
                             const char *name);

#endif
