/* What the series leaves out of the curved wall's speed V_1 (1 + z^2)^(-1/2), where z = eps h'. */
#ifndef TG_EXPANSION_WALL_SPEED_H
#define TG_EXPANSION_WALL_SPEED_H

/* (1 + z^2)^(-1/2) minus its binomial series through z^order, without cancellation for any z. The order is
 * even; -2 subtracts nothing. */
long double TgWallSpeedTail(double eps_slope, int order);
/* Its derivative in z. */
long double TgWallSpeedTailDerivative(double eps_slope, int order);

#endif
