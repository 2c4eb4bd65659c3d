/* From the dimensionless variables to SI.
 *
 * y = 1 stands for a height H, x = 1 for the period W = H/eps, and u = 1 for 1 m/s. Flux, forces and
 * conductance are per unit width, and forces are those on one period.
 */
#ifndef TG_TEXT_UNITS_H
#define TG_TEXT_UNITS_H

typedef struct {
  double height;    /* H in metres; 0 if it is not known */
  double viscosity; /* in Pa s; 0 unless results in SI are wanted */
  /* With a viscosity. */
  double width;               /* in metres; 0 if it is not given */
  double ambient, cavitation; /* absolute pressures, in Pa */
} TgScales;

typedef enum {
  TG_UNIT_X,           /* m */
  TG_UNIT_Y,           /* m */
  TG_UNIT_FLUX,        /* m^2/s */
  TG_UNIT_PRESSURE,    /* Pa */
  TG_UNIT_SHEAR,       /* Pa: the stress that goes with u_y */
  TG_UNIT_DRAG,        /* N/m */
  TG_UNIT_LOAD,        /* N/m */
  TG_UNIT_CONDUCTANCE, /* m^2/(Pa s) */
  TG_UNIT_NONE,
} TgUnit;

/* What a dimensionless 1 of that kind is in SI. */
double TgUnitInSi(TgScales scales, double eps, TgUnit unit);

#endif
