/* fields.vtu, for ParaView: a solution on quartic Lagrange triangles, in the paper's x and y. */
#ifndef TG_APP_OUTPUT_VTU_H
#define TG_APP_OUTPUT_VTU_H

#include "app/output/sampling.h"

/* The point arrays are u, v, omega, p, tau, gamma and psi, then u_err_N, v_err_N, omega_err_N and p_err_N for
 * each order N, and the vector velocity = (u, v, 0). Collective, with the same mesh on every rank; every rank
 * gets the same status. */
TgStatus TgWriteVtu(const TgSolved *solved, const TgMesh *mesh, const char *folder);

#endif
