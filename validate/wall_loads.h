/* The forces on the lower wall, from the pressure and the vorticity along it. */
#ifndef TG_VALIDATE_WALL_LOADS_H
#define TG_VALIDATE_WALL_LOADS_H

#include "expansion/panel.h"
#include "validate/quantities.h"

/* Values at the TG_PANEL_NODES Gauss points of each panel, as [panel][node]. No panel spans a corner. */
typedef struct {
  const TgPanelRule *rule;
  int count;
  const double *breaks; /* [count + 1], from 0 to 1 */
  const double *p, *omega;
  double p_start;
} TgWallValues;

/* Keeps Q, dp and shear_bottom, and sets the drag, the loads and the pressures. */
void TgWallLoads(const TgChannel *channel, const TgWallValues *values, TgQuantities *quantities);

#endif
