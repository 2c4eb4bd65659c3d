/* The forces on the walls, from the pressure and the vorticity along them. */
#ifndef TG_VALIDATE_WALL_LOADS_H
#define TG_VALIDATE_WALL_LOADS_H

#include "expansion/panel.h"
#include "validate/quantities.h"

/* Values at the TG_PANEL_NODES Gauss points of each panel, as [panel][node]. No panel spans a corner. */
typedef struct {
  const TgPanelRule *rule;
  int count;
  const double *breaks;    /* [count + 1], from 0 to 1 */
  const double *p, *omega; /* on the lower wall */
  const double *loaded;    /* p on the wall that bears the load */
  double ambient;          /* and there at the ambient place */
} TgWallValues;

/* Keeps Q, dp and shear_bottom, and sets the lower wall's drag, the loads and the pressures. */
void TgWallLoads(const TgChannel *channel, const TgWallValues *values, TgQuantities *quantities);

#endif
